using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>How well a step of phase agrees with the steps around it. Sums of several gathers add.</summary>
/// <param name="Along">The step's projection on what they predict, weighted by how sure that is.</param>
/// <param name="Weight">What <paramref name="Along"/> would be for a perfect match.</param>
/// <param name="Variance">Of <paramref name="Along"/>, if the step were noise.</param>
internal readonly record struct Agreement(double Along, double Weight, double Variance)
{
    /// <summary>From −1, for a step that is turned over at every frequency, to 1.</summary>
    public double Match => Weight > 0 ? Along / Weight : 0;

    /// <summary>In standard deviations of noise.</summary>
    public double Score => Variance > 0 ? Along / Math.Sqrt(Variance) : 0;

    public static Agreement operator +(Agreement a, Agreement b) =>
        new(a.Along + b.Along, a.Weight + b.Weight, a.Variance + b.Variance);
}

/// <summary>
/// The step of phase from each trace of a gather to the next. A passing wave makes nearly the same step between
/// all neighbours, whatever its speed and even if it is aliased; a reversed geophone adds half a turn to two steps.
/// </summary>
internal sealed class NeighbourPhases
{
    /// <summary>Gaps this near to a whole multiple of each other make comparable steps.</summary>
    private const double GapTolerance = 0.2;

    private const int MostMultiple = 3, FewestUnaliased = 2, Width = PhaseSpectra.Frequencies;

    private readonly Array2D<Phasor> steps;
    private readonly double[] gaps;
    private (int Reach, Agreement[] Agreements)? recorded;

    public NeighbourPhases(Gather gather, Array2D<Phasor> phases)
    {
        (Traces, gaps, steps) = (gather.Traces, Axis.Gaps(gather.Offsets), new(gather.Count - 1, Width));
        Span<Phasor> from = phases.Values.Span, to = steps.Values.Span;
        for (int i = 0; i < to.Length; i++)
        {
            to[i] = from[i + Width] * from[i].Conjugate;
        }
    }

    private NeighbourPhases(NeighbourPhases all, int[] kept)
    {
        (Traces, gaps) = (Array.ConvertAll(kept, j => all.Traces[j]), new double[kept.Length - 1]);
        steps = new(gaps.Length, Width);
        for (int j = 0; j < gaps.Length; j++)
        {
            gaps[j] = all.gaps[kept[j]..kept[j + 1]].Sum();
            all.steps.Row(kept[j]).CopyTo(steps.Row(j));
            for (int k = kept[j] + 1; k < kept[j + 1]; k++)
            {
                for (int f = 0; f < Width; f++)
                {
                    steps[j, f] *= all.steps[k, f];
                }
            }
        }
    }

    /// <summary>Step j runs from trace j to trace j + 1.</summary>
    public int[] Traces { get; }

    public int Count => gaps.Length;

    /// <summary>With steps that pass over some traces; null if that leaves none.</summary>
    public NeighbourPhases? Without(Predicate<int> isLeftOut)
    {
        int[] kept = [.. Enumerable.Range(0, Traces.Length).Where(j => !isLeftOut(Traces[j]))];
        return kept.Length < 2 ? null : new NeighbourPhases(this, kept);
    }

    /// <summary>
    /// The mean match between strides over <paramref name="stride"/> traces: of each with the next, and with the one
    /// after. It is high if the traces that far apart hold one wave.
    /// </summary>
    public (double Next, double After) Likeness(int stride)
    {
        Span<Phasor> single = steps.Values.Span;
        Phasor[] strides = single[..(Math.Max(0, Count + 1 - stride) * Width)].ToArray();
        for (int shift = Width; shift < stride * Width; shift += Width)
        {
            for (int i = 0; i < strides.Length; i++)
            {
                strides[i] *= single[i + shift];
            }
        }

        double Match(int shift) => strides.Length <= shift ? double.NaN : TensorPrimitives.Dot(
            MemoryMarshal.Cast<Phasor, float>(strides.AsSpan(shift..)),
            MemoryMarshal.Cast<Phasor, float>(strides.AsSpan(..^shift))) / (strides.Length - shift);
        return (Match(stride * Width), Match(2 * stride * Width));
    }

