using System.Numerics.Tensors;
using MathNet.Numerics;

namespace SeisBridge.Signal;

/// <summary>Band-limited interpolation of a trace that is zero beyond its ends: within 0.3% up to 70% of Nyquist, and exact on a sample.</summary>
internal static class KaiserSinc
{
    public const int Reach = 8;

    private const int Taps = 2 * Reach, Fractions = 1024;
    private const double Shape = 6.5;
    private static readonly float[] Weights = [.. Enumerable.Range(0, Fractions * Taps).Select(i => Weight((i % Taps) - Reach + 1 - ((double)(i / Taps) / Fractions)))];

    /// <summary>The value at a place counted in samples from the first.</summary>
    public static float At(ReadOnlySpan<float> trace, double place)
    {
        if (!(place > -Reach && place < trace.Length + Reach - 1.5))
        {
            return 0;
        }

        long ticks = (long)(((place + Reach) * Fractions) + 0.5);
        int first = (int)(ticks / Fractions) - Taps + 1;
        int skipped = Math.Max(0, -first), count = Math.Min(Taps, trace.Length - first) - skipped;
        return TensorPrimitives.Dot(Weights.AsSpan(((int)(ticks % Fractions) * Taps) + skipped, count), trace.Slice(first + skipped, count));
    }

    private static float Weight(double distance)
    {
        if (double.IsInteger(distance))
        {
            return distance == 0 ? 1 : 0;
        }

        double window = SpecialFunctions.BesselI0(Shape * Math.Sqrt(1 - Math.Pow(distance / Reach, 2))) / SpecialFunctions.BesselI0(Shape);
        return (float)(window * double.SinPi(distance) / (Math.PI * distance));
    }
}
