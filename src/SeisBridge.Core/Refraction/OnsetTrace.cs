using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>The early part of one trace, filtered and resampled to a fixed number of steps a period.</summary>
internal sealed class OnsetTrace
{
    public const int Steps = 40;
    private const double AirVelocity = 340;
    private const double Fastest = 7000;
    private const double LiveOverNoise = 3.5;
    private const double MemoryPeriods = 4;
    private const double SmoothingPeriods = 0.05;
    private const double NoisePeriods = 3;
    private const double SignalOverNoise = 2.5;
    private const double SignalOverPeak = 0.004;
    private const double FootShare = 0.11;

    /// <summary>As a share of the arrivals' frequency.</summary>
    private const double DriftCorner = 0.15;

    private readonly int earliest;
    private readonly double[] envelope;
    private readonly double[] airWave;

    /// <param name="first">The time of the first step, which may precede the record.</param>
    public OnsetTrace(ReadOnlySpan<float> samples, double dt, double delay, double distance, double period, double first, int count)
    {
        (Start, Step) = (first, period / Steps);
        Values = new double[count];
        (envelope, airWave) = (new double[count], new double[count]);
        First = (int)Math.Clamp(Math.Ceiling((delay - first) / Step), 0, count);
        End = (int)Math.Clamp(Math.Floor((delay + ((samples.Length - 1) * dt) - first) / Step) + 1, First, count);
        double[] raw = WithoutDrift(samples[..(int)Math.Clamp(((TimeOf(End) + period - delay) / dt) + 1, 1, samples.Length)], dt / period);
        double[] smooth = Smoothed(raw, SmoothingPeriods * period / dt), rest = [.. raw.Zip(smooth, (a, b) => (a - b) * (a - b))];
        rest = Smoothed(rest, 0.06 * period / dt);
        for (int k = First; k < End; k++)
        {
            double at = (TimeOf(k) - delay) / dt, late = (TimeOf(k) - (distance / AirVelocity)) / (period + (0.2 * distance / AirVelocity));
            Values[k] = At(smooth, at);

            // What the smoothing removed says how much of a high-pitched air wave it let through.
            airWave[k] = late is > -0.3 and < 1 ? Math.Sqrt(At(rest, at)) : 0;
        }

        for (int k = First; k < End; k++)
        {
            double slope = k > First ? (Values[k] - Values[k - 1]) * Steps / (2 * Math.PI) : 0;
            envelope[k] = Math.Sqrt((Values[k] * Values[k]) + (0.5 * slope * slope));
        }

        Peak = End > First ? TensorPrimitives.Max<double>(envelope) : 0;
        Noise = Peak > 0 ? Robust.Quantile(envelope[First..(Array.IndexOf(envelope, Peak) + 1)], 0.15) * 1.5 : 0;

        // Close to the source, a record without a pre-trigger holds too little noise to measure.
        Noise = StrongOnset < First + Steps && DiesAway(samples) ? Math.Min(Noise, 0.02 * Peak) : Noise;
        IsTransient = Peak > 0 && (DiesAway(samples) || Peak > 10 * Robust.Quantile(envelope[First..End], 0.25));
        earliest = (int)(distance / Fastest / Step);
    }

    public double[] Values { get; }

    public double Start { get; }

    public double Step { get; }

    /// <summary>The steps from First up to End are recorded.</summary>
    public int First { get; }

    public int End { get; }

    public double Peak { get; }

    /// <summary>The typical envelope before the first arrival.</summary>
    public double Noise { get; private set; }

    /// <summary>Whether the trace as a whole is plainly more than steady noise.</summary>
    public bool IsTransient { get; }

    /// <summary>Set on a channel so much weaker than its neighbours that it can hold only crosstalk.</summary>
    public bool IsMute { get; set; }

    /// <summary>Whether anything stands out from the noise, as it does not on a dead or unplugged channel.</summary>
    public bool IsLive => !IsMute && End - First > Steps && Peak > LiveOverNoise * Noise;

    /// <summary>The first step at which the trace is plainly in motion.</summary>
    public int StrongOnset => Array.FindIndex(envelope, value => value > 0.3 * Peak);

    public double TimeOf(double step) => Start + (step * Step);

    public double StepOf(double time) => (time - Start) / Step;

    public double At(double step) => At(Values, step);

    public void MeasureNoiseBefore(int onset, bool mayFall = true)
    {
        int end = Math.Min(End, onset - (Steps / 4));
        if (end - First >= Steps / 2)
        {
            Noise = Math.Max(mayFall ? 0 : Noise, Robust.Median(envelope[Math.Max(First, end - (int)(NoisePeriods * Steps))..end]));
        }
    }

