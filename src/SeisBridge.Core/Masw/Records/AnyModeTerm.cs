using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// Asks for some mode near each confident pick, whichever it is. It keeps a fit from trading a clear ridge for
/// a loud one. A pick that no mode comes near costs only the logarithm of its miss.
/// </summary>
internal sealed class AnyModeTerm : ITerm
{
    private const int Modes = 3, MostPicks = 12;

    /// <summary>Relative: vaguer picks are in the near field, and attenuation alone shifts any by the lesser.</summary>
    private const double MostUncertainty = 0.04, LeastUncertainty = 0.02;

    /// <summary>In standard deviations.</summary>
    private const double Knee = 2;

    private readonly IParameterisation shape;
    private readonly LayeredModel model;
    private readonly double[] observed, residuals, scratch;
    private readonly CurveResponse[] responses;
    private readonly int[] nearest;
    private readonly Array2D<double> jacobian;

    /// <param name="picks">From <see cref="Confident"/>.</param>
    public AnyModeTerm(ObservedMode picks, IParameterisation shape, Work work)
    {
        (this.shape, model, observed) = (shape, new LayeredModel(shape.Layers), new Observations([picks]).LogVelocity);
        responses = [.. Enumerable.Range(0, Modes)
            .Select(mode => new CurveResponse(new Observations([picks with { Mode = mode }]), shape.Layers, work))];
        (residuals, scratch, nearest) =
            (new double[observed.Length], new double[observed.Length], new int[observed.Length]);
        jacobian = new Array2D<double>(shape.Count, observed.Length);
    }

    /// <summary>
    /// A few of the sharpest picks, about as many as have independent errors; null if too few are sharp.
    /// </summary>
    public static ObservedMode? Confident(ObservedMode picks)
    {
        bool IsSharp(int i) => picks.Uncertainty[i] <= MostUncertainty * picks.Velocity[i];
        List<int> sharp = Sampling.Spaced([.. Enumerable.Range(0, picks.Velocity.Length).Where(IsSharp)], MostPicks);
        return sharp.Count < CurveInversion.FewestPicks ? null : picks with
        {
            Frequency = [.. sharp.Select(i => picks.Frequency[i])],
            Velocity = [.. sharp.Select(i => picks.Velocity[i])],
            Uncertainty = [.. sharp.Select(i => Math.Max(picks.Uncertainty[i], LeastUncertainty * picks.Velocity[i]))],
        };
    }

    public double Misfit(double[] parameters)
    {
        shape.Build(parameters, model);
        responses[0].Residuals(model, observed, residuals);
        Array.Clear(nearest);

        // A higher mode can only help picks that are too fast for the one below.
        for (int mode = 1; mode < Modes && TensorPrimitives.Max<double>(mode == 1 ? residuals : scratch) > Knee; mode++)
        {
            responses[mode].Residuals(model, observed, scratch);
            for (int i = 0; i < scratch.Length; i++)
            {
                if (Math.Abs(scratch[i]) < Math.Abs(residuals[i]))
                {
                    (residuals[i], nearest[i]) = (scratch[i], mode);
                }
            }
        }

        return residuals.Sum(residual => Cauchy.Cost(residual, Knee));
    }

    public void Linearise(double[] parameters, NormalEquations equations)
    {
        int[] used = [.. nearest.Distinct()];
        Array.ForEach(used, mode => responses[mode].Linearise(model));
        double[] trial = [.. parameters];
        for (int j = 0; j < trial.Length; j++)
        {
            trial[j] += Linearisation.Step;
            shape.Build(trial, model);
            trial[j] = parameters[j];
            Span<double> row = jacobian.Row(j);
            foreach (int mode in used)
            {
                responses[mode].Derivative(model, scratch);
                for (int i = 0; i < row.Length; i++)
                {
                    row[i] = nearest[i] == mode ? scratch[i] : row[i];
                }
            }
        }

        equations.AddSquares(jacobian, residuals, residual => Cauchy.Weight(residual, Knee));
    }
}
