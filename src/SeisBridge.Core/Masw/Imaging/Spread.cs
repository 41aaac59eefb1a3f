using SeisBridge.Numerics;

namespace SeisBridge.Masw.Imaging;

/// <summary>What a set of gathers can resolve. Each value is typical of them; lengths are in m.</summary>
/// <param name="Spacing">Between receivers; where it is uneven, the lower quartile of the gaps.</param>
/// <param name="Aperture">From the nearest receiver to the farthest.</param>
/// <param name="CentreOffset">From the source to the middle of the receivers.</param>
/// <param name="Traces">In a gather.</param>
/// <param name="Gathers">How many are stacked.</param>
public sealed record Spread(double Spacing, double Aperture, double CentreOffset, double Traces, int Gathers)
{
    /// <param name="gathers">The rising offsets of each gather.</param>
    internal static Spread Of(List<double[]> gathers) => new(
        Robust.Median(gathers.ConvertAll(SpacingOf)),
        Robust.Quantile(gathers.ConvertAll(offsets => offsets[^1] - offsets[0]), 0.75),
        Robust.Quantile(gathers.ConvertAll(offsets => (offsets[0] + offsets[^1]) / 2), 0.75),
        gathers.Average(offsets => offsets.Length),
        gathers.Count);

    internal static double SpacingOf(double[] positions)
    {
        double negligible = 0.05 * (positions[^1] - positions[0]) / positions.Length;
        return Robust.Quantile(Axis.Gaps(positions).Where(gap => gap > negligible), 0.25);
    }
}
