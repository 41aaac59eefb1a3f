using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>Picks the traces on one side of a shot together. They come in order of distance and share a time axis.</summary>
internal sealed class SidePicker(OnsetTrace[] traces, double[] distances, int origin, double slowest, double dt)
{
    private const int Steps = OnsetTrace.Steps;
    private const int Neighbours = 3;

    private static double K(string n, double v) => OnsetTrace.K(n, v);

    /// <param name="expected">The times that other shots suggest, NaN where they suggest none.</param>
    public IEnumerable<(double Time, double Error, double SignalToNoise)> Pick(double[]? expected)
    {
        double[]? guide = expected is null ? null : Array.ConvertAll(expected, traces[0].StepOf);
        foreach (OnsetTrace trace in traces)
        {
            trace.MeasureNoiseBefore(origin, mayFall: false);
        }

        double[] path = Follow(guide, [.. Gaps().Select(gap => (0, (int)Math.Min(1e6, gap / slowest / traces[0].Step)))], K("C1", 2));
        for (int pass = 0; pass < 2; pass++)
        {
            for (int i = 0; i < traces.Length; i++)
            {
                traces[i].MeasureNoiseBefore((int)path[i]);
            }

            path = Follow(guide, Moveouts(path), K("COST", 2));
        }

        if (K("RAW", 0) > 0) return path.Select((step, i) => (traces[i].IsLive ? traces[i].TimeOf(step) : double.NaN, 1e-3, traces[i].SignalToNoise(step)));
        int polarity = Math.Sign(traces.Select((trace, i) => trace.IsLive ? trace.FirstSwing(path[i], 0).Sign * Math.Min(20, trace.SignalToNoise(path[i])) : 0).Sum());
        double[] onsets = [.. traces.Select((trace, i) => trace.IsLive ? trace.FirstSwing(path[i], polarity).Onset : double.NaN)];
        for (int pass = 0; pass < K("AL", 2); pass++)
        {
            double[] known = onsets;
            onsets = [.. known.Select((_, i) => Aligned(i, known, guide))];
        }

        return onsets.Select((step, i) => Judge(i, onsets, guide));
    }

    private IEnumerable<double> Gaps() => distances.Zip(distances.Skip(1), (near, far) => far - near);

    /// <param name="cost">Of a move one period outside the allowed range.</param>
    private double[] Follow(double[]? guide, (int, int)[] moveouts, double cost)
    {
        float[][] evidence = Array.ConvertAll(traces, trace => trace.Evidence(origin));
        for (int i = 0; i < traces.Length; i++)
        {
            double pull = K("PULL", 1);
            for (int k = 0; guide is not null && !double.IsNaN(guide[i]) && k < evidence[i].Length; k++)
            {
                evidence[i][k] -= (float)(pull * Math.Clamp((Math.Abs(k - guide[i]) / Steps) - 0.1, 0, 1));
            }
        }

        return Array.ConvertAll(OnsetPath.Best(evidence, moveouts, (float)(cost / Steps)), step => (double)step);
    }

    /// <summary>First arrivals speed up with offset: no move is much slower than the slope of the path so far.</summary>
    private (int, int)[] Moveouts(double[] path)
    {
        double zero = Math.Min(traces[0].StepOf(0), path[0]);
        return [.. Gaps().Select((gap, i) =>
        {
            double fastest = Robust.Quantile(Enumerable.Range(0, i + 2).Where(k => distances[k] > 0).Select(k => (path[k] - zero) / distances[k]).TakeLast(9), 0.3);
            double most = i < 2 || !(fastest >= 0) ? gap / slowest / traces[0].Step : K("MV", 1) * gap * fastest;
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

    /// <summary>The median of the onsets that the neighbours imply, each through the shift that best matches the waveforms.</summary>
    private double Aligned(int i, double[] onsets, double[]? guide)
    {
        if (double.IsNaN(onsets[i]))
        {
            return double.NaN;
        }

        double trend = Trend(i, onsets), strength = traces[i].SignalToNoise(onsets[i]);
        double centre = strength > K("STRONG", 20) ? onsets[i] : Robust.Median([onsets[i], trend, guide?[i] ?? double.NaN]);
        List<double> votes = [onsets[i]];
        foreach (int k in Around(i).Where(k => k != i && !double.IsNaN(onsets[k]) && distances[k] < 2 * distances[i] && distances[i] < 2 * distances[k]))
        {
            (double step, double likeness) = Match(traces[i], centre, traces[k], onsets[k]);
            if (likeness > K("LIKE", 0.8))
            {
                votes.Add(step);
            }
        }

        return votes.Count > 1 ? Robust.Median(votes) : centre;
    }

    private static (double Step, double Likeness) Match(OnsetTrace trace, double near, OnsetTrace other, double onset)
    {
        int Before = Steps / 4, Length = (int)(K("LEN", 0.85) * Steps), Reach = Steps / 4;
        double[] pilot = [.. Enumerable.Range(-Before, Length).Select(k => other.At(onset + k))];
        double[] values = [.. Enumerable.Range(-Before - Reach, Length + (2 * Reach)).Select(k => trace.At(near + k))];
        double mean = pilot.Average();
        System.Numerics.Tensors.TensorPrimitives.Subtract(pilot, mean, pilot);
        double[] likeness = [.. Enumerable.Range(0, (2 * Reach) + 1).Select(lag => System.Numerics.Tensors.TensorPrimitives.CosineSimilarity<double>(pilot, values.AsSpan(lag, Length)))];
        int best = Array.IndexOf(likeness, likeness.Max());
        if (best <= 0 || best == 2 * Reach)
        {
            return (near, 0);
        }

        double bend = likeness[best - 1] - (2 * likeness[best]) + likeness[best + 1];
        return (near + best - Reach + (bend < 0 ? 0.5 * (likeness[best - 1] - likeness[best + 1]) / bend : 0), likeness[best]);
    }

    private (double Time, double Error, double SignalToNoise) Judge(int i, double[] onsets, double[]? guide)
    {
        OnsetTrace trace = traces[i];
        double strength = double.IsNaN(onsets[i]) ? double.NaN : trace.SignalToNoise(onsets[i]);
        if (!(strength > K("WEAK", 2)))
        {
            return (double.NaN, double.NaN, strength);
        }

        double doubt = Robust.Median([Math.Abs(onsets[i] - Trend(i, onsets)), Math.Abs(onsets[i] - (guide?[i] ?? double.NaN))]);
        double steps = double.Hypot(Steps * double.Hypot(0.025, 0.2 / strength), double.IsNaN(doubt) ? 0 : 0.7 * doubt);
        return (trace.TimeOf(onsets[i]), double.Hypot(steps * trace.Step, dt / 2), strength);
    }
}
