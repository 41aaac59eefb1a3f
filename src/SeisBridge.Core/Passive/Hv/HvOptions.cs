using SeisBridge.Numerics;

namespace SeisBridge.Passive.Hv;

internal sealed record HvOptions
{
    // Tilt swamps what lies lower, and what lies higher is the top metre or the sensor's seating.
    public const double UsualLowest = 0.1, UsualHighest = 50;

    // Five points across the half-height of the usual smoothing window.
    private const double PointsPerDecade = 100;

    // A coarser curve can step over the fundamental, and leave an overtone in its place.
    private const double FewestPerDecade = 30;

    /// <summary>In s; null to choose one for each station.</summary>
    public double? Window { get; init; }

    public double[]? Frequencies { get; init; }

    public int? Points { get; init; }

    /// <summary>Where f0 may lie, in Hz.</summary>
    public double[]? Search { get; init; }

    /// <summary>Konno and Ohmachi's b.</summary>
    public double Smoothing { get; init; } = 40;

    /// <summary>The share of a window that its two cosine ramps take together.</summary>
    public double Taper { get; init; } = 0.1;

    public bool Reject { get; init; } = true;

    /// <summary>Checks the options, and gives the frequencies that all stations share.</summary>
    public double[] Grid()
    {
        InputException.RequirePositive(Window ?? 1, "window");
        InputException.RequireRange(Frequencies, "frequencies");
        InputException.RequireRange(Search, "search");
        InputException.RequireWithin(Smoothing, 10, 100, "smoothing");
        InputException.RequireWithin(Taper, 0, 1, "taper");
        double[] band = Frequencies ?? [UsualLowest, UsualHighest];
        InputException.RequireWithin(band[0], 1e-4, 1e6, "The low end of frequencies");
        InputException.RequireWithin(band[1], 1e-4, 1e6, "The high end of frequencies");
        int Count(double perDecade) => Math.Max(16, 1 + (int)Math.Round(perDecade * Math.Log10(band[1] / band[0])));
        int points = Points ?? Count(PointsPerDecade);
        InputException.RequireWithin(points, Count(FewestPerDecade), 8192, "For this band, points");
        double[] grid = Axis.Geometric(band[0], band[1], points);
        (grid[0], grid[^1]) = (band[0], band[1]);
        InputException.Require(Axis.IsRising(grid), "The two ends of frequencies are too close. Widen the band.");
        return grid;
    }
}
