using SeisBridge.Dispersion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>Layered models on one depth axis, as (model, depth) in m/s. The averages are over travel time, from the surface.</summary>
public sealed record SampledModels(Array2D<double> Vs, Array2D<double> Vp, Array2D<double> VsAverage, Array2D<double> VpAverage, double[] Vs30)
{
    public static SampledModels Of(ModelBatch models, double[] depth)
    {
        var all = new LayeredModel?[models.Count];
        for (int i = 0; i < all.Length; i++)
        {
            models.Read(i, 0, all[i] = new LayeredModel(models.Layers));
        }

        return Of(all, depth);
    }

    /// <summary>A missing model gives a row of NaN.</summary>
    internal static SampledModels Of(IReadOnlyList<LayeredModel?> models, double[] depth)
    {
        Array2D<double> Table() => Array2D.Unknown(models.Count, depth.Length);
        var sampled = new SampledModels(Table(), Table(), Table(), Table(), [.. models.Select(model => model?.AverageVs(SiteClass.Depth) ?? double.NaN)]);
        for (int row = 0; row < models.Count; row++)
        {
            for (int i = 0; i < depth.Length && models[row] is { } model; i++)
            {
                int layer = model.LayerAt(depth[i]);
                (sampled.Vs[row, i], sampled.Vp[row, i]) = (model.Vs[layer], model.Vp[layer]);
                (sampled.VsAverage[row, i], sampled.VpAverage[row, i]) = (model.AverageVs(depth[i]), model.AverageVp(depth[i]));
            }
        }

        return sampled;
    }
}
