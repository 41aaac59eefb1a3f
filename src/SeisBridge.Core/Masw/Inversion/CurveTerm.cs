using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>Picks of numbered modes, as a term of an inversion.</summary>
/// <param name="picks">What is fitted.</param>
/// <param name="shape">The ground under them.</param>
/// <param name="work">Cancels it.</param>
/// <param name="first">Where that ground's unknowns start among all.</param>
internal sealed class CurveTerm(Observations picks, IParameterisation shape, Work work, int first = 0) : ITerm
{
    private readonly CurveResponse response = new(picks, shape.Layers, work);
    private readonly Array2D<double> jacobian = new(shape.Count, picks.Count);
    private readonly double[] residuals = new double[picks.Count];

    /// <summary>The model of the parameters that <see cref="Misfit"/> saw last, until it is linearised.</summary>
    public LayeredModel Model { get; } = new(shape.Layers);

    public bool IsGuided => response.IsGuided;

    /// <summary>Log velocities.</summary>
    public double[] Observed { get; set; } = picks.LogVelocity;

    /// <summary>A factor on the picks' variances.</summary>
    public double Variance { get; set; } = 1;

    /// <summary>If set, residuals beyond this many standard deviations count linearly.</summary>
    public double? Knee { get; init; }

    public double Misfit(double[] parameters)
    {
        shape.Build(parameters.AsSpan(first, shape.Count), Model);
        double total = response.Residuals(Model, Observed, residuals);
        if (Knee is { } knee)
        {
            total = 0;
            foreach (double residual in residuals)
            {
                total += 2 * knee * (Math.Sqrt((knee * knee) + (residual * residual)) - knee);
            }
        }

        return total / Variance;
    }

    public void Linearise(double[] parameters, NormalEquations equations)
    {
        Span<double> own = stackalloc double[shape.Count];
        parameters.AsSpan(first, shape.Count).CopyTo(own);
        response.Linearise(Model);
        for (int j = 0; j < own.Length; j++)
        {
            own[j] += Linearisation.Step;
            shape.Build(own, Model);
            own[j] = parameters[first + j];
            response.Derivative(Model, jacobian.Row(j));
        }

        if (Knee is { } knee)
        {
            equations.AddSquares(
                jacobian, residuals, r => knee / Math.Sqrt((knee * knee) + (r * r)), 1 / Variance, first);
        }
        else
        {
            equations.AddSquares(jacobian, residuals, 1 / Variance, first);
        }
    }
}
