using SeisBridge.Refraction.Picking;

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
        var stacks = new BlowStacks(Mending.Mend(gathers, cures, work), work);
        if (stacks.Stacked > 0)
        {
            cures.Add($"{stacks.Stacked} repeated blows were aligned, and picked as stacks.");
        }

        gathers = stacks.Gathers;
        int[][] shots = gathers.Shots();
        var picker = new ShotPicker(gathers, options.MinimumVelocity);
        double period = 1 / (options.Frequency ?? picker.MeasureFrequency(shots, work));
        work.Plan(2 * shots.Length);
        Onsets alone = picker.Pick(shots, period, null, work);
        Onsets onsets = picker.Pick(shots, period, PickGuide.Expected(gathers, alone.Time, period, work), work);
        onsets = stacks.Unstack(onsets);
        return new(onsets.Time, onsets.Error, onsets.Strength, options with { Frequency = 1 / period }) { Cures = cures };
    }
}
