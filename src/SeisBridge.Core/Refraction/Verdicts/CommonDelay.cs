using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Verdicts;

/// <summary>
/// A delay that all shots share, which reciprocity cannot see. A traveltime curve starts from zero and flattens, so its
/// nearest pick is no earlier than the slope beyond it implies, and no later than the slowest soil allows.
/// </summary>
/// <param name="Seconds">The least that explains the picks; negative if they are early.</param>
/// <param name="IsGross">Whether it is as large as the traveltimes themselves.</param>
internal sealed record CommonDelay(double Seconds, bool IsGross)
{
    /// <summary>In m/s: the loosest dry topsoil. Field lines show 140 m/s over their first metre.</summary>
    private const double LoosestSoil = 125;

    /// <summary>Where the ground is slower still, the first metres may be this much slower than the next.</summary>
    private const double Looser = 1.5;

    /// <summary>
    /// Pickers differ by 2 ms about where an onset is, and a tenth of the usual time moves Vp by as much.
    /// </summary>
    private const double LeastSeconds = 0.002, LeastShare = 0.1, GrossShare = 0.5;

    /// <summary>The picks of a side that give its slope near the source.</summary>
    private const int SlopePicks = 4;

    /// <summary>In spacings: sensors further below the ground are in holes, where times follow no such curve.</summary>
    private const double Buried = 0.5;

    /// <summary>Null if the picks show none.</summary>
    public static CommonDelay? Of(Picks picks, int[] shot)
    {
        (Ground ground, double spacing) = (Ground.Infer(picks), picks.Spacing());
        bool IsOnGround(Point at) => ground.DepthOf(at) <= Buried * spacing;
        int[][] sides = [.. Enumerable.Range(0, picks.Count)
            .Where(i => !double.IsNaN(picks.Time[i]) && IsOnGround(picks.Sources[i]) && IsOnGround(picks.Receivers[i]))
            .GroupBy(i => shot[i]).SelectMany(picks.Sides)
            .Where(side => side.Length >= SlopePicks).Select(side => side[..SlopePicks])];

        // The sides that start nearest to their source say most.
        double near = Robust.Median(sides.Select(side => picks.Distance(side[0])));
        sides = Array.FindAll(sides, side => picks.Distance(side[0]) <= near + (TimeCurve.SamePlace * spacing));
        double Excess(Func<int[], double> slowness) =>
            Robust.Median(sides.Select(side => picks.Time[side[0]] - (picks.Distance(side[0]) * slowness(side))));
        double late = Excess(side => Math.Max(1 / LoosestSoil, Looser * picks.Slowness(side)));

        // A slope cannot be carried back to the source over more ground than it was measured on.
        double intercept =
            Excess(side => 2 * picks.Distance(side[0]) < picks.Distance(side[^1]) ? picks.Slowness(side) : 0);

        // Under slow topsoil the curve bends within those picks, and only its first step shows that it starts too soon.
        double firstStep = Excess(side => picks.Distance(side[1]) >= 2 * picks.Distance(side[0])
            ? (picks.Time[side[1]] - picks.Time[side[0]]) / (picks.Distance(side[1]) - picks.Distance(side[0])) : 0);
        intercept = late > 0 ? intercept : Math.Min(intercept, firstStep);
        double seconds = late > 0 ? late : Math.Min(0, intercept);
        double usual = Math.Abs(Robust.Median(picks.Time) - seconds);
        return Math.Abs(seconds) > LeastSeconds / 2 && Math.Abs(intercept) > Math.Max(LeastSeconds, LeastShare * usual)
            ? new(seconds, Math.Abs(seconds) > GrossShare * usual)
            : null;
    }
}
