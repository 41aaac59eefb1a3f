using SeisBridge.Quality;

namespace SeisBridge.Refraction.Verdicts;

/// <summary>The reasons not to read a section of 1/Q as absorption.</summary>
internal static class AttenuationVerdict
{
    /// <summary>Of the variance within shots. A smooth section explains nearly this much of noise alone.</summary>
    private const double LeastExplained = 0.2;

    /// <summary>A Q of 4, lower than is measured on any soil.</summary>
    private const double MostPlausible = 0.25;

    /// <param name="mean">Of 1/Q along the rays.</param>
    /// <param name="high">Its upper quartile over the cells that they cross.</param>
    /// <param name="hadGain">Whether the records show gain control.</param>
    public static Doubts Judge(AttenuationCheck check, double mean, double high, double explained, bool hadGain)
    {
        var doubts = new Doubts();
        if (hadGain)
        {
            doubts.Add(
                Verdict.Unreliable,
                "Automatic gain control (AGC) has changed the size and shape of the first arrivals, which give 1/Q. "
                + "Give the records as they were made.");
        }

        if (!check.Supports(mean))
        {
            doubts.Add(
                Verdict.Unreliable,
                "1/Q is unresolved: the first arrivals change shape along the spread in ways that absorption cannot "
                + "cause, as when head waves, guided waves or ground roll overlap. That change is as large as a 1/Q of "
                + $"{check.Distortion:F3} would make, and the mean found is {mean:F3}. "
                + "Lossless ground can give such a section, so do not read it as absorption.");
        }

        if (!(explained > LeastExplained))
        {
            doubts.Add(
                Verdict.Doubtful,
                $"Attenuation accounts for only {100 * Math.Max(0, explained):F0}% of how the first arrivals change "
                + "along the spread, so 1/Q is poorly constrained.");
        }

        if (high > MostPlausible)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"1/Q exceeds {MostPlausible} in much of the section. That is more than absorption explains: it "
                + "includes scattering, leakage and interference.");
        }

        return doubts;
    }
}
