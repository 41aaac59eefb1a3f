using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Processing;

public sealed record EditOptions
{
    /// <summary>How many decibels a trace's RMS may lie above or below the median of its neighbours.</summary>
    public double Threshold { get; init; } = 20;
}

public sealed record EditResult(bool[] Bad, EditOptions Settings);

public sealed record DivergenceOptions
{
    /// <summary>1 undoes spherical spreading, and 0.5 the cylindrical spreading of a 2D model.</summary>
    public double Power { get; init; } = 1;
}

public sealed record MuteOptions
{
    /// <summary>The length in s of the cosine ramp inside each edge; 10 samples by default.</summary>
    public double? Taper { get; init; }
}

/// <summary>Measuring and changing the strength of traces.</summary>
public static class TraceLevels
{
    private const int Neighbours = 3;

    /// <summary>NaN where the window holds no sample.</summary>
    public static double[] Rms(Traces traces, double[] start, double[] end, Work work)
    {
        double[] rms = new double[traces.Count];
        traces.ForEach(work, trace => rms[trace] = Rms(traces.Between(trace, start[trace], end[trace])));
        return rms;
    }

    /// <summary>Finds traces that are constant, or far from their neighbours in strength. Traces of one shot must be in order along the line.</summary>
    public static EditResult FindBad(Traces traces, int[] shot, int[] order, double[] offset, EditOptions options, Work work)
    {
        InputException.Require(options.Threshold > 0, $"threshold must be above 0 dB, not {options.Threshold}.");
        double[] level = new double[traces.Count];
        traces.ForEach(work, trace =>
        {
            ReadOnlySpan<float> samples = traces.Data.Row(trace);
            level[trace] = samples.ContainsAnyExcept(samples[0]) ? 20 * Math.Log10(Rms(samples)) : double.NaN;
        });
        bool[] bad = Array.ConvertAll(level, double.IsNaN);
        foreach (int[] gather in order.Where(trace => !bad[trace]).GroupBy(trace => shot[trace]).Select(rows => rows.ToArray()).ToArray())
        {
            // The traces beside the source are rightly far stronger than the rest.
            int[] nearest = [.. gather.Where(trace => !double.IsNaN(offset[trace])).OrderBy(trace => offset[trace]).Take(Neighbours)];
            for (int i = 0; i < gather.Length && gather.Length > Neighbours; i++)
            {
                double typical = Robust.Median(gather[Math.Max(0, i - Neighbours)..Math.Min(gather.Length, i + Neighbours + 1)].Select(trace => level[trace]));
                double excess = level[gather[i]] - typical;
                bad[gather[i]] = excess < -options.Threshold || (excess > options.Threshold && !nearest.Contains(gather[i]));
            }
        }

        return new EditResult(bad, options);
    }

    /// <summary>Multiplies by (t v(t)² / v(0)²)^power (Newman 1973), which is zero before the shot.</summary>
    public static DivergenceOptions Divergence(Traces traces, VelocityFunction velocity, DivergenceOptions options, Array2D<float> result, Work work)
    {
        InputException.RequireWithin(options.Power, 0, 4, "power");
        traces.ForEach(work, () => (Delay: new[] { double.NaN }, Gain: new float[traces.Samples]), (trace, last) =>
        {
            for (int sample = 0; sample < traces.Samples && last.Delay[0] != traces.Delay[trace]; sample++)
            {
                double time = Math.Max(0, traces.Time(trace, sample));
                last.Gain[sample] = (float)Math.Pow(time * Math.Pow(velocity.At(time) / velocity.At(0), 2), options.Power);
            }

            last.Delay[0] = traces.Delay[trace];
            System.Numerics.Tensors.TensorPrimitives.Multiply(traces.Data.Row(trace), last.Gain, result.Row(trace));
        });
        return options;
    }

    /// <summary>Keeps each trace from its start to its end time.</summary>
    public static MuteOptions Mute(Traces traces, double[] start, double[] end, MuteOptions options, Array2D<float> result, Work work)
    {
        double taper = options.Taper ?? (Math.Min(10, traces.Samples) * traces.Dt);
        InputException.RequireWithin(taper, 0, traces.Samples * traces.Dt, "taper");
        traces.ForEach(work, trace =>
        {
            Span<float> from = traces.Data.Row(trace), to = result.Row(trace);
            for (int sample = 0; sample < to.Length; sample++)
            {
                double time = traces.Time(trace, sample), inside = Math.Min(time - start[trace], end[trace] - time) + (1e-6 * traces.Dt);
                to[sample] = inside < 0 ? 0 : inside >= taper ? from[sample] : from[sample] * (float)Taper.Ramp(inside / taper);
            }
        });
        return options with { Taper = taper };
    }

    private static double Rms(ReadOnlySpan<float> samples)
    {
        double sum = 0;
        foreach (double sample in samples)
        {
            sum += sample * sample;
        }

        return Math.Sqrt(sum / samples.Length);
    }
}
