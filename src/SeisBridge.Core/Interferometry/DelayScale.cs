using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

/// <summary>Fits the priors, which suit a small patch under a line of tens of metres, to the survey at hand.</summary>
internal static class DelayScale
{
    /// <summary>Of the median time. A larger trigger error would swallow a change of the whole ground.</summary>
    private const double TriggerShare = 0.02;

    /// <summary>Of the median time: the range of delays along a shot that a patch of 10 to 20% makes.</summary>
    private const double SmallRange = 0.04;

    /// <summary>Past this, rays that bend with the image make more error than the smoothing does.</summary>
    private const double MostRelaxation = 64;

    /// <summary>Of that range: how well rays through a smooth baseline model even a clean delay.</summary>
    private const double RayError = 0.02;

    /// <summary>Of the strongest change in a column.</summary>
    private const double Halo = 0.3;

    /// <summary>Either side, in the running median that keeps noise and wild picks out of the range.</summary>
    private const int Neighbours = 3;

    /// <summary>The default, in s.</summary>
    public static double TriggerError(double[] time)
    {
        double usual = new VpChangeOptions().TriggerError, share = TriggerShare * TypicalTime(time);
        return share < usual ? share : usual;
    }

    /// <summary>
    /// How far the penalty is relaxed, and the least error of a delay in s. The penalty grows as the square of a
    /// change, so a weight that suits a patch would leave a change of the whole line in the misfit. A trigger shift
    /// has no range, and does not count.
    /// </summary>
    public static (double Relaxation, double LeastError) Of(Picks picks, double[] delay)
    {
        double Range(int[] rows)
        {
            double[] smooth =
            [
                .. rows.Select((_, i) => Robust.Median(
                    rows[Math.Max(0, i - Neighbours)..Math.Min(rows.Length, i + Neighbours + 1)]
                        .Select(row => delay[row]))),
            ];
            return Robust.Quantile(smooth, 0.95) - Robust.Quantile(smooth, 0.05);
        }

        double range = Robust.Median(RepeatNoise.Shots(picks, delay).Select(Range));
        double size = range / TypicalTime(picks.Time) / SmallRange;
        return size > 1 ? (Math.Min(MostRelaxation, size * size), RayError * range) : (1, 0);
    }

    /// <summary>
    /// A large change is mostly a wide one. So the pull towards zero gives way most, then the smoothing downward, and
    /// that along the line least.
    /// </summary>
    public static VpChangeOptions Relaxed(VpChangeOptions options, double relaxation) => options with
    {
        Smoothing = options.Smoothing / Math.Sqrt(relaxation),
        VerticalWeight = options.VerticalWeight / Math.Pow(relaxation, 1.0 / 8),
        Extent = options.Extent * Math.Pow(relaxation, 3.0 / 4),
    };

    /// <summary>With so little pull towards zero, a change spreads below the rays. This floor hides that.</summary>
    public static double[] WithHalo(SectionGrid grid, double[] floor, double[] change)
    {
        double[] strongest = new double[grid.Columns];
        for (int cell = 0; cell < grid.Count; cell++)
        {
            int column = grid.PlaceOf(cell).Column;
            strongest[column] = Math.Max(strongest[column], Math.Abs(change[cell]));
        }

        return [.. floor.Select((value, cell) => Math.Max(value, Halo * strongest[grid.PlaceOf(cell).Column]))];
    }

    private static double TypicalTime(double[] time) => Robust.Median(time.Where(value => value > 0));
}
