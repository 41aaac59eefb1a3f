using System.Numerics;
using SeisBridge.Dispersion;

namespace SeisBridge.Modelling.Layered;

/// <summary>Still water on the ground, in SI units.</summary>
internal sealed record WaterLayer(double Depth, double Speed, double Density);

/// <summary>
/// Layers whose Q is the same at all frequencies (Kjartansson, 1979): V(ω) = V₀ cos(πγ/2) (iω/ω₀)^γ,
/// with γ = atan(1/Q)/π.
/// </summary>
/// <param name="Elastic">Its velocities are the phase velocities at the reference frequency.</param>
/// <param name="ShearLoss">γ of S waves in each layer.</param>
/// <param name="CompressionLoss">γ of P waves.</param>
/// <param name="ReferenceFrequency">In Hz.</param>
internal sealed record ViscoelasticGround(
    LayeredModel Elastic, double[] ShearLoss, double[] CompressionLoss, double ReferenceFrequency)
{
    /// <summary>Lower values are more likely to be 1/Q or a damping ratio.</summary>
    private const double LeastQuality = 2;

    public WaterLayer? Water { get; init; }

    /// <summary>Derivatives by Vs are taken with density following Vs to this power.</summary>
    public double DensityPower { get; init; }

    /// <summary>Checks one model, whose first layer is water if its Vs is zero, with a Q for each layer.</summary>
    public static ViscoelasticGround Of(ModelBatch models, double[] qs, double[] qp, double referenceFrequency)
    {
        InputException.Require(models.Count == 1, "Give one model, as arrays of one value a layer.");
        InputException.RequirePositive(referenceFrequency, "frequency");
        var all = new LayeredModel(models.Layers);
        models.ReadWithWater(0, referenceFrequency, all);
        int top = all.HasWater ? 1 : 0;
        double[] Losses(double[] quality, string name)
        {
            InputException.RequireLength(quality.Length, models.Layers, name);
            Array.ForEach(
                quality[top..], q => InputException.RequireWithin(q, LeastQuality, double.PositiveInfinity, name));
            return Array.ConvertAll(quality[top..], LossOf);
        }

        var solid = new LayeredModel(all.Thickness[top..], all.Vp[top..], all.Vs[top..], all.Density[top..]);
        return new ViscoelasticGround(solid, Losses(qs, "qs"), Losses(qp, "qp"), referenceFrequency)
        {
            Water = top > 0 ? new WaterLayer(all.Thickness[0], all.Vp[0], all.Density[0]) : null,
        };
    }

    public static double LossOf(double quality) => Math.Atan(1 / quality) / Math.PI;

    public static double QualityOf(double loss) => 1 / Math.Tan(Math.PI * loss);

    /// <summary>ln(iω/ω₀), from which every layer's dispersion follows.</summary>
    public Complex LogFrequency(Complex omega) =>
        Complex.Log(Complex.ImaginaryOne * omega / (2 * Math.PI * ReferenceFrequency));

    /// <summary>V(ω)²/V₀².</summary>
    public static Complex ModulusFactor(double loss, Complex logFrequency) =>
        Complex.Exp(2 * loss * logFrequency) * (0.5 + (0.5 * Math.Cos(Math.PI * loss)));

    /// <summary>The derivative of ln V(ω) by γ.</summary>
    public static Complex LossSlope(double loss, Complex logFrequency) =>
        logFrequency - (Math.PI / 2 * Math.Tan(Math.PI / 2 * loss));
}