    /// <summary>
    /// How much the phase runs outward from the source, from −1 to 1, at the frequencies that are not aliased; NaN if
    /// too few are.
    /// </summary>
    /// <param name="slowest">The least speed that a wave may have, in m/s.</param>
    /// <param name="run">The answer is the least over any this many steps in a row.</param>
    public double Outward(double[] frequency, double slowest, int run)
    {
        double[] sums = new double[Count], counts = new double[Count];
        for (int j = 0; j < Count; j++)
        {
            for (int f = 0; f < Width && 2 * frequency[f] * gaps[j] < slowest; f++)
            {
                (sums[j], counts[j]) = (sums[j] - steps[j, f].Imaginary, counts[j] + 1);
            }
        }

        run = Math.Min(run, Count);
        return counts.Average() < FewestUnaliased ? double.NaN : Enumerable.Range(0, Count + 1 - run).Min(
            j => TensorPrimitives.Sum<double>(sums.AsSpan(j, run))
                / Math.Max(1, TensorPrimitives.Sum<double>(counts.AsSpan(j, run))));
    }

    /// <param name="signs">Of each step, as far as they are known; the step's own is not applied.</param>
    /// <param name="reach">The steps to either side that have a say.</param>
    public Agreement Of(int step, ReadOnlySpan<float> signs, int reach)
    {
        Span<Phasor> expected = stackalloc Phasor[Width];
        int voters = 0;
        for (int k = Math.Max(0, step - reach); k <= Math.Min(Count - 1, step + reach); k++)
        {
            double ratio = gaps[step] / gaps[k], multiple = Math.Round(ratio);
            if (k != step && multiple is >= 1 and <= MostMultiple && Math.Abs(ratio - multiple) < GapTolerance)
            {
                voters++;
                Add(steps.Row(k), signs[k], (int)multiple, expected);
            }
        }

        Span<Phasor> own = steps.Row(step);
        double along = 0, weight = 0, squares = 0;
        for (int f = 0; f < Width && voters > 1; f++)
        {
            // The voters' coherence, less what chance gives so few.
            double sure = Math.Max(0, (expected[f].Power - voters) / (voters * (voters - 1.0)));
            along += sure * (own[f] * expected[f].Unit.Conjugate).Real;
            (weight, squares) = (weight + sure, squares + (sure * sure));
        }

        return new Agreement(along, weight, squares / 2);
    }

    /// <summary>
    /// The same for every step, with none turned over. It is kept, since sound records ask only this.
    /// </summary>
    public Agreement[] AsRecorded(int reach)
    {
        if (recorded is not var (known, agreements) || known != reach)
        {
            float[] signs = [.. Enumerable.Repeat(1f, Count)];
            recorded = (reach, agreements = [.. Enumerable.Range(0, Count).Select(j => Of(j, signs, reach))]);
        }

        return agreements;
    }

    /// <summary>Applies the gains of the traces, which must not have been applied before.</summary>
    public void Turn(ReadOnlySpan<float> signs)
    {
        recorded = null;
        for (int j = 0; j < Count; j++)
        {
            foreach (ref Phasor value in steps.Row(j))
            {
                value *= signs[Traces[j]] * signs[Traces[j + 1]];
            }
        }
    }

    /// <summary>Adds what a step predicts for one that is a multiple as long.</summary>
    private static void Add(ReadOnlySpan<Phasor> step, float sign, int multiple, Span<Phasor> expected)
    {
        if (multiple == 1)
        {
            Span<float> sum = MemoryMarshal.Cast<Phasor, float>(expected);
            TensorPrimitives.MultiplyAdd(MemoryMarshal.Cast<Phasor, float>(step), sign, sum, sum);
            return;
        }

        for (int f = 0; f < Width; f++)
        {
            expected[f] += multiple == 2 ? step[f] * step[f] : step[f] * step[f] * step[f] * sign;
        }
    }
}
