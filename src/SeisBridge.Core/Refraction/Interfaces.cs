using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>
/// A kink in the traveltime curves fits a jump in velocity, and equally a thick zone in which velocity rises faster
/// than linearly. Smoothing picks the zone, and so puts the refractor too deep. This picks the jump.
/// </summary>
internal static class Interfaces
{
    private const int Levels = 48;
    private const double LeastContrast = 1.4;
    private const double KinkGrowth = 0.7;
    private const double RefractorGrowth = 3;
    private const double JumpWidth = 0.08;
    private const double GradientKeptBelow = 0.1;

    /// <summary>The model (ln slowness) with each such zone steepened, keeping its delay time; null if it has none.</summary>
    /// <param name="keptAbove">The share of the zone's gradient that stays in the layer above the jump.</param>
    public static double[]? Sharpen(SectionGrid grid, double[] model, double[] coverage, double keptAbove = 0.35)
    {
        int[][] columns = [.. Enumerable.Range(0, grid.Count).Reverse().GroupBy(i => grid.PlaceOf(i).Column).Select(column => column.ToArray())];
        double[] velocity = Array.ConvertAll(model, value => Math.Exp(-value));
        double[][] profiles = [.. columns.Select(column => column[..(Array.FindLastIndex(column, i => coverage[i] > 0) + 1)])
            .Where(column => column.Length > 2).Select(column => RunningMaximum(column.Select(i => velocity[i])))];
        (double Low, double High)[] zones = profiles.Length > 0 ? [.. Zones(profiles)] : [];
        foreach ((double low, double high) in zones)
        {
            foreach (int[] column in columns)
            {
                Steepen(velocity, column, low, high, keptAbove);
            }
        }

        return zones.Length > 0 ? TravelTimeInversion.ModelOf(velocity) : null;
    }

    private static double[] RunningMaximum(IEnumerable<double> values)
    {
        double highest = 0;
        return [.. values.Select(value => highest = Math.Max(highest * (1 + 1e-6), value))];
    }

    /// <summary>
    /// Ranges of velocity whose rays all emerge at much the same offset. Under a linear or slower rise of velocity with
    /// depth, the offset grows at least in proportion to the velocity at the turning point.
    /// </summary>
    private static IEnumerable<(double Low, double High)> Zones(double[][] profiles)
    {
        double[] levels = Axis.Geometric(Robust.Median(profiles.Select(p => p[0])), Robust.Median(profiles.Select(p => p[^1])), Levels);
        double[][] offsets = Array.ConvertAll(profiles, profile => FirstOffsets(profile, levels));
        double step = Math.Log(levels[1] / levels[0]);
        double Growth(int level) => Robust.Median(offsets.Select(x => Math.Log(x[level + 1] / x[level - 1]))) / (2 * step);
        for (int level = 1; level < Levels - 1; level++)
        {
            int first = level;
            while (level < Levels - 1 && Growth(level) < KinkGrowth)
            {
                level++;
            }

            if (levels[level] > LeastContrast * levels[first])
            {
                while (level < Levels - 2 && Growth(level) < RefractorGrowth && Growth(level + 1) > Growth(level))
                {
                    level++;
                }

                yield return (levels[first], levels[level]);
            }
        }
    }

    /// <summary>In cell heights, the least offset at which rays that turn at each level or a faster one emerge.</summary>
    private static double[] FirstOffsets(double[] profile, double[] levels)
    {
        double[] offsets = Array.ConvertAll(levels, turning =>
        {
            double Cosine(double velocity) => Math.Sqrt(1 - (velocity * velocity / (turning * turning)));
            double offset = 0;
            for (int i = 1; i < profile.Length && profile[i - 1] < turning; i++)
            {
                offset += 2 * turning * (Cosine(profile[i - 1]) - Cosine(Math.Min(profile[i], turning))) / (profile[i] - profile[i - 1]);
            }

            return turning > profile[0] && turning <= profile[^1] ? offset : double.NaN;
        });
        for (int level = levels.Length - 2; level >= 0; level--)
        {
            offsets[level] = offsets[level + 1] < offsets[level] ? offsets[level + 1] : offsets[level];
        }

        return offsets;
    }

    /// <summary>Maps the velocities between low and high through an S-curve, placed by bisection.</summary>
    private static void Steepen(double[] velocity, int[] column, double low, double high, double keptAbove)
    {
        int[] cells = [.. column.Where(i => velocity[i] > low && velocity[i] < high)];
        double span = Math.Log(high / low);
        double[] shares = Array.ConvertAll(cells, i => Math.Log(velocity[i] / low) / span);
        double Mapped(double share, double centre)
        {
            double Curve(double at) => Math.Tanh((at - centre) / JumpWidth);
            return low * Math.Exp(span * double.Lerp(keptAbove * share, 1 - (GradientKeptBelow * (1 - share)), (Curve(share) - Curve(0)) / (Curve(1) - Curve(0))));
        }

        double Delay(double value) => Math.Sqrt(Math.Max(0, (1 / (value * value)) - (1 / (high * high))));
        double wanted = cells.Sum(i => Delay(velocity[i])), least = 0, most = 1;
        while (most - least > 1e-3)
        {
            double centre = (least + most) / 2;
            (least, most) = shares.Sum(share => Delay(Mapped(share, centre))) < wanted ? (centre, most) : (least, centre);
        }

        for (int k = 0; k < cells.Length; k++)
        {
            velocity[cells[k]] = Mapped(shares[k], least);
        }
    }
}
