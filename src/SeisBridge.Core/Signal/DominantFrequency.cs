using System.Numerics;

namespace SeisBridge.Signal;

/// <summary>
/// The dominant frequency of some traces: the centroid of their squared power spectrum, which white
/// noise hardly moves, scaled so that a Ricker wavelet gives its peak frequency.
/// </summary>
internal sealed class DominantFrequency(int samples, double dt)
{
    // Γ(5) / 2Γ(4.5).
    private const double RickerCentroid = 1.031661;

    private readonly RealFourier fourier = new(4 * samples);
    private readonly double[] power = new double[RealFourier.PaddedLength(4 * samples) / 2];

    /// <summary>Every trace that is not blank counts the same, whatever its gain.</summary>
    public void Add(ReadOnlySpan<double> trace)
    {
        double energy = System.Numerics.Tensors.TensorPrimitives.SumOfSquares(trace);
        ReadOnlySpan<Complex> spectrum = fourier.Forward(trace);
        for (int i = 1; energy > 0 && i < power.Length; i++)
        {
            power[i] += ((spectrum[i].Real * spectrum[i].Real) + (spectrum[i].Imaginary * spectrum[i].Imaginary)) / energy;
        }
    }

    /// <summary>In Hz, to two significant digits; NaN if every trace was blank.</summary>
    public double Estimate()
    {
        double centroid = power.Select((value, i) => i * value * value).Sum() / power.Sum(value => value * value);
        double frequency = centroid * fourier.FrequencyStep(dt) / RickerCentroid;
        return double.Parse(frequency.ToString("G2", System.Globalization.CultureInfo.InvariantCulture), System.Globalization.CultureInfo.InvariantCulture);
    }
}
