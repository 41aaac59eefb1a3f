using System.Numerics;

namespace SeisBridge.Modelling.Reflection;

/// <summary>Coefficients as (frequency, angle), and the layers with their defaults filled in.</summary>
public sealed record ReflectivityResult(Complex[,] Rpp, Complex[,] Rps, Complex[,] Rpsh, Layer[] Layers);

/// <summary>Plane-wave reflection from anisotropic, viscoelastic layers between two half-spaces.</summary>
public static class Reflectivity
{
    private const int MostCoefficients = 20_000_000;
    private const int FrequenciesInBlock = 32;

    /// <summary>For a P wave in the top layer, with phase referred to the first interface. Angles are in degrees.</summary>
    public static ReflectivityResult Coefficients(Layer[] layers, double[] frequency, double[] angle, double azimuth, Work work)
    {
        Check(layers, angle, azimuth);
        InputException.RequireWithin((double)frequency.Length * angle.Length, 1, MostCoefficients, "The number of frequencies times angles");
        Array.ForEach(frequency, value => InputException.RequireWithin(value, 0, 1e9, "frequency"));
        Complex[,] Table() => new Complex[frequency.Length, angle.Length];
        var result = new ReflectivityResult(Table(), Table(), Table(), layers);
        double[][] blocks = [.. frequency.Chunk(FrequenciesInBlock)];
        work.Plan((long)blocks.Length * angle.Length);
        work.For(blocks.Length, block =>
        {
            var stack = new LayerStack(layers, blocks[block]);
            for (int a = 0; a < angle.Length; a++)
            {
                for (int i = 0, f = block * FrequenciesInBlock; i < blocks[block].Length; i++, f++)
                {
                    (result.Rpp[f, a], result.Rps[f, a], result.Rpsh[f, a]) = stack.Reflect(i, angle[a], azimuth);
                }

                work.Advance();
            }
        });
        return result;
    }

    internal static void Check(Layer[] layers, double[] angle, double azimuth)
    {
        Layer.Check(layers);
        InputException.RequireWithin(azimuth, -360, 360, "azimuth");
        Array.ForEach(angle, value => InputException.RequireWithin(value, 0, 89.99, "angle, in degrees,"));
        InputException.Require(
            !layers[0].HasHorizontalAxis || Array.TrueForAll(angle, value => value == 0),
            "At oblique incidence the top layer cannot have vertical fractures. Put a plain layer above it.");
    }

    /// <summary>The vertical two-way time to the top of each layer, at one frequency.</summary>
    internal static double[] TopTimes(Layer[] layers, double frequency)
    {
        double[] times = new double[layers.Length];
        for (int i = 1; i < layers.Length; i++)
        {
            times[i] = times[i - 1] + (2 * layers[i - 1].Thickness / layers[i - 1].Vertical(frequency).Velocity);
        }

        return times;
    }
}
