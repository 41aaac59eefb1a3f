using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>A source position, and the way that its waves travel.</summary>
/// <param name="Number">Counts the source positions along the spread.</param>
/// <param name="Place">Along the spread, in m.</param>
/// <param name="IsForward">Whether places rise with offset.</param>
internal sealed record SourceSide(int Number, double Place, bool IsForward)
{
    public double PlaceOf(double offset) => Place + (IsForward ? offset : -offset);
}

/// <summary>The blows from one source position into the same receivers on one side of it.</summary>
internal sealed class BlowStack
{
    public const int FewestTraces = 6;

    /// <summary>Blows belong together if they share this much of their receivers; the rest are dead channels.</summary>
    private const double LeastOverlap = 0.85;

    /// <summary>Positions within this share of the receiver spacing are the same.</summary>
    private const double SamePlace = 0.02;

    /// <summary>
    /// Nearer than this share of the spacing, a geophone is shaken by the plate rather than by a wave.
    /// </summary>
    private const double NearestOffset = 0.75;

    private const int AlignmentRounds = 3;

    /// <summary>No blow counts as agreeing with the rest better than this, so that none takes all the weight.</summary>
    private const double BestAgreement = 0.9;

    private readonly ShotRecords records;
    private readonly List<(int[] Traces, int[] Slots)> blows;

    private BlowStack(
        ShotRecords records, SourceSide source, List<Gather> gathers, double spacing, Func<Point, (long, long)> place)
    {
        (this.records, Source) = (records, source);
        int[] first = [.. gathers.SelectMany(gather => gather.Traces)
            .Where(trace => records.Offset(trace) >= NearestOffset * spacing)
            .DistinctBy(trace => place(records.Receiver(trace))).OrderBy(records.Offset)];
        Offsets = Array.ConvertAll(first, records.Offset);
        Receivers = Array.ConvertAll(first, trace => place(records.Receiver(trace)));
        Dictionary<(long, long), int> slots = Receivers.Index().ToDictionary(each => each.Item, each => each.Index);
        blows = [.. gathers.Select(gather =>
        {
            int[] traces = Array.FindAll(gather.Traces, trace => slots.ContainsKey(place(records.Receiver(trace))));
            return (traces, Array.ConvertAll(traces, trace => slots[place(records.Receiver(trace))]));
        }).Where(blow => blow.traces.Length > 0)];
        EndOfSignal = Robust.Median(gathers.Select(gather =>
            Math.Min(BalancedGather.EndOfSignal(records, gather), records.End(gather.Traces[0]))));
    }

    public SourceSide Source { get; }

    /// <summary>In m, rising.</summary>
    public double[] Offsets { get; }

    /// <summary>A key for each receiver's position.</summary>
    public (long, long)[] Receivers { get; }

    /// <summary>In s: later samples hold only noise.</summary>
    public double EndOfSignal { get; }

    /// <summary>The rows of the records that its first blow has.</summary>
    public int[] FirstBlow => blows[0].Traces;

    /// <summary>Writes the sum of the blows in time, one row for each trace of the <see cref="FirstBlow"/>.</summary>
    public void SumInTime(Array2D<float> sums, int firstRow)
    {
        foreach ((int trace, int slot) in blows.SelectMany(blow => blow.Traces.Zip(blow.Slots)))
        {
            if (Array.IndexOf(blows[0].Slots, slot) is >= 0 and var row
                && records.Delay(trace) == records.Delay(FirstBlow[row]))
            {
                TensorPrimitives.Add(sums.Row(firstRow + row), records.Data.Row(trace), sums.Row(firstRow + row));
            }
        }
    }

    /// <summary>Every stack of the records, in order of source position.</summary>
    public static List<BlowStack> Of(ShotRecords records)
    {
        List<Gather> gathers = Gather.Require(records, FewestTraces);
        double spacing = Spread.Of(gathers.ConvertAll(gather => gather.Offsets)).Spacing, cell = SamePlace * spacing;
        (long, long) Place(Point at) => ((long)Math.Round(at.X / cell), (long)Math.Round(at.Y / cell));
        var stacks = new List<BlowStack>();
        Point along = Point.MainDirection([.. gathers.SelectMany(gather => gather.Traces).Select(records.Receiver)]);
        double Along(Gather gather) => records.Source(gather.Traces[0]).Along(along);
        var sources = gathers.OrderBy(Along).GroupBy(gather => Place(records.Source(gather.Traces[0])));
        foreach ((int source, IEnumerable<Gather> shared) in sources.Index())
        {
            var groups = new List<(HashSet<(long, long)> Receivers, List<Gather> Blows)>();
            foreach (Gather gather in shared.OrderByDescending(gather => gather.Count))
            {
                HashSet<(long, long)> own = [.. gather.Traces.Select(trace => Place(records.Receiver(trace)))];
                int match = groups.FindIndex(group => own.Count(group.Receivers.Contains) >= LeastOverlap * own.Count);
                if (match < 0)
                {
                    groups.Add((own, []));
                }

                groups[match < 0 ? ^1 : match].Blows.Add(gather);
            }

            stacks.AddRange(groups.Select(group => new BlowStack(
                records, new SourceSide(source, Along(group.Blows[0]), group.Blows[0].IsForward), group.Blows, spacing,
                Place)));
        }

        stacks.RemoveAll(stack => stack.Offsets.Length < FewestTraces);
        InputException.Require(
            stacks.Count > 0, $"No shot has {FewestTraces} live traces on one side of its source and clear of it.");
        return stacks;
    }

