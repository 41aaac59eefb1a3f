using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Amplification;

/// <summary>
/// Factor has a row for each station: 1 on the sabkha, NaN where a dune station has no usable trace. Fold counts the traces behind it.
/// Reference has the mean sabkha spectrum of each line and bin, NaN where ReferenceFold is 0.
/// Trapped, unless there are no such waves, has the further factor of dune-to-dune traces for each line and bin.
/// </summary>
public sealed record DuneFactors(Array2D<float> Factor, int[] Fold, Array2D<float> Reference, int[] ReferenceFold, Array2D<float> Trapped)
{
    /// <summary>Unasked, a bin is turned down only if its traces are on average this many times stronger than their factors explain.</summary>
    private const int PlainExcess = 2;

    /// <summary>F = (Ū + ε) / (U + ε): a station's mean spectrum over the sabkha's mean at the same offsets (after Al-Marzooq 2017).</summary>
    public static DuneFactors From(DuneLayout layout, TraceGroups groups, Array2D<double> sums, ReadOnlySpan<bool> live, bool logarithmic, Work work)
    {
        bool[] onDune = layout.OnDune;
        int firstPair = groups.References + onDune.Length;
        var pairs = new List<int>();
        int[] folds = new int[sums.Rows];
        var partners = new Dictionary<int, int>?[onDune.Length];
        for (int trace = 0; trace < live.Length; trace++)
        {
            int group = groups.Group[trace];
            if (live[trace])
            {
                folds[group]++;
                if (group >= firstPair)
                {
                    pairs.Add(trace);
                }
                else if (group >= groups.References)
                {
                    Dictionary<int, int> counts = partners[group - groups.References] ??= [];
                    counts[groups.Reference[trace]] = counts.GetValueOrDefault(groups.Reference[trace]) + 1;
                }
            }
        }

        int[] stand = StandIns(groups, folds, layout.LineNames);
        var result = new DuneFactors(
            new(onDune.Length, sums.Columns), folds[groups.References..firstPair], new(groups.References, sums.Columns), folds[..groups.References],
            new(groups.Settings.MeasuresTrapped ? groups.References : 0, sums.Columns));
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
        ILookup<int, int> pairsInBin = pairs.ToLookup(trace => groups.Reference[trace]);
        work.For(result.Trapped.Rows, bin =>
        {
            Span<float> factor = result.Trapped.Row(bin), reference = result.Reference.Row(stand[bin]);
            int fold = folds[firstPair + bin];
            double[] explained = result.SumOfProducts(layout, pairsInBin[bin], logarithmic);
            double noise = groups.Settings.WhiteNoise * TensorPrimitives.Max<float>(reference);
            for (int k = 0; k < factor.Length; k++)
            {
                // Trapped waves only add energy, so this factor never strengthens a trace.
                factor[k] = fold == 0 ? 1 : (float)Math.Max(1, ((Mean(sums[firstPair + bin, k], fold) / Mean(explained[k], fold)) + noise) / (reference[k] + noise));
            }

            bool isPlain = TensorPrimitives.Dot<float>(factor, reference) > PlainExcess * TensorPrimitives.Sum<float>(reference);
            if (groups.Settings.Trapped is null && !isPlain)
            {
                factor.Fill(1);
            }
        });
        return groups.Settings.Trapped is true || result.Trapped.Values.Span.ContainsAnyExcept(1) ? result : result with { Trapped = new(0, sums.Columns) };
    }

    /// <summary>Of the two factors of each trace, or of the logarithms of that. An unknown factor counts as 1.</summary>
    private double[] SumOfProducts(DuneLayout layout, IEnumerable<int> traces, bool logarithmic)
    {
        static double Known(float factor) => float.IsNaN(factor) ? 1 : factor;
        double[] sum = new double[Factor.Columns];
        foreach (int trace in traces)
        {
            ReadOnlySpan<float> source = Factor.Row(layout.Source.Span[trace]), receiver = Factor.Row(layout.Receiver.Span[trace]);
            for (int k = 0; k < sum.Length; k++)
            {
                double product = Known(source[k]) * Known(receiver[k]);
                sum[k] += logarithmic ? Math.Log(product) : product;
            }
        }

        return sum;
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
