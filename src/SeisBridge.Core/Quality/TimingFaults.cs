using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>Records whose start or end is not where it should be.</summary>
internal static class TimingFaults
{
    /// <summary>
    /// The share of its peak at which a trace is plainly in motion, and at which the blow itself has come.
    /// </summary>
    private const float Moving = 0.2f, Struck = 0.5f;

    /// <summary>
    /// In s. A trigger's pulse starts within this of time zero, and a geophone's wave this much later.
    /// </summary>
    private const double Instant = 0.003, Later = 0.01;

    /// <summary>After a pulse, its channel keeps under this share of it.</summary>
    private const double Silence = 0.02;

    /// <summary>
    /// The surface wave must have passed this many geophones of some shot, or half of a smaller spread.
    /// </summary>
    private const int NeededTraces = 12;

    /// <summary>The share of the traces that it may miss before the long wavelengths suffer.</summary>
    private const double MostMissed = 0.3;

    /// <summary>In s: the rise of a hammer's pulse, which looks like a delay.</summary>
    private const double Rise = 0.008;

    /// <summary>Right under the source the ground may be slower than along the spread, by up to this factor.</summary>
    private const double Looser = 1.5;

    private const int MostGathers = 16;

    /// <summary>Traces that hold one pulse at time zero, although those nearer to the source move only later.</summary>
    public static IEnumerable<int> TimeBreaks(ShotRecords records, List<int> shot, TraceShape[] shapes)
    {
        double Onset(int trace) => TraceShape.Onset(records, trace, Moving);
        double Start(int trace) => Math.Max(0, records.Delay(trace));
        return shot.FindAll(trace =>
            shapes[trace].Steadiness < Silence && shapes[trace].PeakTime < Start(trace) + (3 * Later)
            && Math.Abs(Onset(trace) - Start(trace)) < Instant
            && shot.Where(other => other != trace && shapes[other].Peak > 0)
                .OrderBy(other => Math.Abs(records.Offset(other) - records.Offset(trace))).Take(2)
                    .ToList() is [int a, int b]
            && records.Offset(trace) > 1.5 * Math.Abs(records.Offset(a) - records.Offset(trace))
            && Math.Min(Onset(a), Onset(b)) > Start(trace) + Later);
    }

    public static Finding? ShortRecords(ShotRecords records, List<Gather> gathers, Passage passage)
    {
        int Passed(Gather gather) => gather.Offsets.Count(offset => offset <= passage.Reach);
        int all = gathers.Sum(gather => gather.Count), missed = all - gathers.Sum(Passed);
        if (missed == 0)
        {
            return null;
        }

        double end = records.End(gathers[0].Traces[0]), farthest = gathers.Max(gather => gather.Offsets[^1]);
        bool isHopeless = gathers.Max(Passed) < Math.Min(NeededTraces, gathers.Max(gather => gather.Count) / 2 + 1);
        Verdict verdict = isHopeless ? Verdict.Unreliable : missed > MostMissed * all ? Verdict.Doubtful : Verdict.Good;
        return new(
            Fault.ShortRecords, [],
            $"The records are short: they end at {end:G3} s, before the surface wave has passed the geophones "
            + $"beyond {passage.Reach:G3} m, which are {(double)missed / all:0%} of the traces",
            verdict == Verdict.Good ? "The nearer traces suffice."
            : passage.Speed > 0 ? $"Record for {Math.Max(2 * end, 2 * farthest / passage.Speed):G2} s or more."
            : "Record for longer.")
        { SurfaceWaves = verdict };
    }

    /// <summary>
    /// The trace nearest to each source must move after time zero, and before the ground roll is due.
    /// </summary>
    public static Finding? CommonDelay(
        ShotRecords records, List<Gather> gathers, TraceShape[] shapes, Passage passage, double frequency)
    {
        List<Gather> clear = gathers.FindAll(gather => shapes[gather.Traces[0]].IsTransient);
        if (2 * clear.Count <= gathers.Count || double.IsNaN(passage.Speed))
        {
            return null;
        }

        // The nearest shots say most.
        double near = Robust.Median(clear.ConvertAll(gather => gather.Offsets[0]));
        clear.RemoveAll(gather => gather.Offsets[0] > near);
        clear = Sampling.Spaced(clear, MostGathers);
        double Onset(Gather gather, int j, float share) => TraceShape.Onset(records, gather.Traces[j], share);

        // The crew's own steps shake the geophone at the source, so an early start must show on the next one too.
        double early =
            Robust.Median(clear.ConvertAll(gather => Math.Max(Onset(gather, 0, Struck), Onset(gather, 1, Struck))));
        double late = Robust.Median(
            clear.ConvertAll(each => Onset(each, 0, Moving) - (Looser * each.Offsets[0] / passage.Speed)));
        double allowed = Math.Max(Rise, 0.25 / frequency);
        return early > -Instant && late < allowed ? null : new(
            Fault.CommonDelay, [],
            late > 0 ? $"All shots have a delay: the traces nearest to the source move at least {1e3 * late:F0} ms late"
            : $"All shots have a delay: the traces nearest to the source move {-1e3 * early:F0} ms before time zero",
            "Check the trigger and any pre-trigger, and give the time of the first sample with delay=.")
        {
            FirstBreaks = Verdict.Doubtful,
            SurfaceWaves = early < Gather.EarliestTime ? Verdict.Doubtful : Verdict.Good,
        };
    }
}