    /// <summary>
    /// For each step, from −1 to 1: how much of the next period is signal, less how much signal came before. Signal
    /// counts the same however strong it is, so the ground roll cannot outbid a faint first arrival.
    /// </summary>
    public float[] Evidence(int origin)
    {
        int count = Values.Length;
        double threshold = Math.Max(SignalOverNoise * Noise, SignalOverPeak * Peak);
        double[] sums = new double[count + 1];
        float[] evidence = new float[count];
        for (int k = 0; k < count && IsLive; k++)
        {
            double ratio = envelope[k] / (threshold + airWave[k]);
            sums[k + 1] = sums[k] + (ratio <= 0.7 ? 0 : ratio >= 2 ? 1 : Math.Log(ratio / 0.7) / Math.Log(2 / 0.7));
        }

        double earlier = 0;
        origin += earliest;
        evidence.AsSpan(0, Math.Min(origin, count)).Fill(-3);
        for (int k = origin; k < count && IsLive; k++)
        {
            double next = (sums[Math.Min(count, k + (Steps / 2))] + sums[Math.Min(count, k + (2 * Steps))] - (2 * sums[k])) / (2.5 * Steps);
            double soon = (sums[Math.Min(count, k + (Steps / 2))] - sums[k]) / (Steps / 2);
            evidence[k] = (float)Math.Max(-1, (0.5 * (next + soon)) - earlier);
            earlier = (earlier * (1 - (1 / (MemoryPeriods * Steps)))) + ((sums[k + 1] - sums[k]) / Steps);
        }

        return evidence;
    }

    /// <summary>
    /// A threshold is crossed early on a clean trace and late on a noisy one. This moves such a step to where the
    /// first swing has risen by the share of its height that the smoothing leaves at a sharp onset.
    /// </summary>
    public double Foot(int step)
    {
        int from = Math.Max(First, step - (int)(0.15 * Steps)), crest = Math.Min(End - 1, step + (int)(0.12 * Steps));
        if (crest <= from)
        {
            return step;
        }

        int sign = Math.Sign(Values[crest] - Values[Math.Max(from, step - 1)]);
        while (crest < Math.Min(End - 1, step + (Steps / 2)) && sign * (Values[crest + 1] - Values[crest]) > 0)
        {
            crest++;
        }

        double level = double.Lerp(Values[from], Values[crest], FootShare);
        for (int k = crest; k > from && sign * (Values[crest] - level) > 0; k--)
        {
            if (sign * (Values[k - 1] - level) <= 0)
            {
                return k - ((Values[k] - level) / (Values[k] - Values[k - 1]));
            }
        }

        return step;
    }

    /// <summary>The largest envelope in the period after a step, over the noise.</summary>
    public double SignalToNoise(double step)
    {
        int from = Math.Clamp((int)step, 0, envelope.Length - 1);
        return TensorPrimitives.Max<double>(envelope.AsSpan(from, Math.Min(Steps * 3 / 4, envelope.Length - from))) / Math.Max(Noise, 1e-4 * Peak);
    }

    private static double At(double[] values, double index)
    {
        index = Math.Clamp(index, 0, values.Length - 1);
        return double.Lerp(values[(int)index], values[Math.Min((int)index + 1, values.Length - 1)], index - (int)index);
    }

    /// <summary>As a shot does, and noise does not.</summary>
    private static bool DiesAway(ReadOnlySpan<float> samples)
    {
        static double Range(ReadOnlySpan<float> part) => (double)TensorPrimitives.Max(part) - TensorPrimitives.Min(part);
        return Range(samples[^(samples.Length / 8)..]) < 0.4 * Range(samples);
    }

    /// <summary>A causal high-pass filter, which moves no onset.</summary>
    private static double[] WithoutDrift(ReadOnlySpan<float> samples, double periodsPerSample)
    {
        double[] result = new double[samples.Length];
        double rate = 1 - Math.Exp(-2 * Math.PI * DriftCorner * periodsPerSample);
        double drift = Robust.Median(samples[..(int)Math.Clamp(0.1 / periodsPerSample, 1, samples.Length)].ToArray().Select(value => (double)value));
        for (int i = 0; i < samples.Length; i++)
        {
            drift += rate * (samples[i] - drift);
            result[i] = samples[i] - drift;
        }

        return result;
    }

    /// <summary>A Gaussian has no side lobes to be taken for an arrival.</summary>
    private static double[] Smoothed(double[] values, double width)
    {
        int half = (int)Math.Min(3 * width, values.Length);
        double[] kernel = [.. Enumerable.Range(-half, (2 * half) + 1).Select(i => Math.Exp(-0.5 * i * i / (width * width)))], result = new double[values.Length];
        double whole = TensorPrimitives.Sum<double>(kernel);
        for (int i = 0; i < values.Length; i++)
        {
            int from = Math.Max(0, i - half), length = Math.Min(values.Length, i + half + 1) - from;
            result[i] = TensorPrimitives.Dot<double>(values.AsSpan(from, length), kernel.AsSpan(from - i + half, length)) / whole;
        }

        return result;
    }
}
