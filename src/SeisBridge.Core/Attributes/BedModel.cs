using SeisBridge.Modelling.Reflection;

namespace SeisBridge.Attributes;

/// <summary>The layers around a target bed, and how its Dp is read from a trace.</summary>
public sealed record BedOptions
{
    public double Dt { get; init; } = new SeismogramOptions().Dt;

    /// <summary>By default, a Ricker wavelet that peaks at the attribute's frequency.</summary>
    public Wavelet? Wavelet { get; init; }

    /// <summary>The index of the bed; by default the one fractured layer.</summary>
    public int? Target { get; init; }

    /// <summary>The layer whose top is the reference; by default the deepest that does not touch the bed.</summary>
    public int? Reference { get; init; }

    /// <summary>The interval over which Dp is averaged, in s from the bed's top; by default the top itself.</summary>
    public double[] Window { get; init; } = [0, 0];

    /// <summary>Whether the window's end counts from the bed's base instead.</summary>
    public bool ToBase { get; init; }

    public DispersionOptions Attribute { get; init; } = new();
}

/// <summary>Dp as its largest value over the scan, and at the dominant frequency.</summary>
internal readonly record struct Reading(double Scanned, double Centre);

/// <summary>Models the trace of a bed, and reads Dp from it just as from data.</summary>
internal sealed class BedModel
{
    private const double PeriodsBefore = 3;
    private const double PeriodsAfter = 11.5;

    private readonly Layer[] layers;
    private readonly double delay;
    private readonly int samples;

    public BedModel(Layer[] layers, BedOptions options, Func<Layer, double> thickest)
    {
        Layer.Check(layers);
        this.layers = layers;
        int target = Seismograms.FindBed(layers, options.Target), reference = FindReference(layers, target, options.Reference);
        InputException.Require(options.Window is [double from, double to] && (from <= to || options.ToBase), "window must be (start, end), in s from the horizon.");
        Wavelet? given = options.Wavelet?.Resolved(options.Dt);
        DispersionOptions attribute = options.Attribute.Resolved(options.Dt, () => (given ?? new Wavelet()).PeakFrequency);
        double frequency = attribute.Frequency!.Value;
        double Contrast(int layer) => 1 - (2 / (1 + (layers[layer].Vertical(frequency).Impedance / layers[layer - 1].Vertical(frequency).Impedance)));
        InputException.Require(Math.Abs(Contrast(reference)) > 1e-6, $"The top of layers[{reference}] reflects nothing, so it cannot be the reference.");
        Settings = options with
        {
            Wavelet = given ?? new Wavelet { PeakFrequency = Math.Min(frequency, Wavelet.HighestPeak(options.Dt)) },
            Target = target,
            Reference = reference,
            Attribute = attribute with
            {
                ReferenceCoefficient = options.Attribute.ReferenceCoefficient ?? Contrast(reference),
                Polarity = options.Attribute.Polarity ?? (Contrast(target) < 0 ? -1 : 1),
            },
        };

        // The overburden only delays the trace, so it is left out.
        double[] times = Reflectivity.TopTimes(With(thickest(layers[target]), 0), frequency);
        double margin = options.Window.Max(Math.Abs) + ((Settings.Wavelet.Samples?.Length ?? 0) * options.Dt / 2);
        delay = Math.Max(PeriodsBefore / frequency, margin + (1 / frequency));
        double length = (delay + times[^1] - times[1] + Math.Max(PeriodsAfter / frequency, 2 * margin)) / options.Dt;
        InputException.RequireWithin(length, 2, Synthesizer.MostSamples, "The number of samples that the layers and window span");
        samples = (int)length;
    }

    public BedOptions Settings { get; }

    public Layer Bed => layers[Settings.Target!.Value];

    private double Frequency => Settings.Attribute.Frequency!.Value;

    public Layer[] With(double thickness, double saturation, bool isElastic = false) =>
        Seismograms.WithBed(layers, Settings.Target!.Value, thickness, saturation, isElastic ? Frequency : null);

    /// <summary>What Dp stands for: the slope of ΔVp/Vp at the bed's top against frequency.</summary>
    public Reading RockSlope(double saturation)
    {
        Layer[] stack = With(0, saturation);
        int target = Settings.Target!.Value;
        double Contrast(double frequency) => 2 - (4 / (1 + (stack[target].Vertical(frequency).Velocity / stack[target - 1].Vertical(frequency).Velocity)));
        double Slope(double frequency) => (Contrast(frequency * 1.0001) - Contrast(frequency * 0.9999)) / (0.0002 * frequency);
        double[] scan = Settings.Attribute.Scan!;
        return new Reading(Settings.Attribute.Frequencies(scan[0], scan[1]).Where(frequency => frequency > 0).Max(Slope), Slope(Frequency));
    }

    private static int FindReference(Layer[] layers, int target, int? reference)
    {
        int[] apart = [.. Enumerable.Range(1, layers.Length - 1).Where(i => i != target && i != target + 1)];
        InputException.Require(apart.Length > 0, "layers needs a reference: an interface that is neither the top nor the base of the target.");
        InputException.Require(
            reference is null || apart.Contains(reference.Value),
            $"reference must be the index of a layer whose top does not touch the target, such as {apart[^1]}, not {reference}.");
        return reference ?? apart[^1];
    }

    /// <summary>One instance serves one thread.</summary>
    public sealed class Reader(BedModel model, Work work)
    {
        private readonly BedOptions settings = model.Settings;
        private readonly Synthesizer synthesizer = new(model.Settings.Wavelet!, model.Settings.Dt, model.delay, model.samples * model.Settings.Dt);
        private readonly DispersionTrace attribute = new(model.samples, model.Settings.Dt, model.Settings.Attribute);
        private readonly float[] clean = new float[model.samples], trace = new float[model.samples];
        private readonly float[] dp = new float[model.samples], dpCentre = new float[model.samples];
        private double[] times = [];

        public double ReferenceFrequency => attribute.ReferenceFrequency;

        public Reader Load(Layer[] stack)
        {
            synthesizer.Fill(stack, 0, 0, ReflectedWave.Pp, clean, work);
            double[] tops = Reflectivity.TopTimes(stack, model.Frequency);
            times = Array.ConvertAll(tops, top => top - tops[1] + model.delay);
            return this;
        }

        public Reading Read(double? snr = null, Numerics.SeededRandom? random = null)
        {
            clean.CopyTo(trace, 0);
            Synthesizer.AddNoise(trace, snr, random!);
            (double reference, double reach) = (times[settings.Reference!.Value], settings.Attribute.ReferenceHalfWidth!.Value);
            attribute.Fit(trace, reference - reach, reference + reach, dp, dpCentre);
            int target = settings.Target!.Value, last = Math.Min(times.Length - 1, settings.ToBase ? target + 1 : target);
            (double from, double to) = ((times[target] + settings.Window[0]) / settings.Dt, (times[last] + settings.Window[1]) / settings.Dt);
            return new Reading(Horizons.Average(dp, from, to), Horizons.Average(dpCentre, from, to));
        }
    }
}
