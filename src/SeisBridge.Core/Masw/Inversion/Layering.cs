using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.RockPhysics;

namespace SeisBridge.Masw.Inversion;

/// <summary>
/// A family of models with one number of layers. Its parameters, each standard normal beforehand, are the
/// Vs under any cover, the step of log Vs at each interface, the depth of each free interface, and then Poisson's
/// ratios.
/// </summary>
internal sealed record Layering : IParameterisation
{
    public const double TopSpread = 0.3;
    public const double DepthSpread = 0.35;

    /// <summary>Of log Vs: from peat to hard rock.</summary>
    private const double LargestStep = 3;

    public required Prior Prior { get; init; }

    /// <summary>Of the interfaces that the picks or the caller place. The fixed ones come first.</summary>
    public required double[] Depths { get; init; }

    public required int FixedInterfaces { get; init; }

    /// <summary>More interfaces, whose steps follow those of the others among the parameters.</summary>
    public required UnseenInterface[] Unseen { get; init; }

    /// <summary>The standard normal value behind each layer's Poisson's ratio.</summary>
    public required double[] PoissonScores { get; init; }

    /// <summary>The first layer that is taken as saturated although no water table is known.</summary>
    public required int FirstWetLayer { get; init; }

    public required bool Reversals { get; init; }

    /// <summary>The spread of the log of the steps: wide for a few jumps, narrow for a gradient.</summary>
    public required double Blockiness { get; init; }

    public int Layers => FirstUnseenParameter + Unseen.Length;

    public int FirstUnseenParameter => 1 + Depths.Length;

    public int FreeInterfaces => Depths.Length - FixedInterfaces;

    public int FirstDepthParameter => Layers;

    /// <summary>One mode cannot tell Poisson's ratio from Vs, so it is fitted only to several.</summary>
    public int Count => Layers + FreeInterfaces + (Prior.FitsPoisson ? Layers : 0);

    private double TypicalStep => Prior.TotalRise / Depths.Length;

    public void Build(ReadOnlySpan<double> parameters, LayeredModel model)
    {
        Span<double> depths = stackalloc double[Layers - 1], steps = stackalloc double[Layers - 1];
        double top = 0, logVs = TopSpread * parameters[0];
        for (int i = 0; i < depths.Length; i++)
        {
            (double depth, double step) = Interface(i, parameters);
            logVs -= i >= Depths.Length && Unseen[i - Depths.Length].IsCover ? step : 0;
            int place = i;
            for (; place > 0 && depths[place - 1] > depth; place--)
            {
                (depths[place], steps[place]) = (depths[place - 1], steps[place - 1]);
            }

            (depths[place], steps[place]) = (depth, step);
        }

        for (int i = 0; i < Layers; i++)
        {
            double? thickness = i < depths.Length ? Math.Max(depths[i] - top, 2e-3 * depths[i]) : null;
            double vs = Math.Clamp(Prior.TopVs * Math.Exp(logVs), Prior.LeastVs, Prior.MostVs);
            double score = PoissonScores[i] + (Prior.FitsPoisson ? parameters[Layers + FreeInterfaces + i] : 0);
            (model.Vs[i], model.Vp[i], model.Density[i]) = (vs, Vp(i, top, thickness, vs, score), Prior.Options.Density);
            if (thickness is { } h)
            {
                (model.Thickness[i], top, logVs) = (h, top + h, logVs + steps[i]);
            }
        }
    }

    /// <summary>The parameter that gives a step of log Vs, or the nearest plausible one.</summary>
    public double ParameterOfStep(double step) => Reversals
        ? Math.Asinh((step - (0.7 * TypicalStep)) / (0.12 + (0.5 * TypicalStep))) / 0.8
        : Math.Max(-1, (Math.Log(Math.Max(step, 1e-6) / TypicalStep) / Blockiness) + (Blockiness / 2));

    private (double Depth, double Step) Interface(int i, ReadOnlySpan<double> parameters)
    {
        if (i >= Depths.Length)
        {
            UnseenInterface unseen = Unseen[i - Depths.Length];
            return (unseen.Depth, Math.Min(LargestStep, unseen.Step(parameters[1 + i], Reversals)));
        }

        double shift = i < FixedInterfaces ? 0 : DepthSpread * parameters[FirstDepthParameter + i - FixedInterfaces];
        return (Depths[i] * Math.Exp(shift), Step(parameters[1 + i]));
    }

    private double Step(double parameter) => Math.Min(LargestStep, Reversals
        ? (0.7 * TypicalStep) + ((0.12 + (0.5 * TypicalStep)) * Math.Sinh(0.8 * parameter))
        : TypicalStep * Math.Exp(Blockiness * (parameter - (Blockiness / 2))));

    private double Vp(int layer, double top, double? thickness, double vs, double score)
    {
        if (Prior.KnownVp is { } known)
        {
            return Math.Max(known.InLayer(top, thickness), GroundOptions.LeastVpOverVs * vs);
        }

        double vp = vs * Prior.Options.VpOverVs(score);
        return top >= (Prior.Options.WaterTable * (1 - 1e-9)) ? Math.Max(vp, GroundOptions.WaterVp)
            : layer >= FirstWetLayer ? Math.Clamp(GroundOptions.WaterVp, vp, Math.Max(vp, vs * PoissonRatio.ToVpOverVs(Prior.Options.MostPoisson)))
            : vp;
    }
}
