using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

public sealed record VpChangeOptions
{
    /// <summary>The weight of the change's roughness against Σ (residual / noise)².</summary>
    public double Smoothing { get; init; } = 12000;

    /// <summary>Of vertical against horizontal gradients in the roughness.</summary>
    public double VerticalWeight { get; init; } = 0.5;

    /// <summary>How far a change spreads where no ray says otherwise, in m; null for a twelfth of the line.</summary>
    public double? Extent { get; init; }

    /// <summary>The standard deviation of a delay in s; null to measure it in each survey.</summary>
    public double? Noise { get; init; }

    /// <summary>The standard deviation of a shot's trigger time between surveys, in s; 0 trusts the triggers.</summary>
    public double TriggerError { get; init; } = 5e-4;

    /// <summary>Whether the smoothing is relaxed around changes that pass the noise floor.</summary>
    public bool Focus { get; init; } = true;

    /// <summary>Whether virtual times between all receivers join the real picks.</summary>
    public bool Virtual { get; init; }

    /// <summary>Of the virtual times, in m; null to find it from the baseline.</summary>
    public double? SwitchOffset { get; init; }
}

/// <summary>What one survey works out that the next can reuse, as long as it has the same shots.</summary>
/// <param name="Times">Of every row, in the baseline model.</param>
/// <param name="Levels">The noise that weighted the picks.</param>
/// <param name="Deviation">Of each cell's ln slowness, under that noise.</param>
/// <param name="Picked">How many delays there were; 0 if the next survey cannot reuse this.</param>
public sealed record VpMemory(double[] Times, double[] Levels, double[] Deviation, int Picked);

/// <summary>Sections are (z, x). Floor is the change of ln Vp that noise alone does not reach; Noise and Triggers are in s.</summary>
public sealed record VpChangeResult(
    Array2D<double> Vp, Array2D<double> Floor, double Chi2, double Noise, double[] ShotX, double[] Triggers, VpMemory Memory, VpChangeOptions Settings);

/// <summary>Inverts the delays of first arrivals for a change from the baseline tomogram, on its grid.</summary>
public static class VpChange
{
    /// <summary>In standard deviations: an image has some hundred independent parts, and none should pass it by chance.</summary>
    internal const double FloorDeviations = 5;
    private const int NoiseTrials = 64;
    private const double SteadyNoise = 1.5;

    /// <param name="picks">The baseline's.</param>
    /// <param name="delay">Monitor minus baseline for each pick, in s; NaN if either is missing.</param>
    /// <param name="start">The last image.</param>
    public static VpChangeResult Invert(
        Medium baseline, Picks picks, double[] delay, Array2D<double> start, VpMemory? memory, VpChangeOptions options,
        Work work) =>
        Invert(baseline, picks, delay, new double[delay.Length], start, memory, options, work);

