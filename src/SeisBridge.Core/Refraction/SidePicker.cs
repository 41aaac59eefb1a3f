using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>Picks the traces on one side of a shot together. They come in order of distance and share a time axis.</summary>
internal sealed class SidePicker(OnsetTrace[] traces, double[] distances, int origin, double slowest, double dt)
{
    private const int Steps = OnsetTrace.Steps;
    private const int Neighbours = 3;
    private const double Slip = 0.15 * Steps;
    private const double LeastLikeness = 0.7;
    private const double LeastTrackedLikeness = 0.6;
    private const double Clear = 7;
    private const double Weak = 1.2;

    /// <summary>Of a move one period outside the allowed range, in units of one trace's evidence.</summary>
    private const double JumpCost = 2;

    /// <summary>Signal over noise at which a trace needs no help from its neighbours.</summary>
    private const double Strong = 30;

    /// <param name="expected">The times that other shots suggest, NaN where they suggest none.</param>
    public IEnumerable<(double Time, double Error, double SignalToNoise)> Pick(double[]? expected)
    {
        double[]? guide = expected is null ? null : Array.ConvertAll(expected, traces[0].StepOf);
        foreach (OnsetTrace trace in traces)
        {
            trace.MeasureNoiseBefore(origin, mayFall: false);
        }

        double[] path = Follow(guide, [.. Axis.Gaps(distances).Select(gap => (0, (int)Math.Min(1e6, gap / slowest / traces[0].Step)))]);
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < traces.Length; i++)
            {
                traces[i].MeasureNoiseBefore((int)path[i]);
            }

