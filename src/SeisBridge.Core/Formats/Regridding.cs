using System.Numerics.Tensors;
using MathNet.Numerics;

namespace SeisBridge.Formats;

/// <summary>
/// Moves a recording onto another time grid with a symmetric windowed sinc, which delays no frequency.
/// Up to 80% of the new Nyquist frequency the error is below 0.1%, and what would alias is 70 dB down.
/// </summary>
internal static class Regridding
{
    /// <summary>The filter's half length, in samples of the coarser grid.</summary>
    private const int Reach = 32;

    /// <summary>Times are rounded to this many parts of a new sample.</summary>
    private const int Fractions = 4096;

    /// <summary>Kaiser's parameter for side lobes near −80 dB.</summary>
    private const double Shape = 8;

    /// <summary>The corner as a share of the new Nyquist frequency, so that the filter's slope ends there.</summary>
    private const double Corner = 0.92;

    /// <summary>
    /// Adds the samples' share to <paramref name="trace"/>, whose sample i lies at first + i × step of them.
    /// They count as zero beyond their ends, so the shares of consecutive pieces add up without a seam.
    /// </summary>
    public static void Add(ReadOnlySpan<float> samples, double first, double step, Span<float> trace)
    {
        InputException.RequirePositive(step, "step");
        double width = Math.Max(1, step);
        int reach = (int)Math.Ceiling(Reach * width), fractions = (int)Math.Ceiling(Fractions / width);
        var filters = new float[]?[fractions];
        int from = (int)Math.Clamp(Math.Floor((-reach - first) / step), 0, trace.Length);
        int to = (int)Math.Clamp(Math.Ceiling((samples.Length + reach - first) / step), 0, trace.Length);
        for (int i = from; i < to; i++)
        {
            double place = first + (i * step), whole = Math.Floor(place + (0.5 / fractions));
            int fraction = Math.Clamp((int)(((place - whole) * fractions) + 0.5), 0, fractions - 1);
            float[] filter = filters[fraction] ??= Filter((double)fraction / fractions, reach, width);
            int start = (int)whole - reach + 1;
            int skipped = Math.Max(0, -start), count = Math.Min(filter.Length, samples.Length - start) - skipped;
            if (count > 0)
            {
                trace[i] += TensorPrimitives.Dot(filter.AsSpan(skipped, count), samples.Slice(start + skipped, count));
            }
        }
    }

    private static float[] Filter(double fraction, int reach, double width)
    {
        double band = width > 1 ? Corner / width : 1;
        var weights = new float[2 * reach];
        for (int tap = 0; tap < weights.Length; tap++)
        {
            double distance = tap - reach + 1 - fraction;
            double window = SpecialFunctions.BesselI0(Shape * Math.Sqrt(1 - Math.Pow(distance / reach, 2)));
            weights[tap] = (float)(window * Trig.Sinc(band * distance));
        }

        TensorPrimitives.Divide(weights, TensorPrimitives.Sum(weights), weights);
        return weights;
    }
}
