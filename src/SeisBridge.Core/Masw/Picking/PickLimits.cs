namespace SeisBridge.Masw.Picking;

/// <summary>Which peaks a spread can be trusted with, and how far.</summary>
internal sealed class PickLimits(PeakMap map, PickOptions options)
{
    private const double LeastUncertainty = 0.01;
    private const double MostScatter = 0.12;

    /// <summary>The width of a peak, in cycles a metre.</summary>
    public double Lobe { get; } = 1 / map.Spread.Aperture;

    public double LongestWavelength { get; } = options.Wavelengths?[1] ?? Math.Min(2 * map.Spread.Aperture, 1.5 * map.Spread.CentreOffset);

    /// <summary>A wave that travels one way is unambiguous down to a wavelength of one spacing.</summary>
    public double ShortestWavelength { get; } = options.Wavelengths?[0] ?? (1.05 * map.Spread.Spacing);

    /// <summary>Beyond two spacings an echo travelling the other way can pose as the peak, so only a clear ridge may go on.</summary>
    public bool IsAmbiguous(Peak peak) => peak.Wavenumber * 2 * map.Spread.Spacing > 1;

    public bool Admits(Peak peak) =>
        peak.Wavenumber * LongestWavelength >= 1 && peak.Wavenumber * ShortestWavelength <= 1
        && (!IsAmbiguous(peak) || (peak.IsStrongest && peak.Power > 0.4))
        && (options.Velocities is not { } range || (peak.Velocity >= range[0] && peak.Velocity <= range[1]));

    /// <summary>Whether the spread holds enough wavelengths for the peak to be sharp.</summary>
    public bool IsResolved(Peak peak) => peak.Wavenumber >= 2.5 * Lobe;

    public static bool IsAgreed(Peak peak) => peak.Support >= 0.5 && peak.Scatter <= MostScatter;

    /// <summary>
    /// One standard deviation, as a share of the velocity: the scatter between shots, or what noise must cause
    /// (the Cramér–Rao bound) if that is more, together with the bias from other waves within the same lobe and from
    /// body waves near the source. The last two are sized on full wavefields of layered ground.
    /// </summary>
    public double Uncertainty(Peak peak)
    {
        double noiseToSignal = Math.Max(0, 1 - peak.Power) / peak.Power;
        double noise = Math.Sqrt(6 * noiseToSignal / (map.Spread.Traces * Math.Min(map.Spread.Gathers, 4))) * Lobe / (2 * Math.PI * peak.Wavenumber);
        double unresolved = 0.02 * Lobe / peak.Wavenumber;
        double nearField = 0.09 / Math.Pow(peak.Wavenumber * map.Spread.CentreOffset, 1.5);
        return Math.Max(LeastUncertainty, double.Hypot(Math.Max(peak.Scatter, noise), double.Hypot(unresolved, nearField)));
    }

    /// <summary>How far from its predicted wavenumber a ridge's next peak may lie.</summary>
    public double Tolerance(double wavenumber) => Math.Max(Math.Min(0.3 * Lobe / map.Sharpness, 0.12 * wavenumber), 0.015 * wavenumber);
}
