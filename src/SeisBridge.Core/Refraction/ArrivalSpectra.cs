using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Refraction;

/// <summary>The power spectra of the first arrivals, and the absorption t* = ∫ dt / Q that each implies, less a constant.</summary>
internal sealed class ArrivalSpectra
{
    private const double WindowPeriods = 2;
    private const double LeadShare = 0.1;
    private const double TailShare = 0.3;
    private const double LeastSignalToNoise = 3;
    private const int Bins = 64;

    private readonly double[]?[] power;
    private readonly double[] frequencies;
    private readonly double[] reference = new double[Bins];

    /// <param name="time">The onset on each trace; NaN leaves it out.</param>
    /// <param name="window">In s; null for two periods.</param>
    public ArrivalSpectra(Gathers gathers, double[] time, double? window, Work work)
    {
        double dt = gathers.Dt;
        double[] onsets = [.. time.Select((value, i) => (value - gathers.Delay[i]) / dt)];
        Window = window ?? (WindowPeriods / Pitch(gathers, onsets));
        InputException.RequireWithin(Window, 6 * dt, gathers.Data.Columns * dt, "window");
        int length = (int)((1 + LeadShare) * Window / dt);
        double[] taper = [.. Enumerable.Range(0, length).Select(k => Taper.Ramp((k + 0.5) * dt / (LeadShare * Window)) * Taper.Ramp((length - k - 0.5) * dt / (TailShare * Window)))];
        frequencies = Axis.Linear(0.5 / Window, Math.Min(0.4 / dt, 3 * WindowPeriods / Window), Bins);
        (power, SignalToNoise) = (new double[time.Length][], new double[time.Length]);
        work.For(time.Length, () => new RealFourier(4 * length), (i, fourier) =>
        {
            double start = Math.Round(onsets[i] - (LeadShare * Window / dt));
            if (start >= 0 && start + length <= gathers.Data.Columns && !IsClipped(gathers.Data.Row(i), (int)start, length))
            {
                (power[i], SignalToNoise[i]) = Measure(gathers.Data.Row(i), (int)start, taper, fourier, dt);
            }
        });
        foreach (double[] spectrum in power.OfType<double[]>())
        {
            TensorPrimitives.MultiplyAdd<double>(spectrum, 1 / spectrum.Sum(), reference, reference);
        }

        Frequency = Centroid(reference, 0);
    }

    public double Window { get; }

    /// <summary>The centroid of the mean spectrum, in Hz.</summary>
    public double Frequency { get; }

    public double[] SignalToNoise { get; }

    /// <summary>The t* that moves the mean spectrum's centroid to each trace's, whatever the spectrum's shape.</summary>
    public double[] FromCentroids()
    {
        double[] losses = Axis.Linear(Window, -Window, 401), centroids = Array.ConvertAll(losses, loss => Centroid(reference, loss));
        return Array.ConvertAll(power, spectrum => spectrum is null ? double.NaN : Axis.InterpolateInside(centroids, losses, Centroid(spectrum, 0)));
    }

    /// <summary>From the amplitude at one frequency, once the spreading is taken out.</summary>
    public double[] FromAmplitudes(double[] distances, double spreading) =>
    [
        .. power.Select((spectrum, i) => spectrum is null ? double.NaN
            : -((0.5 * Math.Log(Axis.Interpolate(frequencies, spectrum, Frequency))) + (spreading * Math.Log(distances[i]))) / (Math.PI * Frequency)),
    ];

    /// <summary>What a t* of <paramref name="loss"/> leaves unexplained in the shape of a trace's amplitude spectrum.</summary>
    /// <returns>A vector whose length is the t*, in s, that would change the mean spectrum as much.</returns>
    public double[] Bend(int trace, double loss)
    {
        double[] found = power[trace]!, expected = Absorbed(reference, loss);
        double variance = reference.Zip(frequencies, (value, frequency) => value * Math.Pow(frequency - Frequency, 2)).Sum() / reference.Sum();
        double foundSum = found.Sum(), expectedSum = expected.Sum();
        return [.. found.Zip(expected, (one, other) => (Math.Sqrt(one / foundSum) - Math.Sqrt(other / expectedSum)) / (Math.PI * Math.Sqrt(variance)))];
    }

