using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Refraction.Verdicts;

/// <summary>The reasons to distrust a table of picks that the table itself shows, whoever made it.</summary>
internal static class PickVerdict
{
    /// <summary>
    /// Opens each reason, which is one sentence. It tells these reasons, which lapse when the picks are corrected,
    /// from those about the records, which do not.
    /// </summary>
    public const string Opening = "By the picks' times and places, ";

    /// <summary>
    /// Two straight branches need three picks each, and as many again to show that they are straight.
    /// </summary>
    private const int FewestPicks = 6, FewPicks = 12;

    /// <summary>Times the tolerance of reciprocity. Authors' own picks pass that tolerance by a little.</summary>
    private const double PlainShift = 1.5;

    /// <summary>Of the shots. Beyond it, a few more bad picks would outvote the shots that are on time.</summary>
    private const double MostMoved = 0.4;

    private const int MostNamed = 8;

    /// <summary>
    /// In m/s, of offset over time. Only peat is slower than the first; no rock is faster than the second.
    /// </summary>
    private const double Slowest = 100, Fastest = 7000;

    /// <summary>In m. Over less, a change in the cover can cancel the time that a wave takes through rock.</summary>
    private const double ShortestSide = 40;

    /// <summary>Enough picks for a side's slope, whose cost grows as their square.</summary>
    private const int MostSloped = 24;

    /// <summary>In m: a hammer plate or a small hole is nearer to the ground than this.</summary>
    private const double OnTheGround = 1;

    /// <summary>In m: geophones may be buried this far under sources at zero.</summary>
    private const double DeepestBurial = 3;

    /// <param name="shot">For each pick, from 0.</param>
    /// <param name="names">Of each shot.</param>
    public static Doubts Judge(Picks picks, int[] shot, IReadOnlyList<string> names)
    {
        var doubts = new Doubts();
        void Add(Verdict verdict, string reason) => doubts.Add(verdict, $"{Opening}{reason}.");
        int usable = picks.Usable().Length;
        if (usable < FewPicks)
        {
            Add(
                usable < FewestPicks ? Verdict.Unreliable : Verdict.Doubtful,
                $"only {usable} have an offset and a time above zero, too few to show the ground");
        }

        if (picks.TypicalVelocity() is var speed and (< Slowest or > Fastest))
        {
            Add(
                speed is < Slowest / 2 or > Fastest ? Verdict.Unreliable : Verdict.Doubtful,
                $"the first arrivals travel at {speed.ToString(speed < 100 ? "G3" : "F0")} m/s, a speed that next to "
                + "no ground has: check the units and the delay");
        }

        if (usable == 0)
        {
            return doubts;
        }

        if (GroundOverSources(picks) is { } height)
        {
            Add(
                Math.Abs(height) > DeepestBurial ? Verdict.Unreliable : Verdict.Doubtful,
                $"the sources were left at zero elevation, up to {Math.Abs(height):G3} m "
                + $"{(height > 0 ? "under" : "above")} the ground: give their source_z");
        }

        ReciprocityResult reverse = Reciprocity.Check(picks, shot);
        int[] mistimed = [.. Enumerable.Range(0, reverse.Shift.Length).Where(k => reverse.Mistimed[k])];
        if (mistimed.Any(k => Math.Abs(reverse.Shift[k]) > PlainShift * reverse.Tolerance))
        {
            IEnumerable<string> named = mistimed.Take(MostNamed)
                .Select(k => $"{names[k].Replace(". ", ".")} by {1e3 * reverse.Shift[k]:+0.0;-0.0} ms");
            Add(
                Verdict.Doubtful,
                $"{mistimed.Length} shot(s) are mistimed ({string.Join(", ", named)}"
                + $"{(mistimed.Length > MostNamed ? " and more" : "")}): sb.refraction.correct_timing moves them");
        }

        if (LevelShots(picks, shot) is [int first, ..] level)
        {
            Add(
                Verdict.Doubtful,
                $"{level.Length} shot(s), such as {names[first].Replace(". ", ".")}, arrive nearly at once along the "
                + "spread, faster than any rock: their picks may be on noise or on the end of a mute");
        }

        if (CommonDelay.Of(picks, shot) is { } delay)
        {
            Add(
                delay.IsGross ? Verdict.Unreliable : Verdict.Doubtful,
                $"all shots have a delay, as the times near the source are at least {1e3 * Math.Abs(delay.Seconds):F0} "
                + $"ms too {(delay.Seconds > 0 ? "late" : "early")}: check the trigger and any pre-trigger");
        }

        return doubts;
    }

    /// <summary>Of moving these shots, which takes it that most shots are on time.</summary>
    /// <param name="pairs">How many reverse times each shot has.</param>
    public static Doubts JudgeMoves(bool[] mistimed, int[] pairs)
    {
        var doubts = new Doubts();
        (int moved, int compared) = (mistimed.Count(each => each), pairs.Count(count => count > 0));
        if (moved > MostMoved * compared)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"{moved} of {compared} shots were moved in time, too many to be sure which were on time, or that "
                + "the picks are on one swing. Look at the picks nearest to each source.");
        }

        return doubts;
    }

    /// <summary>Those with a side whose times hardly rise, though it is long enough to show it.</summary>
    private static int[] LevelShots(Picks picks, int[] shot) => [.. picks.Usable()
        .GroupBy(i => shot[i])
        .Where(rows => picks.Sides(rows).Any(side => side.Length >= FewPicks
            && Math.Abs(picks.Receivers[side[^1]].X - picks.Receivers[side[0]].X) > ShortestSide
            && picks.Slowness(Sampling.Spaced([.. side], MostSloped).ToArray()) < 1 / Fastest))
        .Select(rows => rows.Key)];

    /// <summary>
    /// The ground's greatest distance from sources that are all at zero, if it is not about zero too.
    /// </summary>
    private static double? GroundOverSources(Picks picks)
    {
        var ground = Ground.Through(picks.Receivers);
        double length = ground.X[^1] - ground.X[0];
        bool isLine = ground.X.Length > 2 && length > picks.Receivers.Max(at => at.Z) - picks.Receivers.Min(at => at.Z);
        if (!isLine || picks.Sources.Any(source => source.Z != 0))
        {
            return null;
        }

        // The median passes over a shot that stands by a borehole.
        double[] heights = [.. picks.Sources.Distinct().Select(ground.DepthOf)];
        bool isOff = Robust.Median(heights.Select(height => Math.Max(height, -height + OnTheGround - DeepestBurial)))
            > OnTheGround;
        return isOff ? heights.MaxBy(Math.Abs) : null;
    }
}
