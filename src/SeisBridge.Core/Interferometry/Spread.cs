using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>The receivers of a straight line, and which shots can serve as its two ends.</summary>
internal sealed class Spread
{
    private const int MostReceivers = 3000;
    private const double SamePlace = 1e-3;

    public Spread(double[] receiverX)
    {
        InputException.Require(receiverX.All(double.IsFinite), "receiver_x has missing values. Interferometry needs every position.");
        Receivers = Distinct(receiverX, SamePlace);
        InputException.Require(
            Receivers.Length is >= 4 and <= MostReceivers,
            $"There are {Receivers.Length} receiver positions along x. Interferometry needs a fixed spread of 4 to {MostReceivers}.");
        Spacing = Robust.Median(Axis.Gaps(Receivers));
    }

    public double[] Receivers { get; }

    public double Spacing { get; }

    public double Length => Receivers[^1] - Receivers[0];

    /// <summary>Positions closer than this are one station.</summary>
    public double Tolerance => Spacing / 50;

    public static double[] Distinct(IEnumerable<double> positions, double tolerance)
    {
        List<double> kept = [];
        foreach (double x in positions.Order())
        {
            if (kept.Count == 0 || x - kept[^1] > tolerance)
            {
                kept.Add(x);
            }
        }

        return [.. kept];
    }

    /// <summary>The wanted shots, or else those nearest the two ends: farther ones may follow a deeper refractor.</summary>
    public (double First, double Last) Ends(double[] shots, double[]? wanted)
    {
        if (wanted is not null)
        {
            InputException.Require(wanted.Length == 2, "ends must be the x of two shots, one at each end of the spread.");
            foreach (double x in wanted)
            {
                InputException.Require(shots.Any(shot => Math.Abs(shot - x) <= Spacing / 4), $"ends names a shot at x = {x:G6} m, but there is none with data there.");
            }

            shots = Array.ConvertAll(wanted, x => shots[Axis.Nearest(shots, x)]);
        }

        return (End(shots, Receivers[0], -1), End(shots, Receivers[^1], 1));
    }

    private double End(double[] shots, double end, int outward)
    {
        double[] outside = [.. shots.Where(shot => outward * (shot - end) >= -Tolerance)];
        double best = outside.Length > 0 ? outside.MinBy(shot => outward * shot) : shots.MaxBy(shot => outward * shot);
        InputException.Require(
            outward * (end - best) <= Math.Min(1.5 * Spacing, Length / 4),
            $"An end shot is missing: the spread ends at x = {end:G6} m, and the nearest shot with data is at {best:G6} m. "
            + "Interferometry needs a shot at or beyond each end; add one, or drop the receivers outside the outermost shots.");
        return best;
    }
}
