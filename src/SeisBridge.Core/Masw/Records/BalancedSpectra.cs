using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>One stack's spectra at about unit size, with the weights that a model needs to match them.</summary>
/// <param name="Source">Where its waves come from.</param>
/// <param name="Offsets">In m, rising.</param>
/// <param name="Data">As (frequency, trace).</param>
/// <param name="Weights">Likewise. They are smooth in offset, so decay and the beating of modes stay in the
/// data.</param>
internal sealed record BalancedSpectra(
    SourceSide Source, double[] Offsets, Array2D<Complex> Data, Array2D<double> Weights)
{
    /// <summary>The amplitude is averaged over this many traces to either side.</summary>
    private const int Reach = 3;

    /// <summary>A trace this many times weaker or stronger than its neighbours is unplugged or ringing.</summary>
    private const double WildGain = 6;

    public int Count => Offsets.Length;

    /// <summary>
    /// The stacks' spectra, each receiver freed of its coupling; wild traces and those past a limit are left out.
    /// </summary>
    public static List<BalancedSpectra> Of(
        IReadOnlyList<BlowStack> stacks, TraceSpectra transform, double start, double farthest, Work work)
    {
        var spectra = new Array2D<Complex>[stacks.Count];
        double[][] gains = new double[stacks.Count][];
        work.For(stacks.Count,
            i => gains[i] = LogGains(stacks[i].Offsets, spectra[i] = stacks[i].Spectra(transform, start)));
        Dictionary<(long, long), double> coupling = stacks.SelectMany((stack, i) => stack.Receivers.Zip(gains[i]))
            .GroupBy(each => each.First, each => each.Second).ToDictionary(group => group.Key, Robust.Median);
        var balanced = new List<BalancedSpectra>();
        foreach ((int i, BlowStack stack) in stacks.Index())
        {
            int[] kept = [.. Enumerable.Range(0, stack.Offsets.Length)
                .Where(j => Math.Abs(gains[i][j]) < Math.Log(WildGain) && stack.Offsets[j] <= farthest)];
            if (kept.Length >= BlowStack.FewestTraces)
            {
                double[] factors = Array.ConvertAll(kept, j => Math.Exp(-coupling[stack.Receivers[j]]));
                balanced.Add(Balance(stack, spectra[i], kept, factors));
            }
        }

        return balanced;
    }

    public BalancedSpectra Where(Func<int, bool> isKept)
    {
        int[] kept = [.. Enumerable.Range(0, Count).Where(isKept)];
        BalancedSpectra part = Empty(Source, Array.ConvertAll(kept, j => Offsets[j]), Data.Rows);
        for (int f = 0; f < Data.Rows; f++)
        {
            for (int j = 0; j < kept.Length; j++)
            {
                (part.Data[f, j], part.Weights[f, j]) = (Data[f, kept[j]], Weights[f, kept[j]]);
            }
        }

        return part;
    }

    private static BalancedSpectra Empty(SourceSide source, double[] offsets, int frequencies) =>
        new(source, offsets, new(frequencies, offsets.Length), new(frequencies, offsets.Length));

    /// <summary>
    /// How far each trace's level lies above the trend of its neighbours', by Theil and Sen's robust line.
    /// </summary>
    private static double[] LogGains(double[] offsets, Array2D<Complex> spectra)
    {
        double[] x = Array.ConvertAll(offsets, Math.Log), level = new double[offsets.Length];
        for (int f = 0; f < spectra.Rows; f++)
        {
            Span<Complex> row = spectra.Row(f);
            for (int j = 0; j < level.Length; j++)
            {
                level[j] += 0.5 * Math.Log(BlowStack.Power(row[j]) + 1e-60) / spectra.Rows;
            }
        }

        int span = Math.Min(level.Length, (4 * Reach) + 1), half = span / 2;
        return [.. level.Select((own, j) =>
        {
            int first = Math.Clamp(j - half, 0, level.Length - span);
            double slope = Robust.Median(Enumerable.Range(first, span - half).Where(i => x[i + half] > x[i])
                .Select(i => (level[i + half] - level[i]) / (x[i + half] - x[i])).DefaultIfEmpty());
            return own - Robust.Median(Enumerable.Range(first, span).Select(i => level[i] + (slope * (x[j] - x[i]))));
        })];
    }

    private static BalancedSpectra Balance(BlowStack stack, Array2D<Complex> spectra, int[] kept, double[] factors)
    {
        BalancedSpectra balanced = Empty(stack.Source, Array.ConvertAll(kept, j => stack.Offsets[j]), spectra.Rows);
        double[] power = new double[kept.Length];
        for (int f = 0; f < spectra.Rows; f++)
        {
            Span<Complex> data = balanced.Data.Row(f);
            Span<double> weights = balanced.Weights.Row(f);
            for (int j = 0; j < kept.Length; j++)
            {
                data[j] = spectra[f, kept[j]] * factors[j];
                power[j] = BlowStack.Power(data[j]) * balanced.Offsets[j];
            }

            for (int j = 0; j < kept.Length; j++)
            {
                ReadOnlySpan<double> near = power.AsSpan(Math.Max(0, j - Reach)..Math.Min(kept.Length, j + Reach + 1));
                double mean = System.Numerics.Tensors.TensorPrimitives.Sum(near) / near.Length;
                weights[j] = Math.Sqrt(balanced.Offsets[j] / (mean + 1e-60));
                data[j] *= weights[j];
            }
        }

        return balanced;
    }
}
