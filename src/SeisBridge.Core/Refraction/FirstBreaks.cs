using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

public sealed record FirstBreakOptions
{
    /// <summary>Of the first arrivals, in Hz; null measures it.</summary>
    public double? Frequency { get; init; }

    /// <summary>The slowest that a first arrival may be, in m/s.</summary>
    public double MinimumVelocity { get; init; } = 80;
}

/// <summary>Times and their standard errors in s, NaN where a trace has no pick.</summary>
public sealed record FirstBreakResult(double[] Time, double[] Error, double[] SignalToNoise, FirstBreakOptions Settings);

/// <summary>Automatic first breaks.</summary>
public static class FirstBreaks
{
    /// <summary>How far a trigger may be off, in s.</summary>
    private const double TriggerSlack = 0.12;
    private const int MostSteps = 8000;
    private const int Compared = 9;
    private const double UnpluggedShare = 0.02;
    private const double PitchOverGroundRoll = 2.5;

    public static FirstBreakResult Pick(Gathers gathers, FirstBreakOptions options, Work work)
    {
        gathers.Check();
        InputException.RequirePositive(options.MinimumVelocity, "minimum_velocity");
        InputException.RequireWithin(options.Frequency ?? (0.25 / gathers.Dt), 1 / (gathers.Dt * gathers.Data.Columns), 0.5 / gathers.Dt, "frequency");
        int[][] shots = gathers.Shots();
        double period = 1 / (options.Frequency ?? MeasureFrequency(gathers, shots, options, work));
        double[] time = new double[gathers.Data.Rows], error = new double[time.Length], strength = new double[time.Length];
        work.Plan(2 * shots.Length);
        PickShots(gathers, shots, period, options, null, (time, error, strength), work);
        double[] expected = PickGuide.Expected(gathers, time, period, work);
        PickShots(gathers, shots, period, options, expected, (time, error, strength), work);
        return new(time, error, strength, options with { Frequency = 1 / period });
    }

    private static void PickShots(
        Gathers gathers, int[][] shots, double period, FirstBreakOptions options, double[]? expected, (double[] Time, double[] Error, double[] Strength) result, Work work) =>
        work.For(shots.Length, shot =>
        {
            Picks at = gathers.Positions;
            int[] all = [.. shots[shot].OrderBy(at.Distance)];
            double first = Math.Max(all.Min(i => gathers.Delay[i]), -TriggerSlack);
            double last = Math.Min(
                all.Max(i => gathers.Delay[i]) + (gathers.Dt * gathers.Data.Columns), (at.Distance(all[^1]) / options.MinimumVelocity) + TriggerSlack + (2 * period));
            int count = (int)Math.Clamp((last - first) * OnsetTrace.Steps / period, 2, MostSteps);
            Dictionary<int, OnsetTrace> traces = all.ToDictionary(
                i => i, i => new OnsetTrace(gathers.Data.Row(i), gathers.Dt, gathers.Delay[i], at.Distance(i), period, first, count));

            MuteUnplugged(Array.ConvertAll(all, i => traces[i]));

            // Nothing arrives before the shot, unless the nearest traces show that the trigger was late.
            double zero = traces[all[0]].StepOf(0), earliest = Robust.Median(all.Select(i => traces[i]).Where(trace => trace.IsLive).Take(3).Select(trace => (double)trace.StrongOnset));
            int origin = (int)Math.Max(0, earliest < zero ? earliest - OnsetTrace.Steps : zero - (OnsetTrace.Steps / 10));
            foreach (int[] rows in all.GroupBy(i => at.Receivers[i].X >= at.Sources[i].X).Select(side => side.ToArray()))
            {
                var picker = new SidePicker(Array.ConvertAll(rows, i => traces[i]), Array.ConvertAll(rows, at.Distance), origin, options.MinimumVelocity, gathers.Dt);
                foreach ((int row, var pick) in rows.Zip(picker.Pick(expected is null ? null : Array.ConvertAll(rows, i => expected[i]))))
                {
                    (result.Time[row], result.Error[row], result.Strength[row]) = pick;
                }
            }

            work.Advance();
        });

    /// <summary>Amplitude falls with distance, so a channel far weaker than those beyond it, or than the last few, is not connected.</summary>
    private static void MuteUnplugged(OnsetTrace[] byDistance)
    {
        for (int i = 0; i < byDistance.Length; i++)
        {
            double beyond = Robust.Median(byDistance.Skip(Math.Min(i + 1, byDistance.Length - Compared)).Take(Compared).Select(trace => trace.Peak));
            double before = Robust.Median(byDistance.Take(i).Where(trace => trace.IsLive).TakeLast(3).Select(trace => trace.Peak));
            byDistance[i].IsMute = byDistance[i].Peak < UnpluggedShare * (i < Compared ? beyond : Math.Max(beyond, before));
        }
    }

    /// <summary>From just after trial picks. The first trial is pitched well above the whole traces, which are mostly ground roll.</summary>
    private static double MeasureFrequency(Gathers gathers, int[][] shots, FirstBreakOptions options, Work work)
    {
        int[][] some = [.. shots.Where((_, k) => k % ((shots.Length / 6) + 1) == 0)];
        int[] rows = [.. some.SelectMany(shot => shot)];
        int samples = gathers.Data.Columns;
        double lowest = 2 / (samples * gathers.Dt), highest = 0.2 / gathers.Dt;
        double Typical(Func<int, int> start, int length) => Robust.Median(
            rows.Where(i => start(i) >= 0 && start(i) + length <= samples).Select(i => ArrivalWindow.Frequency(gathers.Data.Row(i).Slice(start(i), length), gathers.Dt)));

        double frequency = PitchOverGroundRoll * Typical(_ => 0, samples);
        InputException.Require(frequency > 0, "The traces are blank, so there is nothing to pick.");
        double[] time = new double[gathers.Data.Rows], unused = new double[time.Length];
        for (int pass = 0; pass < 2; pass++)
        {
            double period = 1 / Math.Clamp(frequency, lowest, Math.Max(lowest, highest));
            PickShots(gathers, some, period, options, null, (time, unused, unused), work.Inner(work.Threads));
            double measured = Typical(i => double.IsNaN(time[i]) ? -1 : (int)((time[i] - gathers.Delay[i]) / gathers.Dt), (int)(1.5 * period / gathers.Dt));
            frequency = measured > 0 ? measured : frequency;
        }

        return Math.Clamp(frequency, lowest, Math.Max(lowest, highest));
    }
}
