using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>The first arrivals of all shots as one curve: offsets in m, and times with their errors in s.</summary>
internal sealed record ArrivalCurve(double[] Offset, double[] Time, double[] Error)
{
    private const int MostShots = 6, Bins = 10, FewestBins = 5;

    /// <summary>An onset fainter than this, against the noise before it, may be a later wave.</summary>
    private const double FaintestOnset = 4;

    /// <summary>
    /// As shares of the time: what uneven ground adds to any pick, and the scatter that flat layers cannot have.
    /// </summary>
    private const double LeastError = 0.03, MostScatter = 0.15;

    /// <summary>P waves outrun the slowest surface wave by at least this factor.</summary>
    private const double LeastLead = 1.6;

    /// <summary>
    /// Picks a few stacks; null unless the picks are clear, agree, and are too fast for surface waves.
    /// </summary>
    public static ArrivalCurve? Pick(ShotRecords records, List<BlowStack> stacks, double slowest, Work work)
    {
        stacks = Sampling.Spaced(stacks, MostShots);
        int[] traces = [.. stacks.SelectMany(stack => stack.FirstBlow)];
        FirstBreakResult picks =
            FirstBreaks.Pick(Gathers(records, stacks, traces), new FirstBreakOptions(), work.Quiet());
        bool IsClear(int i) => double.IsFinite(picks.Time[i]) && picks.SignalToNoise[i] >= FaintestOnset;
        int[] clear = [.. Enumerable.Range(0, traces.Length).GroupBy(i => records.Shot(traces[i]))
            .Where(shot => 2 * shot.Count(IsClear) >= shot.Count()).SelectMany(shot => shot.Where(IsClear))
            .OrderBy(i => records.Offset(traces[i]))];
        if (clear.Length < Bins)
        {
            return null;
        }

        double[] offset = Array.ConvertAll(clear, i => records.Offset(traces[i]));
        double[] time = Array.ConvertAll(clear, i => picks.Time[i]),
            error = Array.ConvertAll(clear, i => picks.Error[i]);
        double width = 1.001 * (Math.Sqrt(offset[^1]) - Math.Sqrt(offset[0])) / Bins;
        int[][] bins = [.. Enumerable.Range(0, clear.Length)
            .GroupBy(i => (int)((Math.Sqrt(offset[i]) - Math.Sqrt(offset[0])) / width)).Select(bin => bin.ToArray())];
        double[] Typical(double[] values) => Array.ConvertAll(bins, bin => Robust.Median(bin.Select(i => values[i])));
        (double[] x, double[] t) = (Typical(offset), Typical(time));
        double[] scatter = Typical([.. time.Select((value, i) => Math.Abs(value - Axis.Interpolate(x, t, offset[i])))]);
        double span = t[^1] - t[0];
        bool isSound = bins.Length >= FewestBins && span > 0 && x[^1] - x[0] > LeastLead * slowest * span
            && Robust.Median(scatter) < MostScatter * span;
        double Error(double own, double spread) => Math.Max(double.Hypot(own, spread), LeastError * span);
        return isSound ? new ArrivalCurve(x, t, [.. Typical(error).Zip(scatter, Error)]) : null;
    }

    private static Gathers Gathers(ShotRecords records, List<BlowStack> stacks, int[] traces)
    {
        var along = Signal.Point.MainDirection([.. traces.Select(records.Receiver)]);
        var data = new Array2D<float>(traces.Length, records.Data.Columns);
        var positions = new Array2D<double>(traces.Length, 4);
        foreach ((int row, int trace) in traces.Index())
        {
            (positions[row, 0], positions[row, 2]) =
                (records.Source(trace).Along(along), records.Receiver(trace).Along(along));
        }

        for (int i = 0, row = 0; i < stacks.Count; row += stacks[i++].FirstBlow.Length)
        {
            stacks[i].SumInTime(data, row);
        }

        return new Gathers(
            data, records.Dt, Array.ConvertAll(traces, records.Delay), Array.ConvertAll(traces, records.Shot),
            Picks.From(positions));
    }
}
