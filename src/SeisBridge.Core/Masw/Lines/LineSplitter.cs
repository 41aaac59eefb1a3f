using SeisBridge.Masw.Imaging;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>Files often name no line, so shots that share a label but lie side by side are told apart by position.</summary>
internal static class LineSplitter
{
    /// <summary>How far a line may bend, as the sideways share of a step along it.</summary>
    private const double Bend = 0.03;

    /// <summary>Spreads of one line lie within this multiple of their two lengths, and keep this cosine.</summary>
    private const double Reach = 1.1, Parallel = 0.9;

    /// <summary>The traces of each line.</summary>
    public static List<List<int>> Split(ShotRecords records) =>
        [.. ShotRecords.Group(Enumerable.Range(0, records.Count), records.Line).SelectMany(traces => Separate(records, traces))];

    private static List<List<int>> Separate(ShotRecords records, List<int> traces)
    {
        List<List<int>> shots = ShotRecords.Group(traces, records.Shot);
        Footprint[] spreads = [.. shots.Select(shot => Footprint.Of([.. shot.ConvertAll(records.Receiver)]))];
        Footprint whole = Footprint.Of(Array.ConvertAll(spreads, spread => spread.Centre));
        if (spreads.Any(spread => !(spread.Spacing > 0)) || spreads.All(spread => whole.Length < spread.Spacing ? spreads[0].IsInLineWith(spread) : whole.IsInLineWith(spread)))
        {
            return [traces];
        }

        int[] line = new int[shots.Count];
        var reached = new Stack<int>();
        for (int seed = 0, lines = 0; seed < line.Length; seed++)
        {
            if (line[seed] == 0)
            {
                line[seed] = ++lines;
                reached.Push(seed);
            }

            while (reached.TryPop(out int shot))
            {
                for (int other = seed + 1; other < line.Length; other++)
                {
                    if (line[other] == 0 && spreads[shot].Touches(spreads[other]) && spreads[shot].IsInLineWith(spreads[other]))
                    {
                        line[other] = lines;
                        reached.Push(other);
                    }
                }
            }
        }

        return ShotRecords.Group(Enumerable.Range(0, shots.Count), shot => line[shot]).ConvertAll(members => members.SelectMany(shot => shots[shot]).ToList());
    }

    private readonly record struct Footprint(Point Centre, Point Direction, double Length, double Spacing)
    {
        public static Footprint Of(Point[] points)
        {
            Point direction = Point.MainDirection(points);
            double[] along = [.. points.Select(point => point.Along(direction)).Order()];
            return new Footprint(new Point(points.Average(point => point.X), points.Average(point => point.Y)), direction, along[^1] - along[0], Spread.SpacingOf(along));
        }

        public bool Touches(Footprint other) =>
            Math.Abs(Centre.X - other.Centre.X) + Math.Abs(Centre.Y - other.Centre.Y) < Reach * (Length + other.Length);

        public bool IsInLineWith(Footprint other)
        {
            var step = new Point(other.Centre.X - Centre.X, other.Centre.Y - Centre.Y);
            double sideways = Math.Abs(step.Along(new Point(-Direction.Y, Direction.X)));
            return Math.Abs(Direction.Along(other.Direction)) > Parallel
                && sideways < other.Spacing + (Bend * Math.Min(Math.Abs(step.Along(Direction)), other.Length));
        }
    }
}
