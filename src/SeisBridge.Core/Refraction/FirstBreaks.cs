using SeisBridge.Quality;
using SeisBridge.Refraction.Picking;
using SeisBridge.Refraction.Verdicts;

namespace SeisBridge.Refraction;

public sealed record FirstBreakOptions
{
    /// <summary>Of the first arrivals, in Hz; null measures it.</summary>
    public double? Frequency { get; init; }

    /// <summary>The slowest that a first arrival may be, in m/s.</summary>
    public double MinimumVelocity { get; init; } = 80;
}

/// <summary>Times and their standard errors in s, NaN where a trace has no pick.</summary>
public sealed record FirstBreakResult(double[] Time, double[] Error, double[] SignalToNoise, FirstBreakOptions Settings)
{
    /// <summary>What was done to the records before they were picked, a sentence each.</summary>
    public IReadOnlyList<string> Cures { get; init; } = [];

    public Verdict Verdict { get; init; }

    /// <summary>The reasons for a verdict that is not good.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];
}

/// <summary>Automatic first breaks.</summary>
public static class FirstBreaks
{
    public static FirstBreakResult Pick(Gathers gathers, FirstBreakOptions options, Work work)
    {
        gathers.Check();
        InputException.RequirePositive(options.MinimumVelocity, "minimum_velocity");
        if (options.Frequency is { } given)
        {
            InputException.RequireWithin(given, 1 / (gathers.Dt * gathers.Data.Columns), 0.5 / gathers.Dt, "frequency");
        }

        List<string> cures = [];
        Mended mended = Mending.Mend(gathers, cures, work);
        var stacks = new BlowStacks(mended.Gathers, work);
        if (stacks.Stacked > 0)
        {
            cures.Add($"{stacks.Stacked} repeated blows were aligned, and picked as stacks.");
        }

        gathers = stacks.Gathers;
        double Frequency() =>
            options.Frequency ?? new ShotPicker(gathers, options.MinimumVelocity).MeasureFrequency(work);
        double frequency = Frequency();
        if (LowCut.Try(gathers, options.MinimumVelocity, frequency, work) is { } cut)
        {
            cures.Add("Noise below the arrivals' frequency was filtered out.");
            gathers = cut;
            frequency = Frequency();
        }

        double period = 1 / frequency;
        int[][] shots = gathers.Shots();
        var picker = new ShotPicker(gathers, options.MinimumVelocity);
        work.Plan(2 * shots.Length);
        Onsets alone = picker.Pick(shots, period, null, work);
        Onsets onsets = picker.Pick(shots, period, PickGuide.Expected(gathers, alone.Time, period, work), work);
        PickScreen.Apply(gathers, onsets, period, options.MinimumVelocity);
        onsets = stacks.Unstack(onsets);
        Doubts doubts = OnsetVerdict.Judge(onsets, mended);
        return new(onsets.Time, onsets.Error, onsets.Strength, options with { Frequency = frequency })
        {
            Cures = cures,
            Verdict = doubts.Verdict,
            Doubts = doubts.Reasons,
        };
    }
}
