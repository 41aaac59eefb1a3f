using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>A place in the section: distance along the line and elevation, in m.</summary>
public readonly record struct Point(double X, double Z)
{
    internal double DistanceTo(Point other) => Math.Sqrt(((X - other.X) * (X - other.X)) + ((Z - other.Z) * (Z - other.Z)));
}

/// <summary>First-arrival times and their standard errors in s. A time of NaN is no pick.</summary>
public sealed record Picks(Point[] Sources, Point[] Receivers, double[] Time, double[] Error)
{
    private const int FewestToInvert = 3;
    private const double ErrorShare = 0.02;
    private const double ErrorShareOfMedian = 0.005;

    public int Count => Time.Length;

    internal IEnumerable<Point> Sensors => Sources.Concat(Receivers).Distinct();

    /// <summary>From rows of source x, source z, receiver x and receiver z. Errors that are NaN or zero get a default.</summary>
    public static Picks From(Array2D<double> positions, double[]? time = null, double[]? error = null)
    {
        int count = positions.Rows;
        InputException.Require(count > 0 && positions.Columns == 4, "There are no picks.");
        time ??= [.. Enumerable.Repeat(double.NaN, count)];
        error = error is null ? new double[count] : [.. error];
        InputException.RequireLength(time.Length, count, "time");
        InputException.RequireLength(error.Length, count, "error");
        double floor = ErrorShareOfMedian * Robust.Median(time.Where(value => value > 0));
        var picks = new Picks(new Point[count], new Point[count], time, error);
        for (int i = 0; i < count; i++)
        {
            Span<double> row = positions.Row(i);
            foreach (double coordinate in row)
            {
                InputException.RequireWithin(coordinate, -1e9, 1e9, "A pick's position");
            }

            if (double.IsInfinity(time[i]) || double.IsInfinity(error[i]) || (error[i] < 0 && !double.IsNaN(time[i])))
            {
                throw new InputException($"Pick {i} has time {time[i]:G6} and error {error[i]:G6}. Both must be finite, and the error not negative.");
            }

            (picks.Sources[i], picks.Receivers[i]) = (new(row[0], row[1]), new(row[2], row[3]));
            error[i] = error[i] > 0 ? error[i] : (ErrorShare * Math.Abs(time[i])) + floor;
        }

        return picks;
    }

    internal double Distance(int pick) => Sources[pick].DistanceTo(Receivers[pick]);

    /// <summary>The rows on each side of their source, in order of distance.</summary>
    internal IEnumerable<int[]> Sides(IEnumerable<int> shot) =>
        shot.OrderBy(Distance).GroupBy(i => Receivers[i].X >= Sources[i].X, (_, side) => side.ToArray());

    /// <summary>The median slope of time against distance between pairs of these picks, in s/m.</summary>
    internal double Slowness(int[] rows) => Robust.Median(
        from a in rows
        from b in rows
        where Distance(b) > Distance(a)
        select (Time[b] - Time[a]) / (Distance(b) - Distance(a)));

    /// <summary>Whether a pick says anything about the ground: one at zero offset, or at or before the shot, does not.</summary>
    internal bool IsUsable(int pick) => Time[pick] > 0 && Distance(pick) > 1e-6;

    internal int[] Usable() => [.. Enumerable.Range(0, Count).Where(IsUsable)];

    /// <summary>The usable picks that pass a test.</summary>
    internal Picks Where(Func<int, bool> isKept)
    {
        int[] kept = [.. Usable().Where(isKept)];
        T[] Of<T>(T[] all) => Array.ConvertAll(kept, i => all[i]);
        return new(Of(Sources), Of(Receivers), Of(Time), Of(Error));
    }

    internal void RequireEnoughToInvert()
    {
        int usable = Usable().Length;
        InputException.Require(usable >= FewestToInvert, $"Tomography needs at least {FewestToInvert} picks with an offset and a time above zero, and there are {usable}.");
    }

    /// <summary>The median of offset over time, in m/s.</summary>
    internal double TypicalVelocity() => Robust.Median(Usable().Select(i => Distance(i) / Time[i]));

    /// <summary>The usual distance between neighbouring receivers, or between sources if they are the more numerous.</summary>
    internal double Spacing()
    {
        Point[] sources = [.. Sources.Distinct()], receivers = [.. Receivers.Distinct()];
        Point[] line = [.. (sources.Length > receivers.Length ? sources : receivers).OrderBy(p => p.X).ThenBy(p => p.Z)];
        double longest = Enumerable.Range(0, Count).Max(Distance);
        double spacing = Robust.Median(line.Zip(line.Skip(1), (a, b) => a.DistanceTo(b)).Where(gap => gap > 1e-3 * longest));
        return spacing > 0 ? Math.Min(spacing, longest / 4) : longest / 100;
    }
}
