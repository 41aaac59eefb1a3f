namespace SeisBridge.Signal;

/// <summary>The live traces on one side of one source, from the nearest to the farthest.</summary>
/// <param name="Traces">Rows of the records.</param>
/// <param name="Offsets">In m, rising.</param>
/// <param name="IsForward">Whether the waves travel along the spread's direction rather than against it.</param>
internal sealed record Gather(int[] Traces, double[] Offsets, bool IsForward)
{
    /// <summary>What is recorded earlier than this, in s after the shot, is only noise.</summary>
    public const double EarliestTime = -0.02;

    public int Count => Traces.Length;

    public Gather UpTo(double offset) => Offsets.Count(each => each <= offset) is var count && count < Count
        ? new(Traces[..count], Offsets[..count], IsForward)
        : this;

    /// <summary>Splits each shot at its source; sides with too few live traces are left out.</summary>
    public static List<Gather> Split(ShotRecords records, IEnumerable<int> traces, int fewest, Point? direction = null)
    {
        var gathers = new List<Gather>();
        foreach (List<int> shot in ShotRecords.Group(traces, records.Shot))
        {
            Point along = direction ?? Point.MainDirection([.. shot.ConvertAll(records.Receiver)]);
            foreach (bool isForward in (bool[])[true, false])
            {
                int[] side = [.. shot.FindAll(trace => IsLive(records, trace)
                    && (records.Receiver(trace).Along(along) - records.Source(trace).Along(along))
                        * (isForward ? 1 : -1) > -1e-9)];
                double[] offsets = Array.ConvertAll(side, records.Offset);
                Array.Sort(offsets, side);
                if (side.Length >= fewest && offsets[^1] - offsets[0] > 1e-6)
                {
                    gathers.Add(new Gather(side, offsets, isForward));
                }
            }
        }

        return gathers;
    }

    /// <summary>All gathers of the records, or an error if there is none.</summary>
    public static List<Gather> Require(ShotRecords records, int fewest)
    {
        List<Gather> gathers = Split(records, Enumerable.Range(0, records.Count), fewest);
        InputException.Require(
            gathers.Count > 0,
            $"No shot has {fewest} live traces at different offsets on one side of its source. "
            + "Check the geometry and the delay, and that the traces are not all zero.");
        return gathers;
    }

    public static bool HaveSameOffsets(double[] first, double[] second) =>
        first.Length == second.Length
            && System.Numerics.Tensors.TensorPrimitives.Distance<double>(first, second) < 1e-7 * first[^1];

    private static bool IsLive(ShotRecords records, int trace) => records.End(trace) > 0 && !records.IsFlat(trace);
}
