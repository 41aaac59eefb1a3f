using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// Over a strong contrast the fundamental mode climbs steeply and comes close to the next one. At lower frequencies
/// its vertical motion fades, and the ridge passes smoothly to that faster mode. Fitted as the fundamental, such
/// picks call for rock that is far too fast.
/// </summary>
internal static class MergingModes
{
    /// <summary>
    /// The share of any further gain of log velocity that is the other mode's lies evenly between these. Below zero
    /// it counts as none: a third of such ridges stay on the fundamental.
    /// </summary>
    public const double LeastFalse = -0.3, MostFalse = 0.6;

    /// <summary>The mean of that share, and its deviation.</summary>
    private const double MeanFalse = 0.2, FalseDeviation = 0.2;

    /// <summary>On full wavefields, a ridge leaves the fundamental only after rising so much in an octave.</summary>
    private const double SteepRise = 2.1;

    /// <summary>For each pick, by how much its log velocity exceeds that at which the modes may have merged.</summary>
    public static double[] Beyond(Observations picks)
    {
        double[] beyond = new double[picks.Count];
        double merged = double.PositiveInfinity;
        for (int i = picks.Count - 1; i >= 0; i--)
        {
            double octaveUp =
                Axis.Interpolate(picks.LogFrequency, picks.LogVelocity, picks.LogFrequency[i] + Math.Log(2));
            if (double.IsInfinity(merged) && picks.LogVelocity[i] > octaveUp + Math.Log(SteepRise))
            {
                merged = octaveUp + Math.Log(SteepRise);
            }

            beyond[i] = Math.Max(0, picks.LogVelocity[i] - merged);
        }

        return beyond;
    }

    /// <summary>Lowers those picks, though by no more than their stated error, and makes them less sure.</summary>
    public static Observations Discount(Observations picks)
    {
        double[] beyond = Beyond(picks);
        for (int i = 0; i < picks.Count; i++)
        {
            picks.LogVelocity[i] -= Math.Min(MeanFalse * beyond[i], 1 / picks.Weight[i]);
            picks.Weight[i] = 1 / double.Hypot(1 / picks.Weight[i], FalseDeviation * beyond[i]);
        }

        return picks;
    }
}
