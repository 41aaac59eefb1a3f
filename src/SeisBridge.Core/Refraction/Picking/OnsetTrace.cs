using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>The early part of one trace, filtered and resampled to a fixed number of steps a period.</summary>
internal sealed class OnsetTrace
{
    /// <summary>A step is then about the error of the clearest pick.</summary>
    public const int Steps = 40;

    /// <summary>In m/s: sound, and the fastest rock near the surface.</summary>
    public const double AirVelocity = 340, Fastest = 7000;

    /// <summary>The air wave is allowed for from a little before its time to a period after, and for wind.</summary>
    private const double AirLead = 0.3, AirVelocityError = 0.2;

    /// <summary>
    /// Widths of Gaussians, in periods. They keep 95% of the arrival, and a seventh at six times its pitch.
    /// </summary>
    private const double SmoothingPeriods = 0.05, AirSmoothingPeriods = 0.06;

    /// <summary>A sinusoid's envelope has a weight of 1 on its slope; less lets in less high-pitched noise.</summary>
    private const double SlopeWeight = 0.5;

    /// <summary>Until the onset is known, noise is a low quantile of the envelope, scaled up to its median.</summary>
    private const double QuietShare = 0.15, MedianOverQuiet = 1.5;

    /// <summary>Once it is known, noise is measured over these periods, ending clear of the smoothed onset.</summary>
    private const double NoisePeriods = 3;
    private const int NoiseMargin = Steps / 4, FewestNoiseSteps = Steps / 2;

    /// <summary>As a share of the peak: the most noise assumed near the source, and the least anywhere.</summary>
    private const double NearSourceNoise = 0.02, LeastNoise = 1e-4;

    /// <summary>
    /// Over the median envelope: what steady noise seldom reaches at all, and seldom reaches for long.
    /// </summary>
    private const double LiveOverNoise = 3.5, SignalOverNoise = 2.5;

    /// <summary>Below this share of the peak, motion is taken for crosstalk or the ringing of a filter.</summary>
    private const double SignalOverPeak = 0.004;

    /// <summary>Above this share of the peak, it is no precursor.</summary>
    private const double StrongShare = 0.3;

    /// <summary>
    /// A peak this far over the lower quartile is a shot's, even if the record ends before it has died.
    /// </summary>
    private const double TransientOverQuartile = 10;

    /// <summary>Over the threshold: the envelope counts as signal from not at all to in full.</summary>
    private const double NoSignal = 0.7, FullSignal = 2;

    /// <summary>An onset needs signal in its first swing, and more to follow, which a spike lacks.</summary>
    private const int Swing = Steps / 2, Train = 2 * Steps;

    /// <summary>For how long earlier signal counts against an onset, so that a burst of noise is forgiven.</summary>
    private const double MemoryPeriods = 4;

    /// <summary>The evidence for a step before any wave can have arrived: worse than anything after.</summary>
    private const float TooEarly = -3;

    /// <summary>The share of its height that the smoothing leaves at a sharp onset.</summary>
    private const double FootShare = 0.11;

    /// <summary>
    /// The steps before and after a threshold crossing that give the first swing's base and its sign.
    /// </summary>
    private const int FootBase = Steps * 15 / 100, FootSign = Steps * 12 / 100;

    /// <summary>The first swing and the start of the second, whose height is the arrival's strength.</summary>
    private const int StrengthSteps = Steps * 3 / 4;

    private readonly int earliest;
    private readonly double[] envelope;
    private readonly double[] airWave;

