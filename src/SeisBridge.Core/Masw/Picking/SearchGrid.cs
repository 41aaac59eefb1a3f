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
    private const int StepsPerLobe = 8;
    private const int MostWavenumbers = 8192;
    private const double SlowestWave = 40;
    private const double FastestShortWave = 1500;
    private const double FrequencyStep = 0.03;

    public static SearchGrid For(Spread spread, ShotRecords records, PickOptions options)
    {
        double duration = records.Data.Columns * records.Dt;
        double low = options.Frequencies?[0] is > 0 and var given ? given : Math.Max(1.5 / duration, SlowestWave / (2 * spread.Aperture));
        double high = Math.Min(0.4 / records.Dt, options.Frequencies?[1] ?? (FastestShortWave / spread.Spacing));
        InputException.Require(
            high > 1.2 * Math.Max(low, 0.1 / duration),
            $"There is no band to pick: it would run from {low:G3} to {high:G3} Hz. Check dt ({records.Dt:G3} s), the receiver spacing ({spread.Spacing:G3} m) and any frequency limits.");
        var frequency = new List<double>();

        // The steps depend on the duration alone, so that all lines of a survey share their frequencies.
        for (double f = 0.1 / duration; f <= high; f += Math.Clamp(0.5 / duration, FrequencyStep * f, 2 * FrequencyStep * f))
        {
            if (f >= Math.Max(low, 1e-4 * high))
            {
                frequency.Add(f);
            }
        }

        return For(spread, [.. frequency], duration, options);
    }

    public static SearchGrid For(Spread spread, double[] frequency, double duration, PickOptions options)
    {
        double highest = 1 / Math.Min(spread.Spacing, options.Wavelengths?[0] is > 0 and var given ? given : double.MaxValue);
        int count = (int)Math.Clamp(StepsPerLobe * spread.Aperture * highest, 32, MostWavenumbers);
        return new SearchGrid(frequency, highest / count, count, duration);
    }

    public double[] WavenumberAxis() => Axis.Linear(0, WavenumberStep * (Wavenumbers - 1), Wavenumbers);
}
