using SeisBridge.Numerics;

namespace SeisBridge.Masw.Picking;

/// <summary>Decides which ridges are the fundamental mode (the slowest, not the strongest) and which are clear higher ones.</summary>
internal sealed class ModeLabels
{
    private const double WidestGap = 2;
    private const int FewestPeaksToOverrule = 8;
    private const int MostHigherModes = 2;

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
        ridge.DominantPeaks >= 6 && ridge.Strength > 0.5 * ridge.Peaks.Count
        && (ridge.Last.Row < fundamental.First.Row ? ridge.Last.Velocity < 1.15 * fundamental.First.Velocity
            : ridge.First.Row > fundamental.Last.Row && Math.Abs((ridge.First.Velocity / fundamental.Last.Velocity) - 1) < 0.1 && ridge.Steepness > 1.2));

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
        ridge.Peaks.Count >= FewestPeaksToOverrule && ridge.Steepness > 0.9 && ridge.SlownessOver(below) is > 0.4 and < 0.95
        && (ridge.DominantPeaks >= 4 || (ridge.Strength > 0.12 * ridge.Peaks.Count && !IsSideLobe(ridge, below)));

    private bool Overrules(Ridge ridge, Ridge chosen, Ridge strongest)
    {
        if (ridge.Peaks.Count(peak => PickLimits.IsAgreed(peak) && !limits.IsAmbiguous(peak)) < FewestPeaksToOverrule || ridge.Strength < 0.04 * strongest.Strength)
        {
            return false;
        }

        // Uneven ground and bad geophones raise false ridges beside a true one, but short and never the strongest.
        if (ridge.DominantPeaks < 4 && (ridge.Peaks.Count < 0.5 * strongest.Peaks.Count || IsSideLobe(ridge, chosen)))
        {
            return false;
        }

        double slowness = ridge.SlownessOver(chosen);
        if (!double.IsNaN(slowness))
        {
            return slowness > 1;
        }

        // A fundamental is not slower at low frequency than at high, nor does it leave its own trend.
        return ridge.Last.Row < chosen.First.Row
            ? IsPlainlySeen(ridge) && Math.Exp(ridge.SmoothLogVelocity().Min()) < 0.95 * chosen.First.Velocity
            : ridge.First.Velocity < chosen.Last.Velocity && ridge.First.Frequency < 1.5 * chosen.Last.Frequency && !Continues(chosen, ridge);
    }

    /// <summary>At long wavelengths, ambient noise and the near field raise ridges that hardly leave one lobe.</summary>
    private bool IsPlainlySeen(Ridge ridge) =>
        2 * ridge.DominantPeaks > ridge.Peaks.Count && limits.IsResolved(ridge.Last) && ridge.Last.Wavenumber - ridge.First.Wavenumber > 1.5 * limits.Lobe;

    /// <summary>A side lobe keeps its distance in wavenumber, where two modes draw apart.</summary>
    private bool IsSideLobe(Ridge ridge, Ridge main)
    {
        List<double> lobes = ridge.Peaks.ConvertAll(peak => Math.Abs(peak.Wavenumber - main.WavenumberAt(peak.Frequency)) / limits.Lobe);
        return Robust.Median(lobes) < 3 && Robust.Quantile(lobes, 0.9) - Robust.Quantile(lobes, 0.1) < 0.7;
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

        double slack = 1.5 * limits.Tolerance(high.First.Wavenumber);
        double overshoot = low.WavenumberAt(high.First.Frequency) - high.WavenumberAt(high.First.Frequency);
        double undershoot = low.WavenumberAt(low.Last.Frequency) - high.WavenumberAt(low.Last.Frequency);
        return Math.Min(overshoot, undershoot) < slack && Math.Max(overshoot, undershoot) > -slack && high.First.Velocity < 1.05 * low.Last.Velocity;
    }
}
