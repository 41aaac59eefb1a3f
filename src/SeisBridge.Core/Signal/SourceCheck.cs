using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Signal;

/// <summary>Tests a shot's stated source position against where its waves are strongest and earliest.</summary>
public static class SourceCheck
{
    private const int FewestTraces = 6;
    private const double SpacingsAllowed = 3;
    private const double StrongerBy = 2;
    private const double FarStrongerBy = 10;
    private const double ReversedShare = 0.9;

    /// <summary>A channel under this share of its neighbours' strength is not coupled, and holds only noise.</summary>
    private const double Unplugged = 0.03;

    private const int Neighbours = 4;

    /// <summary>For each shot, the row of the trace that the source seems to be at; −1 unless that contradicts the offsets.</summary>
    /// <param name="data">One row a trace.</param>
    /// <param name="rows">The rows of each shot in turn, each shot in order along its spread.</param>
    /// <param name="ends">Where each shot ends in <paramref name="rows"/>.</param>
    /// <param name="offsets">The stated source distance of every row of <paramref name="data"/>.</param>
    /// <param name="starts">The time of the first sample of every row, in samples.</param>
    public static int[] FindContradictions(Array2D<float> data, int[] rows, int[] ends, double[] offsets, double[] starts)
    {
        double[] along = new double[rows.Length];
        for (int i = 1; i < rows.Length; i++)
        {
            along[i] = along[i - 1] + Math.Abs(offsets[rows[i]] - offsets[rows[i - 1]]);
        }

        return FindContradictions(data, rows, ends, offsets, starts, along, new double[rows.Length]);
    }

    /// <summary>
    /// The same for any layout: <paramref name="x"/> and <paramref name="y"/> place each of the rows.
    /// </summary>
    internal static int[] FindContradictions(
        Array2D<float> data, int[] rows, int[] ends, double[] offsets, double[] starts, double[] x, double[] y)
    {
        InputException.RequireLength(offsets.Length, data.Rows, "offsets");
        InputException.RequireLength(starts.Length, data.Rows, "starts");
        int[] found = new int[ends.Length];
        for (int shot = 0; shot < ends.Length; shot++)
        {
            var traces = new List<Trace>();
            for (int i = shot == 0 ? 0 : ends[shot - 1]; i < ends[shot]; i++)
            {
                int row = rows[i], first = -starts[row] < data.Columns ? (int)Math.Max(0, -starts[row]) : 0;
                (double strength, int arrival) = Measure(data.Row(row)[first..]);
                traces.Add(new Trace(row, new(x[i], y[i]), offsets[row], strength, starts[row] + first + arrival));
            }

            found[shot] = Find(traces);
        }

        return found;
    }

    internal static int Find(List<Trace> shot)
    {
        List<Trace> live = shot.FindAll(trace => trace.Strength > 0);
        if (live.Count < FewestTraces)
        {
            return -1;
        }

        int[][] near = Nearest(live);
        List<Trace> coupled = [.. live.Where((trace, i) => trace.Strength > Unplugged * Typical(live, near[i]))];
        if (coupled.Count < FewestTraces)
        {
            return -1;
        }

        near = coupled.Count < live.Count ? Nearest(coupled) : near;
        double spacing = Robust.Median(coupled.Select((trace, i) => trace.Place.DistanceTo(coupled[near[i][0]].Place)));
        return Judge(Smoothed(coupled, near), spacing);
    }

    private static double Typical(List<Trace> traces, int[] some) =>
        Robust.Median(Array.ConvertAll(some, i => traces[i].Strength));

    private static int Judge(Trace[] traces, double spacing)
    {
        Trace nearest = traces[0], strongest = traces[0], earliest = traces[0];
        foreach (Trace trace in traces)
        {
            // Smoothing makes ties, which go to the trace nearer to the stated source.
            nearest = trace.Offset < nearest.Offset ? trace : nearest;
            strongest = (trace.Strength, -trace.Offset).CompareTo((strongest.Strength, -strongest.Offset)) > 0
                ? trace : strongest;
            earliest =
                (trace.Arrival, trace.Offset).CompareTo((earliest.Arrival, earliest.Offset)) < 0 ? trace : earliest;
        }

        double allowed = nearest.Offset + (SpacingsAllowed * spacing);

        // A trace far weaker than the strongest may hold only noise, whose arrival means nothing.
        double strongerBy = strongest.Arrival < nearest.Arrival ? StrongerBy : FarStrongerBy;
        if (strongest.Offset > allowed && strongest.Strength > strongerBy * nearest.Strength && ShareArrivingAfter(traces, strongest) > 0.5)
        {
            return strongest.Row;
        }

        // Normalised traces have no strongest one, but can still show waves that run towards the source.
        return earliest.Offset > allowed && ShareRunningBackwards(traces) > ReversedShare ? earliest.Row : -1;
    }

