using SeisBridge.Quality;

namespace SeisBridge.RockPhysics;

/// <summary>The reasons to distrust elastic properties, and Vs from a cone.</summary>
internal static class PropertyVerdict
{
    /// <summary>
    /// Of the cells. Smooth Vp beside layered Vs gives false bands along interfaces, in up to 6% on sound lines.
    /// </summary>
    private const double NotableShare = 0.1;

    /// <summary>The Vp/Vs of √2, under which Poisson's ratio is negative, less what rounding takes off.</summary>
    private const double LeastRatio = 1.414;

    /// <summary>The friction ratios that Robertson's chart spans.</summary>
    private const double LeastFriction = 0.001, MostFriction = 0.1;

    /// <summary>Of the readings. Some leave the chart at each interface, which the tip meets first.</summary>
    private const double OffChartShare = 0.25;

    private const double Most = 0.5;

    /// <param name="vp">In m/s; NaN is passed over.</param>
    /// <param name="vs">Likewise.</param>
    /// <param name="areImages">Of the ground, which is never mostly of negative Poisson's ratio, as a sample may be.
    /// </param>
    public static Doubts Judge(double[] vp, double[] vs, bool areImages)
    {
        var doubts = new Doubts();
        double[] ratios = [.. vp.Zip(vs, (p, s) => p / s).Where(ratio => !double.IsNaN(ratio))];
        double low = ratios.Count(ratio => ratio < LeastRatio) / (double)ratios.Length;
        double impossible = ratios.Count(ratio => !Elasticity.IsStable(ratio, 1)) / (double)ratios.Length;
        if (low > NotableShare)
        {
            doubts.Add(
                (areImages ? low : impossible) > Most ? Verdict.Unreliable : Verdict.Doubtful,
                $"Vp/Vs is under 1.41 in {low:0%} of the cells, so Poisson's ratio is negative there. "
                + "Vp is too low, or Vs too high, as from picks of a higher mode.");
        }

        return doubts;
    }

    /// <param name="tip">Cone resistance in Pa, at the depths that got a Vs.</param>
    /// <param name="sleeve">Sleeve friction, likewise.</param>
    public static Doubts JudgeCone(double[] tip, double[] sleeve)
    {
        var doubts = new Doubts();
        int off = sleeve.Zip(tip, (fs, qc) => fs / qc).Count(ratio => ratio is < LeastFriction or > MostFriction);
        if (tip.Length == 0)
        {
            doubts.Add(Verdict.Unreliable, "No reading of the CPT gives a Vs. Check its units and depths.");
        }
        else if (off > OffChartShare * tip.Length)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The friction ratio is outside {LeastFriction:0.0%} to {MostFriction:0%} in {off} of {tip.Length} "
                + "readings, where the correlation does not hold. Check the units of qc and fs.");
        }

        return doubts;
    }
}
