using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>Filters that make no false onset, and the test that a trace holds a shot.</summary>
internal static class OnsetFilters
{
    /// <summary>As a share of the arrivals' frequency: low enough to leave their first swing its shape.</summary>
    private const double DriftCorner = 0.15;

    /// <summary>The periods that give the level at which a trace starts, before even a near arrival.</summary>
    private const double OpeningPeriods = 0.1;

    /// <summary>In the last eighth of a trace, steady noise spans about 0.8 of its whole range.</summary>
    private const double DeadShare = 0.4;
    private const int Tails = 8;

    private const double GaussianWidths = 3;

    /// <summary>As a shot does, and noise does not.</summary>
    public static bool DiesAway(ReadOnlySpan<float> samples) =>
        Range(samples[^(samples.Length / Tails)..]) < DeadShare * Range(samples);

    public static double Range(ReadOnlySpan<float> samples) =>
        (double)TensorPrimitives.Max(samples) - TensorPrimitives.Min(samples);

    /// <summary>A causal high-pass filter, which moves no onset.</summary>
    public static double[] WithoutDrift(ReadOnlySpan<float> samples, double periodsPerSample)
    {
        double[] result = new double[samples.Length];
        double rate = 1 - Math.Exp(-2 * Math.PI * DriftCorner * periodsPerSample);
        int opening = (int)Math.Clamp(OpeningPeriods / periodsPerSample, 1, samples.Length);
        double drift = Robust.Median(samples[..opening].ToArray().Select(value => (double)value));
        for (int i = 0; i < samples.Length; i++)
        {
            drift += rate * (samples[i] - drift);
            result[i] = samples[i] - drift;
        }

        return result;
    }

    /// <summary>A Gaussian has no side lobes to be taken for an arrival.</summary>
    public static double[] Smoothed(double[] values, double width)
    {
        int half = (int)Math.Min(GaussianWidths * width, values.Length);
        double[] kernel =
            [.. Enumerable.Range(-half, (2 * half) + 1).Select(i => Math.Exp(-0.5 * i * i / (width * width)))];
        double[] result = new double[values.Length], padded = new double[values.Length + (2 * half)];
        values.CopyTo(padded, half);
        for (int i = 0; i < kernel.Length; i++)
        {
            TensorPrimitives.MultiplyAdd<double>(padded.AsSpan(i, values.Length), kernel[i], result, result);
        }

        TensorPrimitives.Divide(result, TensorPrimitives.Sum<double>(kernel), result);
        return result;
    }
}
