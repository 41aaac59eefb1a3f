using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>
/// How the strongest wave, which on land is the ground roll, crosses a spread. It is followed from the source
/// outward, since traces that it does not reach in time peak on faster waves.
/// </summary>
/// <param name="Speed">Near the source, in m/s; NaN if no wave is seen to travel.</param>
/// <param name="Reach">The offset in m up to which it has passed when the records end; it may be infinite.</param>
internal sealed record Passage(double Speed, double Reach)
{
    /// <summary>A wave that peaks after this share of the record has its tail cut off.</summary>
    private const double Late = 0.8;

    private const int MostGathers = 24, MostBins = 32, FewestBins = 4;

    /// <summary>A trend is trusted over this many bins beyond those that it was fitted to.</summary>
    private const int Foresight = 2;

    /// <summary>With fewer traces no wave can be measured, so these stay even if it has not passed them.</summary>
    private const int FewestTraces = 8;

    /// <summary>When only the passage is wanted, this many gathers give it.</summary>
    private const int FewGathers = 6;

    public static Passage Of(ShotRecords records, List<Gather> gathers) =>
        Of(records, Sampling.Spaced(gathers, FewGathers), trace => TraceShape.Of(records, trace));

    /// <summary>
    /// The gathers without the traces whose ground roll is cut off. The cut runs across them at a speed of its own,
    /// which an image would show as a wave.
    /// </summary>
    public List<Gather> Within(List<Gather> gathers)
    {
        double limit =
            Math.Max(Reach / Late, gathers.Min(each => each.Offsets[Math.Min(each.Count, FewestTraces) - 1]));
        List<Gather> near = [.. gathers.Select(gather => gather.UpTo(limit))
            .Where((part, i) =>
                part.Count >= Math.Min(gathers[i].Count, FewestTraces) && part.Offsets[^1] > part.Offsets[0])];
        return near.Count > 0 ? near : gathers;
    }

    public static Passage Of(ShotRecords records, List<Gather> gathers, Func<int, TraceShape> shapeOf)
    {
        var points = new List<(double Offset, double Time)>();
        var ends = new List<double>();
        foreach (Gather gather in Sampling.Spaced(gathers, MostGathers))
        {
            ends.Add(records.End(gather.Traces[0]));
            for (int j = 0; j < gather.Count; j++)
            {
                if (shapeOf(gather.Traces[j]) is { IsTransient: true } shape)
                {
                    points.Add((gather.Offsets[j], shape.PeakTime));
                }
            }
        }

        (double[] x, double[] t) = Binned(points);
        if (x.Length < FewestBins)
        {
            return new(double.NaN, double.PositiveInfinity);
        }

        double late = Late * Robust.Median(ends), reach = double.PositiveInfinity;
        int passed = x.Length;
        if (t[1] > late && t[2] > late)
        {
            (reach, passed) = (x[0], 0);
        }

        for (int count = FewestBins - 1; count <= x.Length && double.IsInfinity(reach); count++)
        {
            (double slope, double intercept) = Robust.Line(x.AsSpan(0, count), t.AsSpan(0, count));
            double crossing = (late - intercept) / slope;
            if (slope > 0 && (count == x.Length || crossing <= x[Math.Min(x.Length - 1, count + Foresight - 1)]))
            {
                (reach, passed) = (Math.Max(0, crossing), count);
            }
        }

        int near = Math.Min(passed, Math.Max(2 * FewestBins, x.Length / 2));
        double slowness = Robust.Line(x.AsSpan(0, near), t.AsSpan(0, near)).Slope;
        return new(slowness > 0 ? 1 / slowness : double.NaN, reach);
    }

    /// <summary>Medians over even steps of offset, so that a few odd traces or shots decide nothing.</summary>
    private static (double[] Offset, double[] Time) Binned(List<(double Offset, double Time)> points)
    {
        double[] offset = [.. points.ConvertAll(point => point.Offset)], time = [.. points.ConvertAll(p => p.Time)];
        Array.Sort(offset, time);
        List<double> x = [], t = [];
        for (int first = 0, end = 0; first < offset.Length; first = end)
        {
            double limit = offset[first] + ((offset[^1] - offset[0]) / MostBins);
            while (end < offset.Length && offset[end] <= limit)
            {
                end++;
            }

            x.Add(Robust.Median(offset[first..end]));
            t.Add(Robust.Median(time[first..end]));
        }

        return ([.. x], [.. t]);
    }
}
