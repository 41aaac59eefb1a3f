using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Refraction;

public sealed record ArrivalOptions
{
    /// <summary>Of the pulse, in Hz.</summary>
    public double Frequency { get; init; } = 120;

    /// <summary>As a share of the weakest first arrival.</summary>
    public double Noise { get; init; } = 0.01;

    public long Seed { get; init; }
}

/// <summary>Ray-theory first arrivals for made-up records.</summary>
public static class SyntheticArrivals
{
    private const double ShareOfLaterWaves = 0.1;
    private const double PulseHeight = 0.1;

    /// <summary>Puts a causal, absorbed pulse before the later waves that the traces hold, and returns the onsets.</summary>
    public static double[] Add(Array2D<float> data, double dt, Picks picks, Medium medium, Array2D<double> inverseQ, ArrivalOptions options, Work work)
    {
        InputException.RequireLength(picks.Count, data.Rows, "positions");
        InputException.RequirePositive(dt, "dt");
        InputException.RequireWithin(options.Noise, 0, 100, "noise");
        (SectionGrid grid, RayTracer tracer, double[] slowness, double[]? ratio) = medium.Prepare(picks);
        Rays rays = tracer.Trace(slowness, work, ratio);
        double[] losses = rays.CellTimes.Multiply(grid.Model(inverseQ)), peaks = new double[data.Rows];
        var fourier = new RealFourier(2 * data.Columns);
        double step = fourier.FrequencyStep(dt), pitch = options.Frequency;
        Complex[] pulse = fourier.Forward([.. Enumerable.Range(0, data.Columns).Select(k => k * dt * pitch * Math.Exp(-3.5 * pitch * k * dt) * Math.Sin(2 * Math.PI * pitch * k * dt))]).ToArray();
        Complex[] absorption = MinimumPhase(fourier, step);
        double scale = ShareOfLaterWaves / PulseHeight * Robust.Median(Enumerable.Range(0, data.Rows).Select(i => TensorPrimitives.Max<float>(data.Row(i)) * picks.Distance(i)));
        work.For(data.Rows, () => new RealFourier(fourier.Length), (i, own) =>
        {
            Span<Complex> spectrum = own.Spectrum;
            for (int k = 0; k < spectrum.Length; k++)
            {
                spectrum[k] = pulse[k] * Complex.Exp((losses[i] * absorption[k]) - new Complex(0, 2 * Math.PI * k * step * rays.Times[i])) * (scale / Math.Max(1, picks.Distance(i)));
            }

            Span<double> arrival = own.Inverse();
            Span<float> trace = data.Row(i);
            peaks[i] = TensorPrimitives.Max<double>(arrival);
            for (int k = 0; k < trace.Length; k++)
            {
                // A sum of modes is not causal: it needs the body waves to cancel its early part.
                double opened = Math.Clamp((k * dt / Math.Max(rays.Times[i], dt)) - 1.5, 0, 1);
                trace[k] = (float)((trace[k] * opened * opened * (3 - (2 * opened))) + arrival[k]);
            }
        });
        WhiteNoise.Add(data, options.Noise * peaks.Min(), options.Seed, work);
        return rays.Times;
    }

    /// <summary>The logarithm of the causal filter whose amplitude is exp(−π f), by folding its cepstrum.</summary>
    private static Complex[] MinimumPhase(RealFourier fourier, double step)
    {
        for (int k = 0; k < fourier.Spectrum.Length; k++)
        {
            fourier.Spectrum[k] = -Math.PI * k * step;
        }

        int half = fourier.Length / 2;
        return fourier.Forward([.. fourier.Inverse().ToArray().Select((value, k) => k > half ? 0 : k % half == 0 ? value : 2 * value)]).ToArray();
    }
}
