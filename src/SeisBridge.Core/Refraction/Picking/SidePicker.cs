using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>
/// Picks the traces on one side of a shot together. They come in order of distance and share a time axis.
/// </summary>
internal sealed class SidePicker(OnsetTrace[] traces, double[] distances, int origin, double slowest, double dt)
{
    private const int Steps = OnsetTrace.Steps;

    /// <summary>Each path gives a better measure of the noise before it. A third changes next to nothing.</summary>
    private const int Refinements = 2;

    /// <summary>On each side, for the trend: enough that a median passes over one bad trace.</summary>
    private const int Neighbours = 3;

    /// <summary>Signal over noise that no path through noise reaches, and that any path through it does.</summary>
    public const double Clear = 7, Weak = 1.2;

    /// <summary>Of a move one period outside the allowed range, in units of one trace's evidence.</summary>
    private const double JumpCost = 2;

    /// <summary>In periods: other shots know a time no better than this, so it costs nothing to differ by it.</summary>
    private const double GuideLeeway = 0.1;

    /// <summary>The path's slowness is a low quantile over its last traces, since slips make it late.</summary>
    private const double SlownessQuantile = 0.3;
    private const int SlownessTraces = 9;

    /// <summary>Keeps a move across a great gap within an integer.</summary>
    private const double LongestMove = 1e6;

    /// <summary>In periods: the error of a clear pick, and what noise as strong as the arrival adds.</summary>
    private const double ClearError = 0.025, NoiseError = 0.2;

    /// <summary>Of two times that disagree, each has 1/√2 of the difference as its error.</summary>
    private const double OwnShare = 0.7;

    /// <param name="expected">The times that other shots suggest, NaN where they suggest none.</param>
    public IEnumerable<(double Time, double Error, double SignalToNoise)> Pick(double[]? expected)
    {
        double[]? guide = expected is null ? null : Array.ConvertAll(expected, traces[0].StepOf);
        foreach (OnsetTrace trace in traces)
        {
            trace.MeasureNoiseBefore(origin, mayFall: false);
        }

        int[] path = Follow(
            guide, [.. Axis.Gaps(distances).Select(gap => (0, (int)Math.Min(LongestMove, SlowestMove(gap))))]);
        for (int pass = 0; pass < Refinements; pass++)
        {
            for (int i = 0; i < traces.Length; i++)
            {
                traces[i].MeasureNoiseBefore(path[i]);
            }

            path = Follow(guide, Moveouts(path));
        }

        double[] onsets = new OnsetAlignment(traces, distances)
            .Align([.. traces.Select((trace, i) => trace.IsLive ? trace.Foot(path[i]) : double.NaN)], guide);

        // Weak picks lean on strong ones. Without any, the path has only followed the noise.
        bool isAnchored = traces.Zip(onsets).Any(each =>
            !double.IsNaN(each.Second) && each.First.IsTransient && each.First.SignalToNoise(each.Second) > Clear);
        return onsets.Select((_, i) => isAnchored ? Judge(i, onsets, guide) : (double.NaN, double.NaN, double.NaN));
    }

    private double SlowestMove(double gap) => gap / slowest / traces[0].Step;

    private int[] Follow(double[]? guide, (int, int)[] moveouts)
    {
        float[][] evidence = Array.ConvertAll(traces, trace => trace.Evidence(origin));
        for (int i = 0; i < traces.Length; i++)
        {
            for (int k = 0; guide is not null && !double.IsNaN(guide[i]) && k < evidence[i].Length; k++)
            {
                evidence[i][k] -= (float)Math.Clamp((Math.Abs(k - guide[i]) / Steps) - GuideLeeway, 0, 1);
            }
        }

        return OnsetPath.Best(evidence, moveouts, (float)(JumpCost / Steps));
    }

    /// <summary>
    /// First arrivals speed up with offset: no move is much slower than the slope of the path so far.
    /// </summary>
    private (int, int)[] Moveouts(int[] path)
    {
        double zero = Math.Min(traces[0].StepOf(0), path[0]);
        return [.. Axis.Gaps(distances).Select((gap, i) =>
        {
            IEnumerable<double> soFar =
                Enumerable.Range(0, i + 2).Where(k => distances[k] > 0).Select(k => (path[k] - zero) / distances[k]);
            double slowness = Robust.Quantile(soFar.TakeLast(SlownessTraces), SlownessQuantile);
            double most = i < 2 || !(slowness >= 0) ? SlowestMove(gap) : gap * slowness;
            return (0, (int)Math.Min(LongestMove, most + 1));
        })];
    }

    /// <summary>
    /// The median of the lines through pairs of neighbours, at this trace. Near the source the curve bends, so only
    /// pairs on both sides of it count.
    /// </summary>
    private double Trend(int i, double[] onsets)
    {
        int[] near = [.. Enumerable.Range(i - Neighbours, (2 * Neighbours) + 1)
            .Where(k => k >= 0 && k < traces.Length && k != i && !double.IsNaN(onsets[k]))];
        return Robust.Median(
            from a in near
            from b in near
            where distances[b] > distances[a] && (i >= 2 * Neighbours || (a < i && b > i))
            select double.Lerp(onsets[a], onsets[b], (distances[i] - distances[a]) / (distances[b] - distances[a])));
    }

    private (double Time, double Error, double SignalToNoise) Judge(int i, double[] onsets, double[]? guide)
    {
        OnsetTrace trace = traces[i];
        double strength = double.IsNaN(onsets[i]) ? double.NaN : trace.SignalToNoise(onsets[i]);
        if (!(strength > Weak))
        {
            return (double.NaN, double.NaN, strength);
        }

        double doubt = Robust.Median(
            [Math.Abs(onsets[i] - Trend(i, onsets)), Math.Abs(onsets[i] - (guide?[i] ?? double.NaN))]);
        double steps = double.Hypot(
            Steps * double.Hypot(ClearError, NoiseError / strength), double.IsNaN(doubt) ? 0 : OwnShare * doubt);
        return (trace.TimeOf(onsets[i]), double.Hypot(steps * trace.Step, dt / 2), strength);
    }
}
