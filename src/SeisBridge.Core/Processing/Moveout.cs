using System.ComponentModel;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Processing;

public sealed record MoveoutOptions
{
    /// <summary>Samples are muted where t / t₀ − 1 exceeds this.</summary>
    public double Stretch { get; init; } = 0.5;
}

/// <summary>The two-way time and the RMS velocity to the base of each level layer.</summary>
internal sealed record LayerMoveout(double[] Times, double[] Velocities);

/// <summary>Moving samples in time, and summing what then lines up.</summary>
public static class Moveout
{
    /// <summary>A positive shift, in s, makes a trace later.</summary>
    public static void Shift(Traces traces, double[] shift, Array2D<float> result, Work work) => traces.ForEach(work, trace =>
    {
        Span<float> from = traces.Data.Row(trace), to = result.Row(trace);
        for (int sample = 0; sample < to.Length; sample++)
        {
            to[sample] = Inside(from, sample - (shift[trace] / traces.Dt));
        }
    });

    /// <summary>The two-way time and the RMS velocity to the base of each level layer.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public static (double[] Times, double[] Velocities) OfLayers(double[] thickness, double[] velocity)
    {
        LayerMoveout moveout = ThroughLayers(thickness, velocity);
        return (moveout.Times, moveout.Velocities);
    }

    internal static LayerMoveout ThroughLayers(double[] thickness, double[] velocity)
    {
        InputException.RequireLength(velocity.Length, thickness.Length, "velocity");
        InputException.RequirePositive(thickness, "thickness");
        InputException.RequirePositive(velocity, "velocity");
        double[] times = new double[thickness.Length], rms = new double[thickness.Length];
        double time = 0, moment = 0;
        for (int i = 0; i < times.Length; i++)
        {
            time += 2 * thickness[i] / velocity[i];
            moment += 2 * thickness[i] * velocity[i];
            (times[i], rms[i]) = (time, Math.Sqrt(moment / time));
        }

        return new(times, rms);
    }

    /// <summary>Moves each sample from t = √(t₀² + x²/v(t₀)²) to t₀.</summary>
    public static MoveoutOptions Normal(Traces traces, double[] offset, VelocityFunction velocity, MoveoutOptions options, Array2D<float> result, Work work)
    {
        InputException.Require(options.Stretch > 0, $"stretch must be above 0, not {options.Stretch}.");
        traces.ForEach(work, trace =>
        {
            Span<float> from = traces.Data.Row(trace), to = result.Row(trace);
            for (int sample = 0; sample < to.Length; sample++)
            {
                double vertical = traces.Time(trace, sample), lateral = offset[trace] / velocity.At(vertical);
                double time = Math.Sqrt((vertical * vertical) + (lateral * lateral));
                bool muted = vertical < -1e-6 * traces.Dt || time > (1 + options.Stretch) * Math.Abs(vertical);
                to[sample] = muted ? 0 : Inside(from, (time - traces.Delay[trace]) / traces.Dt);
            }
        });
        return options;
    }

    /// <summary>Each bin's mean over the samples that are not muted. Returns the number of live traces in each bin.</summary>
    public static int[] Stack(Array2D<float> data, int[] bin, Array2D<float> result, Work work)
    {
        ILookup<int, int> members = Enumerable.Range(0, data.Rows).ToLookup(trace => bin[trace]);
        int[] fold = new int[result.Rows];
        work.Plan(result.Rows);
        work.For(result.Rows, index =>
        {
            double[] sum = new double[data.Columns];
            int[] count = new int[data.Columns];
            foreach (int trace in members[index])
            {
                ReadOnlySpan<float> samples = data.Row(trace);
                fold[index] += samples.ContainsAnyExcept(0f) ? 1 : 0;
                for (int sample = 0; sample < samples.Length; sample++)
                {
                    sum[sample] += samples[sample];
                    count[sample] += samples[sample] != 0 ? 1 : 0;
                }
            }

            Span<float> mean = result.Row(index);
            for (int sample = 0; sample < mean.Length; sample++)
            {
                mean[sample] = (float)(sum[sample] / Math.Max(1, count[sample]));
            }

            work.Advance();
        });
        return fold;
    }

    // Beyond the record there is exactly nothing, so that a stack does not count it.
    private static float Inside(ReadOnlySpan<float> trace, double place) => place < -0.5 || place > trace.Length - 0.5 ? 0 : KaiserSinc.At(trace, place);
}