    /// <param name="pickError">Of the delays that stand in for a correlation, in s; 0 for the rest.</param>
    internal static VpChangeResult Invert(
        Medium baseline, Picks picks, double[] delay, double[] pickError, Array2D<double> start, VpMemory? memory,
        VpChangeOptions options, Work work)
    {
        InputException.Require(baseline.Ratio is null, "The baseline is anisotropic; time-lapse needs an isotropic one.");
        Check(picks, delay, options);
        double[] fine = [.. delay.Zip(pickError, (value, error) => error > 0 ? double.NaN : value)];
        fine = 2 * fine.Count(double.IsFinite) >= delay.Count(double.IsFinite) ? fine : delay;
        double[] factors = options.Noise is null ? RepeatNoise.ShotFactors(picks, fine) : [.. delay.Select(_ => 1.0)];
        double[] levels = options.Noise is { } given
            ? [.. Enumerable.Repeat(given, RepeatNoise.Bands)]
            : RepeatNoise.Levels(picks, fine, factors);
        (double relaxation, double leastError) = DelayScale.Of(picks, delay);
        VirtualDelays? virtuals = options.Virtual ? new(picks, delay, options.SwitchOffset, work) : null;
        var tracer = MonitorRays.Take(baseline, WithPairs(picks, virtuals?.Pairs ?? []));
        (SectionGrid grid, double[] slowness) = (tracer.Grid, tracer.Slowness);
        options = options with { Extent = options.Extent ?? ((grid.XEdges[^1] - grid.XEdges[0]) / 12), SwitchOffset = virtuals?.SwitchOffset };

        // The weights, and so the resolution, stay as they were until the data change in kind.
        int picked = delay.Count(value => !double.IsNaN(value));
        bool usual = relaxation == 1 && factors.All(factor => factor == 1);
        bool steady = usual && memory is not null && Math.Abs(picked - memory.Picked) < 0.1 * picked
            && levels.Zip(memory.Levels).All(pair => Math.Abs(Math.Log(pair.First / pair.Second)) < Math.Log(SteadyNoise));
        double[] errors =
        [
            .. RepeatNoise.OfEach(picks, steady ? memory!.Levels : levels)
                .Select((level, row) => Math.Max(level * factors[row], Math.Max(leastError, pickError[row]))),
        ];
        var problem = new DelayProblem(grid, picks, errors, virtuals, DelayScale.Relaxed(options, relaxation));
        if (!steady)
        {
            Rays rays = tracer.Trace(new double[grid.Count], work);
            memory = new(rays.Times, levels, problem.Deviation(delay, rays, NoiseTrials, work), usual ? picked : 0);
        }

        Rays Trace(double[] change)
        {
            Rays rays = tracer.Trace(change, work);
            return rays with { Times = [.. rays.Times.Zip(memory!.Times, (now, before) => now - before)] };
        }

        double growth = Math.Max(0.9, levels.Zip(memory!.Levels, (now, then) => now / then).Max());
        double[] Floor(double factor) => Array.ConvertAll(memory.Deviation, deviation => FloorDeviations * factor * deviation);
        double[] last = [.. grid.Model(start).Zip(slowness, (velocity, before) => -Math.Log(velocity * before))];
        (double[] unknowns, double[] misfit) = problem.Fit(delay, last, Trace, options.Focus ? Floor(growth) : null, work);

        // Stand-ins have generous errors, and would make the misfit look small.
        double[] Fine(double[] values) => [.. values.Zip(fine, (value, kept) => double.IsNaN(kept) ? kept : value)];
        double disturbance = RepeatNoise.Disturbance(picks, Fine(misfit));
        double[] floor = Floor(Math.Max(growth, disturbance));
        if (options.Focus && disturbance > 1.15 * growth)
        {
            // The floor was too low, so noise may have been focused.
            (unknowns, misfit) = problem.Fit(delay, unknowns[..grid.Count], Trace, floor, work);
        }

        tracer.PutBack();
        return new(
            grid.Section([.. slowness.Zip(unknowns, (before, log) => Math.Exp(-log) / before)]),
            grid.Section(relaxation > 1 ? DelayScale.WithHalo(grid, floor, unknowns) : floor),
            Math.Pow(RepeatNoise.ClippedRms(Fine(misfit)), 2),
            Math.Sqrt(levels.Average(level => level * level)),
            Array.ConvertAll(problem.Shots, shot => shot.X),
            [.. problem.Shots.Select((_, shot) => problem.Trigger(unknowns, shot))],
            memory,
            options);
    }

    /// <summary>Warns if the outermost shots disagree on the time between them.</summary>
    public static void CheckReciprocity(double[] sourceX, double[] receiverX, double[] time, double[] error, Work work) =>
        VirtualTimes.WarnOfMismatch(new ParsimoniousLine(sourceX, receiverX, time, error, null), work);

    private static Picks WithPairs(Picks real, (Point Source, Point Receiver)[] pairs) => new(
        [.. real.Sources, .. pairs.Select(pair => pair.Source)],
        [.. real.Receivers, .. pairs.Select(pair => pair.Receiver)],
        [.. real.Time, .. pairs.Select(_ => double.NaN)],
        [.. real.Error, .. pairs.Select(_ => double.NaN)]);

    private static void Check(Picks picks, double[] delay, VpChangeOptions options)
    {
        InputException.RequireLength(delay.Length, picks.Count, "delay");
        InputException.RequireWithin(options.Smoothing, 1e-3, 1e9, "smoothing");
        InputException.RequireWithin(options.VerticalWeight, 1e-3, 1e3, "vertical_weight");
        InputException.RequirePositive(options.Extent ?? 1, "extent");
        InputException.RequireWithin(options.Noise ?? 1e-3, 1e-7, 0.1, "noise (in s)");
        InputException.RequireWithin(options.TriggerError, 0, 0.1, "trigger_error (in s)");
        InputException.Require(!delay.Any(double.IsInfinity), "A time is infinite. Mark a missing pick with NaN.");
        InputException.Require(delay.Count(value => !double.IsNaN(value)) >= 5, "The survey shares too few picks with the baseline to be compared with it.");
        double typical = Robust.Median(delay.Zip(picks.Time, (change, time) => time > 0 ? change / time : double.NaN));
        InputException.Require(
            typical is > -0.7 and < 2,
            $"The survey's times are typically {1 + typical:G3} times the baseline's. Check that both are in s, and count from the shot.");
    }
}
