using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Amplification;

/// <summary>
/// Factor has a row for each station: 1 on the sabkha, NaN where a dune station has no usable trace. Fold counts the traces behind it.
/// Reference has the mean sabkha spectrum of each line and bin, NaN where ReferenceFold is 0.
/// </summary>
public sealed record DuneFactors(Array2D<float> Factor, int[] Fold, Array2D<float> Reference, int[] ReferenceFold)
{
    /// <summary>F = (Ū + ε) / (U + ε): a station's mean spectrum over the sabkha's mean at the same offsets (after Al-Marzooq 2017).</summary>
    public static DuneFactors From(TraceGroups groups, Array2D<double> sums, ReadOnlySpan<bool> live, bool[] onDune, string[] lineNames, bool logarithmic, Work work)
    {
        int[] folds = new int[sums.Rows];
        var partners = new Dictionary<int, int>?[onDune.Length];
        for (int trace = 0; trace < live.Length; trace++)
        {
            int group = groups.Group[trace];
            if (live[trace])
            {
                folds[group]++;
                if (group >= groups.References)
                {
                    Dictionary<int, int> counts = partners[group - groups.References] ??= [];
                    counts[groups.Reference[trace]] = counts.GetValueOrDefault(groups.Reference[trace]) + 1;
                }
            }
        }

        int[] stand = StandIns(groups, folds, lineNames);
        var result = new DuneFactors(new(onDune.Length, sums.Columns), folds[groups.References..], new(groups.References, sums.Columns), folds[..groups.References]);
        double Mean(double sum, int count) => logarithmic ? Math.Exp(sum / count) : sum / count;
        work.For(groups.References, group =>
        {
            Span<float> reference = result.Reference.Row(group);
            ReadOnlySpan<double> sum = sums.Row(group);
            for (int k = 0; k < sum.Length; k++)
            {
                reference[k] = folds[group] > 0 ? (float)Mean(sum[k], folds[group]) : float.NaN;
            }
        });
        work.For(onDune.Length, () => new double[sums.Columns], (station, expected) =>
        {
            Span<float> factor = result.Factor.Row(station);
            if (partners[station] is not { } counts)
            {
                factor.Fill(onDune[station] ? float.NaN : 1);
                return;
            }

            Array.Clear(expected);
            foreach ((int reference, int count) in counts)
            {
                TensorPrimitives.MultiplyAdd<double>(sums.Row(stand[reference]), (double)count / folds[stand[reference]], expected, expected);
            }

            int fold = result.Fold[station];
            double noise = groups.Settings.WhiteNoise * Mean(TensorPrimitives.Max<double>(expected), fold);
            ReadOnlySpan<double> observed = sums.Row(groups.References + station);
            for (int k = 0; k < factor.Length; k++)
            {
                factor[k] = (float)((Mean(observed[k], fold) + noise) / (Mean(expected[k], fold) + noise));
            }
        });
        return result;
    }

    /// <summary>Bins are chosen from the geometry alone. One whose traces all prove dead is replaced by the nearest live one of its line.</summary>
    private static int[] StandIns(TraceGroups groups, int[] folds, string[] lineNames)
    {
        int[] stand = new int[groups.References];
        for (int line = 0; line < lineNames.Length; line++)
        {
            int[] alive = [.. Enumerable.Range(line * groups.Bins, groups.Bins).Where(group => folds[group] > 0)];
            InputException.Require(alive.Length > 0, $"{TraceGroups.NameOf(lineNames, line)} has no live sabkha-to-sabkha traces at the offsets used: all of them are zero.");
            foreach (int group in Enumerable.Range(line * groups.Bins, groups.Bins))
            {
                stand[group] = folds[group] > 0 ? group : alive.MinBy(other => Math.Abs(other - group));
            }
        }

        return stand;
    }
}
