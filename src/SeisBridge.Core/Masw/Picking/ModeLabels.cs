using SeisBridge.Numerics;

namespace SeisBridge.Masw.Picking;

/// <summary>Decides which ridges are the fundamental mode (the slowest, not the strongest) and which are clear higher ones.</summary>
internal sealed class ModeLabels
{
    /// <summary>
    /// As a ratio of frequencies. Across more, the slopes on the two sides say nothing of each other.
    /// </summary>
    private const double WidestGap = 2;

    /// <summary>A ridge that changes the numbering needs more peaks than one that merely exists.</summary>
    private const int FewestPeaksToOverrule = 8;

    private const int MostHigherModes = 2;

    /// <summary>A ridge that is the strongest wave at this many frequencies is no artefact of another.</summary>
    private const int FewestDominant = 4;

    /// <summary>
    /// Under this share of the strongest ridge's strength, a ridge is within the reach of its side lobes.
    /// </summary>
    private const double FaintestRival = 0.04;

    /// <summary>One that is never the strongest must also be this share as long, where neither is aliased.</summary>
    private const double ShortestRival = 0.5;

    /// <summary>The mean power of a higher mode that is never the strongest: twice the first side lobe's.</summary>
    private const double FaintestMode = 0.12;

    /// <summary>Two speeds within this share of each other may be one mode's, as picks scatter.</summary>
    private const double SameSpeed = 0.05;

    /// <summary>The next mode is at most this many times faster; beyond, one between them may be hidden.</summary>
    private const double MostModeRatio = 2.5;

    /// <summary>
    /// A mode does not speed up with frequency, but for scatter; and one this steep is plainly slowing.
    /// </summary>
    private const double LevelSteepness = 0.9, FallingSteepness = 1.2;

    /// <summary>The mean power of a stranded ridge, and the share by which it may be faster below and above.</summary>
    private const double StrandedPower = 0.5, StrandedBelow = 0.15, StrandedAbove = 0.1;

    /// <summary>A slower ridge that starts within this ratio of frequencies of another's end lies under it.</summary>
    private const double Adjoining = 1.5;

    /// <summary>In lobes: side lobes lie within the first of their wave, and wander by less than the second.</summary>
    private const double SideLobeReach = 3, SideLobeWander = 0.7;

    /// <summary>The share of the peaks at either extreme that noise may have moved.</summary>
    private const double Strays = 0.1;

    /// <summary>In lobes: noise of long wavelength makes ridges that run for less.</summary>
    private const double ShortestRun = 1.5;

    /// <summary>In tolerances: both sides of a gap are extrapolated, and their errors add.</summary>
    private const double GapSlack = 1.5;

    private readonly PickLimits limits;
    private readonly List<Ridge> others;

    public ModeLabels(List<Ridge> ridges, PickLimits limits)
    {
        this.limits = limits;
        others = ridges.FindAll(ridge => !ridge.IsAirWave);
        if (others.Count == 0)
        {
            others = [.. ridges];
        }

        if (others.MaxBy(ridge => ridge.Strength) is not { } slowest)
        {
            return;
        }

        Ridge strongest = slowest;
        var tried = new HashSet<Ridge> { slowest };
        while (others.Where(ridge => !tried.Contains(ridge) && Overrules(ridge, slowest, strongest)).MaxBy(ridge => ridge.Strength) is { } slower)
        {
            tried.Add(slowest = slower);
        }

        others.Remove(slowest);
        Fundamental = JoinAcrossGaps(slowest, ridges.FindAll(ridge => ridge != slowest));
    }

    public Ridge? Fundamental { get; }

    /// <summary>Whether a strong ridge that is no faster lies beyond a band that other modes fill.</summary>
    public bool HasStrandedRidge(Ridge fundamental) => others.Exists(ridge =>
        ridge.DominantPeaks >= CurveBuilder.FewestPicks && ridge.Strength > StrandedPower * ridge.Peaks.Count
        && (ridge.Last.Row < fundamental.First.Row
            ? ridge.Last.Velocity < (1 + StrandedBelow) * fundamental.First.Velocity
            : ridge.First.Row > fundamental.Last.Row && ridge.Steepness > FallingSteepness
                && Math.Abs((ridge.First.Velocity / fundamental.Last.Velocity) - 1) < StrandedAbove));

    /// <summary>Whether a wave of its own lies under the fundamental, although it was too odd to overrule it.</summary>
    public bool HasSlowerRidge(Ridge fundamental) => others.Exists(ridge =>
        ridge.Peaks.Count(peak => PickLimits.IsAgreed(peak) && !limits.IsAmbiguous(peak)) >= FewestPeaksToOverrule
        && ridge.SlownessOver(fundamental) > 1 + SameSpeed && ridge.Strength > FaintestMode * ridge.Peaks.Count
        && !IsSideLobe(ridge, fundamental));

