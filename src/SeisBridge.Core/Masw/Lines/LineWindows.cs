using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>One line's gathers, and its windows, which are fixed to the ground rather than to channels.</summary>
internal sealed class LineWindows
{
    private const int MostStations = 1_000_000;

    /// <summary>In receivers: fewer part no modes, and more blur the section for little gain in depth.</summary>
    private const int ShortestWindow = 12, LongestWindow = 24;

    /// <summary>
    /// Nearer than two spacings is the near field, and beyond these windows the short waves have died.
    /// </summary>
    private const double NearestSpacings = 1.999, FarthestWindows = 3;

    /// <summary>Gaps outside these shares of the usual one are doubled receivers or missing ones.</summary>
    private const double ShortGap = 0.5, LongGap = 1.6;

    private readonly double[] along;
    private readonly int[] traces;
    private readonly ShotRecords records;
    private readonly int step;

    public LineWindows(ShotRecords records, List<int> lineTraces, LinePickOptions options, Work work)
    {
        (this.records, traces, step) = (records, [.. lineTraces], options.Step);
        Point direction = Direction = Point.MainDirection([.. lineTraces.ConvertAll(records.Receiver)]);
        along = Array.ConvertAll(traces, trace => records.Receiver(trace).Along(direction));
        Array.Sort(along, traces);
        List<double[]> spreads = ShotRecords.Group(lineTraces, records.Shot).ConvertAll(shot => shot.Select(trace => records.Receiver(trace).Along(direction)).Order().ToArray());
        Spacing = Robust.Median(spreads.ConvertAll(TypicalGap));
        Window = options.Window ?? Math.Clamp(
            (int)Robust.Median(spreads.ConvertAll(spread => (double)spread.Length)) / 2, ShortestWindow, LongestWindow);
        double receivers = Math.Round((along[^1] - along[0]) / Spacing) + 1;
        InputException.Require(!(receivers > (double)MostStations * step), $"A line is {along[^1] - along[0]:G4} m long with receivers {Spacing:G3} m apart. Check for a mistyped position.");
        Count = receivers >= Window ? 1 + (((int)receivers - Window) / step) : 0;
        Offsets = options.Offsets ?? [NearestSpacings * Spacing, FarthestWindows * Window * Spacing];
        Gathers = Count == 0 ? [] : Gather.Split(records, lineTraces.Where(IsWithinOffsets), FewestTraces, direction);
        IsOneSpread = along[^1] - along[0] <= CurvePicker.MostApertures * spreads.Max(spread => spread[^1] - spread[0]);
        if (Gathers.Count > 0)
        {
            Passage passage = Passage.Of(records, Gathers);
            Arrivals = FirstArrivals.For(records, Gathers, passage, options, work.Inner());
            Gathers = passage.Within(Gathers);
        }

        Positions = Gathers.ConvertAll(gather => Array.ConvertAll(gather.Traces, trace => records.Receiver(trace).Along(direction)));
    }

    public Point Direction { get; }

    /// <summary>Between receivers, in m; NaN if no shot has two.</summary>
    public double Spacing { get; }

    /// <summary>In receivers.</summary>
    public int Window { get; }

    /// <summary>The number of windows; none on a line that is too short.</summary>
    public int Count { get; }

    public IReadOnlyList<double> Offsets { get; }

    public List<Gather> Gathers { get; }

    public FirstArrivals? Arrivals { get; }

    /// <summary>Whether the line is short enough to give one curve as well.</summary>
    public bool IsOneSpread { get; }

    /// <summary>Along the line, for the traces of each gather.</summary>
    public List<double[]> Positions { get; }

    /// <summary>What a full window can resolve.</summary>
    public Spread Nominal => new(Spacing, (Window - 1) * Spacing, Window * Spacing, Window, 1);

    public int FewestTraces => Math.Max(CurvePicker.FewestTraces, Window / 2);

    /// <summary>For records that are all of one line.</summary>
    public static LineWindows Of(ShotRecords records, LinePickOptions options, Work work)
    {
        options.Check();
        return new LineWindows(records, [.. Enumerable.Range(0, records.Data.Rows)], options, work);
    }

    /// <summary>The window of the station that stands at a map position.</summary>
    public int WindowAt(Point place)
    {
        int window = Enumerable.Range(0, Math.Max(1, Count)).MinBy(each => Locate(each).Place.DistanceTo(place));
        InputException.Require(
            !(Locate(window).Place.DistanceTo(place) > Spacing / 2),
            $"The records have no station at x = {place.X:F1}, y = {place.Y:F1} m. "
            + "Give the survey that the curves were picked on.");
        return window;
    }

    /// <summary>The position of a window's middle along the line; for a line without windows, of the line's.</summary>
    public double Centre(int window) => Count == 0 ? (along[0] + along[^1]) / 2 : along[0] + (((window * step) + ((Window - 1) / 2.0)) * Spacing);

    /// <summary>The map position and elevation of a window's middle.</summary>
    public (Point Place, double Elevation) Locate(int window)
    {
        (int i, int next, double share) = Axis.Bracket(along, Centre(window));
        return (records.Receiver(traces[i]).Towards(records.Receiver(traces[next]), share),
            double.Lerp(records.ReceiverElevation(traces[i]), records.ReceiverElevation(traces[next]), share));
    }

    /// <summary>The part of each gather that lies in a window, where that is enough traces.</summary>
    public Member[] Members(int window)
    {
        double centre = Centre(window), reach = Window * Spacing / 2;
        var members = new List<Member>();
        for (int g = 0; g < Positions.Count; g++)
        {
            double[] position = Positions[g];
            if (Math.Min(position[0], position[^1]) < centre + reach && Math.Max(position[0], position[^1]) > centre - reach)
            {
                bool IsInside(double x) => Math.Abs(x - centre) < reach;
                var member = new Member(g, Array.FindIndex(position, IsInside), Array.FindLastIndex(position, IsInside) + 1);
                if (member.Count >= FewestTraces && Gathers[g].Offsets[member.End - 1] - Gathers[g].Offsets[member.First] > Spacing)
                {
                    members.Add(member);
                }
            }
        }

        return [.. members];
    }

    /// <summary>The mean of the ordinary gaps, which surveying errors do not bias as they do a quantile.</summary>
    private static double TypicalGap(double[] positions)
    {
        double rough = Spread.SpacingOf(positions);
        return Axis.Gaps(positions).Where(gap => gap > ShortGap * rough && gap < LongGap * rough)
            .DefaultIfEmpty(double.NaN).Average();
    }

    private bool IsWithinOffsets(int trace) => records.Offset(trace) >= Offsets[0] - 1e-6 && records.Offset(trace) <= Offsets[1] + 1e-6;
}
