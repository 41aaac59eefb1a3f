using System.Numerics.Tensors;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>Whether the traces keep their true strength, on which Q rests.</summary>
internal static class Amplitudes
{
    /// <summary>
    /// Spreading alone makes a point's waves fall as offset to the −0.5; well under half of that is a gain.
    /// </summary>
    private const double LeastDecay = 0.2;

    /// <summary>Over less than this ratio of offsets, uneven coupling could hide the decay.</summary>
    private const double LeastSpan = 1.8;

    /// <summary>
    /// A trace with this many samples at its peak is clipped, and this share of such traces biases Q.
    /// </summary>
    private const int ClippedSamples = 4;

    private const double MostClipped = 0.15;

    /// <summary>What is wrong with them, as the start of a sentence; null if nothing is.</summary>
    public static string? Fault(ShotRecords records, List<BlowStack> stacks, SourceShape source)
    {
        int[] all = [.. stacks.SelectMany(stack => stack.FirstBlow)];
        Dictionary<int, float> peaks = all.Distinct().ToDictionary(
            trace => trace, trace => Math.Abs(TensorPrimitives.MaxMagnitude<float>(records.Data.Row(trace))));
        bool IsClipped(int trace) =>
            records.Data.Row(trace).Count(peaks[trace]) + records.Data.Row(trace)
                .Count(-peaks[trace]) >= ClippedSamples;
        double Decay(int[] traces)
        {
            (int[] near, int[] far) = (traces[..(1 + (traces.Length / 3))], traces[^(1 + (traces.Length / 3))..]);
            double Ratio(Func<int, double> of) =>
                Math.Log(Robust.Median(far.Select(of)) / Robust.Median(near.Select(of)));
            double span = Ratio(records.Offset);

            // A gain whose window is as long as the record levels the energy, and hardly the peaks.
            double change = Math.Max(Ratio(trace => peaks[trace]), Ratio(trace => Deviation(records.Data.Row(trace))));
            return span > Math.Log(LeastSpan) ? -change / span : double.NaN;
        }

        return all.Count(IsClipped) > MostClipped * all.Length ? "Many traces are clipped"
            : source == SourceShape.Point && Robust.Median(stacks.Select(stack => Decay(stack.FirstBlow))) < LeastDecay
            ? "The traces hardly weaken with offset, as if they had been levelled or were mostly noise"
            : null;
    }

    private static double Deviation(ReadOnlySpan<float> samples) => TensorPrimitives.StdDev(samples);
}
