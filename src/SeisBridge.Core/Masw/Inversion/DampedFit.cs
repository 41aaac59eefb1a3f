using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Inversion;

namespace SeisBridge.Masw.Inversion;

/// <summary>Minimises the picks' χ² + |parameters − centre|², for parameters of unit prior variance.</summary>
internal sealed class DampedFit(Observations picks, IParameterisation shape, Work work)
{
    private const int MostIterations = 30;

    private static readonly StepRule Rule =
        new(Damping: 1, Relief: 5, LongestStep: 1.5, NegligibleGain: 0.05, NegligibleShare: 1e-3);

    private readonly CurveTerm curve = new(picks, shape, work);
    private readonly ResonanceTerm? peak = picks.Peak is { } given ? new(given, shape) : null;

    /// <summary>The model of the parameters that were fitted last.</summary>
    public LayeredModel Model => curve.Model;

    /// <summary>How finely the last fit had to be tuned: −2 log of Occam's factor, by Laplace's approximation.</summary>
    public double Complexity { get; private set; }

    public bool IsGuided => curve.IsGuided;

    /// <summary>Improves the parameters in place, and returns their χ².</summary>
    /// <param name="parameters">Where to start.</param>
    /// <param name="centre">Where the damping pulls.</param>
    /// <param name="observed">Log velocities.</param>
    /// <param name="variance">A factor on the picks' variances.</param>
    /// <param name="peakError">Added to any H/V peak, in its deviations.</param>
    public double Run(double[] parameters, double[] centre, double[] observed, double variance, double peakError = 0)
    {
        (curve.Observed, curve.Variance) = (observed, variance);
        peak?.Error = peakError;
        var prior = new ConstraintPenalty(constraints =>
        {
            for (int i = 0; i < centre.Length; i++)
            {
                constraints.Near(i, centre[i], 1);
            }
        });
        var descent = new DampedDescent(
            peak is null ? [curve, prior] : [curve, peak, prior], shape.Count, shape.Count - 1, Rule);
        descent.Run(parameters, MostIterations, work);
        Complexity = Math.Pow(TensorPrimitives.Distance<double>(parameters, centre), 2)
            + (descent.LastPrecision()?.LogDeterminant() ?? double.PositiveInfinity);
        return ChiSquared(parameters, observed);
    }

    public double ChiSquared(double[] parameters, double[] observed)
    {
        (curve.Observed, curve.Variance) = (observed, 1);
        peak?.Error = 0;
        return curve.Misfit(parameters) + (peak?.Misfit(parameters) ?? 0);
    }
}
