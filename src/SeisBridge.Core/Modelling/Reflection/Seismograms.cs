using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Reflection;

public enum ReflectedWave
{
    Pp,
    Ps,
}

public sealed record SeismogramOptions
{
    public double Dt { get; init; } = 0.001;

    /// <summary>In s; by default, ten periods past the last interface.</summary>
    public double? Duration { get; init; }

    public Wavelet Wavelet { get; init; } = new();

    public ReflectedWave Wave { get; init; } = ReflectedWave.Pp;

    public double Azimuth { get; init; }

    /// <summary>In dB, against the mean power of each trace; no noise by default.</summary>
    public double? Snr { get; init; }

    public long Seed { get; init; }
}

/// <summary>One trace a row, with the two-way time to the top of each layer for that trace.</summary>
public sealed record SeismogramResult(Array2D<float> Traces, double[,] TopTimes, SeismogramOptions Settings);

/// <summary>Plane-wave traces with every internal multiple. The first interface lies at its vertical two-way time.</summary>
public static class Seismograms
{
    private const double MostValues = 5e8;
    private const double PeriodsAfterLastInterface = 10;

    public static SeismogramResult AngleGather(Layer[] layers, double[] angle, SeismogramOptions options, Work work)
    {
        Reflectivity.Check(layers, angle, options.Azimuth);
        return Render(angle.Length, layers.Length, i => (layers, angle[i]), options, work);
    }

    /// <summary>Vertical traces, in each of which the bed layers[target] has its own thickness and saturation.</summary>
    public static SeismogramResult VaryingBed(Layer[] layers, int? target, double[] thickness, double[] saturation, SeismogramOptions options, Work work)
    {
        Layer.Check(layers);
        InputException.RequireLength(saturation.Length, thickness.Length, "saturation");
        Array.ForEach(thickness, value => InputException.RequireWithin(value, 0, 1e5, "thickness"));
        int bed = FindBed(layers, target);
        return Render(thickness.Length, layers.Length, i => (WithBed(layers, bed, thickness[i], saturation[i]), 0), options, work);
    }

    /// <summary>The layer that was asked for, or else the only fractured one below the top.</summary>
    internal static int FindBed(Layer[] layers, int? target)
    {
        int[] fractured = [.. Enumerable.Range(1, layers.Length - 1).Where(i => layers[i].Fractured is not null)];
        InputException.Require(fractured.Length > 0, "layers needs a FracturedLayer below the top layer, as the target.");
        InputException.Require(
            target is { } index ? fractured.Contains(index) : fractured.Length == 1,
            $"target must be the index of a FracturedLayer: {string.Join(" or ", fractured)}.");
        return target ?? fractured[0];
    }

    internal static Layer[] WithBed(Layer[] layers, int bed, double thickness, double saturation, double? elasticAt = null)
    {
        Layer[] changed = [.. layers];
        changed[bed] = layers[bed] with
        {
            Thickness = thickness,
            Fractured = layers[bed].Fractured! with { Saturation = saturation },
            ElasticAt = elasticAt ?? layers[bed].ElasticAt,
        };
        return changed;
    }

    private static SeismogramResult Render(int count, int layerCount, Func<int, (Layer[] Layers, double Angle)> model, SeismogramOptions options, Work work)
    {
        Wavelet wavelet = options.Wavelet.Resolved(options.Dt);
        InputException.RequireWithin((double)count * layerCount, 1, MostValues / 10, "The number of traces times layers");
        double[,] times = new double[count, layerCount];
        work.For(count, i => Buffer.BlockCopy(Reflectivity.TopTimes(model(i).Layers, wavelet.PeakFrequency), 0, times, 8 * i * layerCount, 8 * layerCount));

        // Converted waves climb back at the shear velocity.
        double last = Enumerable.Range(0, count).Max(i => times[i, layerCount - 1]);
        last += options.Wave == ReflectedWave.Ps ? model(0).Layers[1..^1].Sum(layer => ShearLag(layer, wavelet.PeakFrequency)) : 0;
        double duration = options.Duration ?? (last + (PeriodsAfterLastInterface / wavelet.PeakFrequency)), samples = Math.Round(duration / options.Dt);
        InputException.RequireWithin(samples, 2, Math.Min(Synthesizer.MostSamples, MostValues / count), "The number of samples, duration / dt,");

        var traces = new Array2D<float>(count, (int)samples);
        work.Plan(count);
        work.For(count, () => new Synthesizer(wavelet, options.Dt, times[0, 1], Math.Max(last, duration)), (i, synthesizer) =>
        {
            (Layer[] layers, double angle) = model(i);
            synthesizer.Fill(layers, angle, options.Azimuth, options.Wave, traces.Row(i), work);
            Synthesizer.AddNoise(traces.Row(i), options.Snr, new SeededRandom(options.Seed, i));
            work.Advance();
        });
        return new SeismogramResult(traces, times, options with { Wavelet = wavelet, Duration = duration });
    }

    private static double ShearLag(Layer layer, double frequency)
    {
        RockPhysics.Medium medium = layer.Media([frequency])[0];
        return layer.Thickness * ((1 / medium.PhaseVelocity(medium.C44)) - (1 / layer.Vertical(frequency).Velocity));
    }
}
