using System.Numerics;
using System.Runtime.InteropServices;
using FftFlat;

namespace SeisBridge.Signal;

/// <summary>
/// Zero-padded transforms of real traces, with the kernel exp(−iωt). One instance serves one thread,
/// and each call overwrites the span that the last one returned.
/// </summary>
internal sealed class RealFourier
{
    private const int LongestTransform = 1 << 30;

    private readonly RealFourierTransform transform;
    private readonly double[] buffer;

    public RealFourier(int minimumLength)
    {
        Length = PaddedLength(minimumLength);
        transform = new RealFourierTransform(Length);
        buffer = new double[Length + 2];
    }

    public int Length { get; }

    /// <summary>The Length / 2 + 1 coefficients from 0 Hz to Nyquist; write here before <see cref="Inverse()"/>.</summary>
    public Span<Complex> Spectrum => MemoryMarshal.Cast<double, Complex>(buffer.AsSpan());

    public static int PaddedLength(int minimumLength)
    {
        // A doubled length that overflowed is negative.
        InputException.Require(minimumLength is >= 0 and <= LongestTransform, "The traces are too long to transform. Cut or resample them.");
        return (int)BitOperations.RoundUpToPowerOf2((uint)Math.Max(4, minimumLength));
    }

    public double FrequencyStep(double dt) => 1 / (Length * dt);

    public Span<Complex> Forward(ReadOnlySpan<float> samples)
    {
        System.Numerics.Tensors.TensorPrimitives.ConvertChecked(samples, buffer.AsSpan());
        buffer.AsSpan(samples.Length).Clear();
        return transform.Forward(buffer);
    }

    public Span<Complex> Forward(ReadOnlySpan<double> samples)
    {
        samples.CopyTo(buffer);
        buffer.AsSpan(samples.Length).Clear();
        return transform.Forward(buffer);
    }

    /// <summary>The Length samples of <see cref="Spectrum"/>.</summary>
    public Span<double> Inverse() => transform.Inverse(Spectrum)[..Length];

    /// <summary>The first samples of <see cref="Spectrum"/>, as many as the trace holds.</summary>
    public void Inverse(Span<float> trace) =>
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<double, float>(Inverse()[..trace.Length], trace);
}
