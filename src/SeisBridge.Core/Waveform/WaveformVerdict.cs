using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Waveform.Fitting;

namespace SeisBridge.Waveform;

/// <summary>The reasons to distrust a section from waveforms.</summary>
internal static class WaveformVerdict
{
    /// <summary>
    /// Shares of the left-out shots, beyond what chance explains. Sound field lines reach 0.4 to 0.8, and a start
    /// that has skipped a cycle stays under 0.25.
    /// </summary>
    private const double SoundShare = 0.35, LeastShare = 0.15;

    /// <summary>
    /// A stretch of this share of the line is poorly predicted if it has under this share of the whole's.
    /// </summary>
    private const double Stretch = 0.1, PoorShare = 0.55;

    /// <summary>
    /// RMS differences of ln Vs between the halves. A small shift of a sharp interface gives up to 0.1.
    /// </summary>
    private const double CloseHalves = 0.12, FarHalves = 0.25;

    /// <summary>This share of the line must be resolved to half the shortest wavelength.</summary>
    private const double LeastResolved = 0.5;

    /// <summary>In standard errors of a pick.</summary>
    private const double WorstBreakMiss = 2.5;

    /// <summary>
    /// Waveforms explained this well overrule the picks, which under a fast crust are not of the first ray.
    /// </summary>
    private const double OverrulingShare = 0.85;

    /// <summary>In receiver spacings.</summary>
    private const double SlightBend = 0.15;

    /// <summary>
    /// A first arrival that is explained this well, by ground whose Vs spans this factor, is a
    /// surface wave all the same: the P wave before it was under the noise.
    /// </summary>
    private const double ClearShare = 0.7, LeastContrast = 1.3;

    /// <summary>Peaks are of P waves beyond this factor of the fastest Vs, or share of the breaks' speed.</summary>
    private const double FastPeaks = 1.25, BreakShare = 0.9;

    private const int FewShots = 4;

    public static Doubts Judge(WaveformSection section, LineRecords line, SectionEvidence evidence)
    {
        var doubts = new Doubts();
        void Add(bool isSo, string reason, bool isGrave = false) =>
            doubts.Add(isGrave ? Verdict.Unreliable : Verdict.Doubtful, isSo ? [reason] : []);
        Tally best = evidence.LeftOut.Total;
        double share = best.Share, chance = best.Chance / best.Traces;
        double excess = (share - chance) / (1 - chance);
        int[] under = [.. Enumerable.Range(0, section.X.Length).Where(i => line.Spans(section.X[i]))];
        int[] poor = Array.FindAll(under, i => section.ExplainedAlong[i] < PoorShare * share);
        double resolved = under.Average(i => section.Reach[i] >= line.Wavelength(line.Highest) / 2 ? 1.0 : 0);
        double[] vs =
            [.. section.Fields[0].Value.Values.ToArray().Where((_, i) => section.Fields[0].IsResolved.Values.Span[i])];
        double contrast = Robust.Quantile(vs, 0.95) / Robust.Quantile(vs, 0.05);
        Add(
            evidence.Shares.Max() <= evidence.Shares[0],
            $"The waveform fit predicts left-out shots no better than its start, which explains {100 * share:F0}% of "
            + "them, so the start is returned.");
        Add(
            !(excess >= SoundShare),
            $"The section explains only {100 * share:F0}% of the shots left out, where noise would give "
            + $"{100 * chance:F0}%. The records are noisy, or the ground is not 2D, or the fit has skipped a cycle: "
            + "look at sb.plot.waveforms, and try another start or a narrower band.",
            !(excess >= LeastShare));
        Add(
            excess >= SoundShare && poor.Length > Stretch * under.Length,
            $"Left-out shots are poorly predicted under {100.0 * poor.Length / under.Length:F0}% of the line, between "
            + $"x = {section.X[poor.FirstOrDefault()]:F0} and {section.X[poor.LastOrDefault()]:F0} m.");
        Add(
            section.HalvesApart > CloseHalves,
            $"The sections of the odd and the even shots differ by {100 * section.HalvesApart:F0}% in Vs.",
            section.HalvesApart > FarHalves);
        Add(
            resolved < LeastResolved,
            $"Vs is resolved under only {100 * resolved:F0}% of the line. Use more shots, or shots nearer together.",
            resolved == 0);
        Add(
            evidence.AreBreaksSlow && (excess < ClearShare || !(contrast > LeastContrast)),
            "The waves that were fitted are about as fast as the first breaks. Either the records hold no surface "
            + "waves and Vs is wrong, or the first arrivals are too faint to pick. Look at the gathers.",
            isGrave: true);
        double peaks = line.PeakSpeed();
        Add(
            excess < ClearShare
                && (peaks > FastPeaks * Robust.Quantile(vs, 0.95) || peaks > BreakShare * evidence.BreakSpeed),
            "The strongest arrival travels as fast as a P wave, so the records may hold no surface "
            + "waves. Check that they were not muted or filtered out.",
            isGrave: true);
        Add(
            evidence.Arrivals?.Miss > WorstBreakMiss && excess < OverrulingShare,
            $"The first breaks are missed by {1000 * section.BreakResidual:F1} ms, so they and the waveforms disagree "
            + "on Vp. Look at the picks.");
        Add(line.Shots < FewShots, $"With {line.Shots} source positions, the halves can hardly check each other.");
        Add(line.AmplitudeFault is not null, $"{line.AmplitudeFault}, so Q is not resolved.");
        Add(line.IsCutShort, "The records end before the surface waves have passed the geophones. Record for longer.");
        Add(
            line.Bend > SlightBend * line.Spacing,
            $"The line is crooked: offsets differ by {line.Bend:F1} m from the distances along it.");
        return doubts;
    }
}
