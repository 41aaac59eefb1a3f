using SeisBridge.Numerics;

namespace SeisBridge.Flow;

/// <summary>Sizes are in m; sorting is Folk and Ward's, in phi units. What the sieves do not bracket is NaN.</summary>
public sealed record GrainStatistics(
    double D10, double D30, double D50, double D60, double D90, double Uniformity, double Curvature, double Mean, double Sorting, double Skewness, string Name);

/// <summary>Statistics of a sieve analysis.</summary>
public static class GrainSizes
{
    // Wentworth's classes, each with its upper size in mm.
    private static readonly (double Below, string Name)[] Classes =
    [
        (1 / 256.0, "clay"), (1 / 16.0, "silt"), (0.125, "very fine sand"), (0.25, "fine sand"),
        (0.5, "medium sand"), (1, "coarse sand"), (2, "very coarse sand"), (double.PositiveInfinity, "gravel"),
    ];

    /// <param name="size">Sieve openings in m, in any order.</param>
    /// <param name="passing">The fraction of the mass that passes each; NaN for a sieve that was not used.</param>
    public static GrainStatistics Describe(double[] size, double[] passing)
    {
        InputException.RequireLength(passing.Length, size.Length, "passing");
        InputException.RequirePositive(size, "size");
        InputException.Require(size.All(opening => opening <= 0.5), "size must be in m, so that a 250 µm sieve is 250e-6.");
        int[] used = [.. Enumerable.Range(0, size.Length).Where(i => !double.IsNaN(passing[i])).OrderBy(i => size[i])];
        double[] logSize = [.. used.Select(i => Math.Log2(size[i]))];
        double[] finer = [.. used.Select(i => passing[i])];
        InputException.Require(used.Length >= 2, "A sieve analysis needs two sieves or more.");
        Array.ForEach(finer, share => InputException.RequireWithin(share, 0, 1 + 1e-9, "passing (a fraction, not a percentage)"));
        InputException.Require(
            Axis.Gaps(finer).Min() >= 0,
            "passing must not fall as size rises. Give the cumulative fraction that is finer than each sieve, not what it retains.");

        double Log(double share) => Array.IndexOf(finer, share) is >= 0 and int exact ? logSize[exact] : Axis.InterpolateInside(finer, logSize, share);
        double Size(double share) => Math.Pow(2, Log(share));
        double Lean(double tail) => ((2 * Log(0.5)) - Log(tail) - Log(1 - tail)) / (2 * (Log(1 - tail) - Log(tail)));

        return new(
            Size(0.1), Size(0.3), Size(0.5), Size(0.6), Size(0.9),
            Uniformity: Size(0.6) / Size(0.1),
            Curvature: Size(0.3) * Size(0.3) / (Size(0.1) * Size(0.6)),
            Mean: Math.Pow(2, (Log(0.16) + Log(0.5) + Log(0.84)) / 3),
            Sorting: ((Log(0.84) - Log(0.16)) / 4) + ((Log(0.95) - Log(0.05)) / 6.6),
            Skewness: Lean(0.16) + Lean(0.05),
            Name: Array.Find(Classes, known => 1e3 * Size(0.5) < known.Below).Name ?? "");
    }
}
