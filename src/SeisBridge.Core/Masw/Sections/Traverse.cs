using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Sections;

/// <summary>A point between two stations of a line: the share of the way from the first to the second.</summary>
internal readonly record struct Foot(int First, int Second, double Share, Point Place);

/// <summary>The stations of one line, in order along it.</summary>
internal sealed class Traverse
{
    private readonly int[] stations;
    private readonly Point[] places;

    public Traverse(IEnumerable<int> members, Func<int, Point> place)
    {
        stations = [.. members];
        Direction = Point.MainDirection(Array.ConvertAll(stations, station => place(station)));
        Along = Array.ConvertAll(stations, station => place(station).Along(Direction));
        Array.Sort(Along, stations);
        places = Array.ConvertAll(stations, station => place(station));
        Step = Robust.Median(Axis.Gaps(Along).Where(gap => gap > 1e-6));
    }

    public Point Direction { get; }

    public double[] Along { get; }

    /// <summary>Between stations, in m; NaN for a single one.</summary>
    public double Step { get; }

    public Point Middle => places[places.Length / 2];

    /// <summary>The point of the line abreast of a position along it, or its nearest end.</summary>
    public Foot At(double along)
    {
        (int i, int next, double share) = Axis.Bracket(Along, along);
        return new Foot(stations[i], stations[next], share, places[i].Towards(places[next], share));
    }

    /// <summary>Whether a position lies within a margin of a station, or in a gap no wider than the limit.</summary>
    public bool Covers(double along, double margin, double widestGap)
    {
        (int i, int next, _) = Axis.Bracket(Along, along);
        return Math.Min(Math.Abs(along - Along[i]), Math.Abs(along - Along[next])) <= margin || (along > Along[i] && along < Along[next] && Along[next] - Along[i] <= widestGap);
    }
}
