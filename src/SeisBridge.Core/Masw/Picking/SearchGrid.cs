using SeisBridge.Masw.Imaging;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Picking;

/// <summary>
/// Where peaks are sought. Wavenumbers are in cycles a metre and evenly spaced from zero, so every peak
/// has the same width and one set of phase factors serves every frequency.
/// </summary>
/// <param name="Frequency">In Hz, rising.</param>
/// <param name="WavenumberStep">In 1/m.</param>
/// <param name="Wavenumbers">How many there are.</param>
/// <param name="Duration">Of the signal, in s: frequencies closer than its inverse are not independent.</param>
internal sealed record SearchGrid(double[] Frequency, double WavenumberStep, int Wavenumbers, double Duration)
{
    /// <summary>With these, a parabola places a peak to a thousandth of a lobe.</summary>
    private const int StepsPerLobe = 8;

    private const int FewestWavenumbers = 32, MostWavenumbers = 8192;

    /// <summary>In m/s: the band runs from peat at the longest wavelength to rock at the shortest.</summary>
    private const double SlowestWave = 40, FastestShortWave = 1500;

    /// <summary>As a share of the frequency; twice this where the records are too short to resolve it.</summary>
    private const double FrequencyStep = 0.03;

    /// <summary>The periods that a record must hold, and the share of the sample rate that filters leave.</summary>
    private const double FewestPeriods = 1.5, HighestShare = 0.4;

    /// <summary>
    /// Over the duration: the frequency that the steps start from, and the step that is worth taking.
    /// </summary>
    private const double FirstPeriods = 0.1, ResolvedShare = 0.5;

    /// <summary>A band under the first ratio cannot hold a ridge, and no source fills the second.</summary>
    private const double NarrowestBand = 1.2, WidestBand = 1e4;

    public static SearchGrid For(Spread spread, ShotRecords records, PickOptions options)
    {
        double duration = records.Data.Columns * records.Dt;
        double low = options.Frequencies?[0] is > 0 and var given
            ? given : Math.Max(FewestPeriods / duration, SlowestWave / (2 * spread.Aperture));
        double high =
            Math.Min(HighestShare / records.Dt, options.Frequencies?[1] ?? (FastestShortWave / spread.Spacing));
        InputException.Require(
            high > NarrowestBand * Math.Max(low, FirstPeriods / duration),
            $"There is no band to pick: it would run from {low:G3} to {high:G3} Hz. Check dt ({records.Dt:G3} s), the receiver spacing ({spread.Spacing:G3} m) and any frequency limits.");
        var frequency = new List<double>();

        // The steps depend on the duration alone, so that all lines of a survey share their frequencies.
        for (double f = FirstPeriods / duration; f <= high; f += Math.Clamp(
            ResolvedShare / duration, FrequencyStep * f, 2 * FrequencyStep * f))
        {
            if (f >= Math.Max(low, high / WidestBand))
            {
                frequency.Add(f);
            }
        }

        return For(spread, [.. frequency], duration, options);
    }

    public static SearchGrid For(Spread spread, double[] frequency, double duration, PickOptions options)
    {
        double highest = 1 / Math.Min(spread.Spacing, options.Wavelengths?[0] is > 0 and var given ? given : double.MaxValue);
        int count = (int)Math.Clamp(StepsPerLobe * spread.Aperture * highest, FewestWavenumbers, MostWavenumbers);
        return new SearchGrid(frequency, highest / count, count, duration);
    }

    public double[] WavenumberAxis() => Axis.Linear(0, WavenumberStep * (Wavenumbers - 1), Wavenumbers);
}
