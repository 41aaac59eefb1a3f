using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>The fundamental-mode curves of many stations, with their places.</summary>
public sealed class CurveSet
{
    private readonly Array2D<double> velocity;
    private readonly Array2D<double> uncertainty;
    private readonly Array2D<double> places;

    /// <param name="wave">What the curves hold.</param>
    /// <param name="frequency">In Hz.</param>
    /// <param name="velocity">On (station, frequency) in m/s; NaN where there is no pick.</param>
    /// <param name="uncertainty">Likewise; NaN for the default.</param>
    /// <param name="places">One row a station: the line (a whole number), x and y.</param>
    public CurveSet(Wave wave, double[] frequency, Array2D<double> velocity, Array2D<double> uncertainty, Array2D<double> places)
    {
        InputException.RequireLength(velocity.Columns, frequency.Length, "A row of velocity");
        InputException.RequireLength(uncertainty.Values.Length, velocity.Values.Length, "uncertainty");
        InputException.RequireLength(places.Values.Length, 3 * velocity.Rows, "places");
        InputException.Require(!places.Values.ToArray().Any(value => !double.IsFinite(value)), "The curves' x and y hold NaN or infinite positions.");
        (Wave, Frequency, this.velocity, this.uncertainty, this.places) = (wave, frequency, velocity, uncertainty, places);
    }

    internal Wave Wave { get; }

    internal double[] Frequency { get; }

    internal int Count => velocity.Rows;

    internal Point Place(int station) => new(places[station, 1], places[station, 2]);

    internal ObservedMode Mode(int station) => new(Wave, 0, Frequency, velocity.Row(station).ToArray(), uncertainty.Row(station).ToArray());

    /// <summary>Each station's picks, or null where they are too few; an error if all are.</summary>
    internal Observations?[] Usable(int mostPicks, Work work)
    {
        var usable = new Observations?[Count];
        work.For(Count, station => usable[station] = new Observations([Mode(station)], mostPicks) is { Count: >= CurveInversion.FewestPicks } picks ? picks : null);
        InputException.Require(
            Array.Exists(usable, picks => picks is not null),
            $"None of the {Count} stations has the {CurveInversion.FewestPicks} picks that a curve needs. Their `reason` says why.");
        return usable;
    }

    /// <summary>The given stations by line, and in order along each.</summary>
    internal List<int[]> Lines(IEnumerable<int> stations) => ShotRecords.Group(stations, station => (int)places[station, 0]).ConvertAll(line =>
    {
        Point direction = Point.MainDirection([.. line.ConvertAll(Place)]);
        return line.OrderBy(station => Place(station).Along(direction)).ToArray();
    });

    /// <summary>For each station, the nearest of the candidates.</summary>
    internal int[] Nearest(int[] candidates, Work work)
    {
        int[] nearest = new int[Count];
        Point[] at = Array.ConvertAll(candidates, Place);
        var isCandidate = candidates.ToHashSet();
        work.For(Count, station =>
        {
            (Point place, double least) = (Place(station), double.PositiveInfinity);
            nearest[station] = station;
            for (int i = isCandidate.Contains(station) ? at.Length : 0; i < at.Length; i++)
            {
                double square = ((at[i].X - place.X) * (at[i].X - place.X)) + ((at[i].Y - place.Y) * (at[i].Y - place.Y));
                (nearest[station], least) = square < least ? (candidates[i], square) : (nearest[station], least);
            }
        });
        return nearest;
    }
}
