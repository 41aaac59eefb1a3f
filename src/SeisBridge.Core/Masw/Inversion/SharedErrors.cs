using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>
/// The correlation of the picks' errors. Only their scatter from one pick to the next is independent. The rest of
/// their stated variance, which for a smooth automatic curve is nearly all, is shared, and averaging does not remove it.
/// </summary>
internal sealed class SharedErrors
{
    /// <summary>In log frequency.</summary>
    private const double Reach = 0.6;

    /// <summary>Some variance always counts as independent, or every ripple of a curve would be taken for structure.</summary>
    private const double MostShared = 0.62;

    /// <summary>The scatter of a few dozen independent picks is rarely below this by chance.</summary>
    private const double ChanceScatter = 0.6;

    private readonly BandedCholesky correlation;

    public SharedErrors(Observations picks)
    {
        correlation = new BandedCholesky(picks.Count, picks.Branches.Max(branch => branch.Count) - 1);
        for (int branch = 0, first = 0; branch < picks.Branches.Count; first += picks.Branches[branch++].Count)
        {
            int end = first + picks.Branches[branch].Count;
            double shared = Math.Clamp(1 - (Scatter(picks, first, end) / ChanceScatter), 0, MostShared);
            for (int i = first; i < end; i++)
            {
                for (int j = first; j <= i; j++)
                {
                    correlation[i, j] = i == j ? 1 : shared * Math.Exp((picks.LogFrequency[j] - picks.LogFrequency[i]) / Reach);
                }
            }
        }

        correlation.TryFactor();
    }

    /// <summary>Turns residuals in standard deviations into independent ones.</summary>
    public void Separate(Span<double> residuals) => correlation.SolveLower(residuals);

    /// <summary>Random errors in standard deviations.</summary>
    public double[] Draw(SeededRandom random) => correlation.TimesLower([.. Enumerable.Range(0, correlation.Size).Select(_ => random.Normal())]);

    /// <summary>The mean square, in standard deviations, of what a line through each pick's neighbours misses.</summary>
    private static double Scatter(Observations picks, int first, int end) => Enumerable.Range(first + 1, Math.Max(0, end - first - 2)).Select(i =>
    {
        double[] x = picks.LogFrequency, y = picks.LogVelocity;
        double share = x[i + 1] > x[i - 1] ? (x[i] - x[i - 1]) / (x[i + 1] - x[i - 1]) : 0.5;
        return Math.Pow((y[i] - double.Lerp(y[i - 1], y[i + 1], share)) * picks.Weight[i], 2) / (1 + (share * share) + ((1 - share) * (1 - share)));
    }).DefaultIfEmpty(1).Average();
}
