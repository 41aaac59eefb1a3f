using System.Numerics.Tensors;

namespace SeisBridge.Refraction;

/// <summary>Measurements on a short stretch of a trace.</summary>
internal static class ArrivalWindow
{
    /// <summary>The dominant frequency, from the lag at which the autocorrelation first falls to zero; NaN if blank.</summary>
    public static double Frequency(ReadOnlySpan<float> samples, double dt)
    {
        double[] values = new double[samples.Length];
        TensorPrimitives.ConvertChecked(samples, values.AsSpan());
        TensorPrimitives.Subtract(values, values.Average(), values);
        double last = TensorPrimitives.SumOfSquares<double>(values);
        for (int lag = 1; lag < values.Length && last > 0; lag++)
        {
            double next = TensorPrimitives.Dot<double>(values.AsSpan(lag), values.AsSpan(0, values.Length - lag));
            if (next <= 0)
            {
                return 1 / (4 * dt * (lag - 1 + (last / (last - next))));
            }

            last = next;
        }

        return double.NaN;
    }
}
