using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Inversion;

/// <summary>How a <see cref="DampedDescent"/> steps and when it stops, in the units of its unknowns.</summary>
/// <param name="Damping">At the start, and the least that follows a failed step.</param>
/// <param name="Relief">What a good step divides the damping by.</param>
/// <param name="LongestStep">Of any one unknown; a longer step is shortened as a whole.</param>
/// <param name="NegligibleGain">A step is the last if it gains less than this plus a share of the misfit.</param>
/// <param name="NegligibleShare">That share.</param>
internal sealed record StepRule(
    double Damping, double Relief, double LongestStep, double NegligibleGain, double NegligibleShare)
{
    /// <summary>If set, each run of this many unknowns is shortened by itself.</summary>
    public int? Block { get; init; }
}

/// <summary>Levenberg–Marquardt on a sum of terms. One instance serves one thread.</summary>
internal sealed class DampedDescent(ITerm[] terms, int size, int bandwidth, StepRule rule)
{
    private const int MostRetries = 6;

    /// <summary>What a failed step multiplies the damping by.</summary>
    private const double Caution = 6;

    private readonly NormalEquations equations = new(size, bandwidth);
    private readonly BandedCholesky damped = new(size, bandwidth);
    private readonly double[] trial = new double[size];

    public double Misfit(double[] parameters)
    {
        double total = 0;
        foreach (ITerm term in terms)
        {
            total += term.Misfit(parameters);
        }

        return total;
    }

    /// <summary>Improves the parameters in place, and returns their misfit.</summary>
    public double Run(double[] parameters, int iterations, Work work)
    {
        double misfit = Misfit(parameters), damping = rule.Damping;
        for (int iteration = 0; iteration < iterations; iteration++)
        {
            work.ThrowIfCancelled();
            Linearise(parameters);
            double lowered = double.NaN;
            for (int retry = 0; retry < MostRetries && !(lowered < misfit); retry++)
            {
                lowered = TryStep(parameters, damping) ? Misfit(trial) : double.NaN;
                damping = lowered < misfit ? damping / rule.Relief : (damping * Caution) + rule.Damping;
            }

            if (!(lowered < misfit))
            {
                break;
            }

            trial.CopyTo(parameters, 0);
            (double gain, misfit) = (misfit - lowered, lowered);
            if (gain < rule.NegligibleGain + (rule.NegligibleShare * misfit))
            {
                break;
            }
        }

        return misfit;
    }

    /// <summary>The factored inverse covariance where the last step began; null if there is none.</summary>
    public BandedCholesky? LastPrecision() => TryFactor(0) ? damped : null;

    /// <summary>The same at given parameters.</summary>
    public BandedCholesky? Precision(double[] parameters)
    {
        Misfit(parameters);
        Linearise(parameters);
        return LastPrecision();
    }

    private void Linearise(double[] parameters)
    {
        equations.Clear();
        foreach (ITerm term in terms)
        {
            term.Linearise(parameters, equations);
        }
    }

    private bool TryFactor(double damping)
    {
        damped.CopyFrom(equations.Matrix, damping);
        return damped.TryFactor();
    }

    private bool TryStep(double[] parameters, double damping)
    {
        if (!TryFactor(damping))
        {
            return false;
        }

        equations.Descent.CopyTo(trial, 0);
        damped.Solve(trial);
        for (int first = 0, block = rule.Block ?? size; first < size; first += block)
        {
            Span<double> step = trial.AsSpan(first, block);
            double shortened = Math.Min(1, rule.LongestStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(step)));
            TensorPrimitives.MultiplyAdd(step, shortened, parameters.AsSpan(first, block), step);
        }

        return double.IsFinite(TensorPrimitives.Sum<double>(trial));
    }
}
