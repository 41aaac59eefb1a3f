namespace SeisBridge.Signal;

/// <summary>The zero-phase Ricker wavelet of unit height.</summary>
internal static class Ricker
{
    public static double At(double time, double peakFrequency)
    {
        double square = Math.Pow(Math.PI * peakFrequency * time, 2);
        return (1 - (2 * square)) * Math.Exp(-square);
    }

    /// <summary>Its Fourier transform, which is real.</summary>
    public static double Spectrum(double frequency, double peakFrequency)
    {
        double square = Math.Pow(frequency / peakFrequency, 2);
        return 2 * square * Math.Exp(-square) / (Math.Sqrt(Math.PI) * peakFrequency);
    }
}
