using System.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.Modelling.Reflection;

/// <summary>
/// The three downgoing plane waves exp[iω(t − px − qz)] of one layer, z being down: qP, qSV and SH.
/// Each is a displacement (x, y, z) followed by the traction on a horizontal plane.
/// </summary>
internal sealed class PlaneWaves
{
    // Brings tractions to the size of displacements.
    private const double TractionScale = 1e-7;

    public Complex[,] Down { get; } = new Complex[6, 3];

    public Complex[] VerticalSlowness { get; } = new Complex[3];

    /// <summary>The upgoing waves are the mirror images of the downgoing ones.</summary>
    public Complex Up(int row, int wave) => row is >= 2 and <= 4 ? -Down[row, wave] : Down[row, wave];

    /// <summary>With a vertical symmetry axis. Displacements have unit length, and the signs of Aki and Richards.</summary>
    public void SetVertical(in Medium medium, double p)
    {
        var plane = new Plane(medium.C11, medium.C13, medium.C33, medium.C44, medium.Density, p);
        for (int wave = 0; wave < 2; wave++)
        {
            Complex q = Decaying(plane.SquaredSlowness(wave), medium);
            (Complex u, Complex v) = plane.Polarisation(q);
            Complex length = Complex.Sqrt((u * u) + (v * v));
            length = length.Magnitude < 1e-3 ? 1 : ((wave == 0 ? v : u) / length).Real < 0 ? -length : length;
            (u, v) = (u / length, v / length);
            Set(wave, q, [u, 0, v, medium.C44 * ((q * u) + (p * v)), 0, (medium.C13 * p * u) + (medium.C33 * q * v)]);
        }

        Complex shear = Decaying((medium.Density - (medium.C66 * p * p)) / medium.C44, medium);
        Set(2, shear, [0, 1, 0, 0, medium.C44 * shear, 0]);
    }

    /// <summary>With a horizontal symmetry axis, this many degrees from x.</summary>
    public void SetHorizontal(in Medium medium, double p, double azimuth)
    {
        (double sin, double cos) = double.SinCosPi(azimuth / 180);
        (double along, double across) = (p * cos, -p * sin);

        // Slowness along the axis is fixed, so the waves are those of a symmetry plane, tilted about the axis.
        var plane = new Plane(medium.C33, medium.C13, medium.C11, medium.C44, medium.Density, along);
        for (int wave = 0; wave < 3; wave++)
        {
            Complex radialSquare = wave < 2 ? plane.SquaredSlowness(wave) : (medium.Density - (medium.C44 * along * along)) / medium.C66;

            // Along the axis itself the tilt is undefined; a small step away defines it.
            radialSquare += radialSquare.Magnitude < 1e-12 * p * p ? 2e-12 * p * p : 0;
            Complex q = Decaying(radialSquare - (across * across), medium), radial = Decaying(radialSquare, medium);
            (Complex u, Complex v) = wave < 2 ? plane.Polarisation(radial) : (0, 0);
            (Complex sideways, Complex down) = wave < 2 ? (v * across / radial, v * q / radial) : (q / radial, -across / radial);
            Complex axial = medium.C44 * ((q * u) + (along * down)), lateral = medium.C66 * ((q * sideways) + (across * down));
            Set(wave, q,
            [
                (cos * u) - (sin * sideways), (sin * u) + (cos * sideways), down,
                (cos * axial) - (sin * lateral), (sin * axial) + (cos * lateral),
                (medium.C13 * along * u) + (medium.C12 * across * sideways) + (medium.C11 * q * down),
            ]);
        }
    }

    /// <summary>The root that does not grow downwards. At a critical angle it is kept off zero, where up and down would be one wave.</summary>
    private static Complex Decaying(Complex square, in Medium medium)
    {
        double least = 1e-17 * medium.Density / medium.C33.Real;
        Complex root = Complex.Sqrt(square.Magnitude < least ? least : square);
        return root.Imaginary > 1e-13 * root.Real ? -root : root;
    }

    private void Set(int wave, Complex q, ReadOnlySpan<Complex> field)
    {
        double flux = 0;
        for (int row = 0; row < 3; row++)
        {
            (Down[row, wave], Down[row + 3, wave]) = (field[row], field[row + 3] * TractionScale);
            flux += (field[row + 3] * Complex.Conjugate(field[row])).Real;
        }

        // On a concave slowness sheet, an undamped wave whose phase goes down may carry its energy up.
        bool isBackward = Math.Abs(q.Imaginary) <= 1e-13 * q.Real && flux < 0;
        VerticalSlowness[wave] = isBackward ? -q : q;
        for (int row = 0; isBackward && row < 6; row++)
        {
            Down[row, wave] = Up(row, wave);
        }
    }

    /// <summary>P and SV in a symmetry plane, with Love's stiffnesses: A along the known slowness P, and C across it.</summary>
    private readonly record struct Plane(Complex A, Complex F, Complex C, Complex L, double Density, double P)
    {
        public Complex SquaredSlowness(int wave)
        {
            Complex sum = (Density * ((1 / L) + (1 / C))) + (((F * (F + (2 * L)) / C) - A) * P * P / L);
            Complex product = ((A * P * P) - Density) / C * ((P * P) - (Density / L));
            Complex root = Complex.Sqrt((sum * sum) - (4 * product));
            (Complex first, Complex second) = ((sum - root) / 2, (sum + root) / 2);
            (Complex wanted, Complex other) = wave == 0 ? (first, second) : (second, first);

            // The smaller root has lost digits to cancellation.
            return wanted.Magnitude < other.Magnitude ? product / other : wanted;
        }

        /// <summary>From the larger row of the Christoffel matrix, as either may vanish.</summary>
        public (Complex U, Complex V) Polarisation(Complex q)
        {
            Complex coupling = (F + L) * P * q, first = Density - (A * P * P) - (L * q * q), second = Density - (L * P * P) - (C * q * q);
            (Complex u, Complex v) = first.Magnitude > second.Magnitude ? (coupling, first) : (second, coupling);
            double size = u.Magnitude + v.Magnitude;
            return (u / size, v / size);
        }
    }
}
