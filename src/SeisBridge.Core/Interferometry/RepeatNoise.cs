using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

/// <summary>
/// The noise of time differences, at near, middle and far offsets. A change in the ground moves neighbouring
/// picks together, so the noise shows in how far each lies off the line through its neighbours.
/// </summary>
internal static class RepeatNoise
{
    public const int Bands = 3;
    private const int FewestPerBand = 30;

    // Of the median time. Even exact picks are modelled along the rays of an inexact baseline.
    private const double LeastShare = 0.002;

    // Of the median shot's roughness. Blows of ordinary strength differ by less.
    private const double NoisyShot = 2;

    /// <summary>How much noisier than the median shot each row's is; 1 unless it stands out.</summary>
    public static double[] ShotFactors(Picks baseline, double[] delay)
    {
        int[][] shots = [.. Shots(baseline, delay).Where(rows => rows.Length >= 3)];
        double[] factors = [.. delay.Select(_ => 1.0)], levels = OfEach(baseline, Levels(baseline, delay, factors));

        // Against the level of each offset, or the end shots would stand out for their far traces alone.
        double[] sizes = Array.ConvertAll(
            shots,
            rows => ClippedRms([.. rows.Skip(1).Zip(Departures(rows, delay), (row, value) => value / levels[row])]));
        double least = Least(baseline) / levels.Max(), usual = Math.Max(least, Robust.Median(sizes));
        foreach ((int[] rows, double size) in shots.Zip(sizes).Where(shot => shot.Second > NoisyShot * usual))
        {
            Array.ForEach(rows, row => factors[row] = size / usual);
        }

        return factors;
    }

    /// <summary>Of the shots that are not noisier than the rest.</summary>
    public static double[] Levels(Picks baseline, double[] delay, double[] factors)
    {
        int[] bands = BandOfEach(baseline);
        List<(int Band, double Departure)> samples =
        [
            .. Shots(baseline, delay).SelectMany(
                rows => rows.Skip(1).Zip(Departures(rows, delay), (row, value) => (bands[row], value / factors[row]))),
        ];
        InputException.Require(samples.Count >= 3, "The survey shares too few picks with the baseline to be compared with it.");
        double least = Least(baseline);
        return
        [
            .. Enumerable.Range(0, Bands).Select(band =>
            {
                bool enough = samples.Count(sample => sample.Band == band) >= FewestPerBand;
                return Math.Max(least, ClippedRms([.. samples.Where(sample => !enough || sample.Band == band).Select(sample => sample.Departure)]));
            }),
        ];
    }

    public static double[] OfEach(Picks baseline, double[] levels) => Array.ConvertAll(BandOfEach(baseline), band => levels[band]);

    /// <summary>Nearly as steady as the plain RMS, without its regard for wild values or NaN.</summary>
    public static double ClippedRms(double[] values)
    {
        // Picks rounded to samples often differ by exactly nothing, so the median would be zero.
        double limit = 2.5 * Robust.Quantile(values.Select(Math.Abs), 0.9);
        return Math.Sqrt(values.Where(value => Math.Abs(value) <= limit).Average(value => value * value));
    }

    /// <summary>
    /// How much more a misfit disturbs a smooth image than white noise of unit size would. Real picks err
    /// together over several traces, which their roughness does not show and which does not average out.
    /// </summary>
    public static double Disturbance(Picks baseline, double[] misfit)
    {
        double size = ClippedRms(misfit);
        double[] products =
        [
            .. Shots(baseline, misfit).SelectMany(rows => rows.Zip(rows.Skip(1), (one, next) => misfit[one] * misfit[next] / (size * size))),
        ];
        double likeness = size > 0 && products.Length > 0 ? Math.Clamp(products.Average(product => Math.Clamp(product, -6, 6)), 0, 0.8) : 0;
        return size * Math.Sqrt((1 + likeness) / (1 - likeness));
    }

    /// <summary>The rows of each shot that have a value, in order along the line.</summary>
    public static IEnumerable<int[]> Shots(Picks picks, double[] values) => Enumerable.Range(0, values.Length)
        .Where(row => !double.IsNaN(values[row]))
        .GroupBy(row => picks.Sources[row])
        .Select(shot => shot.OrderBy(row => picks.Receivers[row].X).ToArray());

    private static double Least(Picks baseline) => LeastShare * Robust.Median(baseline.Time.Where(time => time > 0));

    /// <summary>Of all rows but the two at the ends, scaled to the noise of one.</summary>
    private static IEnumerable<double> Departures(int[] rows, double[] delay) => rows.Skip(2).Select(
        (next, k) => (delay[rows[k + 1]] - ((delay[rows[k]] + delay[next]) / 2)) / Math.Sqrt(1.5));

    private static int[] BandOfEach(Picks picks)
    {
        double[] offsets = [.. Enumerable.Range(0, picks.Count).Select(picks.Distance)];
        double[] limits = [.. Enumerable.Range(1, Bands - 1).Select(band => Robust.Quantile(offsets, (double)band / Bands))];
        return Array.ConvertAll(offsets, offset => limits.Count(limit => offset > limit));
    }
}
