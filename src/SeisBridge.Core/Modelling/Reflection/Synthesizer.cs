using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Modelling.Reflection;

/// <summary>Turns layers into traces of one length. One instance serves one thread.</summary>
internal sealed class Synthesizer
{
    public const int MostSamples = 500_000;

    // Bounds the memory that the media of many layers take.
    private const int FrequenciesInBlock = 256;

    private readonly RealFourier fourier;
    private readonly Complex[] source;
    private readonly double[][] blocks;

    /// <param name="wavelet">Already resolved.</param>
    /// <param name="dt">The sample interval.</param>
    /// <param name="delay">The time of the first interface.</param>
    /// <param name="latest">The end of the trace or the time of the last interface, whichever is later.</param>
    public Synthesizer(Wavelet wavelet, double dt, double delay, double latest)
    {
        double span = (latest / dt) + (wavelet.Samples is { } samples ? samples.Length + Math.Abs(wavelet.Origin!.Value) : 2 / (wavelet.PeakFrequency * dt));
        InputException.Require(span <= MostSamples, $"The layers and wavelet span {span:G3} samples; the limit is {MostSamples}. Raise dt.");

        // Multiples need room to die away before they wrap round.
        fourier = new RealFourier((int)(4 * span));
        source = wavelet.Spectrum(fourier, dt, delay);
        double step = fourier.FrequencyStep(dt);
        blocks = [.. Enumerable.Range(0, source.Length).Select(i => i * step).Chunk(FrequenciesInBlock)];
    }

    /// <summary>Adds white Gaussian noise whose power is `snr` decibels below the mean power of the whole trace.</summary>
    public static void AddNoise(Span<float> trace, double? snr, SeededRandom random)
    {
        if (snr is null or double.PositiveInfinity)
        {
            return;
        }

        InputException.RequireWithin(snr.Value, -60, 300, "snr, in dB,");
        double deviation = TensorPrimitives.Norm<float>(trace) / Math.Sqrt(trace.Length) * Math.Pow(10, -snr.Value / 20);
        WhiteNoise.Add(trace, deviation, random);
    }

    public void Fill(Layer[] layers, double angle, double azimuth, ReflectedWave wave, Span<float> trace, Work work)
    {
        Span<Complex> spectrum = fourier.Spectrum;
        spectrum.Clear();
        int bin = 0;
        foreach (double[] block in blocks)
        {
            work.ThrowIfCancelled();
            var stack = new LayerStack(layers, block);
            for (int i = 0; i < block.Length; i++, bin++)
            {
                (Complex p, Complex sv, _) = stack.Reflect(i, angle, azimuth);
                spectrum[bin] = (wave == ReflectedWave.Pp ? p : sv) * source[bin];
            }
        }

        (spectrum[0], spectrum[^1]) = (spectrum[0].Real, spectrum[^1].Real);
        fourier.Inverse(trace);
    }
}
