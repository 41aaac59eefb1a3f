using System.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Modelling.Reflection;

/// <summary>A Ricker wavelet of unit height or, where samples are given, the user's own.</summary>
public sealed record Wavelet
{
    public double PeakFrequency { get; init; } = 45;

    /// <summary>At the interval of the traces.</summary>
    public double[]? Samples { get; init; }

    /// <summary>The sample at time zero, which need not be whole; the middle one by default.</summary>
    public double? Origin { get; init; }

    internal static double HighestPeak(double dt) => 0.25 / dt;

    /// <summary>Checks the wavelet, and fills in the origin and peak frequency of sampled ones.</summary>
    internal Wavelet Resolved(double dt)
    {
        InputException.RequireWithin(dt, 1e-9, 0.5, "dt, in s,");
        if (Samples is null)
        {
            InputException.RequirePositive(PeakFrequency, "The wavelet's peak frequency");
            InputException.Require(
                PeakFrequency <= HighestPeak(dt),
                $"A {PeakFrequency:G6} Hz Ricker wavelet reaches above the Nyquist frequency, {0.5 / dt:G6} Hz. Use a dt of {HighestPeak(1) / PeakFrequency:G3} s or less.");
            return this;
        }

        InputException.Require(
            Array.TrueForAll(Samples, double.IsFinite) && Array.Exists(Samples, value => value != 0), "wavelet must hold finite samples, not all zero.");
        var spectrum = new DominantFrequency(Samples.Length, dt);
        spectrum.Add(Samples);
        return this with { Origin = Origin ?? (Samples.Length / 2), PeakFrequency = spectrum.Estimate() };
    }

    /// <summary>The discrete spectrum, delayed, up to the last frequency that matters.</summary>
    internal Complex[] Spectrum(RealFourier fourier, double dt, double delay)
    {
        double step = fourier.FrequencyStep(dt), shift = delay - (Samples is null ? 0 : Origin!.Value * dt);
        Complex[] spectrum = Samples is not null
            ? fourier.Forward(Samples).ToArray()
            : [.. Enumerable.Range(0, (int)Math.Min(fourier.Length / 2, 5 * PeakFrequency / step) + 1).Select(i => Ricker.Spectrum(i * step, PeakFrequency) / dt)];
        return [.. spectrum.Select((value, i) => value * Complex.FromPolarCoordinates(1, -2 * Math.PI * i * step * shift))];
    }
}
