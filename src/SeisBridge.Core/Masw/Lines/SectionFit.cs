using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>Levenberg–Marquardt on all the curves of a line at once. The normal equations are banded, so the cost is linear in its length.</summary>
internal sealed class SectionFit
{
    private const int MostRetries = 6;
    private const double LongestStep = 0.4;

    /// <summary>Residuals beyond this many standard deviations count linearly.</summary>
    private const double Knee = 1.5;

    private readonly IReadOnlyList<Observations> curves;
    private readonly LayeredLine shape;
    private readonly CurveResponse[] responses;
    private readonly double[][] residuals;
    private readonly LayeredModel model;
    private readonly Array2D<double> jacobian;
    private readonly BandedCholesky normal;
    private readonly double[] gradient;

    public SectionFit(IReadOnlyList<Observations> curves, LayeredLine shape)
    {
        (this.curves, this.shape, model) = (curves, shape, new LayeredModel(shape.Layers));
        responses = [.. curves.Select(picks => new CurveResponse(picks, shape.Layers))];
        residuals = [.. curves.Select(picks => new double[picks.Count])];
        jacobian = new Array2D<double>(shape.Count, curves.Max(picks => picks.Count));
        normal = new BandedCholesky(curves.Count * shape.Count, shape.Count);
        gradient = new double[normal.Size];
    }

    /// <summary>Improves the parameters in place, and returns their misfit plus penalty.</summary>
    public double Run(double[] parameters, int iterations, Work work)
    {
        var damped = new BandedCholesky(normal.Size, shape.Count);
        double[] trial = new double[parameters.Length];
        double objective = Objective(parameters), damping = 10;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            work.ThrowIfCancelled();
            Linearise(parameters, 1);
            double lowered = double.NaN;
            for (int retry = 0; retry < MostRetries && !(lowered < objective) && TryStep(parameters, damping, damped, trial); retry++)
            {
                lowered = Objective(trial);
                damping = lowered < objective ? damping / 3 : (damping * 6) + 10;
            }

            if (!(lowered < objective))
            {
                break;
            }

            trial.CopyTo(parameters, 0);
            (double gain, objective) = (objective - lowered, lowered);
            if (gain < (0.002 * curves.Count) + (2e-4 * objective))
            {
                break;
            }
        }

        return objective;
    }

    /// <summary>The factored inverse covariance of the parameters, with the picks' variances multiplied by a factor; null if there is none.</summary>
    public BandedCholesky? Precision(double[] parameters, double variance)
    {
        Objective(parameters);
        Linearise(parameters, variance);
        return normal.TryFactor() ? normal : null;
    }

    private double Objective(double[] parameters)
    {
        var constraints = new Constraints(parameters);
        shape.Constrain(constraints);
        double total = constraints.Total;
        for (int station = 0; station < curves.Count; station++)
        {
            shape.Build(station, parameters.AsSpan(station * shape.Count, shape.Count), model);
            responses[station].Residuals(model, curves[station].LogVelocity, residuals[station]);
            foreach (double residual in residuals[station])
            {
                total += 2 * Knee * (Math.Sqrt((Knee * Knee) + (residual * residual)) - Knee);
            }
        }

        return total;
    }

    /// <summary>Builds the normal equations at the parameters that <see cref="Objective"/> saw last.</summary>
    private void Linearise(double[] parameters, double variance)
    {
        normal.Clear();
        Array.Clear(gradient);
        shape.Constrain(new Constraints(parameters, normal, gradient));
        Span<double> own = stackalloc double[shape.Count];
        for (int station = 0, first = 0; station < curves.Count; station++, first += shape.Count)
        {
            double[] residual = residuals[station];
            double[] weight = Array.ConvertAll(residual, value => Math.Sqrt(Knee / variance / Math.Sqrt((Knee * Knee) + (value * value))));
            TensorPrimitives.Multiply(residual, weight, residual);
            parameters.AsSpan(first, shape.Count).CopyTo(own);
            shape.Build(station, own, model);
            responses[station].Linearise(model);
            for (int j = 0; j < own.Length; j++)
            {
                Span<double> row = jacobian.Row(j)[..residual.Length];
                own[j] += Linearisation.Step;
                shape.Build(station, own, model);
                own[j] = parameters[first + j];
                responses[station].Derivative(model, row);
                TensorPrimitives.Multiply(row, weight, row);
                gradient[first + j] += TensorPrimitives.Dot<double>(row, residual);
                for (int k = 0; k <= j; k++)
                {
                    normal[first + j, first + k] += TensorPrimitives.Dot<double>(row, jacobian.Row(k)[..residual.Length]);
                }
            }
        }
    }

    private bool TryStep(double[] parameters, double damping, BandedCholesky damped, double[] trial)
    {
        damped.CopyFrom(normal, damping);
        if (!damped.TryFactor())
        {
            return false;
        }

        gradient.CopyTo(trial, 0);
        damped.Solve(trial);
        for (int first = 0; first < trial.Length; first += shape.Count)
        {
            Span<double> step = trial.AsSpan(first, shape.Count);
            TensorPrimitives.MultiplyAdd(step, Math.Min(1, LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(step))), parameters.AsSpan(first, shape.Count), step);
        }

        return double.IsFinite(TensorPrimitives.Sum<double>(trial));
    }
}
