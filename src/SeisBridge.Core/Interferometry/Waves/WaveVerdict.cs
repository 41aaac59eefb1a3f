using SeisBridge.Quality;

namespace SeisBridge.Interferometry.Waves;

/// <summary>When a fit of waveforms is believed. A miss is a <see cref="WaveFit.Miss"/>.</summary>
internal static class WaveVerdict
{
    /// <summary>With fewer, no shot checks the others, and Vp is seen from the ends alone.</summary>
    public const int FewestShots = 3;

    public const string TooFewShots = "It takes three shots or more in or near the spread.";

    /// <summary>A model that misses by more does not say where in the ground the waves went.</summary>
    private const double WorstBaseline = 0.4;

    /// <summary>A monitor that misses by over this, and over so many times the baseline, skipped a cycle.</summary>
    private const double WorstMiss = 0.25, WorstRatio = 1.5;

    /// <summary>Of ln Vp: a change that would matter, if it were hidden.</summary>
    private const double LargeLeak = 0.08;

    /// <summary>
    /// A monitor may miss by the noise of both surveys, which the baseline's miss bounds; by a share of the change,
    /// as the nodes are coarse; and by a little for a blow that fell differently.
    /// </summary>
    private const double NoiseOfBoth = 2, ShareOfChange = 0.1, OtherBlow = 0.03;

    public static double Explained(double miss) => Math.Max(0, 1 - miss);

    /// <summary>Why a baseline's model cannot be used; empty if it can.</summary>
    public static string Refusal(double miss) => miss <= WorstBaseline ? ""
        : $"A 2D elastic model explains {Explained(miss):0%} of the records, under {Explained(WorstBaseline):0%}.";

    /// <param name="baseline">The miss of the baseline's model.</param>
    /// <param name="unchanged">The monitor's, before any change was fitted.</param>
    /// <param name="miss">And after.</param>
    /// <param name="leak">The most that the change of Vs adds to the floor of ln Vp.</param>
    public static (bool IsSound, Doubts Doubts) Judge(double baseline, double unchanged, double miss, double leak)
    {
        var doubts = new Doubts();
        bool isSound = miss <= Math.Max(WorstMiss, WorstRatio * baseline);
        if (miss > (NoiseOfBoth * baseline) + (ShareOfChange * unchanged) + OtherBlow)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"No change of Vp and Vs was found that explains over {Explained(miss):0%} of the waveforms, against "
                + $"{Explained(baseline):0%} of the baseline's{(isSound ? "" : ", so the images are by rays")}. "
                + "The survey is noisier, or a change is missed or misplaced.");
        }

        if (isSound && leak > LargeLeak)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The model explains only {Explained(baseline):0%} of the baseline's waveforms, so where Vs has "
                + $"changed most, a change of Vp under {Math.Exp(leak) - 1:0%} cannot be seen.");
        }

        return (isSound, doubts);
    }
}
