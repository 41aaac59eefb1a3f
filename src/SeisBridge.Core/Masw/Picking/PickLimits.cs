using SeisBridge.Masw.Imaging;

namespace SeisBridge.Masw.Picking;

/// <summary>Which peaks a spread can be trusted with, and how far.</summary>
internal sealed class PickLimits(PeakMap map, PickOptions options)
{
    /// <summary>A peak is sharp once the spread holds this many wavelengths.</summary>
    public const double ResolvedWavelengths = 2.5;

    /// <summary>What surveying errors and uneven ground leave in the best pick, as a share of it.</summary>
    private const double LeastUncertainty = 0.01;

    /// <summary>Shots that scatter more than this, or of which fewer have the peak, see different waves.</summary>
    private const double MostScatter = 0.12, LeastSupport = 0.5;

    /// <summary>
    /// The longest wavelength, in apertures and in distances from the source to the middle of the spread. Beyond
    /// the first a peak merges with wavenumber zero, and beyond the second the near field slows it by over 15%.
    /// </summary>
    private const double Apertures = 2, CentreOffsets = 1.5;

    /// <summary>In spacings: a wave that travels one way is unambiguous down to one, less a lobe's margin.</summary>
    private const double Spacings = 1.05;

    /// <summary>The power of a ridge that is plain to the eye.</summary>
    public const double PlainPower = 0.4;

    /// <summary>
    /// The bias from other waves within a lobe, at a wavelength of one aperture; that from body waves, at one of
    /// the centre offset; and the power by which it grows. They are sized on full wavefields of layered ground.
    /// </summary>
    private const double LobeBias = 0.02, NearFieldBias = 0.09, NearFieldGrowth = 1.5;

    /// <summary>More gathers than this share their errors, and make a pick no surer.</summary>
    private const int IndependentGathers = 4;

    /// <summary>
    /// A ridge's next peak lies within this share of a lobe, or else is another wave. As shares of the wavenumber,
    /// that is kept under the gap between two modes and over the jitter that uneven ground causes.
    /// </summary>
    private const double LobeTolerance = 0.3, WidestTolerance = 0.12, NarrowestTolerance = 0.015;

    public double LongestWavelength => Longest(map.Spread);

    public double ShortestWavelength { get; } = options.Wavelengths?[0] ?? (Spacings * map.Spread.Spacing);

    /// <summary>The width of a peak, in cycles a metre.</summary>
    public double Lobe(Peak peak) => 1 / SpreadOf(peak).Aperture;

    /// <summary>Beyond two spacings an echo travelling the other way can pose as the peak, so only a clear ridge may go on.</summary>
    public bool IsAmbiguous(Peak peak) => IsAmbiguous(peak.Wavenumber);

    public bool IsAmbiguous(double wavenumber) => wavenumber * 2 * map.Spread.Spacing > 1;

    public bool Admits(Peak peak) =>
        peak.Wavenumber * Longest(SpreadOf(peak)) >= 1 && peak.Wavenumber * ShortestWavelength <= 1
        && (!IsAmbiguous(peak) || (peak.IsStrongest && peak.Power > PlainPower))
        && (options.Velocities is not { } range || (peak.Velocity >= range[0] && peak.Velocity <= range[1]));

    /// <summary>The wavelengths that the spread holds, over those that make a peak sharp.</summary>
    public double Resolution(Peak peak) => peak.Wavenumber / (ResolvedWavelengths * Lobe(peak));

    public bool IsResolved(Peak peak) => Resolution(peak) >= 1;

    public static bool IsAgreed(Peak peak) => peak.Support >= LeastSupport && peak.Scatter <= MostScatter;

    /// <summary>
    /// One standard deviation, as a share of the velocity: the scatter between shots, or what noise must cause
    /// (the Cramér–Rao bound) if that is more, together with the two biases.
    /// </summary>
    public double Uncertainty(Peak peak)
    {
        Spread spread = SpreadOf(peak);
        double noiseToSignal = Math.Max(0, 1 - peak.Power) / peak.Power;
        double traces = spread.Traces * Math.Min(spread.Gathers, IndependentGathers);
        double noise = Math.Sqrt(6 * noiseToSignal / traces) * Lobe(peak) / (2 * Math.PI * peak.Wavenumber);
        double unresolved = LobeBias * Lobe(peak) / peak.Wavenumber;
        double nearField = NearFieldBias / Math.Pow(peak.Wavenumber * spread.CentreOffset, NearFieldGrowth);
        return Math.Max(LeastUncertainty, double.Hypot(Math.Max(peak.Scatter, noise), double.Hypot(unresolved, nearField)));
    }

    /// <summary>How far from a predicted wavenumber a ridge's next peak may lie.</summary>
    public double Tolerance(Peak peak, double wavenumber) => Math.Max(
        Math.Min(LobeTolerance * Lobe(peak) / map.Sharpness, WidestTolerance * wavenumber),
        NarrowestTolerance * wavenumber);

    private Spread SpreadOf(Peak peak) => peak.NearSpread ?? map.Spread;

    private double Longest(Spread spread) =>
        options.Wavelengths?[1] ?? Math.Min(Apertures * spread.Aperture, CentreOffsets * spread.CentreOffset);
}
