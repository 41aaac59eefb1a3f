using System.Numerics.Tensors;

namespace SeisBridge.Inversion;

/// <summary>A part of a misfit, in units of χ², whose model has too many values for normal equations.</summary>
internal interface IGradientTerm
{
    /// <summary>Returns the misfit, and adds its derivatives to the gradient.</summary>
    double Evaluate(double[] model, double[] gradient);
}

/// <summary>Turns unknowns, each of which the prior expects to be 0 ± 1, into a model.</summary>
internal interface IModelMap
{
    int Unknowns { get; }

    double[] Build(double[] unknowns);

    /// <summary>From a gradient by the model that was built last to a new one by the unknowns.</summary>
    double[] Pull(double[] gradient);
}

/// <summary>L-BFGS (Nocedal, 1980) on a sum of terms and the squares of the unknowns, from zero.</summary>
internal static class QuasiNewton
{
    private const int Memory = 12;

    /// <summary>A step must gain this share of what its slope promised.</summary>
    private const double SufficientGain = 1e-4;

    /// <summary>It stops when so many steps in a row have gained little.</summary>
    private const int IdleSteps = 3;

    /// <param name="evaluations">The most that it may use; each is a step of progress.</param>
    /// <param name="firstStep">The largest change of any unknown in the first step.</param>
    /// <param name="negligibleGain">In χ² a step.</param>
    /// <returns>The best model, and the misfit of its terms.</returns>
    public static (double[] Model, double Misfit) Run(
        IModelMap map, IGradientTerm[] terms, int evaluations, double firstStep, double negligibleGain, Work work)
    {
        int used = 0;
        double[]? byModel = null;
        Point Evaluate(double[] unknowns)
        {
            double[] model = map.Build(unknowns);
            Array.Clear(byModel ??= new double[model.Length]);
            double misfit = terms.Sum(term => term.Evaluate(model, byModel));
            double[] gradient = map.Pull(byModel);
            TensorPrimitives.MultiplyAdd<double>(unknowns, 2, gradient, gradient);
            used++;
            work.Advance();
            return new(unknowns, model, gradient, misfit, misfit + Dot(unknowns, unknowns));
        }

        Point best = Evaluate(new double[map.Unknowns]);
        List<(double[] Step, double[] Turn)> history = [];
        double length = 1;
        for (int idle = 0; used < evaluations && idle < IdleSteps;)
        {
            double[] direction = Direction(best.Gradient, history, firstStep);
            double slope = Dot(direction, best.Gradient);
            if (!(slope < 0))
            {
                break;
            }

            Point trial = Evaluate(Sum(best.Unknowns, length, direction));
            double gain = best.Total - trial.Total;
            double[] step = Sum(trial.Unknowns, -1, best.Unknowns), turn = Sum(trial.Gradient, -1, best.Gradient);
            bool isCurved = Dot(step, turn) > 0;
            if (!(gain > -SufficientGain * slope * length))
            {
                double least = slope * length / (2 * (gain + (slope * length)));
                length *= least > 0 ? Math.Clamp(least, 0.1, 0.5) : 0.1;
                continue;
            }

            history = isCurved ? [.. history.TakeLast(Memory - 1), (step, turn)] : history;
            (best, length, idle) = (trial, isCurved ? 1 : 2 * length, gain < negligibleGain ? idle + 1 : 0);
        }

        work.Advance(evaluations - used);
        return (best.Model, best.Misfit);
    }

    private static double[] Direction(double[] gradient, List<(double[] Step, double[] Turn)> history, double firstStep)
    {
        double[] direction = Array.ConvertAll(gradient, value => -value), shares = new double[history.Count];
        for (int i = history.Count - 1; i >= 0; i--)
        {
            (double[] step, double[] turn) = history[i];
            shares[i] = Dot(step, direction) / Dot(step, turn);
            TensorPrimitives.MultiplyAdd(turn, -shares[i], direction, direction);
        }

        double scale = history is [.., var (last, change)]
            ? Dot(last, change) / Dot(change, change)
            : firstStep / Math.Abs(TensorPrimitives.MaxMagnitude<double>(gradient));
        TensorPrimitives.Multiply(direction, scale, direction);
        foreach ((int i, (double[] step, double[] turn)) in history.Index())
        {
            TensorPrimitives.MultiplyAdd(
                step, shares[i] - (Dot(turn, direction) / Dot(step, turn)), direction, direction);
        }

        return direction;
    }

    private static double Dot(double[] a, double[] b) => TensorPrimitives.Dot<double>(a, b);

    private static double[] Sum(double[] a, double factor, double[] b)
    {
        double[] sum = new double[a.Length];
        TensorPrimitives.MultiplyAdd(b, factor, a, sum);
        return sum;
    }

    private sealed record Point(double[] Unknowns, double[] Model, double[] Gradient, double Misfit, double Total);
}