    /// <summary>Each next ridge above the last, seen beside it over several frequencies, so that the order is not a guess.</summary>
    public List<Ridge> HigherModes(Ridge fundamental)
    {
        var modes = new List<Ridge>();
        for (Ridge below = fundamental; modes.Count < MostHigherModes; below = modes[^1])
        {
            Ridge? next = others.Where(ridge => !modes.Contains(ridge) && IsClearAbove(ridge, below)).MaxBy(ridge => ridge.SlownessOver(below));
            if (next is null)
            {
                break;
            }

            // Where the fundamental is shorter than a spacing, its alias looks like a fast mode.
            next.Peaks.RemoveAll(peak => !PickLimits.IsAgreed(peak) || fundamental.WavenumberAt(peak.Frequency) * limits.ShortestWavelength > 1);
            if (next.Peaks.Count < FewestPeaksToOverrule)
            {
                break;
            }

            modes.Add(next);
        }

        return modes;
    }

    private bool IsClearAbove(Ridge ridge, Ridge below) =>
        ridge.Peaks.Count >= FewestPeaksToOverrule && ridge.Steepness > LevelSteepness
        && ridge.SlownessOver(below) is > 1 / MostModeRatio and < 1 - SameSpeed
        && (ridge.DominantPeaks >= FewestDominant
            || (ridge.Strength > FaintestMode * ridge.Peaks.Count && !IsSideLobe(ridge, below)));

    private bool Overrules(Ridge ridge, Ridge chosen, Ridge strongest)
    {
        if (ridge.Peaks.Count(peak => PickLimits.IsAgreed(peak) && !limits.IsAmbiguous(peak)) < FewestPeaksToOverrule
            || ridge.Strength < FaintestRival * strongest.Strength)
        {
            return false;
        }

        // Uneven ground and bad geophones raise false ridges beside a true one, but short and never the strongest.
        int unaliased = strongest.Peaks.Count(peak => !limits.IsAmbiguous(peak.Frequency / ridge.Slowest.Velocity));
        if (ridge.DominantPeaks < FewestDominant
            && (ridge.Peaks.Count < ShortestRival * unaliased || ridge.Steepness < LevelSteepness
                || IsSideLobe(ridge, chosen)))
        {
            return false;
        }

        // A ridge that runs on into a side lobe of the chosen one is slower only there, which proves nothing.
        List<Peak> beside = ridge.Peaks.FindAll(peak => peak.Row >= chosen.First.Row && peak.Row <= chosen.Last.Row);
        if (beside.Count > 1 && beside.Average(peak => peak.Power) < FaintestMode && IsSideLobe(new(beside), chosen))
        {
            List<Peak> before = ridge.Peaks.FindAll(peak => peak.Row < chosen.First.Row);
            return before.Count >= FewestPeaksToOverrule && Overrules(new Ridge(before), chosen, strongest);
        }

        double slowness = ridge.SlownessOver(chosen);
        if (!double.IsNaN(slowness))
        {
            return slowness > 1;
        }

        // A fundamental is not slower at low frequency than at high, nor does it leave its own trend.
        return ridge.Last.Row < chosen.First.Row
            ? IsPlainlySeen(ridge)
                && Math.Exp(ridge.SmoothLogVelocity().Min()) < (1 - SameSpeed) * chosen.First.Velocity
            : ridge.First.Velocity < chosen.Last.Velocity && ridge.First.Frequency < Adjoining * chosen.Last.Frequency
                && !Continues(chosen, ridge);
    }

    /// <summary>At long wavelengths, ambient noise and the near field raise ridges that hardly leave one lobe.</summary>
    private bool IsPlainlySeen(Ridge ridge) =>
        2 * ridge.DominantPeaks > ridge.Peaks.Count && limits.IsResolved(ridge.Last)
        && ridge.Last.Wavenumber - ridge.First.Wavenumber > ShortestRun * limits.Lobe(ridge.Last);

    /// <summary>A side lobe keeps its distance in wavenumber, where two modes draw apart.</summary>
    private bool IsSideLobe(Ridge ridge, Ridge main)
    {
        List<double> lobes = ridge.Peaks.ConvertAll(
            peak => Math.Abs(peak.Wavenumber - main.WavenumberAt(peak.Frequency)) / limits.Lobe(peak));
        return Robust.Median(lobes) < SideLobeReach
            && Robust.Quantile(lobes, 1 - Strays) - Robust.Quantile(lobes, Strays) < SideLobeWander;
    }

    private Ridge JoinAcrossGaps(Ridge mode, List<Ridge> candidates)
    {
        while (candidates.Where(ridge => Continues(mode, ridge) || Continues(ridge, mode)).MaxBy(ridge => ridge.Strength) is { } piece)
        {
            candidates.Remove(piece);
            others.Remove(piece);
            mode = new Ridge([.. mode.Peaks.Concat(piece.Peaks).OrderBy(peak => peak.Row)]);
        }

        return mode;
    }

    /// <summary>Whether the slope across the gap lies between the slopes on its two sides.</summary>
    private bool Continues(Ridge low, Ridge high)
    {
        if (low.Last.Row >= high.First.Row || high.First.Frequency > WidestGap * low.Last.Frequency)
        {
            return false;
        }

        double slack = GapSlack * limits.Tolerance(high.First, high.First.Wavenumber);
        double overshoot = low.WavenumberAt(high.First.Frequency) - high.WavenumberAt(high.First.Frequency);
        double undershoot = low.WavenumberAt(low.Last.Frequency) - high.WavenumberAt(low.Last.Frequency);
        return Math.Min(overshoot, undershoot) < slack && Math.Max(overshoot, undershoot) > -slack
            && high.First.Velocity < (1 + SameSpeed) * low.Last.Velocity;
    }
}
