using SeisBridge.Quality;
using SeisBridge.Refraction.Picking;

namespace SeisBridge.Refraction.Verdicts;

/// <summary>The reasons to distrust automatic picks that only their records show.</summary>
internal static class OnsetVerdict
{
    /// <summary>
    /// Of the traces. Sound lines lose a twentieth to dead channels. Where a quarter are lost to noise, so are the deep
    /// rays, and some of the rest are on a later swing.
    /// </summary>
    private const double ManyMissed = 0.25, NearlyAllMissed = 0.8;

    /// <summary>Of the traces. Those by the hammer often clip; if most do, the first swing or the noise may too.</summary>
    private const double MostClipped = 0.6;

    public static Doubts Judge(double[] time, Mended mended)
    {
        var doubts = new Doubts();
        int missed = time.Count(double.IsNaN);
        if (missed > ManyMissed * time.Length)
        {
            doubts.Add(
                missed > NearlyAllMissed * time.Length ? Verdict.Unreliable : Verdict.Doubtful,
                $"No first arrival was found on {missed} of {time.Length} traces. They may be too noisy: look at the "
                + "picks. Or check the delay, or give the arrivals' frequency.");
        }

        if (mended.HadGain)
        {
            doubts.Add(
                Verdict.Doubtful,
                "The records have had automatic gain control (AGC), which can be undone only roughly, so faint first "
                + "breaks may be picked on a later swing. Give the records as they were made.");
        }
        else if (mended.Clipped > MostClipped * time.Length)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"{mended.Clipped} of {time.Length} traces are clipped, so noise may pass for a first break. "
                + "Look at the picks, or record with less gain.");
        }

        return doubts;
    }
}
