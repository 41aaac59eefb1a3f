using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// Makes a whole spread and its windows number each branch alike. Where the ground changes along the spread, the
/// whole splits one branch into two ridges and takes the faster for a higher mode. Where a window is too short to
/// part a faint fundamental from a strong higher mode, it takes that for the fundamental.
/// </summary>
internal static class BranchNumbers
{
    /// <summary>The share of the windows' picks that must follow a ridge for it to count as theirs.</summary>
    private const double Followed = 0.2;

    /// <summary>The share of them that may follow the slower ridge if the faster is a true higher mode.</summary>
    private const double Stray = 0.1;

    /// <summary>Two ridges this many times apart are more than one branch under changing ground.</summary>
    private const double Distinct = 1.1;

    /// <summary>Beyond this ratio they are two modes, of which some windows have missed the slower.</summary>
    private const double Unrelated = 1.6;

    /// <summary>The whole spread's curve, without the higher modes that are the fundamental under part of it.</summary>
    public static Curve OfWhole(Curve whole, Curve?[] windows)
    {
        if (whole.Modes.Count < 2 || Shares(whole, windows) is not ( >= Stray, >= Followed))
        {
            return whole;
        }

        (ModePicks slow, ModePicks fast) = (whole.Modes[0], whole.Modes[1]);
        double ratio = Robust.Median(fast.Velocity.Zip(slow.Velocity, (a, b) => a / b));
        if (ratio > Unrelated)
        {
            return whole;
        }

        double[] uncertainty = [.. slow.Velocity.Zip(slow.Uncertainty, (v, own) => Math.Max(own, v * (ratio - 1) / 2))];
        whole = whole with { Modes = [slow with { Uncertainty = uncertainty }] };
        return ratio < Distinct ? whole : whole.Doubted(
            Verdict.Doubtful,
            $"The fundamental mode is {ratio - 1:0%} faster under one part of the spread than under another, and "
            + "these picks are of the slower. For a section, use sb.masw.pick_line or `seisbridge section`.");
    }

    /// <summary>Drops the windows' picks that lie on a true higher mode of the whole spread.</summary>
    public static void OfWindows(Curve whole, Curve?[] windows)
    {
        if (whole.Modes.Count < 2 || whole.Verdict != Verdict.Good || Shares(whole, windows) is not ( < Stray, > 0))
        {
            return;
        }

        foreach (Curve window in windows.OfType<Curve>())
        {
            int[] sides = Sides(whole, window);
            for (int f = 0; f < sides.Length && sides.Sum() > 0; f++)
            {
                window.Drop(f, Gap.OnlyOtherModes);
            }
        }
    }

    /// <summary>Of the windows' picks that are nearer to the slower ridge, and to the faster.</summary>
    private static (double Slow, double Fast) Shares(Curve whole, Curve?[] windows)
    {
        int[] sides = [.. windows.OfType<Curve>().SelectMany(window => Sides(whole, window)).Where(side => side != 0)];
        return sides.Length < CurveBuilder.FewestPicks ? (0, 0)
            : (sides.Average(side => side < 0 ? 1 : 0), sides.Average(side => side > 0 ? 1 : 0));
    }

    /// <summary>
    /// For each pick, −1 if it is nearer to the slower ridge, 1 to the faster, and 0 if one is missing.
    /// </summary>
    private static int[] Sides(Curve whole, Curve window) => [.. window.Frequency.Select((frequency, f) =>
    {
        int row = Axis.Nearest(whole.Frequency, frequency);
        double between = Math.Sqrt(whole.Modes[0].Velocity[row] * whole.Modes[1].Velocity[row]);
        return window.Modes[0].Velocity[f] - between is var above && double.IsNaN(above) ? 0 : Math.Sign(above);
    })];
}
