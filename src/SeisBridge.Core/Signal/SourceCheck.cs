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

    /// <summary>For each shot, the row of the trace that the source seems to be at; −1 unless that contradicts the offsets.</summary>
    /// <param name="data">One row a trace.</param>
    /// <param name="rows">The rows of each shot in turn, each shot in order along its spread.</param>
    /// <param name="ends">Where each shot ends in <paramref name="rows"/>.</param>
    /// <param name="offsets">The stated source distance of every row of <paramref name="data"/>.</param>
    /// <param name="starts">The time of the first sample of every row, in samples.</param>
    public static int[] FindContradictions(Array2D<float> data, int[] rows, int[] ends, double[] offsets, double[] starts)
    {
        InputException.RequireLength(offsets.Length, data.Rows, "offsets");
        InputException.RequireLength(starts.Length, data.Rows, "starts");
        int[] found = new int[ends.Length];
        for (int shot = 0; shot < ends.Length; shot++)
        {
            var live = new List<Trace>();
            foreach (int row in rows.AsSpan()[(shot == 0 ? 0 : ends[shot - 1])..ends[shot]])
            {
                int first = -starts[row] < data.Columns ? (int)Math.Max(0, -starts[row]) : 0;
                (double strength, int arrival) = Measure(data.Row(row)[first..]);
                if (strength > 0)
                {
                    live.Add(new Trace(row, offsets[row], strength, starts[row] + first + arrival));
                }
            }

            found[shot] = live.Count < FewestTraces ? -1 : Judge(Smoothed(live));
        }

        return found;
    }

    private static int Judge(Trace[] traces)
    {
        Trace nearest = traces[0], strongest = traces[0], earliest = traces[0];
        double[] steps = new double[traces.Length - 1];
        for (int i = 1; i < traces.Length; i++)
        {
            nearest = traces[i].Offset < nearest.Offset ? traces[i] : nearest;
            strongest = traces[i].Strength > strongest.Strength ? traces[i] : strongest;
            earliest = traces[i].Arrival < earliest.Arrival ? traces[i] : earliest;
            steps[i - 1] = Math.Abs(traces[i].Offset - traces[i - 1].Offset);
        }

        double allowed = nearest.Offset + (SpacingsAllowed * Robust.Median(steps));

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

    /// <summary>Medians of three neighbours, so that one noisy or weak channel decides nothing.</summary>
    private static Trace[] Smoothed(List<Trace> traces)
    {
        static double Middle(double a, double b, double c) => Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));

        var smoothed = new Trace[traces.Count];
        for (int i = 0; i < smoothed.Length; i++)
        {
            int centre = Math.Clamp(i, 1, smoothed.Length - 2);
            (Trace before, Trace at, Trace after) = (traces[centre - 1], traces[centre], traces[centre + 1]);
            smoothed[i] = traces[i] with
            {
                Strength = Middle(before.Strength, at.Strength, after.Strength),
                Arrival = Middle(before.Arrival, at.Arrival, after.Arrival),
            };
        }

        return smoothed;
    }

    /// <summary>The largest swing about the mean, and the first sample that reaches half of it.</summary>
    private static (double Strength, int Arrival) Measure(ReadOnlySpan<float> trace)
    {
        float low = trace[0], high = trace[0];
        double sum = 0;
        foreach (float sample in trace)
        {
            (low, high, sum) = (float.MinNative(low, sample), float.MaxNative(high, sample), sum + sample);
        }

        double mean = sum / trace.Length;
        double swing = low == high ? 0 : Math.Max(high - mean, mean - low);
        int arrival = 0;
        while (arrival < trace.Length && Math.Abs(trace[arrival] - mean) < swing / 2)
        {
            arrival++;
        }

        return (swing, arrival);
    }

    private sealed record Trace(int Row, double Offset, double Strength, double Arrival);
}
