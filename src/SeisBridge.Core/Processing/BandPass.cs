using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Processing;

/// <summary>The corners are in Hz, 6 dB down; null leaves that side open.</summary>
public sealed record BandPassOptions
{
    public double? Low { get; init; }

    public double? High { get; init; }

    /// <summary>Each flank falls by 12 dB an octave for each order.</summary>
    public int Order { get; init; } = 4;
}

/// <summary>The zero-phase response of Butterworth filters run forward and back.</summary>
public static class BandPass
{
    public static BandPassOptions Apply(Traces traces, BandPassOptions options, Array2D<float> result, Work work)
    {
        double nyquist = 0.5 / traces.Dt, low = options.Low ?? 0, high = options.High ?? double.PositiveInfinity;
        InputException.RequireWithin(options.Order, 1, 32, "order");
        InputException.Require(options.Low is not null || options.High is not null, "Give low, high or both, in Hz.");
        InputException.Require(
            low >= 0 && low < Math.Min(high, nyquist) && !(options.High > nyquist),
            $"The band must rise from low to high within 0 to {nyquist:G6} Hz (Nyquist), but low is {low:G6} and high {high:G6}.");
        int length = RealFourier.PaddedLength(2 * traces.Samples);
        double[] gain = Array.ConvertAll(Axis.Linear(0, nyquist, (length / 2) + 1), frequency =>
            1 / (1 + (low > 0 ? Math.Pow(low / frequency, 2 * options.Order) : 0)) / (1 + Math.Pow(frequency / high, 2 * options.Order)));
        traces.ForEach(work, () => new RealFourier(length), (trace, fourier) =>
        {
            Span<Complex> spectrum = fourier.Forward(traces.Data.Row(trace));
            for (int k = 0; k < gain.Length; k++)
            {
                spectrum[k] *= gain[k];
            }

            fourier.Inverse(result.Row(trace));
        });
        return options;
    }
}
