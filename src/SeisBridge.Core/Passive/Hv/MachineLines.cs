namespace SeisBridge.Passive.Hv;

/// <summary>Undamped lines, which smoothing turns into peaks. Each window shows them, so they may wander.</summary>
internal static class MachineLines
{
    /// <summary>A line within this factor of a peak moves its summit.</summary>
    public const double Reach = 1.1;

    // Gaussian noise gives 1.06 on two components, and the sharpest resonance of real ground 1.1.
    private const double HorizontalCrest = 1.16;

    // On one component noise gives 1.13. The notch of Rayleigh waves at f0 gives more, so a line must also be a ridge.
    private const double VerticalCrest = 1.17, RidgeHeight = 1.2, RidgeFoot = 1.2;

    /// <summary>Whether each frequency of the curve is touched by one.</summary>
    public static bool[] Find(WindowRatios[] windows, MeanCurve curve)
    {
        double[] crest = WindowRatios.Mean(windows, window => window.VerticalCrest);
        double[] level = WindowRatios.Mean(windows, window => window.Vertical);
        double[] horizontal = WindowRatios.Mean(windows, window => window.HorizontalCrest);
        bool[] hasLine = Array.ConvertAll(horizontal, each => each > HorizontalCrest);
        for (int i = 0; i < hasLine.Length; i++)
        {
            (int below, int above) = curve.Ends(i, 1 / RidgeFoot, RidgeFoot);
            if (level[i] - Math.Max(level[below], level[above]) > Math.Log(RidgeHeight)
                && curve.Around(i, 1 / Reach, Reach).Any(k => crest[k] > VerticalCrest))
            {
                hasLine[i] = true;
            }
        }

        return hasLine;
    }
}
