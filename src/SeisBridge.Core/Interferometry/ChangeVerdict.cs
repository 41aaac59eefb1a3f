using SeisBridge.Quality;

namespace SeisBridge.Interferometry;

/// <summary>The reasons to distrust one monitor's image of change.</summary>
internal static class ChangeVerdict
{
    /// <summary>χ² for residuals of two and of five times their noise. Sound surveys reach 0.2 to 1.5.</summary>
    private const double PoorFit = 4, NoFit = 25;

    /// <summary>Of the baseline's picks at the monitor's shots. With fewer, rays miss much of the image.</summary>
    private const double FewDelays = 0.5, ScatteredDelays = 0.2;

    /// <summary>
    /// In trigger errors. The prior holds a shift back, and the rest becomes change: at 8, up to a fifth of Vp.
    /// </summary>
    private const double LateTriggers = 5;

    /// <summary>Of ln velocity. In full wavefields the images by rays are sound at 10%, and wrong at 30%.</summary>
    private const double LargeChange = 0.17;

    /// <summary>Of the baseline's times. Triggers and picks move the median by a per cent or two.</summary>
    private const double ClearLateness = 0.05;

    /// <param name="chi2">Of the delays of first arrivals.</param>
    /// <param name="vsChi2">Of the wavenumbers; NaN without Vs.</param>
    /// <param name="compared">The share of the baseline's picks that gave a delay.</param>
    public static Doubts Judge(double chi2, double vsChi2, double compared)
    {
        var doubts = new Doubts();
        JudgeFit(doubts, chi2, "Vp", "the delays", "Picks may be on different cycles, or a shot badly mistimed.");
        JudgeFit(doubts, vsChi2, "Vs", "the surface waves", "They may have skipped a cycle, or hold several modes.");
        if (compared < FewDelays)
        {
            doubts.Add(
                compared < ScatteredDelays ? Verdict.Unreliable : Verdict.Doubtful,
                $"Only {compared:0%} of the baseline's first arrivals could be compared, so a change may be missed.");
        }

        return doubts;
    }

    /// <param name="shifts">Of the monitor's shots, in s.</param>
    /// <param name="expected">Their standard deviation in the prior; at 0 none are solved for.</param>
    public static Doubts JudgeTriggers(double[] shifts, double expected)
    {
        var doubts = new Doubts();
        double rms = Math.Sqrt(shifts.Sum(shift => shift * shift) / shifts.Length);
        if (rms > LateTriggers * expected)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The triggers have moved by {1e3 * rms:F1} ms RMS, and part of that may be imaged as change. "
                + $"Correct the delays, or give trigger_error={rms:G2}.");
        }

        return doubts;
    }

    /// <summary>For the images by rays and wavenumbers.</summary>
    /// <param name="vp">Each cell's velocity over the baseline's; 1 under the floor.</param>
    /// <param name="vs">Likewise; none without Vs.</param>
    /// <param name="lateness">The median of the delays over the baseline's times.</param>
    public static Doubts JudgeSize(double[] vp, double[] vs, double lateness)
    {
        var doubts = new Doubts();
        if (Math.Abs(lateness) > ClearLateness && !vp.Any(ratio => (ratio - 1) * lateness < 0))
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The first arrivals come {Math.Abs(lateness):0%} {(lateness > 0 ? "later" : "earlier")}, yet no such "
                + "change of Vp passes the floor. Either the triggers moved, or the ground has changed and the image "
                + "cannot say where.");
        }

        if (vs.Length > 0 && vp.Concat(vs).Any(ratio => Math.Abs(Math.Log(ratio)) > LargeChange))
        {
            doubts.Add(
                Verdict.Doubtful,
                "The change is too large for Vp and Vs to be imaged apart, by rays. That of Vp may be missed or lie "
                + "too deep, and that of Vs may be too small.");
        }

        return doubts;
    }

    private static void JudgeFit(Doubts doubts, double chi2, string image, string data, string cause)
    {
        if (chi2 > PoorFit)
        {
            doubts.Add(
                chi2 > NoFit ? Verdict.Unreliable : Verdict.Doubtful,
                $"The image of {image} misses {data} by {Math.Sqrt(chi2):F1} times their noise. {cause}");
        }
    }
}
