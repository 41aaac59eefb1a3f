using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>
/// The ensemble's median, bent smoothly within its band until it fits the picks too.
/// A median of models that each fit need not fit, since it rounds off their interfaces.
/// </summary>
internal sealed class CentralProfile(double[] depth, Band vs, double[] vp, Prior prior, bool reversals) : IParameterisation
{
    private const double Bend = 0.25;

    public int Layers => depth.Length;

    public int Count => 8;

    /// <summary>
    /// Dry and saturated models form two groups, and a median would side with one. Phase velocity is
    /// about linear in (Vs/Vp)², so the mean of that stands for both.
    /// </summary>
    public static double[] TypicalVp(Array2D<double> vs, Array2D<double> vp, Band vsBand, Band vpBand) => [.. Enumerable.Range(0, vs.Columns).Select(i => Math.Clamp(
        vsBand.Median[i] / Math.Sqrt(Enumerable.Range(0, vs.Rows).Average(member => Math.Pow(vs[member, i] / vp[member, i], 2))), vpBand.Low[i], vpBand.High[i]))];

    public LayeredModel Fit(Observations picks, double variance, Work work)
    {
        var fit = new DampedFit(picks, this, work);
        fit.Run(new double[Count], new double[Count], picks.LogVelocity, variance);
        return fit.Model;
    }

    /// <summary>Each depth stands for the layer that reaches halfway to its neighbours.</summary>
    public void Build(ReadOnlySpan<double> parameters, LayeredModel model)
    {
        for (int i = 0; i < Layers; i++)
        {
            double position = (Count - 1) * Math.Sqrt(depth[i] / depth[^1]);
            int knot = Math.Min((int)position, Count - 2);
            double bend = Bend * double.Lerp(parameters[knot], parameters[knot + 1], position - knot);
            double share = bend / Math.Sqrt(1 + (bend * bend));
            double bent = Math.Clamp(vs.Median[i] + (share * (vs.High[i] - vs.Low[i]) / 2), vs.Low[i], vs.High[i]);
            model.Vs[i] = reversals || i == 0 ? bent : Math.Max(bent, model.Vs[i - 1]);
            double water = depth[i] >= prior.Options.WaterTable ? GroundOptions.WaterVp : 0;
            model.Vp[i] = Math.Max(prior.KnownVp is null ? Math.Max(water, vp[i] * model.Vs[i] / vs.Median[i]) : vp[i], GroundOptions.LeastVpOverVs * model.Vs[i]);
            model.Density[i] = prior.Options.Density;
            if (i < Layers - 1)
            {
                model.Thickness[i] = (depth[i + 1] - depth[Math.Max(0, i - 1)]) / 2;
            }
        }
    }
}
