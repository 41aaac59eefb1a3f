using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>The outline of a trace from the shot on. A dead trace has a peak of zero and NaN for the rest.</summary>
/// <param name="Peak">The largest swing about the mean.</param>
/// <param name="Arrival">When it first reaches half of that, in s after the shot.</param>
/// <param name="PeakTime">The middle of the strongest motion, likewise.</param>
/// <param name="Steadiness">The typical swing over the largest: small for a shot, near 1 for noise.</param>
/// <param name="IsClipped">Whether its peaks are flat.</param>
internal readonly record struct TraceShape(
    double Peak, double Arrival, double PeakTime, double Steadiness, bool IsClipped)
{
    /// <summary>In s: a fraction of a period of ground roll, so that the blocks follow its envelope.</summary>
    private const double BlockLength = 0.008;

    private const int FewestBlocks = 32, MostBlocks = 512;

    /// <summary>Steadiness is judged on this many stretches, each of which should hold a period or more.</summary>
    private const int Stretches = 12;

    /// <summary>Blocks with this share of the peak belong to the strongest motion.</summary>
    private const float Strong = 0.6f;

    /// <summary>Gain control and noise give over 0.6, and shots under 0.3 near their source.</summary>
    private const double Steady = 0.45;

    /// <summary>
    /// A rounded crest spends a third as long within <see cref="Crest"/> of its top as within <see cref="Shoulder"/>.
    /// A flat one spends over half, and here at least a few samples.
    /// </summary>
    private const float Crest = 0.02f, Shoulder = 0.2f, FlatShare = 0.7f;

    /// <summary>A recorder clips both sides within this ratio of each other.</summary>
    private const float Lopsided = 0.9f;

    private const int FewestFlatSamples = 6;

    public bool IsTransient => Steadiness < Steady;

    public bool IsSteady => Steadiness >= Steady;

    public static TraceShape Of(ShotRecords records, int trace)
    {
        int first = (int)Math.Clamp((Gather.EarliestTime - records.Delay(trace)) / records.Dt, 0, records.Data.Columns);
        ReadOnlySpan<float> samples = records.Data.Row(trace)[first..];
        if (samples.Length < FewestBlocks || !samples.ContainsAnyExcept(samples[0]))
        {
            return new(0, double.NaN, double.NaN, double.NaN, false);
        }

        int blocks = (int)Math.Clamp(samples.Length * records.Dt / BlockLength, FewestBlocks, MostBlocks);
        blocks = Math.Min(blocks, samples.Length);
        Span<float> swing = stackalloc float[blocks], stretches = stackalloc float[Stretches];
        float mean = TensorPrimitives.Sum(samples) / samples.Length, low = mean, high = mean;
        double length = (double)samples.Length / blocks;
        int Start(int block) => (int)((block * length) + 0.5);
        for (int b = 0; b < blocks; b++)
        {
            (float least, float most) = Range(samples[Start(b)..Start(b + 1)]);
            (low, high) = (float.MinNative(low, least), float.MaxNative(high, most));
            swing[b] = float.MaxNative(most - mean, mean - least);
        }

        for (int s = 0; s < Stretches; s++)
        {
            stretches[s] = Range(swing[(s * blocks / Stretches)..((s + 1) * blocks / Stretches)]).High;
        }

        stretches.Sort();
        double peak = stretches[^1], total = 0, moment = 0;
        for (int b = 0; b < blocks; b++)
        {
            double weight = double.MaxNative(0, swing[b] - (Strong * peak));
            (total, moment) = (total + weight, moment + (weight * (b + 0.5)));
        }

        int rising = 0;
        while (swing[rising] < peak / 2)
        {
            rising++;
        }

        rising = Start(rising);
        while (Math.Abs(samples[rising] - mean) < peak / 2)
        {
            rising++;
        }

        double Time(double sample) => records.Delay(trace) + (records.Dt * (first + sample));
        return new(
            peak, Time(rising), Time(moment / total * length), stretches[Stretches / 3] / peak,
            HasFlatPeaks(samples, mean, low, high));
    }

    /// <summary>When the trace first reaches a share of its largest swing, in s after the shot.</summary>
    public static double Onset(ShotRecords records, int trace, float share)
    {
        ReadOnlySpan<float> samples = records.Data.Row(trace);
        (float low, float high) = Range(samples);
        float mean = TensorPrimitives.Sum(samples) / samples.Length, level = share * Math.Max(high - mean, mean - low);
        int i = 0;
        while (i < samples.Length - 1 && Math.Abs(samples[i] - mean) < level)
        {
            i++;
        }

        return records.Delay(trace) + (i * records.Dt);
    }

    private static bool HasFlatPeaks(ReadOnlySpan<float> samples, float mean, float low, float high)
    {
        // A side that swings less than the other has not met the limit.
        float swing = Math.Max(high - mean, mean - low);
        float Edge(float extreme, float share) =>
            Math.Abs(extreme - mean) > Lopsided * swing ? float.Lerp(extreme, mean, share) : extreme;
        int flat = Beyond(samples, Edge(low, Crest), Edge(high, Crest));
        if (flat < FewestFlatSamples || flat < FlatShare * Beyond(samples, Edge(low, Shoulder), Edge(high, Shoulder)))
        {
            return false;
        }

        // A trace of a few counts is flat too, but has no small steps.
        for (int i = 1; i < samples.Length; i++)
        {
            if (samples[i] != samples[i - 1] && Math.Abs(samples[i] - samples[i - 1]) < Crest * (high - low))
            {
                return true;
            }
        }

        return false;
    }

    private static int Beyond(ReadOnlySpan<float> samples, float low, float high)
    {
        Vector<int> counts = default;
        foreach (Vector<float> values in MemoryMarshal.Cast<float, Vector<float>>(samples))
        {
            counts -= Vector.LessThan(values, Vector.Create(low)) | Vector.GreaterThan(values, Vector.Create(high));
        }

        int count = Vector.Sum(counts);
        foreach (float value in samples[^(samples.Length % Vector<float>.Count)..])
        {
            count += value < low || value > high ? 1 : 0;
        }

        return count;
    }

    /// <summary>TensorPrimitives takes two passes, and is slow to start on blocks this short.</summary>
    private static (float Low, float High) Range(ReadOnlySpan<float> samples)
    {
        float low = samples[0], high = low;
        if (samples.Length >= 2 * Vector<float>.Count)
        {
            Vector<float> least = new(samples[^Vector<float>.Count..]), most = least;
            foreach (Vector<float> values in MemoryMarshal.Cast<float, Vector<float>>(samples))
            {
                (least, most) = (Vector.MinNative(least, values), Vector.MaxNative(most, values));
            }

            for (int lane = 0; lane < Vector<float>.Count; lane++)
            {
                (low, high) = (float.MinNative(low, least[lane]), float.MaxNative(high, most[lane]));
            }

            return (low, high);
        }

        foreach (float value in samples)
        {
            (low, high) = (float.MinNative(low, value), float.MaxNative(high, value));
        }

        return (low, high);
    }
}
