using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>A few picked shots, and the two ways to carry their times to any other pair of points.</summary>
internal sealed class ParsimoniousLine
{
    private const double SmallestError = 1e-5;
    private readonly double[] sources;

    public ParsimoniousLine(double[] sourceX, double[] receiverX, double[] time, double[] error, double[]? ends)
    {
        InputException.RequireLength(receiverX.Length, sourceX.Length, "receiver_x");
        InputException.RequireLength(time.Length, sourceX.Length, "time");
        InputException.RequireLength(error.Length, sourceX.Length, "error");
        InputException.Require(sourceX.All(double.IsFinite), "source_x has missing values. Interferometry needs every position.");
        InputException.Require(!time.Any(double.IsInfinity), "A time is infinite. Mark a missing pick with NaN.");
        InputException.Require(!error.Any(value => value < 0 || double.IsInfinity(value)), "A pick's error is negative or infinite.");
        Spread = new Spread(receiverX);
        int[] picked = [.. Enumerable.Range(0, time.Length).Where(row => !double.IsNaN(time[row]))];
        InputException.Require(picked.Length > 0, "There are no picks: every time is NaN.");
        sources = Spread.Distinct(picked.Select(row => sourceX[row]), Spread.Tolerance);
        ILookup<int, int> rows = picked.ToLookup(row => Axis.Nearest(sources, sourceX[row]));

        ShotTimes[] Gather(double fallback) =>
        [
            .. sources.Select((source, shot) => new ShotTimes(
                source,
                rows[shot].Select(row => (Spread.Receivers[Axis.Nearest(Spread.Receivers, receiverX[row])], time[row], error[row] > 0 ? error[row] : fallback)),
                Spread.Spacing,
                Spread.Tolerance)),
        ];

        Shots = Gather(Math.Max(SmallestError, Roughness(Gather(0))));
        (double first, double last) = Spread.Ends(sources, ends);
        (First, Last) = (ShotAt(first)!, ShotAt(last)!);
    }

    public Spread Spread { get; }

    public ShotTimes[] Shots { get; }

    public ShotTimes First { get; }

    public ShotTimes Last { get; }

    public ShotTimes? ShotAt(double x)
    {
        ShotTimes nearest = Shots[Axis.Nearest(sources, x)];
        return Math.Abs(nearest.Source - x) <= Spread.Tolerance ? nearest : null;
    }

    /// <summary>t(A, C) + t(D, B), which is the virtual time plus the reciprocal time t(A, D).</summary>
    public double Legs(double one, double other) => First.At(Math.Max(one, other)) + Last.At(Math.Min(one, other));

    public double LegsError(double one, double other) => double.Hypot(First.ErrorAt(Math.Max(one, other)), Last.ErrorAt(Math.Min(one, other)));

    /// <summary>Real times at the same offset, interpolated linearly in midpoint and held beyond the outermost.</summary>
    public double Interpolated(double one, double other, ShotTimes? without = null)
    {
        (double offset, double middle) = (Math.Abs(other - one), (one + other) / 2);
        (double Distance, double Time) left = (double.PositiveInfinity, double.NaN), right = left;
        foreach (ShotTimes shot in Shots)
        {
            for (int side = -1; side <= 1 && shot != without; side += 2)
            {
                double receiver = shot.Source + (side * offset);
                double distance = ((shot.Source + receiver) / 2) - middle;
                ref (double Distance, double Time) nearest = ref distance < 0 ? ref left : ref right;
                bool onSpread = Math.Abs(receiver - Math.Clamp(receiver, Spread.Receivers[0], Spread.Receivers[^1])) <= Spread.Spacing;
                if (onSpread && Math.Abs(distance) < nearest.Distance && shot.At(receiver) is var time and not double.NaN)
                {
                    nearest = (Math.Abs(distance), time);
                }
            }
        }

        return double.IsNaN(left.Time) ? right.Time
            : double.IsNaN(right.Time) ? left.Time
            : double.Lerp(left.Time, right.Time, left.Distance / (left.Distance + right.Distance));
    }

    /// <summary>The noise of picks that state no error, from how far each lies off the line through its neighbours.</summary>
    private static double Roughness(ShotTimes[] shots)
    {
        List<double> departures = [];
        foreach (ShotTimes shot in shots)
        {
            for (int i = 1; i + 1 < shot.Picks.Length; i++)
            {
                var (before, here, after) = (shot.Picks[i - 1], shot.Picks[i], shot.Picks[i + 1]);
                departures.Add(here.Time - double.Lerp(before.Time, after.Time, (here.X - before.X) / (after.X - before.X)));
            }
        }

        return departures.Count == 0 ? 0 : Robust.Spread(departures) / Math.Sqrt(1.5);
    }
}
