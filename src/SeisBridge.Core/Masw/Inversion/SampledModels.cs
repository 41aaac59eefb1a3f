using SeisBridge.Dispersion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>Layered models on one depth axis, as (model, depth) in m/s. The averages are over travel time, from the surface.</summary>
public sealed record SampledModels(Array2D<double> Vs, Array2D<double> Vp, Array2D<double> VsAverage, Array2D<double> VpAverage, double[] Vs30)
{
    /// <param name="models">The layers.</param>
    /// <param name="depth">In m, rising.</param>
    public static SampledModels Of(ModelBatch models, double[] depth)
    {
        SampledModels sampled = Unknown(models.Count, depth.Length);
        var model = new LayeredModel(models.Layers);
        for (int row = 0; row < models.Count; row++)
        {
            models.Read(row, 0, model);
            sampled.Set(row, model, depth);
        }

        return sampled;
    }

    internal static SampledModels Unknown(int models, int depths)
    {
        Array2D<double> Table() => Array2D.Unknown(models, depths);
        return new SampledModels(Table(), Table(), Table(), Table(), [.. Enumerable.Repeat(double.NaN, models)]);
    }

    internal void Set(int row, LayeredModel model, double[] depth)
    {
        model.Sample(model.Vs, depth, Vs.Row(row));
        model.Sample(model.Vp, depth, Vp.Row(row));
        Vs30[row] = model.AverageVs(SiteClass.Depth);
        for (int i = 0; i < depth.Length; i++)
        {
            (VsAverage[row, i], VpAverage[row, i]) = (model.AverageVs(depth[i]), model.AverageVp(depth[i]));
        }
    }
}
