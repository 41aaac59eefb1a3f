using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>The trigger's crosstalk: a brief pulse at the instant of the shot, on near and far traces alike.</summary>
/// <param name="First">Its first sample.</param>
/// <param name="Shape">Its usual samples on the far traces.</param>
internal sealed record TriggerSpike(int First, double[] Shape)
{
    /// <summary>In s from the shot: when a spike may start, and by when it must be over, as no wave is.</summary>
    private const double Earliest = -0.002, LatestStart = 0.002, LatestEnd = 0.008;

    /// <summary>In s on each side of the shot: the stretch that shows how much the samples usually change.</summary>
    private const double Surroundings = 0.025;

    /// <summary>
    /// The median change over several traces never reaches this multiple of its usual size by chance.
    /// </summary>
    private const double Striking = 4;
    private const int FewestTraces = 4;

    /// <summary>
    /// Of a far trace's range. Smoothed, so small a spike stays under the least that counts as signal.
    /// </summary>
    private const double Negligible = 0.01;

    /// <summary>A channel takes at most this multiple of the usual spike; more is a wave beside the source.</summary>
    private const double MostPickup = 5;

    /// <summary>Null if the shot has none.</summary>
    public static TriggerSpike? Find(Gathers gathers, int[] shot)
    {
        (Array2D<float> data, double delay) = (gathers.Data, gathers.Delay[shot[0]]);
        int[] far = [.. shot.OrderBy(gathers.Positions.Distance).Skip(shot.Length / 2)];
        int Sample(double time) => (int)Math.Clamp(Math.Round((time - delay) / gathers.Dt), 1, data.Columns - 1);
        if (far.Length < FewestTraces || delay > LatestStart || shot.Any(i => gathers.Delay[i] != delay))
        {
            return null;
        }

        int from = Sample(-Surroundings);
        double[] change = [.. Enumerable.Range(from, Sample(Surroundings) - from + 1)
            .Select(k => Robust.Median(far.Select(i => Math.Abs((double)data[i, k] - data[i, k - 1]))))];
        double limit = Striking * Robust.Quantile(change, 0.25);
        int[] edges = [.. Enumerable.Range(Sample(Earliest), Sample(LatestEnd) - Sample(Earliest) + 1)
            .Where(k => change[k - from] > limit)];

        // A record that starts with the shot may open on the spike's flat top.
        bool mayBeOpen = delay > Earliest;
        if (edges.Length == 0 || edges[^1] == Sample(LatestEnd) || (edges[0] > Sample(LatestStart) && !mayBeOpen))
        {
            return null;
        }

        (int first, int end) = (mayBeOpen ? 0 : edges[0], edges[^1] + 1);
        double[][] pulses = Array.ConvertAll(far, i => Pulse(data.Row(i), first, end));
        int crest = Enumerable.Range(0, end - first).MaxBy(k => Robust.Median(pulses.Select(p => Math.Abs(p[k]))));
        double[] shape = [.. pulses[0].Select((_, k) => Robust.Median(pulses.Select(p => Math.Sign(p[crest]) * p[k])))];
        double range = Robust.Median(far.Select(i => OnsetFilters.Range(data.Row(i))));
        return shape[crest] > Negligible * range ? new(first, shape) : null;
    }

    public void Remove(Span<float> trace)
    {
        double pickup = TensorPrimitives.Dot<double>(Pulse(trace, First, First + Shape.Length), Shape)
            / TensorPrimitives.SumOfSquares<double>(Shape);
        for (int k = 0; k < Shape.Length && double.IsFinite(pickup); k++)
        {
            trace[First + k] -= (float)(Math.Clamp(pickup, -MostPickup, MostPickup) * Shape[k]);
        }
    }

    /// <summary>The samples less the line between those on either side.</summary>
    private static double[] Pulse(ReadOnlySpan<float> trace, int first, int end)
    {
        double after = trace[end], before = first > 0 ? trace[first - 1] : after;
        return [.. trace[first..end].ToArray()
            .Select((value, k) => value - double.Lerp(before, after, (k + 1.0) / (end - first + 1)))];
    }
}
