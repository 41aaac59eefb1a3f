using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.WavelengthDepth;

/// <summary>A curve as log velocity on one grid of log wavelength that all curves share. It is never extrapolated.</summary>
internal sealed class SmoothCurve
{
    public const int MostPicks = 48;
    private const double Step = 0.05;

    /// <summary>The index on the shared grid of the first sample.</summary>
    private readonly int first;

    public SmoothCurve(Observations picks)
    {
        double[] x = [.. Enumerable.Range(0, picks.Count).Select(i => picks.LogVelocity[i] - picks.LogFrequency[i])], y = picks.LogVelocity;
        double noise = Robust.Spread([.. Enumerable.Range(1, y.Length - 2).Select(i => y[i - 1] - (2 * y[i]) + y[i + 1])]) / Math.Sqrt(6);
        double width = Math.Clamp(0.08 + (8.5 * noise), 0.08, 0.25);
        first = (int)Math.Round(x.Min() / Step);
        LogWavelength = [.. Enumerable.Range(first, Math.Max(2, (int)Math.Round(x.Max() / Step) - first + 1)).Select(i => i * Step)];
        LogVelocity = Array.ConvertAll(LogWavelength, at => Smoothing.LocalQuadratic(x, y, at, width));
    }

    public double[] LogWavelength { get; }

    public double[] LogVelocity { get; }

    public int Count => LogVelocity.Length;

    /// <summary>Whether the velocity falls clearly as the wavelength grows, so that one velocity has several wavelengths.</summary>
    public bool HasReversal => Smoothing.Rising(LogVelocity).Zip(LogVelocity, (rising, value) => Math.Abs(rising - value)).Max() > 0.03;

    /// <summary>NaN outside the band.</summary>
    public double VelocityAt(double wavelength) => Math.Exp(Axis.InterpolateInside(LogWavelength, LogVelocity, Math.Log(wavelength)));

    /// <summary>
    /// The RMS difference of log velocity over the wavelengths that both have. Where those are under half of
    /// the longer curve's the distance grows, or a short curve would resemble every other.
    /// </summary>
    public double DistanceTo(SmoothCurve other)
    {
        int from = Math.Max(first, other.first), shared = Math.Min(first + Count, other.first + other.Count) - from;
        if (shared <= 0)
        {
            return 1;
        }

        double distance = System.Numerics.Tensors.TensorPrimitives.Distance<double>(LogVelocity.AsSpan(from - first, shared), other.LogVelocity.AsSpan(from - other.first, shared));
        return (distance / Math.Sqrt(shared)) + (0.1 * Math.Max(0, 0.5 - ((double)shared / Math.Max(Count, other.Count))));
    }
}
