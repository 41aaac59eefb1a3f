using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>Looks through the records of one line or spread for what goes wrong in the field.</summary>
internal sealed class RecordCheck
{
    private const int FewestTraces = 6;

    /// <summary>The gathers whose phases are compared. More add time, and no geophone that these lack.</summary>
    private const int MostGathers = 48;

    /// <summary>Every second, third or fourth trace holds one wave this much better than neighbours do.</summary>
    private const double Interleaved = 0.2;

    private const int MostComponents = 4;

    /// <summary>Steps of phase that are more alike than this are those of a wave.</summary>
    private const double Coherent = 0.1;

    private readonly List<Finding> findings = [];
    private readonly float[] gains;
    private readonly double[] lateness;
    private readonly List<List<int>> shots;
    private readonly int[] channels;
    private readonly Work work;
    private ShotRecords records;
    private TraceShape[] shapes;

    private RecordCheck(ShotRecords records, int[] channels, Work work)
    {
        (this.records, this.channels, this.work) = (records, channels, work);
        (gains, lateness) = (new float[records.Count], new double[records.Count]);
        Array.Fill(gains, 1);
        shots = ShotRecords.Group(Enumerable.Range(0, records.Count), records.Shot);
        shapes = Shapes();
    }

    /// <param name="channels">For each trace, a number from 0 for the recorder's channel.</param>
    /// <param name="hasPositions">Without them, only what one trace shows is found.</param>
    public static Diagnosis Run(ShotRecords records, int[] channels, bool hasPositions, Work work)
    {
        InputException.RequireLength(channels.Length, records.Count, "channels");
        var check = new RecordCheck(records, channels, work);
        TraceShape[] recorded = check.shapes;
        Array2D<float>? withoutHum = check.RemoveHum();
        if (hasPositions)
        {
            check.LeaveOutTimeBreaks();
            check.CheckWaves();
        }

        check.Add(AmplitudeFaults.Clipping(recorded, check.gains));
        return new Diagnosis(check.findings, check.gains, check.lateness, withoutHum);
    }

    private void Add(Finding? finding)
    {
        if (finding is not null)
        {
            findings.Add(finding);
        }
    }

    private TraceShape[] Shapes()
    {
        var found = new TraceShape[records.Count];
        work.For(shots.Count, s => shots[s].ForEach(trace => found[trace] = TraceShape.Of(records, trace)));
        return found;
    }

    private Array2D<float>? RemoveHum()
    {
        if (Hum.Find(records, shapes) is not { } hum)
        {
            return null;
        }

        var cleaned = new Array2D<float>(records.Count, records.Data.Columns);
        int[] traces = hum.Remove(shapes, cleaned, work);
        if (traces.Length == 0)
        {
            return null;
        }

        records = records.With(cleaned);
        shapes = Shapes();
        Add(new(
            Fault.MainsHum, traces, $"Mains hum of {hum.Frequency} Hz is on {traces.Length} of {records.Count} traces",
            "It is subtracted.")
        { IsCured = true });
        return cleaned;
    }

    private void LeaveOutTimeBreaks()
    {
        int[] traces = [.. shots.SelectMany(shot => TimingFaults.TimeBreaks(records, shot, shapes))];
        if (traces.Length > 0)
        {
            Array.ForEach(traces, trace => gains[trace] = 0);
            Add(new(
                Fault.TimeBreak, traces, "A time break or other auxiliary signal stands in for a geophone",
                "It is left out. Check that the other channels' positions allow for it.")
            { IsCured = true });
        }
    }

    private void CheckWaves()
    {
        List<Gather> gathers = Gather.Split(records, Used(), FewestTraces);
        if (gathers.Count == 0)
        {
            return;
        }

        var spectra = new PhaseSpectra(records, gathers, shapes);
        List<Gather> sampled = Sampling.Spaced(gathers, MostGathers);
        var steps = new NeighbourPhases[sampled.Count];
        work.For(steps.Length, g => steps[g] = new NeighbourPhases(sampled[g], spectra.Of(sampled[g].Traces)));
        (double Next, double After) Likeness(int stride)
        {
            (double Next, double After)[] all = Array.ConvertAll(steps, each => each.Likeness(stride));
            return (Robust.Median(all.Select(each => each.Next)), Robust.Median(all.Select(each => each.After)));
        }

        if (GeometryFaults.SharedPositions(records, gathers) is { } shared)
        {
            Add(shared);
            return;
        }

        double plain = Math.Max(0, Likeness(1).Next);
        int period = Enumerable.Range(2, MostComponents - 1).FirstOrDefault(
            stride => Likeness(stride) is var (next, after) && Math.Min(next, after) > plain + Interleaved);
        if (period > 0)
        {
            Add(GeometryFaults.Interleaved(period));
            return;
        }

        TurnReversed([.. steps]);
        CompareBlows(spectra);
        if (Likeness(1).After > Coherent && AmplitudeFaults.GainControl(gathers, shapes) is { } gain)
        {
            // Peaks and onsets are then those of the gain, not of the waves.
            Add(gain);
            return;
        }

        Add(GeometryFaults.Sources(records, ShotRecords.Group(Used(), records.Shot), shapes, work));
        gathers.RemoveAll(gather => gains[gather.Traces[0]] == 0);
        var passage = Passage.Of(records, gathers, trace => shapes[trace]);
        Add(Polarity.Alternating(steps, spectra.Frequency, passage.Speed, Array.IndexOf(gains, -1) >= 0));
        Add(TimingFaults.ShortRecords(records, gathers, passage));
        Add(TimingFaults.CommonDelay(records, gathers, shapes, passage, spectra.Middle));
        Add(GeometryFaults.Speed(passage.Speed, spectra.Middle));
    }

