using System.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.Modelling.Reflection;

/// <summary>
/// Reflects a P wave from layers by recursion from the bottom up. Only decaying exponentials occur,
/// so thick layers and evanescent waves are stable. One instance serves one thread.
/// </summary>
internal sealed class LayerStack(Layer[] layers, double[] frequency)
{
    private readonly Medium[][] media = Array.ConvertAll(layers, layer => layer.Media(frequency));
    private readonly Complex[,] system = new Complex[6, 9];
    private readonly Complex[,] reflection = new Complex[3, 3];
    private PlaneWaves above = new(), below = new();

    /// <summary>Displacement coefficients at the first interface, for angles in degrees.</summary>
    public (Complex P, Complex Sv, Complex Sh) Reflect(int index, double angle, double azimuth)
    {
        if (angle == 0)
        {
            return (ReflectVertically(index), 0, 0);
        }

        (double sin, double cos) = double.SinCosPi(angle / 180);
        Medium top = MediumOf(0, index);
        double p = sin / top.PhaseVelocity(top.Moduli(cos * cos).P);
        Array.Clear(reflection);
        SetWaves(above, layers.Length - 1, index, p, azimuth);
        for (int layer = layers.Length - 2; layer >= 0; layer--)
        {
            (above, below) = (below, above);
            SetWaves(above, layer, index, p, azimuth);
            CrossInterface();
            if (layer > 0)
            {
                CrossLayer(2 * Math.PI * frequency[index] * layers[layer].Thickness);
            }
        }

        return (reflection[0, 0], reflection[1, 0], reflection[2, 0]);
    }

    private Complex ReflectVertically(int index)
    {
        Complex coefficient = 0, lower = 0;
        for (int layer = layers.Length - 1; layer >= 0; layer--)
        {
            ref readonly Medium medium = ref MediumOf(layer, index);
            Complex impedance = Complex.Sqrt(medium.Density * layers[layer].VerticalModulus(medium));
            if (layer < layers.Length - 1)
            {
                Complex under = lower * (1 + coefficient), over = impedance * (1 - coefficient);
                coefficient = (under - over) / (under + over);
                coefficient *= layer > 0 ? Delay(4 * Math.PI * frequency[index] * layers[layer].Thickness * medium.Density / impedance) : 1;
            }

            lower = impedance;
        }

        return coefficient;
    }

    private static Complex Delay(Complex phase) => Complex.Exp(new Complex(Math.Min(0, phase.Imaginary), -phase.Real));

    private ref readonly Medium MediumOf(int layer, int index) => ref media[layer][Math.Min(index, media[layer].Length - 1)];

    private void SetWaves(PlaneWaves waves, int layer, int index, double p, double azimuth)
    {
        if (layers[layer].HasHorizontalAxis)
        {
            waves.SetHorizontal(MediumOf(layer, index), p, layers[layer].Fractured!.Azimuth - azimuth);
        }
        else
        {
            waves.SetVertical(MediumOf(layer, index), p);
        }
    }

    /// <summary>Displacement and traction are continuous: (D′ + U′R) T − U R′ = D.</summary>
    private void CrossInterface()
    {
        for (int row = 0; row < 6; row++)
        {
            for (int wave = 0; wave < 3; wave++)
            {
                system[row, wave] = below.Down[row, wave] + (below.Up(row, 0) * reflection[0, wave])
                    + (below.Up(row, 1) * reflection[1, wave]) + (below.Up(row, 2) * reflection[2, wave]);
                system[row, wave + 3] = -above.Up(row, wave);
                system[row, wave + 6] = above.Down[row, wave];
            }
        }

        for (int column = 0; column < 6; column++)
        {
            Eliminate(column);
        }

        for (int entry = 0; entry < 9; entry++)
        {
            reflection[entry / 3, entry % 3] = system[3 + (entry / 3), 6 + (entry % 3)];
        }
    }

    /// <summary>A Gauss–Jordan step with pivoting, in place: a library solver would allocate for every interface.</summary>
    private void Eliminate(int column)
    {
        static double Size(Complex value) => Math.Abs(value.Real) + Math.Abs(value.Imaginary);
        int pivot = column;
        for (int row = column + 1; row < 6; row++)
        {
            pivot = Size(system[row, column]) > Size(system[pivot, column]) ? row : pivot;
        }

        Complex scale = 1 / system[pivot, column];
        for (int k = column; k < 9; k++)
        {
            Complex scaled = system[pivot, k] * scale;
            system[pivot, k] = system[column, k];
            system[column, k] = scaled;
        }

        // Rows above the fourth give the transmitted waves, which are not needed.
        for (int row = Math.Min(3, column + 1); row < 6; row++)
        {
            for (int k = 8; k > column && row != column; k--)
            {
                system[row, k] -= system[row, column] * system[column, k];
            }
        }
    }

    private void CrossLayer(double omegaThickness)
    {
        for (int wave = 0; wave < 3; wave++)
        {
            Complex delay = Delay(omegaThickness * above.VerticalSlowness[wave]);
            for (int other = 0; other < 3; other++)
            {
                reflection[wave, other] *= delay;
                reflection[other, wave] *= delay;
            }
        }
    }
}
