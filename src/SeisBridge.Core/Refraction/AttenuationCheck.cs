namespace SeisBridge.Refraction;

/// <summary>
/// Tests the premise that first arrivals are one pulse, changed only by absorption. Absorption tilts a spectrum;
/// overlapping waves and head waves also bend it, and as a rule tilt it by about as much as they bend it.
/// </summary>
/// <param name="Distortion">The 1/Q that would change the spectra along the spreads as much as their bending does.</param>
/// <param name="Tilt">The same for their tilting.</param>
internal sealed record AttenuationCheck(double Distortion, double Tilt)
{
    private const double Negligible = 0.005;
    private const double ToleratedShare = 1.0 / 3;

    // Leakage along the surface tilts several times more than it bends, so a large 1/Q excuses no more than this.
    private const double MostTolerated = 0.015;
    private const int MostGroups = 12;
    private const int FewestInGroup = 4;

    /// <param name="used">The traces to judge.</param>
    /// <param name="shot">The shot of every trace.</param>
    /// <param name="times">The traveltime of every trace, in s.</param>
    public static AttenuationCheck Of(ArrivalSpectra spectra, int[] used, int[] shot, double[] times)
    {
        double[] losses = spectra.FromCentroids();
        int[] sorted = [.. used.Where(i => double.IsFinite(losses[i])).OrderBy(i => times[i])];
        if (sorted.Length < 2 * FewestInGroup)
        {
            return new(double.NaN, double.NaN);
        }

        int groups = Math.Min(MostGroups, sorted.Length / FewestInGroup);
        int[][] shots = [.. Enumerable.Range(0, sorted.Length).GroupBy(k => shot[sorted[k]], (_, members) => members.ToArray())];

        // Each shot has its own pulse, and averaging traces of like traveltime takes out noise and coupling.
        double Variation(Func<int, double> valueAt)
        {
            double[] sums = new double[groups];
            foreach (int[] members in shots)
            {
                double mean = members.Average(valueAt);
                Array.ForEach(members, k => sums[(long)k * groups / sorted.Length] += valueAt(k) - mean);
            }

            return sums.Sum(sum => sum * sum);
        }

        double[][] bends = Array.ConvertAll(sorted, i => spectra.Bend(i, losses[i]));
        double bending = Enumerable.Range(0, bends[0].Length).Sum(bin => Variation(k => bends[k][bin])), travel = Variation(k => times[sorted[k]]);
        return new(Math.Sqrt(bending / travel), Math.Sqrt(Variation(k => losses[sorted[k]]) / travel));
    }

    /// <summary>Wrong spreading inflates a 1/Q from amplitudes, so it counts for no more than the spectra show.</summary>
    public bool Supports(double inverseQ) => Distortion <= Math.Min(MostTolerated, Negligible + (ToleratedShare * Math.Min(inverseQ, Tilt)));
}