    private static double ShareArrivingAfter(Trace[] traces, Trace one) =>
        (double)Array.FindAll(traces, trace => trace.Arrival > one.Arrival).Length / traces.Length;

    private static double ShareRunningBackwards(Trace[] traces)
    {
        int stride = 1 + (traces.Length / 200), backwards = 0, pairs = 0;
        for (int i = 0; i < traces.Length; i += stride)
        {
            for (int j = i + stride; j < traces.Length; j += stride)
            {
                backwards += (traces[i].Offset - traces[j].Offset) * (traces[i].Arrival - traces[j].Arrival) < 0 ? 1 : 0;
                pairs++;
            }
        }

        return (double)backwards / pairs;
    }

    /// <summary>Each trace's neighbours on the map, the nearest first.</summary>
    private static int[][] Nearest(List<Trace> traces)
    {
        Point direction = Point.MainDirection([.. traces.ConvertAll(trace => trace.Place)]);
        double[] along = [.. traces.ConvertAll(trace => trace.Place.Along(direction))],
            distances = new double[Neighbours];
        int[] order = [.. Enumerable.Range(0, traces.Count)];
        Array.Sort(along, order);
        int[][] nearest = new int[traces.Count][];
        for (int i = 0; i < order.Length; i++)
        {
            int[] found = nearest[order[i]] = new int[Neighbours];
            Array.Fill(distances, double.PositiveInfinity);
            for (int left = i - 1, right = i + 1; left >= 0 || right < order.Length;)
            {
                bool isLeft = right == order.Length || (left >= 0 && along[i] - along[left] <= along[right] - along[i]);
                int j = isLeft ? left-- : right++, place = Neighbours;
                if (Math.Abs(along[j] - along[i]) >= distances[^1])
                {
                    break;
                }

                double distance = traces[order[i]].Place.DistanceTo(traces[order[j]].Place);
                for (; place > 0 && distances[place - 1] > distance; place--)
                {
                    if (place < Neighbours)
                    {
                        (distances[place], found[place]) = (distances[place - 1], found[place - 1]);
                    }

                    (distances[place - 1], found[place - 1]) = (distance, order[j]);
                }
            }
        }

        return nearest;
    }

    /// <summary>Medians of three neighbours, so that one noisy or loud channel decides nothing.</summary>
    private static Trace[] Smoothed(List<Trace> traces, int[][] near)
    {
        static double Middle(double a, double b, double c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

        var smoothed = new Trace[traces.Count];
        for (int i = 0; i < smoothed.Length; i++)
        {
            (Trace at, Trace one, Trace other) = (traces[i], traces[near[i][0]], traces[near[i][1]]);
            smoothed[i] = at with
            {
                Strength = Middle(one.Strength, at.Strength, other.Strength),
                Arrival = Middle(one.Arrival, at.Arrival, other.Arrival),
            };
        }

        return smoothed;
    }

    /// <summary>The largest swing about the mean, and the first sample that reaches half of it.</summary>
    private static (double Strength, int Arrival) Measure(ReadOnlySpan<float> trace)
    {
        float low = TensorPrimitives.Min(trace), high = TensorPrimitives.Max(trace);
        double mean = (double)TensorPrimitives.Sum(trace) / trace.Length;
        double swing = low == high ? 0 : Math.Max(high - mean, mean - low);
        int arrival = 0;
        while (arrival < trace.Length && Math.Abs(trace[arrival] - mean) < swing / 2)
        {
            arrival++;
        }

        return (swing, arrival);
    }

    /// <param name="Arrival">When it reaches half its <paramref name="Strength"/>, in any unit of time.</param>
    internal sealed record Trace(int Row, Point Place, double Offset, double Strength, double Arrival);
}
