using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>Stations whose noise matches their neighbours' at a lag that no wave could take between them.</summary>
internal static class ClockCheck
{
    /// <summary>In s. Errors up to about a third of a window are found. Gaps may call for shorter ones.</summary>
    private const double LongestWindow = 180, ShortestWindow = 8;

    private const int FewestWindows = 3, Windows = 12, Neighbours = 3;

    /// <summary>In Hz: where stations of a site survey share their noise.</summary>
    private const double Lowest = 0.5, Highest = 20;

    /// <summary>A wave takes at most the distance over this speed in m/s, and this many s for its own length.</summary>
    private const double SlowestGroup = 60, Pulse = 0.3;

    /// <summary>
    /// A match is this many times the correlation's RMS; an error, this many times any match in time.
    /// </summary>
    private const double LeastPeak = 7, Margin = 1.5;

    public static Dictionary<int, string> Faults(NoiseRecords records, Work work)
    {
        ArrayLayout layout = records.Layout;
        int length = 1 << BitOperations.Log2((uint)Math.Max(4, Math.Min(LongestWindow / records.Dt, records.Samples)));
        List<(int, int)> windows = records.Windows(length);
        while (windows.Count < FewestWindows && length * records.Dt > 2 * ShortestWindow)
        {
            windows = records.Windows(length /= 2);
        }

        windows = Sampling.Spaced(windows, Windows);
        if (windows.Count == 0)
        {
            return [];
        }

        (int First, int Second)[] pairs = [.. Enumerable.Range(0, layout.Count)
            .SelectMany(i => layout.Neighbours(i, Neighbours).Select(j => (Math.Min(i, j), Math.Max(i, j))))
            .Distinct()];
        (int First, int Second, double Lag)[] links = [.. Correlations
            .Of(records, pairs, windows, length, (Lowest, Highest), work.Inner(work.Threads))
            .Zip(pairs, (trace, pair) =>
                (pair.First, pair.Second, Lag(trace, records.Dt, layout.Distance(pair.First, pair.Second))))];

        // Stations that agree share a clock, and the clock of the most is taken as right.
        int[] clock = [.. Enumerable.Range(0, layout.Count)];
        foreach ((int first, int second, _) in links.Where(link => link.Lag == 0))
        {
            (int kept, int merged) = (clock[first], clock[second]);
            clock = Array.ConvertAll(clock, own => own == merged ? kept : own);
        }

        int right = clock.CountBy(own => own).MaxBy(each => each.Value).Key;
        double Error(int own) => Robust.Median(links
            .Where(link =>
                (clock[link.First], clock[link.Second]) is var ends && (ends == (right, own) || ends == (own, right)))
            .Select(link => clock[link.First] == right ? link.Lag : -link.Lag));
        return clock.Select((own, station) => (station, Error: own == right ? double.NaN : Error(own)))
            .Where(each => double.IsFinite(each.Error))
            .ToDictionary(
                each => each.station,
                each => $"has a clock about {Math.Abs(each.Error):F1} s "
                    + $"{(each.Error > 0 ? "ahead of" : "behind")} its neighbours'");
    }

    /// <summary>In s: zero if the two agree, and NaN if they do not match at any lag.</summary>
    private static double Lag(double[] trace, double dt, double distance)
    {
        (double inTime, double late, double lag, double squares) = (0, 0, 0, 0);
        for (int i = 0; i < trace.Length; i++)
        {
            (double time, double size) = (dt * (2 * i < trace.Length ? i : i - trace.Length), Math.Abs(trace[i]));
            bool isInTime = Math.Abs(time) <= Pulse + (distance / SlowestGroup);
            (inTime, squares) = (isInTime ? Math.Max(inTime, size) : inTime, squares + (size * size));
            (late, lag) = !isInTime && size > late ? (size, time) : (late, lag);
        }

        return Math.Max(inTime, late) < LeastPeak * Math.Sqrt(squares / trace.Length) ? double.NaN
            : late > Margin * inTime ? lag : 0;
    }
}
