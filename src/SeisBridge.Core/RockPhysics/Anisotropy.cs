using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.RockPhysics;

/// <summary>Rotation, directional velocities and Thomsen's parameters. Stiffness rows are c11, c33, c12, c13 and c44.</summary>
public static class Anisotropy
{
    private static readonly (int I, int J)[] VoigtPairs = [(0, 0), (1, 1), (2, 2), (1, 2), (0, 2), (0, 1)];

    /// <summary>Fills rows with the phase velocities, then the 1/Q, of qP, qSV and SH. Angles are in degrees.</summary>
    public static void Velocities(
        Array2D<Complex> stiffness, double[] density, double[] angle, double[] azimuth, double dip, Array2D<double> waves, Work work)
    {
        InputException.RequireWithin(dip, 0, 90, "dip");
        (double sinDip, double cosDip) = double.SinCosPi(dip / 180);
        for (int i = 0; i < stiffness.Columns; i++)
        {
            work.ThrowIfCancelled();
            InputException.RequireWithin(angle[i], -360, 360, "angle");
            InputException.RequireWithin(azimuth[i], -360, 360, "azimuth");
            (double sin, double cos) = double.SinCosPi(angle[i] / 180);
            double cosine = (sin * double.CosPi(azimuth[i] / 180) * sinDip) + (cos * cosDip);
            Medium medium = MediumAt(stiffness, i, density[i]);
            (Complex p, Complex sv, Complex sh) = medium.Moduli(Math.Min(1, cosine * cosine));
            ReadOnlySpan<Complex> moduli = [p, sv, sh];
            for (int wave = 0; wave < 3; wave++)
            {
                waves[wave, i] = medium.PhaseVelocity(moduli[wave]);
                waves[wave + 3, i] = moduli[wave].Imaginary / moduli[wave].Real;
            }
        }
    }

    /// <summary>Fills rows with ε, δ and γ about the symmetry axis, then about the vertical for a horizontal axis.</summary>
    public static void Thomsen(Array2D<Complex> stiffness, Array2D<double> parameters)
    {
        for (int i = 0; i < stiffness.Columns; i++)
        {
            Medium medium = MediumAt(stiffness, i, 1);
            (double c11, double c33, double c13) = (medium.C11.Real, medium.C33.Real, medium.C13.Real);
            (double c44, double c66) = (medium.C44.Real, medium.C66.Real);
            double Delta(double axial) => (Math.Pow(c13 + c44, 2) - Math.Pow(axial - c44, 2)) / (2 * axial * (axial - c44));
            ReadOnlySpan<double> values =
            [
                (c11 - c33) / (2 * c33), Delta(c33), (c66 - c44) / (2 * c44),
                (c33 - c11) / (2 * c11), Delta(c11), (c44 - c66) / (2 * c66),
            ];
            for (int row = 0; row < values.Length; row++)
            {
                parameters[row, i] = values[row];
            }
        }
    }

    /// <summary>Bond rotation of 6 × 6 matrices, one a row, that tilts x3 by dip towards x1 and then turns it by azimuth towards x2.</summary>
    public static void Rotate(Array2D<Complex> matrices, double dip, double azimuth, Array2D<Complex> rotated, Work work)
    {
        InputException.RequireLength(matrices.Columns, 36, "A stiffness matrix");
        InputException.RequireWithin(dip, -360, 360, "dip");
        InputException.RequireWithin(azimuth, -360, 360, "azimuth");
        double[,] bond = Bond(dip, azimuth);
        work.For(matrices.Rows, () => new Complex[36], (index, half) =>
        {
            MultiplyAndTranspose(bond, matrices.Row(index), half);
            MultiplyAndTranspose(bond, half, rotated.Row(index));
        });
    }

    private static void MultiplyAndTranspose(double[,] bond, ReadOnlySpan<Complex> matrix, Span<Complex> product)
    {
        for (int entry = 0; entry < 36; entry++)
        {
            Complex sum = 0;
            for (int k = 0; k < 6; k++)
            {
                sum += bond[entry % 6, k] * matrix[(6 * k) + (entry / 6)];
            }

            product[entry] = sum;
        }
    }

    private static double[,] Bond(double dip, double azimuth)
    {
        (double sinDip, double cosDip) = double.SinCosPi(dip / 180);
        (double sin, double cos) = double.SinCosPi(azimuth / 180);
        double[,] turn = { { cos * cosDip, -sin, cos * sinDip }, { sin * cosDip, cos, sin * sinDip }, { -sinDip, 0, cosDip } };
        double[,] bond = new double[6, 6];
        for (int entry = 0; entry < 36; entry++)
        {
            ((int i, int j), (int p, int q)) = (VoigtPairs[entry / 6], VoigtPairs[entry % 6]);
            bond[entry / 6, entry % 6] = (turn[i, p] * turn[j, q]) + (p == q ? 0 : turn[i, q] * turn[j, p]);
        }

        return bond;
    }

    private static Medium MediumAt(Array2D<Complex> stiffness, int i, double density) =>
        new(stiffness[0, i], stiffness[1, i], stiffness[2, i], stiffness[3, i], stiffness[4, i], density);
}
