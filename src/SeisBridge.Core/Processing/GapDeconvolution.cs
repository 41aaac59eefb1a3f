using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Processing;

public sealed record DeconvolutionOptions
{
    /// <summary>The length of the prediction filter in s; a fifth of the trace by default.</summary>
    public double? Length { get; init; }

    /// <summary>The share by which the autocorrelation's peak is raised.</summary>
    public double WhiteNoise { get; init; } = 0.001;
}

/// <summary>Subtracts from each trace what can be predicted from samples at least a gap earlier (Peacock and Treitel 1969).</summary>
public static class GapDeconvolution
{
    /// <summary>The filter is designed between start and end. A gap of NaN stands for the second zero crossing of the trace's autocorrelation.</summary>
    public static DeconvolutionOptions Apply(Traces traces, double[] gap, double[] start, double[] end, DeconvolutionOptions options, Array2D<float> result, Work work)
    {
        double duration = traces.Samples * traces.Dt, length = options.Length ?? Math.Max(traces.Dt, duration / 5);
        InputException.RequireWithin(length, traces.Dt, duration, "length");
        InputException.RequireWithin(options.WhiteNoise, 1e-9, 1, "white_noise");
        Array.ForEach(gap, value => InputException.RequireWithin(double.IsNaN(value) ? traces.Dt : value, traces.Dt * (1 - 1e-6), duration, "gap"));
        int taps = (int)Math.Round(length / traces.Dt);
        traces.ForEach(work, () => (Fourier: new RealFourier(2 * traces.Samples), Lags: new double[(2 * traces.Samples) + 1]), (trace, scratch) =>
        {
            Span<float> from = traces.Data.Row(trace), to = result.Row(trace);
            from.CopyTo(to);
            Autocorrelate(traces.Between(trace, start[trace], end[trace]), scratch.Fourier, scratch.Lags.AsSpan(0, traces.Samples));
            if (scratch.Lags[0] > 0)
            {
                int distance = double.IsNaN(gap[trace]) ? SecondZero(scratch.Lags.AsSpan(0, traces.Samples)) : (int)Math.Round(gap[trace] / traces.Dt);
                scratch.Lags[0] *= 1 + options.WhiteNoise;
                double[] filter = Levinson(scratch.Lags.AsSpan(0, taps), scratch.Lags.AsSpan(distance, taps));
                for (int lag = distance; lag < Math.Min(to.Length, distance + taps); lag++)
                {
                    TensorPrimitives.MultiplyAdd(from[..^lag], (float)-filter[lag - distance], to[lag..], to[lag..]);
                }
            }
        });
        return options with { Length = length };
    }

    /// <summary>Solves the symmetric Toeplitz system that has this first row.</summary>
    private static double[] Levinson(ReadOnlySpan<double> row, ReadOnlySpan<double> right)
    {
        int count = row.Length;
        double[] solution = new double[count], forward = new double[count], backward = new double[count], lagsReversed = row.ToArray();
        Array.Reverse(lagsReversed);
        (forward[0], solution[0]) = (1, right[0] / row[0]);
        double error = row[0];
        for (int size = 2; size <= count; size++)
        {
            ReadOnlySpan<double> lastRow = lagsReversed.AsSpan(count - size);
            Span<double> predictor = forward.AsSpan(0, size), mirrored = backward.AsSpan(0, size), known = solution.AsSpan(0, size);
            double reflection = -TensorPrimitives.Dot(lastRow, predictor) / error;
            Mirror(predictor, mirrored);
            TensorPrimitives.MultiplyAdd<double>(mirrored, reflection, predictor, predictor);
            error *= 1 - (reflection * reflection);
            Mirror(predictor, mirrored);
            TensorPrimitives.MultiplyAdd<double>(mirrored, (right[size - 1] - TensorPrimitives.Dot(lastRow, known)) / error, known, known);
        }

        return solution;
    }

    private static void Mirror(ReadOnlySpan<double> values, Span<double> mirrored)
    {
        values.CopyTo(mirrored);
        mirrored.Reverse();
    }

    private static void Autocorrelate(ReadOnlySpan<float> samples, RealFourier fourier, Span<double> lags)
    {
        foreach (ref Complex value in fourier.Forward(samples))
        {
            value *= Complex.Conjugate(value);
        }

        fourier.Inverse()[..lags.Length].CopyTo(lags);
    }

    private static int SecondZero(ReadOnlySpan<double> lags)
    {
        int lag = 1;
        for (int crossings = 0; lag < lags.Length; lag++)
        {
            if (lags[lag] < 0 != lags[lag - 1] < 0 && ++crossings == 2)
            {
                break;
            }
        }

        return lag;
    }
}
