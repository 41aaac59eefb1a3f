using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// The strongest path of a mode through peaks on (frequency, ring). A mode's wavenumber always rises with frequency,
/// and that of most aliases and side lobes does not, so they cannot be followed.
/// </summary>
internal static class RidgeSearch
{
    /// <summary>The slope of ln wavenumber on ln frequency, which is phase over group velocity.</summary>
    private const double LeastSlope = 0.45, MostSlope = 4.5;

    /// <summary>Each frequency costs this much of the peaks' height, so a path ends where its wave does.</summary>
    private const double Toll = 0.3;

    /// <summary>A peak's width in ln wavenumber: this, or this share of the main lobe if that is more.</summary>
    private const double LeastWidth = 0.04, LobeShare = 0.2;

    /// <summary>Adds a profile's maxima to the evidence at one frequency. Its slopes and ends are none.</summary>
    public static void AddPeaks(double[] profile, double[] rings, ArrayLayout layout, double[] evidence)
    {
        int[] peaks =
            [.. Enumerable.Range(1, Math.Max(0, profile.Length - 2)).Where(i => IsPeak(profile, i) && profile[i] > 0)];
        for (int ring = 0; ring < profile.Length; ring++)
        {
            double width = Math.Max(LeastWidth, LobeShare * layout.Lobe / rings[ring]), own = rings[ring];
            evidence[ring] += peaks.Select(
                i => profile[i] * Math.Exp(-0.5 * Math.Pow(Math.Log(rings[i] / own) / width, 2)))
                .DefaultIfEmpty().Max();
        }
    }

    /// <returns>For each frequency its wavenumber, or NaN beyond the path.</returns>
    public static double[] Follow(double[] frequency, double[] rings, IReadOnlyList<double[]> evidence)
    {
        var totals = new Array2D<double>(frequency.Length, rings.Length);
        var from = new Array2D<int>(frequency.Length, rings.Length);
        (double best, int last, int ring) = (0, -1, -1);
        for (int f = 0; f < frequency.Length; f++)
        {
            double ratio = frequency[f] / frequency[Math.Max(0, f - 1)];
            (double least, double most) = (Math.Pow(ratio, LeastSlope), Math.Pow(ratio, MostSlope));
            for (int i = 0; i < rings.Length; i++)
            {
                (double before, from[f, i]) = (0, -1);
                for (int j = i - 1; f > 0 && j >= 0 && rings[i] <= most * rings[j]; j--)
                {
                    if (rings[i] >= least * rings[j] && totals[f - 1, j] > before)
                    {
                        (before, from[f, i]) = (totals[f - 1, j], j);
                    }
                }

                totals[f, i] = before + evidence[f][i] - Toll;
                (best, last, ring) = totals[f, i] > best ? (totals[f, i], f, i) : (best, last, ring);
            }
        }

        double[] path = Array.ConvertAll(frequency, _ => double.NaN);
        for (; ring >= 0; ring = from[last--, ring])
        {
            path[last] = rings[ring];
        }

        return path;
    }

    /// <summary>A profile's highest maximum within a span of ln wavenumber; NaN for both if it has none.</summary>
    public static (double Wavenumber, double Height) PeakNear(
        double[] profile, double[] rings, double near, double reach)
    {
        int at = Enumerable.Range(1, Math.Max(0, profile.Length - 2))
            .Where(i => IsPeak(profile, i) && Math.Abs(Math.Log(rings[i] / near)) <= reach)
            .OrderByDescending(i => profile[i]).FirstOrDefault();
        if (at == 0)
        {
            return (double.NaN, double.NaN);
        }

        double shift = Parabola.PeakShift(profile[at - 1], profile[at], profile[at + 1]);
        return (rings[at] + (shift * (rings[at + 1] - rings[at - 1]) / 2), profile[at]);
    }

    private static bool IsPeak(double[] profile, int i) => profile[i] > profile[i - 1] && profile[i] >= profile[i + 1];
}
