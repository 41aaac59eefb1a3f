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

    /// <summary>
    /// Of the traces. Those by the hammer often clip; if most do, the first swing or the noise may too.
    /// </summary>
    private const double MostClipped = 0.6;

    /// <summary>
    /// Signal over noise. Under it, a first swing that is a third of the second is lost in the noise.
    /// </summary>
    private const double Faint = 3;

    /// <summary>
    /// A shot is noisy if this share of its traces are faint or unpicked. The rest make up for a few such.
    /// </summary>
    private const double FaintTraces = 0.4, NoisyShots = 0.1;

    public static Doubts Judge(Onsets onsets, Mended mended)
    {
        var doubts = new Doubts();
        (double[] time, int[][] shots) = (onsets.Time, mended.Gathers.Shots());
        bool IsFaint(int row) => double.IsNaN(time[row]) || onsets.Strength[row] < Faint;
        int noisy = shots.Count(rows => rows.Count(IsFaint) > FaintTraces * rows.Length);
        int missed = time.Count(double.IsNaN);
        if (missed > ManyMissed * time.Length)
        {
            doubts.Add(
                missed > NearlyAllMissed * time.Length ? Verdict.Unreliable : Verdict.Doubtful,
                $"No first arrival was found on {missed} of {time.Length} traces. They may be too noisy: look at the "
                + "picks. Or check the delay, or give the arrivals' frequency.");
        }
        else if (noisy > NoisyShots * shots.Length)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"On {noisy} of {shots.Length} shots, many first arrivals are lost in noise, so picks may be on a "
                + "later swing. Look at those with a low signal_to_noise.");
        }

        if (mended.Gathers.HadHum)
        {
            doubts.Add(
                Verdict.Doubtful,
                "What is left of the mains hum can be as strong as a far first arrival. Look at the far picks.");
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
                "Most traces are clipped, so noise may pass for a first break. "
                + "Look at the picks, or record with less gain.");
        }

        return doubts;
    }
}
