namespace SeisBridge.Refraction;

/// <summary>Settings left null are chosen from the picks, and the result says what they became.</summary>
public sealed record TomographyOptions
{
    public double? CellWidth { get; init; }

    public double? CellHeight { get; init; }

    /// <summary>Of the grid, below the lowest ground.</summary>
    public double? Depth { get; init; }

    /// <summary>The weight of roughness against Σ (residual / error)². Null lowers it until the picks are fitted.</summary>
    public double? Smoothing { get; init; }

    /// <summary>Of vertical against horizontal gradients in the roughness.</summary>
    public double VerticalWeight { get; init; } = 0.3;

    public double MinimumVelocity { get; init; } = 50;

    public double MaximumVelocity { get; init; } = 8000;

    /// <summary>Whether picks that lie far outside the scatter of the others lose their weight.</summary>
    public bool Robust { get; init; } = true;

    /// <summary>Whether kinks in the traveltime curves become interfaces; null for yes, unless a start model is given.</summary>
    public bool? Sharpen { get; init; }

    public double TargetChi2 { get; init; } = 1;

    /// <summary>The most Gauss–Newton steps.</summary>
    public int Iterations { get; init; } = 30;

    /// <summary>Into how many parts ray nodes divide the shorter side of a cell.</summary>
    public int Divisions { get; init; } = 3;

    internal void Check()
    {
        InputException.RequirePositive(CellWidth ?? 1, "cell_width");
        InputException.RequirePositive(CellHeight ?? 1, "cell_height");
        InputException.RequirePositive(Depth ?? 1, "depth");
        InputException.RequireWithin(Smoothing ?? 1, 1e-9, 1e15, "smoothing");
        InputException.RequireWithin(VerticalWeight, 1e-3, 1e3, "vertical_weight");
        InputException.RequirePositive(TargetChi2, "target_chi2");
        InputException.RequireWithin(Iterations, 0, 1000, "iterations");
        InputException.Require(
            MinimumVelocity >= 1e-3 && MaximumVelocity > MinimumVelocity && MaximumVelocity <= 1e6,
            $"bounds must be two rising, positive velocities in m/s, not {MinimumVelocity:G6} and {MaximumVelocity:G6}.");
    }
}
