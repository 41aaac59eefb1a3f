using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Amplification;

public sealed record SpectrumOptions
{
    /// <summary>Of the Slepian tapers. There are 2·TimeBandwidth − 1 of them, and they smooth over ±TimeBandwidth / duration.</summary>
    public double TimeBandwidth { get; init; } = 2;

    /// <summary>Whether to sum the logarithms of the amplitudes, for a geometric mean.</summary>
    public bool Logarithmic { get; init; }
}

/// <summary>Sums has a row for each group. Live marks the traces that were added: those in a group and not all zero.</summary>
public sealed record SpectrumSums(double[] Frequency, Array2D<double> Sums, bool[] Live, SpectrumOptions Settings);

/// <summary>Multitaper amplitude spectra (Thomson 1982), summed over groups of traces. Sums from separate blocks of a line add up.</summary>
public static class GroupSpectra
{
    private const int FewestTracesInPiece = 256;

    /// <summary>The square of a spectrum averages to the trace's tapered mean square. Traces of group −1 are left out.</summary>
    public static SpectrumSums Sum(Array2D<float> data, double dt, int[] group, int groups, SpectrumOptions options, Work work)
    {
        InputException.RequireLength(group.Length, data.Rows, "group");
        InputException.RequireWithin(options.TimeBandwidth, 1, 32, "time_bandwidth");
        InputException.Require(data.Columns >= 4 * options.TimeBandwidth, $"Traces of {data.Columns} samples are too short for spectra with a time_bandwidth of {options.TimeBandwidth}.");
        int length = RealFourier.PaddedLength(data.Columns), frequencies = (length / 2) + 1;
        InputException.Require((long)groups * frequencies <= 1 << 29, $"{groups:N0} spectra of {frequencies:N0} values are too many at once. Take a few lines at a time.");
        float[][] tapers = Slepian.Tapers(data.Columns, options.TimeBandwidth, (int)(2 * options.TimeBandwidth) - 1);
        var result = new SpectrumSums(Axis.Linear(0, 0.5 / dt, frequencies), new Array2D<double>(groups, frequencies), new bool[data.Rows], options);
        int[] order = [.. Enumerable.Range(0, data.Rows).Where(trace => group[trace] >= 0).OrderBy(trace => group[trace])];
        List<int> edges = PieceEdges(order, group);
        work.Plan(order.Length);
        work.For(edges.Count - 1, () => new Batch(data, tapers, group, result), (piece, batch) =>
        {
            for (int first = edges[piece]; first < edges[piece + 1]; first += LaneBuffer.Width)
            {
                int count = Math.Min(LaneBuffer.Width, edges[piece + 1] - first);
                batch.Add(order.AsSpan(first, count));
                work.Advance(count);
            }
        });
        return result;
    }

    // No group is cut, so each is summed by one thread in the traces' own order.
    private static List<int> PieceEdges(int[] order, int[] group)
    {
        List<int> edges = [0];
        for (int i = 1; i <= order.Length; i++)
        {
            if (i == order.Length || (i - edges[^1] >= FewestTracesInPiece && group[order[i]] != group[order[i - 1]]))
            {
                edges.Add(i);
            }
        }

        return edges;
    }

    private sealed class Batch(Array2D<float> data, float[][] tapers, int[] group, SpectrumSums result)
    {
        private readonly LaneFourier fourier = new(data.Columns);
        private readonly LaneBuffer traces = new(data.Columns), power = new(result.Sums.Columns);
        private readonly float[] sizes = new float[LaneBuffer.Width], shrinks = new float[LaneBuffer.Width];
        private readonly Array2D<float> singles = new(LaneBuffer.Width, result.Sums.Columns);
        private readonly double[] spectrum = new double[result.Sums.Columns];

        public void Add(ReadOnlySpan<int> rows)
        {
            // Each trace is brought near 1 first, so that its squares neither overflow nor vanish.
            for (int lane = 0; lane < rows.Length; lane++)
            {
                sizes[lane] = LaneBuffer.SizeOf(data.Row(rows[lane]));
                shrinks[lane] = sizes[lane] > 0 ? 1 / sizes[lane] : 0;
            }

            traces.Put(data, rows, shrinks);
            power.Span.Clear();
            Array.ForEach(tapers, taper => fourier.AddPower(traces, taper, power));
            foreach (ref Vector<float> value in power.Span)
            {
                value = Vector.SquareRoot(value * (1f / tapers.Length));
                value = result.Settings.Logarithmic ? Vector.Log(value + new Vector<float>(1e-12f)) : value;
            }

            power.Take(singles, LaneBuffer.InOrder.AsSpan(0, rows.Length), LaneBuffer.Ones);
            for (int lane = 0; lane < rows.Length; lane++)
            {
                if (sizes[lane] > 0)
                {
                    result.Live[rows[lane]] = true;
                    AddLane(lane, result.Sums.Row(group[rows[lane]]));
                }
            }
        }

        private void AddLane(int lane, Span<double> sum)
        {
            TensorPrimitives.ConvertChecked<float, double>(singles.Row(lane), spectrum);
            if (result.Settings.Logarithmic)
            {
                TensorPrimitives.Add<double>(sum, spectrum, sum);
                TensorPrimitives.Add(sum, Math.Log(sizes[lane]), sum);
            }
            else
            {
                TensorPrimitives.MultiplyAdd<double>(spectrum, sizes[lane], sum, sum);
            }
        }
    }
}
