using SeisBridge.Numerics;

namespace SeisBridge.Flow;

public enum Bottom
{
    /// <summary>Water drains under gravity, or to the water table if there is one.</summary>
    Open,
    Closed,
}

public sealed record InfiltrationOptions
{
    /// <summary>The suction head everywhere at the start, in m, unless there is a water table.</summary>
    public double InitialSuction { get; init; } = 5;

    /// <summary>The elevation of a water table that the ground starts in equilibrium with, in m.</summary>
    public double? WaterTable { get; init; }

    public Bottom Bottom { get; init; } = Bottom.Open;

    /// <summary>The head of water on the wetted area, in m, above which the surplus runs off.</summary>
    public double PondingDepth { get; init; }

    /// <summary>In Pa s.</summary>
    public double Viscosity { get; init; } = 1e-3;

    /// <summary>The error in effective saturation that one time step may make in any cell.</summary>
    public double Tolerance { get; init; } = 0.005;

    internal double InitialHead(double elevation) => WaterTable - elevation ?? -InitialSuction;
}

/// <summary>Volumes since the start, in m³, at each reported time.</summary>
public sealed record InfiltrationResult(double[] Injected, double[] Stored, double[] Drained, double[] Runoff, int Steps, InfiltrationOptions Settings)
{
    // Below a millilitre there is only round-off to compare with.
    private const double LeastVolume = 1e-6;

    /// <summary>The water unaccounted for, as a share of the largest of the four volumes.</summary>
    public IReadOnlyList<double> Balance =>
    [
        .. Injected.Select((injected, i) =>
            (injected - Stored[i] - Drained[i] - Runoff[i]) / new[] { injected, Stored[i], Drained[i], Runoff[i], LeastVolume }.Max(Math.Abs)),
    ];
}

/// <summary>Water in unsaturated soil: Richards' equation by implicit finite volumes.</summary>
public static class Infiltration
{
    /// <summary>Fills one row of saturation and of pressure head (m) for each time (s), ordered as the ground is.</summary>
    public static InfiltrationResult Simulate(
        SoilBlock ground, Injection[] injections, double[] times, InfiltrationOptions options, Array2D<float> saturation, Array2D<float> pressureHead, Work work)
    {
        Check(injections, times, options);
        var grid = new FlowGrid(ground, options.Viscosity);
        Array.ForEach(injections, injection => grid.Shares(injection));
        var simulation = new Simulation(grid, options, times[^1], work);
        double[] changes = [.. injections.SelectMany(injection => new[] { injection.Start, injection.End }).Order()];
        var result = new InfiltrationResult(new double[times.Length], new double[times.Length], new double[times.Length], new double[times.Length], 0, options);
        for (int report = 0; report < times.Length; report++)
        {
            foreach (double stop in changes.Where(change => change < times[report]).Append(times[report]).Where(stop => stop > simulation.Time))
            {
                simulation.Pour(Supply(grid, injections, (simulation.Time + stop) / 2));
                simulation.RunTo(stop);
            }

            Report(grid, simulation.Wetness, saturation.Row(report), pressureHead.Row(report));
            (result.Injected[report], result.Stored[report]) = (simulation.Injected, simulation.Stored);
            (result.Drained[report], result.Runoff[report]) = (simulation.Drained, simulation.Runoff);
        }

        if (simulation.Injected > 0 && simulation.Runoff > 1e-3 * simulation.Injected)
        {
            work.Warn($"The soil could not take all the water: {simulation.Runoff:G3} of {simulation.Injected:G3} m³ ran off. Widen the wetted area, or raise ponding_depth.");
        }

        return result with { Steps = simulation.Steps };
    }

    private static double[] Supply(FlowGrid grid, Injection[] injections, double time)
    {
        double[] supply = new double[grid.Columns];
        foreach (Injection injection in injections.Where(injection => injection.Start <= time && time < injection.End))
        {
            System.Numerics.Tensors.TensorPrimitives.MultiplyAdd<double>(grid.Shares(injection), injection.Rate, supply, supply);
        }

        return supply;
    }

    private static void Report(FlowGrid grid, double[] wetness, Span<float> saturation, Span<float> pressureHead)
    {
        for (int cell = 0; cell < wetness.Length; cell++)
        {
            (SoilCell soil, int place) = (grid.Cells[cell], grid.Place(cell));
            saturation[place] = soil.IsAir ? float.NaN : (float)grid.Saturation(cell, wetness[cell]);
            pressureHead[place] = soil.IsAir ? float.NaN : (float)(soil.At(wetness[cell]).Head - soil.Elevation);
        }
    }

    private static void Check(Injection[] injections, double[] times, InfiltrationOptions options)
    {
        InputException.Require(
            times.Length > 0 && times[0] >= 0 && times[^1] > 0 && Axis.IsRising(times),
            "times must be seconds from the start: rising, none negative, and the last above zero.");
        InputException.RequireWithin(options.InitialSuction, 0, 1e4, "initial_suction");
        InputException.RequireWithin(options.WaterTable ?? 0, -1e5, 1e5, "water_table");
        InputException.RequireWithin(options.PondingDepth, 0, 100, "ponding_depth");
        InputException.RequireWithin(options.Viscosity, 1e-5, 10, "viscosity (in Pa s)");
        InputException.RequireWithin(options.Tolerance, 1e-5, 0.1, "tolerance");
        foreach (Injection injection in injections)
        {
            InputException.RequireWithin(injection.Rate, 0, 1e4, "An injection's rate (in m³/s)");
            InputException.Require(
                injection.Start >= 0 && injection.End > injection.Start,
                $"An injection runs from {injection.Start:G6} to {injection.End:G6} s. It must start at 0 or later, and end after that.");
            InputException.Require(
                injection.East > injection.West && injection.North > injection.South,
                "An injection's x and y must each be (low, high), with some width between.");
        }
    }
}
