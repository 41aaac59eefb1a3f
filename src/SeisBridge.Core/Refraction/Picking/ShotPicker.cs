using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>Times and their standard errors in s, NaN where a trace has no pick, and signal over noise.</summary>
internal sealed record Onsets(double[] Time, double[] Error, double[] Strength)
{
    public static Onsets None(int count) => new(Unknown(count), Unknown(count), Unknown(count));

    public void Drop(int row) => Time[row] = Error[row] = double.NaN;

    private static double[] Unknown(int count) => [.. Enumerable.Repeat(double.NaN, count)];
}

/// <summary>Picks each shot by itself, or drawn towards expected times.</summary>
/// <param name="slowest">The least velocity of a first arrival, in m/s.</param>
internal sealed class ShotPicker(Gathers gathers, double slowest)
{
    /// <summary>How far a trigger may be off, in s.</summary>
    public const double TriggerSlack = 0.12;

    /// <summary>200 periods, which bounds the work when the frequency is far too high.</summary>
    private const int MostSteps = 200 * OnsetTrace.Steps;

    /// <summary>The periods after the latest onset that its evidence needs.</summary>
    private const double TrailingPeriods = 2;

    /// <summary>How many traces a channel is compared with, beyond it and before it.</summary>
    private const int Farther = 9, Nearer = 3;

    /// <summary>Poor coupling weakens a channel by less than this.</summary>
    private const double UnpluggedShare = 0.02;

    /// <summary>The smoothing moves the foot of a sharp onset at the source this far before the shot.</summary>
    private const int SmoothedSteps = OnsetTrace.Steps / 10;

    /// <summary>
    /// First arrivals are about this much higher in pitch than whole traces, which are mostly ground roll.
    /// </summary>
    private const double PitchOverGroundRoll = 2.5;

    /// <summary>The frequency is measured this often, over these periods after trial picks.</summary>
    private const int PitchTrials = 2;
    private const double PitchPeriods = 1.5;

    /// <summary>Enough for a median, spread along the line.</summary>
    private const int MostTrialShots = 6;

    /// <summary>A period must fit this often into the record, and hold this many samples.</summary>
    private const double FewestPeriods = 2, FewestSamples = 5;

    private readonly Picks at = gathers.Positions;

    public Onsets Pick(int[][] shots, double period, double[]? expected, Work work)
    {
        var onsets = Onsets.None(at.Count);
        work.For(shots.Length, shot =>
        {
            Pick([.. shots[shot].OrderBy(at.Distance)], period, expected, onsets);
            work.Advance();
        });
        return onsets;
    }

    /// <summary>Of the first arrivals, in Hz.</summary>
    public double MeasureFrequency(Work work)
    {
        int[][] some = TrialShots();
        int[] rows = [.. some.SelectMany(shot => shot)];
        (int samples, double dt) = (gathers.Data.Columns, gathers.Dt);
        double lowest = FewestPeriods / (samples * dt), highest = Math.Max(lowest, 1 / (FewestSamples * dt));
        double Typical(Func<int, int> start, int length) => Robust.Median(rows
            .Where(i => start(i) >= 0 && start(i) + length <= samples)
            .Select(i => ArrivalWindow.Frequency(gathers.Data.Row(i).Slice(start(i), length), dt)));

        double frequency = PitchOverGroundRoll * Typical(_ => 0, samples);
        InputException.Require(frequency > 0, "The traces are blank, so there is nothing to pick.");
        for (int trial = 0; trial < PitchTrials; trial++)
        {
            double period = 1 / Math.Clamp(frequency, lowest, highest);
            double[] time = Pick(some, period, null, work.Inner(work.Threads)).Time;
            double measured = Typical(
                i => double.IsNaN(time[i]) ? -1 : (int)((time[i] - gathers.Delay[i]) / dt),
                (int)(PitchPeriods * period / dt));
            frequency = measured > 0 ? measured : frequency;
        }

        return Math.Clamp(frequency, lowest, highest);
    }

    /// <summary>The share of some shots' traces that have a clear onset.</summary>
    public double ClearShare(double period, Work work)
    {
        int[][] some = TrialShots();
        double[] strength = Pick(some, period, null, work.Inner(work.Threads)).Strength;
        return some.SelectMany(shot => shot).Average(i => strength[i] > SidePicker.Clear ? 1 : 0);
    }

    private int[][] TrialShots()
    {
        int[][] shots = gathers.Shots();
        return [.. shots.Where((_, k) => k % ((shots.Length / MostTrialShots) + 1) == 0)];
    }

    /// <param name="all">A shot's rows, in order of distance.</param>
    private void Pick(int[] all, double period, double[]? expected, Onsets onsets)
    {
        double first = Math.Max(all.Min(i => gathers.Delay[i]), -TriggerSlack);
        double last = Math.Min(
            all.Max(i => gathers.Delay[i]) + (gathers.Dt * gathers.Data.Columns),
            (at.Distance(all[^1]) / slowest) + TriggerSlack + (TrailingPeriods * period));
        int count = (int)Math.Clamp((last - first) * OnsetTrace.Steps / period, 2, MostSteps);
        OnsetTrace[] traces = Array.ConvertAll(all, i =>
            new OnsetTrace(gathers.Data.Row(i), gathers.Dt, gathers.Delay[i], at.Distance(i), period, first, count));
        MuteUnplugged(traces);
        int origin = Origin(traces);
        foreach (var side in all.Zip(traces).GroupBy(each => at.Receivers[each.First].X >= at.Sources[each.First].X))
        {
            int[] rows = [.. side.Select(each => each.First)];
            var picker = new SidePicker(
                [.. side.Select(each => each.Second)], Array.ConvertAll(rows, at.Distance),
                origin, slowest, gathers.Dt);
            double[]? guide = expected is null ? null : Array.ConvertAll(rows, i => expected[i]);
            foreach ((int row, var pick) in rows.Zip(picker.Pick(guide)))
            {
                (onsets.Time[row], onsets.Error[row], onsets.Strength[row]) = pick;
            }
        }
    }

    /// <summary>Nothing arrives before the shot, unless the nearest traces show that the trigger was late.</summary>
    private static int Origin(OnsetTrace[] byDistance)
    {
        double zero = byDistance[0].StepOf(0);
        double earliest = Robust.Median(
            byDistance.Where(trace => trace.IsLive).Take(Nearer).Select(trace => (double)trace.StrongOnset));
        return (int)Math.Max(0, earliest < zero ? earliest - OnsetTrace.Steps : zero - SmoothedSteps);
    }

    /// <summary>
    /// Amplitude falls with distance, so a channel far weaker than those beyond it, or than the last few, is not
    /// connected.
    /// </summary>
    private static void MuteUnplugged(OnsetTrace[] byDistance)
    {
        static double Peak(IEnumerable<OnsetTrace> traces) => Robust.Median(traces.Select(trace => trace.Peak));
        for (int i = 0; i < byDistance.Length; i++)
        {
            double beyond = Peak(byDistance.Skip(Math.Min(i + 1, byDistance.Length - Farther)).Take(Farther));
            double before = Peak(byDistance.Take(i).Where(trace => trace.IsLive).TakeLast(Nearer));
            byDistance[i].IsMute =
                byDistance[i].Peak < UnpluggedShare * (i < Farther ? beyond : Math.Max(beyond, before));
        }
    }
}
