using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Sections;

/// <summary>One value a profile; NaN where it holds no Vs.</summary>
/// <param name="Vs30">In m/s. A profile that ends above 30 m is continued with its last value.</param>
/// <param name="BedrockDepth">In m, where Vs first reaches that of bedrock; NaN if it never does.</param>
public sealed record SiteMeasures(double[] Vs30, double[] BedrockDepth)
{
    /// <param name="depth">In m, rising.</param>
    /// <param name="vs">On (profile, depth), in m/s.</param>
    /// <param name="bedrockVs">In m/s.</param>
    public static SiteMeasures Of(double[] depth, Array2D<double> vs, double bedrockVs)
    {
        InputException.RequireWithin(bedrockVs, 50, 10_000, "The Vs of bedrock, in m/s,");
        var measures = new SiteMeasures(new double[vs.Rows], new double[vs.Rows]);
        for (int row = 0; row < vs.Rows; row++)
        {
            LayeredModel? model = LayeredModel.FromSamples(depth, vs.Row(row).ToArray());
            int rock = Array.FindIndex(model?.Vs ?? [], value => value >= bedrockVs);
            measures.Vs30[row] = model?.AverageVs(SiteClass.Depth) ?? double.NaN;
            measures.BedrockDepth[row] = rock < 0 ? double.NaN : model!.Thickness.Take(rock).Sum();
        }

        return measures;
    }
}
