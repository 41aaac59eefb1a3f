using System.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Modelling;

/// <summary>The source's time function, which acts from Start to End. Highest is where its spectrum has fallen to about 3% of the peak.</summary>
internal sealed record SourceWavelet(Func<double, double> At, double Start, double End, double Peak, double Highest, double Height)
{
    public const double RickerBandwidth = 2.5;

    /// <summary>A Ricker wavelet that peaks at time zero, and starts a whole number of samples earlier.</summary>
    public static SourceWavelet OfRicker(double frequency, double dt)
    {
        double lead = Math.Ceiling((1.4 / (frequency * dt)) - 1e-9) * dt;
        return new SourceWavelet(time => Ricker.At(time, frequency), -lead, lead, frequency, RickerBandwidth * frequency, 1);
    }

    /// <summary>Samples that start at time zero.</summary>
    public static SourceWavelet OfSamples(double[] samples, double dt)
    {
        double height = samples.Max(Math.Abs);
        InputException.Require(Array.TrueForAll(samples, double.IsFinite) && height > 0, "wavelet must hold finite numbers, not all zero.");
        float[] unit = Array.ConvertAll(samples, sample => (float)(sample / height));
        var fourier = new RealFourier(Math.Max(4096, 2 * samples.Length));
        double[] spectrum = Array.ConvertAll(fourier.Forward(unit).ToArray(), Complex.Abs);
        double strongest = spectrum.Max(), step = fourier.FrequencyStep(dt);
        double highest = step * Math.Max(1, Array.FindLastIndex(spectrum, value => value >= 0.033 * strongest));

        // A one-sided pulse peaks at 0 Hz, which is no guide to the band that it radiates.
        double peak = Math.Max(step * Array.IndexOf(spectrum, strongest), highest / 8);
        return new SourceWavelet(time => KaiserSinc.At(unit, time / dt), 0, (samples.Length + KaiserSinc.Reach) * dt, peak, highest, height);
    }
}
