using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// First arrivals as direct and head waves in flat layers. A delay common to all is free, since the trigger and
/// the wavelet's onset are not known.
/// </summary>
internal sealed class FirstBreakTerm(ArrivalCurve arrivals, IParameterisation shape) : ITerm
{
    /// <summary>In standard deviations.</summary>
    private const double Knee = 2;

    private readonly LayeredModel model = new(shape.Layers);
    private readonly double[] predicted = new double[arrivals.Offset.Length],
        residuals = new double[arrivals.Offset.Length];
    private readonly Array2D<double> jacobian = new(shape.Count, arrivals.Offset.Length);

    /// <summary>The RMS residual of the last model, in standard deviations.</summary>
    public double Miss => Math.Sqrt(residuals.Average(residual => residual * residual));

    /// <summary>The earliest time at each offset, in s.</summary>
    public static void Times(LayeredModel model, double[] offsets, Span<double> times)
    {
        times.Fill(double.PositiveInfinity);
        double fastest = 0;
        for (int layer = 0; layer < model.Layers; layer++)
        {
            if (model.Vp[layer] > fastest)
            {
                double slowness = 1 / (fastest = model.Vp[layer]), intercept = 0;
                for (int i = 0; i < layer; i++)
                {
                    intercept += 2 * model.Thickness[i] * Math.Sqrt(
                        (1 / (model.Vp[i] * model.Vp[i])) - (slowness * slowness));
                }

                for (int j = 0; j < offsets.Length; j++)
                {
                    times[j] = Math.Min(times[j], intercept + (slowness * offsets[j]));
                }
            }
        }
    }

    public double Misfit(double[] parameters)
    {
        Predict(parameters, predicted);
        arrivals.Time.CopyTo(residuals, 0);
        Standardise(residuals);
        System.Numerics.Tensors.TensorPrimitives.Subtract(residuals, predicted, residuals);
        return residuals.Sum(residual => Cauchy.Cost(residual, Knee));
    }

    public void Linearise(double[] parameters, NormalEquations equations)
    {
        double[] trial = [.. parameters];
        for (int j = 0; j < trial.Length; j++)
        {
            Span<double> row = jacobian.Row(j);
            trial[j] += Linearisation.Step;
            Predict(trial, row);
            trial[j] = parameters[j];
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = (row[i] - predicted[i]) / Linearisation.Step;
            }
        }

        equations.AddSquares(jacobian, residuals, residual => Cauchy.Weight(residual, Knee));
    }

    private void Predict(double[] parameters, Span<double> times)
    {
        shape.Build(parameters, model);
        Times(model, arrivals.Offset, times);
        Standardise(times);
    }

    /// <summary>Takes out the weighted mean, and divides by the errors.</summary>
    private void Standardise(Span<double> times)
    {
        double sum = 0, total = 0;
        for (int i = 0; i < times.Length; i++)
        {
            double weight = 1 / (arrivals.Error[i] * arrivals.Error[i]);
            (sum, total) = (sum + (weight * times[i]), total + weight);
        }

        for (int i = 0; i < times.Length; i++)
        {
            times[i] = (times[i] - (sum / total)) / arrivals.Error[i];
        }
    }
}
