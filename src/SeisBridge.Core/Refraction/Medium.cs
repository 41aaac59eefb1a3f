using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>A velocity section to trace rays through. Vp is the vertical velocity, and Ratio is Vx/Vz.</summary>
public sealed record Medium(Section Vp, Ground? Ground = null, Array2D<double>? Ratio = null, int? Divisions = null)
{
    private const int DefaultDivisions = 8;

    /// <summary>The grid, the forward solver, and the model as that takes it.</summary>
    internal (SectionGrid Grid, RayTracer Tracer, double[] Slowness, double[]? Ratio) Prepare(Picks picks)
    {
        SectionGrid grid = SectionGrid.Of(Vp.X, Vp.Z, Vp.Values, Ground, picks.Sensors);
        double[]? ratio = Ratio is { } section ? grid.Model(section) : null;
        double[] velocity = grid.Model(Vp.Values);
        InputException.Require(velocity.All(value => value > 0 && double.IsFinite(value)), "vp must be positive and finite, or NaN in the air.");
        InputException.Require(ratio?.All(value => value > 0) ?? true, "anisotropy must be positive wherever vp has a value.");
        double sides = 1 + Math.Min(GridGraph.MostElongation, Math.Max(grid.CellWidth / grid.CellHeight, grid.CellHeight / grid.CellWidth));
        int affordable = (int)Math.Clamp(0.7 * RayGraph.MostNodes / (sides * grid.Count), 1, DefaultDivisions);
        return (grid, new(grid, picks, Divisions ?? affordable), [.. velocity.Select((value, i) => 1 / (value * (ratio?[i] ?? 1)))], ratio);
    }
}