    /// <summary>
    /// The blows' mean spectra from a time on, as (frequency, receiver). Each is turned into phase with the rest,
    /// which undoes a late trigger or an opposite strike, and weighs by how well it agrees with them.
    /// </summary>
    public Array2D<Complex> Spectra(TraceSpectra transform, double start)
    {
        Array2D<Complex>[] each = [.. blows.Select(blow => Spectra(transform, start, blow.Traces, blow.Slots))];
        if (each.Length == 1)
        {
            return each[0];
        }

        double[] level = Level(each), weights = [.. each.Select(_ => 1.0)];
        var sum = new Array2D<Complex>(each[0].Rows, Offsets.Length);
        Array.ForEach(each, blow => AddTo(sum, blow, 1));
        for (int round = 0; round < AlignmentRounds; round++)
        {
            for (int b = 0; b < each.Length; b++)
            {
                AddTo(sum, each[b], -weights[b]);
                double agreement = Math.Min(BestAgreement, Align(each[b], sum, level));
                weights[b] = Math.Max(1e-3, agreement / (1 - agreement));
                AddTo(sum, each[b], weights[b]);
            }
        }

        double[] total = new double[Offsets.Length];
        foreach ((double weight, int[] slots) in weights.Zip(blows.Select(blow => blow.Slots)))
        {
            Array.ForEach(slots, slot => total[slot] += weight);
        }

        Span<Complex> values = sum.Values.Span;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] /= total[i % total.Length];
        }

        return sum;
    }

    private Array2D<Complex> Spectra(TraceSpectra transform, double start, int[] traces, int[] slots)
    {
        Phasor[] found = transform.Transform(records, traces, start, EndOfSignal);
        var spectra = new Array2D<Complex>(found.Length / traces.Length, Offsets.Length);
        Span<Complex> values = spectra.Values.Span;
        for (int i = 0; i < found.Length; i++)
        {
            (int f, int j) = Math.DivRem(i, traces.Length);
            values[(f * Offsets.Length) + slots[j]] += new Complex(found[i].Real, found[i].Imaginary);
        }

        return spectra;
    }

    /// <summary>Scales the blows to one strength, and returns each receiver's typical power.</summary>
    private static double[] Level(Array2D<Complex>[] blows)
    {
        static double Positive(double value, double otherwise) => value > 0 ? value : otherwise;
        double[][] power = Array.ConvertAll(blows, blow => Enumerable.Range(0, blow.Columns)
            .Select(j => Positive(Enumerable.Range(0, blow.Rows).Sum(f => Power(blow[f, j])), double.NaN)).ToArray());
        double[] fullest = power[0];
        for (int b = 0; b < blows.Length; b++)
        {
            double ratio = Positive(Robust.Median(power[b].Zip(fullest, (own, other) => own / other)), 1);
            power[b] = Array.ConvertAll(power[b], value => value / ratio);
            AddTo(blows[b], blows[b], (1 / Math.Sqrt(ratio)) - 1);
        }

        return [.. fullest.Select((_, j) => Positive(Robust.Median(power.Select(blow => blow[j])), 1))];
    }

    /// <summary>Turns a blow into phase with the others at each frequency, and returns their mean coherence.</summary>
    private static double Align(Array2D<Complex> blow, Array2D<Complex> others, double[] level)
    {
        double coherence = 0;
        for (int f = 0; f < blow.Rows; f++)
        {
            Span<Complex> own = blow.Row(f), rest = others.Row(f);
            (Complex cross, double first, double second) = (0, 0, 0);
            for (int j = 0; j < own.Length; j++)
            {
                cross += rest[j] * Complex.Conjugate(own[j]) / level[j];
                (first, second) = (first + (Power(own[j]) / level[j]), second + (Power(rest[j]) / level[j]));
            }

            if (Power(cross) > 0)
            {
                coherence += Power(cross) / (first * second);
                Complex turn = cross / cross.Magnitude;
                foreach (ref Complex value in own)
                {
                    value *= turn;
                }
            }
        }

        return coherence / blow.Rows;
    }

    private static void AddTo(Array2D<Complex> sum, Array2D<Complex> blow, double weight)
    {
        Span<Complex> to = sum.Values.Span, from = blow.Values.Span;
        for (int i = 0; i < to.Length; i++)
        {
            to[i] += weight * from[i];
        }
    }

    public static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
}
