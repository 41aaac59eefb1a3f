using System.Numerics.Tensors;
using SeisBridge.Masw.Imaging;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Picking;

/// <summary>
/// A gather's spectra, as (frequency, trace), with every trace at about unit strength. The gain is smooth in
/// frequency: cutting each value to unit size would turn two beating modes into a third, slower, false one.
/// </summary>
internal sealed record BalancedGather(double[] Offsets, Phasor[] Spectra)
{
    /// <summary>In frequencies to either side: about a third of an octave, wider than the beats of two modes.</summary>
    private const int GainReach = 6;

    /// <summary>No value keeps more than this times a trace's usual power, so a tone cannot take over a beam.</summary>
    private const float LoudestPower = 4;

    private const int Blocks = 32, ShortestBlock = 8;

    /// <summary>The rank of the block that gives the noise: a shot leaves a fifth of its record quiet.</summary>
    private const int QuietBlock = Blocks / 5;

    /// <summary>A block holds signal if it swings this many times more than the quietest fifth of them do.</summary>
    private const float OverNoise = 2.5f;

    /// <summary>The records end when this share of the traces has gone quiet, times a margin for faint tails.</summary>
    private const double QuietShare = 0.9, TailMargin = 1.5;

    public int Count => Offsets.Length;

    public static BalancedGather Of(ShotRecords records, Gather gather, TraceSpectra transform) =>
        Balance(gather.Offsets, transform.Transform(records, gather.Traces, Gather.EarliestTime, EndOfSignal(records, gather)));

    public static BalancedGather Balance(double[] offsets, Phasor[] spectra)
    {
        int traces = offsets.Length, frequencies = spectra.Length / traces;
        var power = new Array2D<float>(frequencies, traces);
        float[] level = new float[frequencies];
        float[] local = new float[traces];
        for (int f = 0; f < frequencies; f++)
        {
            Span<float> row = power.Row(f);
            for (int j = 0; j < traces; j++)
            {
                row[j] = spectra[(f * traces) + j].Power + 1e-30f;
            }

            // The geometric mean, which one loud trace cannot dominate.
            TensorPrimitives.Log(row, local);
            level[f] = MathF.Exp(TensorPrimitives.Sum(local) / traces);
            TensorPrimitives.Divide(row, level[f], row);
        }

        for (int f = 0; f < frequencies; f++)
        {
            int first = Math.Max(0, f - GainReach), last = Math.Min(frequencies - 1, f + GainReach);
            Array.Clear(local);
            for (int near = first; near <= last; near++)
            {
                TensorPrimitives.Add(local, power.Row(near), local);
            }

            Span<float> row = power.Row(f);
            for (int j = 0; j < traces; j++)
            {
                float typical = Math.Max(local[j] / (last - first + 1), row[j] / LoudestPower);
                spectra[(f * traces) + j] *= 1 / MathF.Sqrt(typical * level[f]);
            }
        }

        return new BalancedGather(offsets, spectra);
    }

    public ReadOnlySpan<Phasor> At(int frequency) => Spectra.AsSpan(frequency * Count, Count);

    /// <summary>Some time after nearly all traces have sunk into their noise, beyond which a record only adds more.</summary>
    public static double EndOfSignal(ShotRecords records, Gather gather)
    {
        int block = records.Data.Columns / Blocks;
        if (block < ShortestBlock)
        {
            return double.PositiveInfinity;
        }

        float[] swing = new float[Blocks], sorted = new float[Blocks];
        double[] ends = new double[gather.Count];
        for (int j = 0; j < ends.Length; j++)
        {
            ReadOnlySpan<float> samples = records.Data.Row(gather.Traces[j]);
            for (int i = 0; i < Blocks; i++)
            {
                ReadOnlySpan<float> part = samples.Slice(i * block, block);
                swing[i] = TensorPrimitives.Max(part) - TensorPrimitives.Min(part);
            }

            swing.CopyTo(sorted, 0);
            Array.Sort(sorted);
            int last = Array.FindLastIndex(swing, value => value > OverNoise * sorted[QuietBlock]);
            ends[j] = last < 0 ? records.Data.Columns * records.Dt : (last + 1) * block * records.Dt;
            ends[j] += records.Delay(gather.Traces[j]);
        }

        double end = Robust.Quantile(ends, QuietShare);
        return end > 0 ? TailMargin * end : double.PositiveInfinity;
    }
}
