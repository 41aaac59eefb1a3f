using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Passive.Arrays;

/// <summary>The curve of one or more arrays, with its verdict.</summary>
/// <param name="Leader">At each frequency the surest array, or −1.</param>
/// <param name="Quality">From 0 to 1: long and unbroken is best.</param>
/// <param name="IsOfMixedModes">Whether the picks may not all be the fundamental mode.</param>
internal sealed record MergedCurve(
    double[] Velocity, double[] Uncertainty, int[] Leader, double Quality, bool IsOfMixedModes, Doubts Doubts)
{
    /// <summary>Fewer picks than the first may be chance; fewer than the second span under an octave.</summary>
    public const int FewestPicks = 5, EnoughPicks = 9;

    /// <summary>The picks of a full curve: three octaves.</summary>
    private const double FullPicks = 36;

    /// <summary>A rise of ln velocity with frequency that no scatter explains.</summary>
    private const double Jump = 0.08;

    /// <param name="velocity">On (array, frequency), in m/s.</param>
    /// <param name="uncertainty">Likewise.</param>
    public static MergedCurve Of(double[] frequency, Array2D<double> velocity, Array2D<double> uncertainty)
    {
        double[] merged = new double[frequency.Length], deviation = new double[merged.Length];
        int[] leader = new int[merged.Length];
        for (int f = 0; f < merged.Length; f++)
        {
            (int Array, double Log, double Weight)[] own = [.. Enumerable.Range(0, velocity.Rows)
                .Select(i => (i, Log: Math.Log(velocity[i, f]), Math.Pow(velocity[i, f] / uncertainty[i, f], 2)))
                .Where(each => double.IsFinite(each.Log))];
            double total = own.Sum(each => each.Weight), mean = own.Sum(each => each.Weight * each.Log) / total;

            // Arrays on one site share their errors, so the surest sets the deviation and disagreement adds to it.
            (leader[f], _, double surest) = own.DefaultIfEmpty((-1, 0, double.NaN)).MaxBy(each => each.Item3);
            double apart = own.Sum(each => each.Weight * Math.Pow(each.Log - mean, 2)) / total;
            (merged[f], deviation[f]) = (Math.Exp(mean), Math.Exp(mean) * Math.Sqrt((1 / surest) + apart));
        }

        var doubts = new Doubts();
        int[] picked = [.. Enumerable.Range(0, merged.Length).Where(f => leader[f] >= 0)];
        if (picked.Length < EnoughPicks)
        {
            doubts.Add(
                picked.Length < FewestPicks ? Verdict.Unreliable : Verdict.Doubtful,
                $"The noise gives a pick at only {picked.Length} frequencies. The curve's `reason` says why.");
        }

        for (int i = 0; i < velocity.Rows; i++)
        {
            for (int j = 0; j < i; j++)
            {
                CurveOverlap.Judge(Mode(i), Mode(j), $"Arrays {i + 1} and {j + 1}", doubts);
            }
        }

        CurvePoints Mode(int array) => new(frequency, velocity.Row(array).ToArray(), uncertainty.Row(array).ToArray());
        bool isMixed = JudgeRise(frequency, merged, picked, doubts);
        double quality = picked.Length == 0 ? 0
            : Math.Min(1, picked.Length / FullPicks) * picked.Length / (picked[^1] + 1 - picked[0]);
        return new(merged, deviation, leader, quality, isMixed, doubts);
    }

    private static bool JudgeRise(double[] frequency, double[] velocity, int[] picked, Doubts doubts)
    {
        double Level(int i) =>
            Robust.Median(picked[Math.Max(0, i - 1)..Math.Min(picked.Length, i + 2)].Select(f => velocity[f]));
        double slowest = double.MaxValue;
        foreach ((int i, int f) in picked.Index())
        {
            slowest = Math.Min(slowest, Level(i));
            if (Math.Log(Level(i) / slowest) > Jump)
            {
                doubts.Add(
                    Verdict.Doubtful,
                    $"The velocity rises again by {frequency[f]:G3} Hz. That may be a stiff crust, or a higher mode.");
                return true;
            }
        }

        return false;
    }
}
