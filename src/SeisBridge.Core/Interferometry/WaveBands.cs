using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>Narrow bands of frequency that tile a dispersion curve, each sampled at a few frequencies.</summary>
internal sealed class WaveBands
{
    public const int Samples = 5;
    private const double LogWidth = 0.1;
    private readonly ModeCurve curve;

    public WaveBands(ModeCurve curve)
    {
        curve.Check();
        InputException.Require(
            curve.Frequency.Length >= 3 && curve.Frequency[^1] > 1.3 * curve.Frequency[0],
            "The surface waves give no dispersion curve, or too short a one. Give one with curve=.");
        this.curve = curve;
        Count = (int)Math.Clamp(Math.Log(curve.Frequency[^1] / curve.Frequency[0]) / LogWidth, 4, 24);
        Frequency = Axis.Geometric(curve.Frequency[0], curve.Frequency[^1], Count * Samples);
        Centres = [.. Enumerable.Range(0, Count).Select(band => Frequency[(band * Samples) + (Samples / 2)])];
        Velocity = Array.ConvertAll(Centres, VelocityAt);
        Wavelength = [.. Velocity.Zip(Centres, (velocity, frequency) => velocity / frequency)];
    }

    public int Count { get; }

    /// <summary>The samples of each band in turn.</summary>
    public double[] Frequency { get; }

    public double[] Centres { get; }

    public double[] Velocity { get; }

    public double[] Wavelength { get; }

    public double Wavenumber(int sample) => 2 * Math.PI * Frequency[sample] / VelocityAt(Frequency[sample]);

    private double VelocityAt(double frequency) => Axis.Interpolate(curve.Frequency, curve.Velocity, frequency);
}
