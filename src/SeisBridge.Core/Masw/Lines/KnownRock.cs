using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>The logarithm of something that is known, and its standard deviation.</summary>
internal readonly record struct Known(double Log, double Deviation)
{
    /// <summary>The same, wrong by this many deviations.</summary>
    public Known Off(double? error) => this with { Log = Log + (Deviation * (error ?? 0)) };
}

/// <summary>The depth of rock and its Vs, as boreholes found them.</summary>
internal sealed class KnownRock
{
    public static readonly KnownRock None = new(new Array2D<double>(0, 3), new Array2D<double>(0, 3));

    /// <summary>Relative: a borehole samples a point, and a window the ground under many receivers.</summary>
    private const double DepthDeviation = 0.04, VsDeviation = 0.05;

    /// <summary>How much less sure the logs are one reach away. Rock changes its depth sooner than its speed.</summary>
    private const double DepthDrift = 0.5, VsDrift = 0.1;

    private readonly Hole[] depths, speeds;

    /// <param name="depth">One row a borehole: x, y and the depth in m. An x of NaN stands for everywhere.</param>
    /// <param name="vs">Likewise, in m/s.</param>
    public KnownRock(Array2D<double> depth, Array2D<double> vs) =>
        (depths, speeds) = (Holes(depth, 0.01, 1e4, "rock_depth, in m,"), Holes(vs, 50, 5000, "rock_vs, in m/s,"));

    /// <summary>Null beyond a reach from every borehole, where the curves know better.</summary>
    public Known? Depth(Point place, double reach) => At(depths, place, reach, reach, DepthDeviation, DepthDrift);

    public Known? Vs(Point place, double reach) =>
        At(speeds, place, reach, double.PositiveInfinity, VsDeviation, VsDrift);

    private static Known? At(Hole[] holes, Point place, double reach, double farthest, double deviation, double drift)
    {
        (double weights, double sum, double least) = (0, 0, double.PositiveInfinity);
        foreach (Hole hole in holes)
        {
            double distance = double.IsNaN(hole.Place.X) ? 0 : hole.Place.DistanceTo(place);
            double variance = (deviation * deviation) + (drift * drift * distance / reach);
            if (distance <= farthest)
            {
                (weights, sum) = (weights + (1 / variance), sum + (hole.Log / variance));
                least = Math.Min(least, variance);
            }
        }

        return weights > 0 ? new Known(sum / weights, Math.Sqrt(least)) : null;
    }

    private static Hole[] Holes(Array2D<double> table, double low, double high, string name) =>
        [.. Enumerable.Range(0, table.Rows).Select(row =>
        {
            InputException.RequireWithin(table[row, 2], low, high, name);
            return new Hole(new Point(table[row, 0], table[row, 1]), Math.Log(table[row, 2]));
        })];

    private readonly record struct Hole(Point Place, double Log);
}
