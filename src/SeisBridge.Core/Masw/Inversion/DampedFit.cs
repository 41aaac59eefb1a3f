using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>Turns parameters, each of unit prior variance, into a layered model.</summary>
internal interface IParameterisation
{
    int Layers { get; }

    int Count { get; }

    void Build(ReadOnlySpan<double> parameters, LayeredModel model);
}

/// <summary>Levenberg–Marquardt on χ² + |parameters − centre|².</summary>
internal sealed class DampedFit(Observations picks, IParameterisation shape)
{
    private const int MostIterations = 30;
    private const int MostRetries = 6;
    private const double LongestStep = 1.5;
    private const double NegligibleGain = 0.05;

    private readonly CurveResponse response = new(picks, shape.Layers);
    private readonly Array2D<double> jacobian = new(shape.Count, picks.Count);
    private readonly BandedCholesky normal = new(shape.Count, shape.Count - 1);
    private readonly double[] residuals = new double[picks.Count];
    private readonly double[] gradient = new double[shape.Count];
    private readonly double[] trial = new double[shape.Count];

    /// <summary>The model of the parameters that were fitted last.</summary>
    public LayeredModel Model { get; } = new(shape.Layers);

    /// <summary>How finely the last fit had to be tuned: −2 log of Occam's factor, by Laplace's approximation.</summary>
    public double Complexity { get; private set; }

    public bool IsGuided => response.IsGuided;

    /// <summary>Improves the parameters in place, and returns their χ².</summary>
    /// <param name="parameters">Where to start.</param>
    /// <param name="centre">Where the damping pulls.</param>
    /// <param name="observed">Log velocities.</param>
    /// <param name="variance">A factor on the picks' variances.</param>
    public double Run(Span<double> parameters, ReadOnlySpan<double> centre, ReadOnlySpan<double> observed, double variance)
    {
        double objective = Objective(parameters, centre, observed, variance), damping = 1;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Differentiate(parameters, centre, variance);
            double lowered = double.NaN;
            for (int retry = 0; retry < MostRetries && !(lowered < objective) && TryStep(parameters, variance, damping); retry++)
            {
                lowered = Objective(trial, centre, observed, variance);
                damping = lowered < objective ? damping / 5 : (damping * 6) + 1;
            }

            if (!(lowered < objective))
            {
                break;
            }

            trial.CopyTo(parameters);
            if (objective - lowered < NegligibleGain + (1e-3 * lowered))
            {
                break;
            }

            objective = lowered;
        }

        Complexity = Math.Pow(TensorPrimitives.Distance<double>(parameters, centre), 2) + (TryStep(parameters, variance, 0) ? normal.LogDeterminant() : double.PositiveInfinity);
        return ChiSquared(parameters, observed);
    }

    public double ChiSquared(ReadOnlySpan<double> parameters, ReadOnlySpan<double> observed)
    {
        shape.Build(parameters, Model);
        return response.Residuals(Model, observed, residuals);
    }

    private double Objective(ReadOnlySpan<double> parameters, ReadOnlySpan<double> centre, ReadOnlySpan<double> observed, double variance) =>
        (ChiSquared(parameters, observed) / variance) + Math.Pow(TensorPrimitives.Distance(parameters, centre), 2);

    private void Differentiate(ReadOnlySpan<double> parameters, ReadOnlySpan<double> centre, double variance)
    {
        response.Linearise(Model);
        parameters.CopyTo(trial);
        for (int j = 0; j < trial.Length; j++)
        {
            trial[j] += Linearisation.Step;
            shape.Build(trial, Model);
            trial[j] = parameters[j];
            response.Derivative(Model, jacobian.Row(j));
            gradient[j] = (TensorPrimitives.Dot<double>(jacobian.Row(j), residuals) / variance) + centre[j] - parameters[j];
        }
    }

    private bool TryStep(ReadOnlySpan<double> parameters, double variance, double damping)
    {
        for (int j = 0; j < trial.Length; j++)
        {
            for (int k = 0; k <= j; k++)
            {
                normal[j, k] = (TensorPrimitives.Dot<double>(jacobian.Row(j), jacobian.Row(k)) / variance) + (j == k ? 1 + damping : 0);
            }
        }

        if (!normal.TryFactor())
        {
            return false;
        }

        gradient.CopyTo(trial, 0);
        normal.Solve(trial);
        double shortened = Math.Min(1, LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(trial)));
        TensorPrimitives.MultiplyAdd(trial, shortened, parameters, trial);
        return double.IsFinite(TensorPrimitives.Sum<double>(trial));
    }
}
