using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>The first breaks of one shot as a curve along the line, bridging short runs of missing picks.</summary>
internal sealed class ShotTimes
{
    // In receiver spacings.
    private const double WidestGap = 6.5;
    private const double FarthestReach = 2.5;
    private const int SlopePicks = 6;
    private readonly double spacing;
    private readonly double tolerance;
    private readonly double[] knots;
    private readonly double[] knotTimes;
    private readonly double[] knotErrors;

    /// <summary>Repeated picks at one receiver are averaged.</summary>
    public ShotTimes(double source, IEnumerable<(double X, double Time, double Error)> picks, double spacing, double tolerance)
    {
        (Source, this.spacing, this.tolerance) = (source, spacing, tolerance);
        Picks = [.. picks.GroupBy(pick => pick.X).OrderBy(same => same.Key).Select(same => (same.Key, same.Average(pick => pick.Time), same.Average(pick => pick.Error)))];
        List<(double X, double Time, double Error)> curve = [.. Picks];
        if (!curve.Exists(pick => Math.Abs(pick.X - source) <= tolerance))
        {
            curve.Add((source, 0, Picks.Min(pick => pick.Error)));
            curve.Sort();
        }

        (knots, knotTimes, knotErrors) = ([.. curve.Select(knot => knot.X)], [.. curve.Select(knot => knot.Time)], [.. curve.Select(knot => knot.Error)]);
    }

    public double Source { get; }

    public (double X, double Time, double Error)[] Picks { get; }

    /// <summary>The pick at this receiver, or NaN.</summary>
    public (double Time, double Error) Picked(double x)
    {
        int i = Axis.Nearest(knots, x);
        bool found = Math.Abs(knots[i] - x) <= tolerance && (knots.Length == Picks.Length || knots[i] != Source);
        return found ? (knotTimes[i], knotErrors[i]) : (double.NaN, double.NaN);
    }

    /// <summary>The time anywhere near picks, or NaN.</summary>
    public double At(double x)
    {
        if (x < knots[0] || x > knots[^1])
        {
            return Extended(x, x < knots[0] ? 0 : knots.Length - 1);
        }

        int i = Axis.Interval(knots, x), nearest = Axis.Nearest(knots, x);
        if (knots.Length == 1 || Math.Abs(knots[nearest] - x) <= 1e-6 * spacing)
        {
            return knotTimes[nearest];
        }

        // The curve bends most near the source, so only a short gap there can be bridged.
        double widest = knots[i] == Source || knots[i + 1] == Source ? FarthestReach : WidestGap;
        return knots[i + 1] - knots[i] <= widest * spacing ? Axis.Interpolate(knots, knotTimes, x) : double.NaN;
    }

    /// <summary>It grows with the distance from the nearest pick.</summary>
    public double ErrorAt(double x) =>
        Axis.Interpolate(knots, knotErrors, x) * Math.Sqrt(1 + (Math.Abs(knots[Axis.Nearest(knots, x)] - x) / spacing));

    private double Extended(double x, int end)
    {
        double beyond = x - knots[end];
        int inner = end == 0 ? Math.Min(SlopePicks, knots.Length) - 1 : Math.Max(0, knots.Length - SlopePicks);
        bool oneSided = inner != end && (knots[inner] - Source) * (knots[end] - Source) > 0;
        if (!oneSided || Math.Abs(beyond) > FarthestReach * spacing)
        {
            return Math.Abs(beyond) <= tolerance ? knotTimes[end] : double.NaN;
        }

        return knotTimes[end] + (beyond * (knotTimes[end] - knotTimes[inner]) / (knots[end] - knots[inner]));
    }
}