    /// <summary>The window starts short and grows to fit, so that it does not settle on the ground roll.</summary>
    private static double Pitch(Gathers gathers, double[] onsets)
    {
        int[] rows = [.. Enumerable.Range(0, onsets.Length).Where(i => onsets[i] >= 0 && i % (1 + (onsets.Length / 500)) == 0)];
        double frequency = double.NaN;
        double typical = Robust.Median(rows.Select(i => onsets[i] + (gathers.Delay[i] / gathers.Dt)));
        for (int length = typical > 80 ? (int)Math.Min(typical / 10, gathers.Data.Columns) : 8; length < gathers.Data.Columns && !(frequency * length * gathers.Dt > 1.4); length += 1 + (length / 6))
        {
            frequency = Robust.Median(rows.Where(i => onsets[i] + length <= gathers.Data.Columns).Select(i => ArrivalWindow.Frequency(gathers.Data.Row(i).Slice((int)onsets[i], length), gathers.Dt)));
        }

        InputException.Require(frequency > 0, "No trace holds an arrival at its pick. The picks must be those of this survey, in s.");
        return frequency;
    }

    /// <summary>A sine spends 2% of a period this close to its crest; a clipped one, much more.</summary>
    private static bool IsClipped(ReadOnlySpan<float> trace, int start, int length)
    {
        float high = 0.998f * TensorPrimitives.Max(trace), low = 0.998f * TensorPrimitives.Min(trace);
        int flat = 0;
        foreach (float value in trace.Slice(start, length))
        {
            flat += (value >= high && high >= -0.9f * low) || (value <= low && -low >= 0.9f * high) ? 1 : 0;
        }

        return flat >= Math.Max(3, 0.04 * length);
    }

    private (double[]? Power, double SignalToNoise) Measure(ReadOnlySpan<float> trace, int start, double[] taper, RealFourier fourier, double dt)
    {
        int before = Math.Min(start, taper.Length);
        float level = before > 0 ? TensorPrimitives.Average(trace.Slice(start - before, before)) : trace[0];
        double[] signal = Power(trace.Slice(start, taper.Length), level, taper, fourier, dt);
        double noise = before < 4 ? 0 : Power(trace.Slice(start - before, before), level, taper, fourier, dt).Sum() * taper.Length / before;
        double strength = Math.Sqrt(signal.Sum() / Math.Max(noise, 1e-6 * signal.Sum()));
        return (strength >= LeastSignalToNoise ? signal : null, strength);
    }

    private double[] Power(ReadOnlySpan<float> samples, float level, double[] taper, RealFourier fourier, double dt)
    {
        double[] values = new double[samples.Length], power = new double[Bins];
        for (int k = 0; k < values.Length; k++)
        {
            values[k] = (samples[k] - level) * taper[k];
        }

        Span<Complex> spectrum = fourier.Forward(values);
        for (int bin = 0; bin < Bins; bin++)
        {
            double at = frequencies[bin] / fourier.FrequencyStep(dt);
            power[bin] = Math.Pow(double.Lerp(spectrum[(int)at].Magnitude, spectrum[(int)at + 1].Magnitude, at - (int)at), 2);
        }

        return power;
    }

    private double[] Absorbed(double[] spectrum, double loss) => [.. spectrum.Select((value, bin) => value * Math.Exp(-2 * Math.PI * frequencies[bin] * loss))];

    private double Centroid(double[] spectrum, double loss)
    {
        double[] left = Absorbed(spectrum, loss);
        return TensorPrimitives.Dot<double>(left, frequencies) / left.Sum();
    }
}
