using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Lines;

/// <summary>The reasons to distrust the curves and profiles along lines, however they were made.</summary>
internal static class SectionVerdict
{
    /// <summary>Of the stations. A few stray curves are usual, and are outvoted by their neighbours.</summary>
    private const double StrayShare = 0.1;

    /// <summary>
    /// Of the stations. Sound field lines have models at 0.55 to 1 of them; at a handful the picks may be chance.
    /// </summary>
    private const double FewStations = 0.4, ScatteredStations = 0.15;

    /// <summary>
    /// Of the cells. A smooth tomogram is too slow just below a sharp interface, in up to a tenth of them.
    /// </summary>
    private const double HeldShare = 0.2;

    /// <summary>Within this factor of its bound, Vp is held by it.</summary>
    private const double NearBound = 1.01;

    /// <summary>Of the stations. Noise alone makes the odd curve slow down with wavelength.</summary>
    private const double ReversedShare = 0.25;

    /// <summary>Of the stations. A short window confuses modes now and then, and its neighbours put it right.</summary>
    private const double MixedShare = 0.25;

    /// <summary>Of the edges of Vs30's band: the width of a site class. Rock within reach gives about 1.5.</summary>
    private const double WidestVs30 = 2;

    private const double Most = 0.5;

    /// <summary>Of the picked curves, before any inversion. Each argument has one value a station.</summary>
    public static Doubts JudgeCurves(double[] quality, bool[] isPicked, bool[] isMixed)
    {
        int[] picked = [.. Enumerable.Range(0, isPicked.Length).Where(i => isPicked[i])];
        Doubts doubts = picked.Length == 0 ? new() : JudgeCover(picked.Length, isPicked.Length);
        int mixed = picked.Count(i => isMixed[i]);
        if (mixed > MixedShare * picked.Length)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"At {mixed} of {picked.Length} stations the picks may not all be of the fundamental mode.");
        }

        return CurveQuality.Judge(Robust.Median(picked.Select(i => quality[i])), doubts);
    }

    /// <param name="misfit">Of each station's curve, in standard deviations; NaN where it has no model.</param>
    /// <param name="vs">On (station, depth); NaN where the data do not reach.</param>
    /// <param name="knownVp">The models' Vp in the same cells, if it was given.</param>
    public static Doubts Judge(double[] misfit, double[] vs, double[]? knownVp)
    {
        int modelled = misfit.Count(value => !double.IsNaN(value));
        Doubts doubts = JudgeCover(modelled, misfit.Length);
        int poor = misfit.Count(value => value > CurveInversion.PoorMisfit);
        if (poor > StrayShare * modelled)
        {
            doubts.Add(
                misfit.Count(value => value > ProfileVerdict.GrossMisfit) > Most * modelled
                    ? Verdict.Unreliable : Verdict.Doubtful,
                $"{poor} of {modelled} curves are missed by over {CurveInversion.PoorMisfit} times their uncertainty. "
                + "They may hold another mode.");
        }

        int[] cells = [.. Enumerable.Range(0, vs.Length).Where(i => !double.IsNaN(vs[i]))];
        double Share(Func<int, bool> holds) => cells.Count(holds) / (double)cells.Length;
        if (Share(i => vs[i] is < ProfileVerdict.SlowestGround or > ProfileVerdict.FastestGround) > Most)
        {
            doubts.Add(
                Verdict.Unreliable,
                $"Vs is typically {Robust.Median(cells.Select(i => vs[i])):F0} m/s, which no ground has. "
                + "Check the units of the positions and of the curves.");
        }

        double held = knownVp is null ? 0 : Share(i => knownVp[i] < NearBound * GroundOptions.LeastVpOverVs * vs[i]);
        if (held > HeldShare)
        {
            doubts.Add(
                held > Most ? Verdict.Unreliable : Verdict.Doubtful,
                $"The given Vp is too low for the Vs that the curves call for in {held:0%} of the section, "
                + "and was overruled. Either it is wrong, or the picks are of a higher mode.");
        }

        return doubts;
    }

    /// <param name="depth">Of the section, in m. A shallower one is of a tank, which has no Vs30.</param>
    /// <param name="low">The lower edge of each station's band of Vs30, and then its upper one.</param>
    public static Doubts JudgeBand(double[] depth, double[] low, double[] high)
    {
        var doubts = new Doubts();
        double ratio = Robust.Median(high.Zip(low, (upper, lower) => upper / lower));
        if (ratio > WidestVs30 && depth[^1] >= SiteClass.Depth)
        {
            doubts.Add(
                Verdict.Doubtful,
                "The curves do not fix the speed of the deeper ground: the band leaves Vs30 open by a factor of "
                + $"{ratio:F1}. Use longer windows and lower frequencies, or give rock_vs.");
        }

        return doubts;
    }

    /// <summary>For the W/D transform, which reads every curve through the profile of a reference.</summary>
    /// <param name="hasReversal">For each station with a curve: whether it slows as the wavelength grows.</param>
    /// <param name="isMisled">Likewise: whether its reference's profile is unreliable.</param>
    public static Doubts JudgeTransform(bool[] hasReversal, bool[] isMisled)
    {
        var doubts = new Doubts();
        (int reversed, int misled) = (hasReversal.Count(flag => flag), isMisled.Count(flag => flag));
        if (reversed > ReversedShare * hasReversal.Length)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"{reversed} of {hasReversal.Length} curves slow down as the wavelength grows, "
                + "so the W/D transform is ambiguous. Use sb.masw.invert_line.");
        }

        if (misled > StrayShare * isMisled.Length)
        {
            doubts.Add(
                misled > Most * isMisled.Length ? Verdict.Unreliable : Verdict.Doubtful,
                $"{misled} of {isMisled.Length} stations rest on a reference whose profile is unreliable. "
                + "To see why, invert sb.wd.reference_curve.");
        }

        return doubts;
    }

    private static Doubts JudgeCover(int usable, int stations)
    {
        var doubts = new Doubts();
        if (usable < FewStations * stations)
        {
            doubts.Add(
                usable < ScatteredStations * stations ? Verdict.Unreliable : Verdict.Doubtful,
                $"Only {usable} of {stations} stations have a usable curve. Their `reason` says why.");
        }

        return doubts;
    }
}