    private IEnumerable<int> Used() => Enumerable.Range(0, records.Count).Where(trace => gains[trace] != 0);

    /// <summary>The fault may move with the channel, stay with the place, or last for one planting.</summary>
    private void TurnReversed(List<NeighbourPhases> steps)
    {
        var numbers = new Dictionary<Point, int>();
        int[] places = new int[records.Count], plantings = new int[records.Count];
        var planted = new Dictionary<long, int>();
        for (int trace = 0; trace < records.Count; trace++)
        {
            numbers.TryAdd(records.Receiver(trace), numbers.Count);
            long key = ((long)(places[trace] = numbers[records.Receiver(trace)]) << 32) + channels[trace];
            planted.TryAdd(key, planted.Count);
            plantings[trace] = planted[key];
        }

        bool isCertain = true;
        bool isFixed = planted.Count == numbers.Count && planted.Count == channels.Max() + 1;
        foreach (int[] geophone in isFixed ? [channels] : (int[][])[channels, places, plantings])
        {
            if (Polarity.Find(steps, geophone) is { } found)
            {
                steps.ForEach(each => each.Turn(found.Signs));
                TensorPrimitives.Multiply(gains, found.Signs, gains);
                isCertain = found.IsCertain;
            }
        }

        if (Array.IndexOf(gains, -1) >= 0)
        {
            Verdict verdict = isCertain ? Verdict.Good : Verdict.Doubtful;
            Add(new(
                Fault.ReversedPolarity, [.. Used().Where(trace => gains[trace] < 0)],
                "Geophones are reversed in polarity against their neighbours",
                isCertain ? "They are turned over." : "They are turned over, but others may be too. Check the gathers.")
            { IsCured = true, SurfaceWaves = verdict, FirstBreaks = verdict });
        }
    }

    private void CompareBlows(PhaseSpectra spectra)
    {
        List<List<int[]>> sets = RepeatedBlows.Find(records, shots.FindAll(shot => shot.Count >= FewestTraces));
        var compared = new RepeatedBlows[sets.Count];
        work.For(sets.Count, i => compared[i] = new RepeatedBlows(records, sets[i], spectra));
        List<int> noisy = [], late = [], unsure = [];
        double latest = 0, widest = 0;
        foreach (RepeatedBlows set in compared)
        {
            for (int b = 0; b < set.Blows.Count; b++)
            {
                if (set.IsNoisy[b])
                {
                    noisy.AddRange(set.Blows[b]);
                    Array.ForEach(set.Blows[b], trace => gains[trace] = 0);
                }
                else if (set.Lateness[b] is not 0 and var lag && set.Blows.Count >= RepeatedBlows.Quorum)
                {
                    late.AddRange(set.Blows[b]);
                    Array.ForEach(set.Blows[b], trace => lateness[trace] = lag);
                    latest = Math.Max(latest, Math.Abs(lag));
                }
                else if (set.Lateness[b] != 0)
                {
                    unsure.AddRange(set.Blows[b]);
                    widest = Math.Max(widest, Math.Abs(set.Lateness[b]));
                }
            }
        }

        Add(noisy.Count == 0 ? null : new(
            Fault.NoisyBlow, [.. noisy], "A blow is much noisier than its repeats, or unlike them", "It is left out.")
        { IsCured = true });
        Add(late.Count == 0 ? null : new(
            Fault.MistimedBlow, [.. late], $"A blow is mistimed against its repeats, by up to {1e3 * latest:F1} ms",
            "It is moved into line with them.")
        { IsCured = true });
        Add(unsure.Count == 0 ? null : new(
            Fault.MistimedBlow, [.. unsure],
            $"One of two blows at one place is mistimed, by up to {1e3 * widest:F1} ms",
            "Leave out the one whose first breaks do not start from time zero.")
        { FirstBreaks = Verdict.Doubtful });
    }
}