            path = Follow(guide, Moveouts(path));
        }

        double[] onsets = Aligned([.. traces.Select((trace, i) => !trace.IsLive ? double.NaN : trace.Foot((int)path[i]))], guide);

        // Weak picks lean on strong ones. Without any, the path has only followed the noise.
        bool isAnchored = onsets.Where((step, i) => !double.IsNaN(step) && traces[i].IsTransient && traces[i].SignalToNoise(step) > Clear).Any();
        return onsets.Select((step, i) => isAnchored ? Judge(i, onsets, guide) : (double.NaN, double.NaN, double.NaN));
    }

    private double[] Follow(double[]? guide, (int, int)[] moveouts)
    {
        float[][] evidence = Array.ConvertAll(traces, trace => trace.Evidence(origin));
        for (int i = 0; i < traces.Length; i++)
        {
            for (int k = 0; guide is not null && !double.IsNaN(guide[i]) && k < evidence[i].Length; k++)
            {
                evidence[i][k] -= (float)Math.Clamp((Math.Abs(k - guide[i]) / Steps) - 0.1, 0, 1);
            }
        }

        return Array.ConvertAll(OnsetPath.Best(evidence, moveouts, (float)(JumpCost / Steps)), step => (double)step);
    }

    /// <summary>First arrivals speed up with offset: no move is much slower than the slope of the path so far.</summary>
    private (int, int)[] Moveouts(double[] path)
    {
        double zero = Math.Min(traces[0].StepOf(0), path[0]);
        return [.. Axis.Gaps(distances).Select((gap, i) =>
        {
            double fastest = Robust.Quantile(Enumerable.Range(0, i + 2).Where(k => distances[k] > 0).Select(k => (path[k] - zero) / distances[k]).TakeLast(9), 0.3);
            double most = i < 2 || !(fastest >= 0) ? gap / slowest / traces[0].Step : gap * fastest;
            return (0, (int)Math.Min(1e6, most + 1));
        })];
    }

    /// <summary>The median of the lines through pairs of neighbours, at this trace.</summary>
    private double Trend(int i, double[] onsets)
    {
        int[] near = [.. Around(i).Where(k => k != i && !double.IsNaN(onsets[k]))];
        return Robust.Median(
            from a in near
            from b in near
            where distances[b] > distances[a] && (i >= 2 * Neighbours || (a < i && b > i))
            select double.Lerp(onsets[a], onsets[b], (distances[i] - distances[a]) / (distances[b] - distances[a])));
    }

    private IEnumerable<int> Around(int i) => Enumerable.Range(i - Neighbours, (2 * Neighbours) + 1).Where(k => k >= 0 && k < traces.Length);

    /// <summary>
    /// Least squares on each trace's own onset, which is good where it is strong, and on the lags that match the
    /// waveforms of neighbours, which carry the onset out to where it is buried in noise.
    /// </summary>
    private double[] Aligned(double[] onsets, double[]? guide)
    {
        int[] live = [.. Enumerable.Range(0, traces.Length).Where(i => !double.IsNaN(onsets[i]))];
        double[] current = [.. onsets];
        double[] strength = Array.ConvertAll(live, i => traces[i].SignalToNoise(onsets[i]));
        TrackOutwards(live, current, strength, guide);
        double[] anchors = [.. current];
        for (int pass = 0; pass < 2 && live.Length > 1; pass++)
        {
            var normal = new BandedCholesky(live.Length, 2);
            double[] sums = new double[live.Length];
            for (int a = 0; a < live.Length; a++)
            {
                int i = live[a];

                // Variances are in periods squared.
                double own = Math.Pow(double.Hypot(0.03, 1.5 / Math.Max(0.1, strength[a])), -2);
                normal[a, a] += own;
                sums[a] += own * anchors[i];
                for (int b = Math.Max(0, a - 2); b < a; b++)
                {
                    int k = live[b];
                    (double step, double likeness) = Match(traces[i], current[i], traces[k], current[k]);
                    if (likeness > LeastLikeness && distances[i] < 1.5 * distances[k])
                    {
                        double weight = 1 / (0.0004 + (0.03 * (1 - (likeness * likeness))));
                        normal.AddDifference(a, b, weight);
                        sums[a] += weight * (step - current[k]);
                        sums[b] -= weight * (step - current[k]);
                    }
                }
            }

            if (normal.TryFactor())
            {
                normal.Solve(sums);
                for (int a = 0; a < live.Length; a++)
                {
                    current[live[a]] = sums[a];
                }
            }

            strength = [.. live.Select((i, a) => Math.Min(strength[a], traces[i].SignalToNoise(current[i])))];
        }

        return current;
    }

    /// <summary>Where the first swing fades, the threshold slips to a later one. This follows the waveform on instead.</summary>
    private void TrackOutwards(int[] live, double[] onsets, double[] strength, double[]? guide)
    {
        for (int a = 2 * Neighbours; a < live.Length; a++)
        {
            int i = live[a];
            int[] before = live[(a - Neighbours - 1)..a];
            double slope = Robust.Median(before.Zip(before.Skip(1), (near, far) => (onsets[far] - onsets[near]) / (distances[far] - distances[near])));
            double ahead = onsets[before[^1]] + (Math.Max(0, slope) * (distances[i] - distances[before[^1]]));
            bool isLate = onsets[i] > guide?[i] + Slip;
            ahead = isLate ? guide![i] : ahead;
            if (isLate || (onsets[i] > ahead + Slip && strength[a] < Strong))
            {
                double matched = Robust.Median(before.Skip(1).Select(k => Match(traces[i], ahead, traces[k], onsets[k])).Where(match => match.Likeness > LeastTrackedLikeness).Select(match => match.Step));
                if (matched < onsets[i])
                {
                    (onsets[i], strength[a]) = (matched, 0);
                }
            }
        }
    }

    private static (double Step, double Likeness) Match(OnsetTrace trace, double near, OnsetTrace other, double onset)
    {
        const int Before = Steps / 4, Length = Steps * 17 / 20, Reach = Steps * 3 / 10;
        double[] pilot = [.. Enumerable.Range(-Before, Length).Select(k => other.At(onset + k))];
        double[] values = [.. Enumerable.Range(-Before - Reach, Length + (2 * Reach)).Select(k => trace.At(near + k))];
        TensorPrimitives.Subtract(pilot, pilot.Average(), pilot);
        double[] centred = new double[Length];
        double[] likeness = [.. Enumerable.Range(0, (2 * Reach) + 1).Select(lag =>
        {
            TensorPrimitives.Subtract(values.AsSpan(lag, Length), TensorPrimitives.Average<double>(values.AsSpan(lag, Length)), centred);
            return TensorPrimitives.CosineSimilarity<double>(pilot, centred);
        })];
        int best = Array.IndexOf(likeness, likeness.Max());
        if (best <= 0 || best == 2 * Reach)
        {
            return (near, 0);
        }

        return (near + best - Reach + Parabola.PeakShift(likeness[best - 1], likeness[best], likeness[best + 1]), likeness[best]);
    }

    private (double Time, double Error, double SignalToNoise) Judge(int i, double[] onsets, double[]? guide)
    {
        OnsetTrace trace = traces[i];
        double strength = double.IsNaN(onsets[i]) ? double.NaN : trace.SignalToNoise(onsets[i]);
        if (!(strength > Weak))
        {
            return (double.NaN, double.NaN, strength);
        }

        double doubt = Robust.Median([Math.Abs(onsets[i] - Trend(i, onsets)), Math.Abs(onsets[i] - (guide?[i] ?? double.NaN))]);
        double steps = double.Hypot(Steps * double.Hypot(0.025, 0.2 / strength), double.IsNaN(doubt) ? 0 : 0.7 * doubt);
        return (trace.TimeOf(onsets[i]), double.Hypot(steps * trace.Step, dt / 2), strength);
    }
}