    /// <param name="first">The time of the first step, which may precede the record.</param>
    public OnsetTrace(
        ReadOnlySpan<float> samples, double dt, double delay, double distance, double period, double first, int count)
    {
        (Start, Step) = (first, period / Steps);
        Values = new double[count];
        (envelope, airWave) = (new double[count], new double[count]);
        First = (int)Math.Clamp(Math.Ceiling((delay - first) / Step), 0, count);
        End = (int)Math.Clamp(Math.Floor((delay + ((samples.Length - 1) * dt) - first) / Step) + 1, First, count);
        int needed = (int)Math.Clamp(((TimeOf(End) + period - delay) / dt) + 1, 1, samples.Length);
        double[] raw = OnsetFilters.WithoutDrift(samples[..needed], dt / period);
        double[] smooth = OnsetFilters.Smoothed(raw, SmoothingPeriods * period / dt);
        TensorPrimitives.Subtract<double>(raw, smooth, raw);
        TensorPrimitives.Multiply<double>(raw, raw, raw);
        double[] rest = OnsetFilters.Smoothed(raw, AirSmoothingPeriods * period / dt);
        double air = distance / AirVelocity;
        for (int k = First; k < End; k++)
        {
            double at = (TimeOf(k) - delay) / dt, late = (TimeOf(k) - air) / (period + (AirVelocityError * air));
            Values[k] = At(smooth, at);

            // What the smoothing removed says how much of a high-pitched air wave it let through.
            airWave[k] = late is > -AirLead and < 1 ? Math.Sqrt(At(rest, at)) : 0;
            double slope = k > First ? (Values[k] - Values[k - 1]) * Steps / (2 * Math.PI) : 0;
            envelope[k] = Math.Sqrt((Values[k] * Values[k]) + (SlopeWeight * slope * slope));
        }

        earliest = (int)(distance / Fastest / Step);
        Peak = End > First ? TensorPrimitives.Max<double>(envelope) : 0;
        if (Peak > 0)
        {
            bool diesAway = OnsetFilters.DiesAway(samples);
            Noise = MedianOverQuiet * Robust.Quantile(envelope[First..(Array.IndexOf(envelope, Peak) + 1)], QuietShare);

            // Close to the source, a record without a pre-trigger holds too little noise to measure.
            Noise = StrongOnset < First + Steps && diesAway ? Math.Min(Noise, NearSourceNoise * Peak) : Noise;
            IsTransient = diesAway || Peak > TransientOverQuartile * Robust.Quantile(envelope[First..End], 0.25);
        }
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
    public int StrongOnset => Array.FindIndex(envelope, value => value > StrongShare * Peak);

    public double TimeOf(double step) => Start + (step * Step);

    public double StepOf(double time) => (time - Start) / Step;

    public double At(double step) => At(Values, step);

    public void MeasureNoiseBefore(int onset, bool mayFall = true)
    {
        int end = Math.Min(End, onset - NoiseMargin);
        if (end - First >= FewestNoiseSteps)
        {
            double before = Robust.Median(envelope[Math.Max(First, end - (int)(NoisePeriods * Steps))..end]);
            Noise = Math.Max(mayFall ? 0 : Noise, before);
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
        origin += earliest;
        evidence.AsSpan(0, Math.Min(origin, count)).Fill(TooEarly);
        if (!IsLive)
        {
            return evidence;
        }

        for (int k = 0; k < count; k++)
        {
            double ratio = envelope[k] / (threshold + airWave[k]);
            sums[k + 1] = sums[k] + (ratio <= NoSignal ? 0
                : ratio >= FullSignal ? 1 : Math.Log(ratio / NoSignal) / Math.Log(FullSignal / NoSignal));
        }

        double earlier = 0;
        for (int k = origin; k < count; k++)
        {
            double swing = sums[Math.Min(count, k + Swing)] - sums[k];
            double train = sums[Math.Min(count, k + Train)] - sums[k];
            evidence[k] =
                (float)Math.Max(-1, (0.5 * (((swing + train) / (Swing + Train)) + (swing / Swing))) - earlier);
            earlier = (earlier * (1 - (1 / (MemoryPeriods * Steps)))) + ((sums[k + 1] - sums[k]) / Steps);
        }

        return evidence;
    }

    /// <summary>
    /// A threshold is crossed early on a clean trace and late on a noisy one. This moves such a step to where the
    /// first swing has risen by <see cref="FootShare"/>.
    /// </summary>
    public double Foot(int step)
    {
        int from = Math.Max(First, step - FootBase), crest = Math.Min(End - 1, step + FootSign);
        if (crest <= from)
        {
            return step;
        }

        int sign = Math.Sign(Values[crest] - Values[Math.Max(from, step - 1)]);
        while (crest < Math.Min(End - 1, step + Swing) && sign * (Values[crest + 1] - Values[crest]) > 0)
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

    /// <summary>The largest envelope just after a step, over the noise.</summary>
    public double SignalToNoise(double step)
    {
        int from = Math.Clamp((int)step, 0, envelope.Length - 1);
        return TensorPrimitives.Max<double>(envelope.AsSpan(from, Math.Min(StrengthSteps, envelope.Length - from)))
            / Math.Max(Noise, LeastNoise * Peak);
    }

    private static double At(double[] values, double index)
    {
        index = Math.Clamp(index, 0, values.Length - 1);
        return double.Lerp(values[(int)index], values[Math.Min((int)index + 1, values.Length - 1)], index - (int)index);
    }
}
