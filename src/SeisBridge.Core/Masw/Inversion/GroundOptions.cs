using SeisBridge.RockPhysics;

namespace SeisBridge.Masw.Inversion;

/// <summary>What is known or assumed about Vp and density. Every inversion of surface waves needs it.</summary>
public record GroundOptions
{
    private static readonly IReadOnlyList<double> AnyGround = [0.2, 0.495], DryGround = [0.2, 0.4];

    /// <summary>The (low, high) range of Poisson's ratio; the two may be equal.</summary>
    public IReadOnlyList<double>? Poisson { get; init; }

    /// <summary>Its depth in m. Below it Vp is at least that of water.</summary>
    public double? WaterTable { get; init; }

    /// <summary>In kg/m³. Only contrasts of density affect a curve, so one value serves all layers.</summary>
    public double Density { get; init; } = 1900;

    internal const double WaterVp = 1500;

    /// <summary>Vp is kept above this multiple of Vs (a Poisson's ratio of 0.05), whatever was given.</summary>
    internal const double LeastVpOverVs = 1.453;

    internal IReadOnlyList<double> PoissonRange => Poisson ?? DefaultPoisson(WaterTable);

    internal double LeastPoisson => PoissonRange[0];

    internal double MostPoisson => PoissonRange[1];

    /// <summary>Saturated ground is covered by the water table if there is one, and otherwise by the range.</summary>
    public static IReadOnlyList<double> DefaultPoisson(double? waterTable) => waterTable is null ? AnyGround : DryGround;

    /// <summary>Maps a standard normal score into the range, by an algebraic stand-in for the normal distribution function.</summary>
    internal double VpOverVs(double score) =>
        PoissonRatio.ToVpOverVs(double.Lerp(LeastPoisson, MostPoisson, 0.5 + (0.5 * score / Math.Sqrt((score * score) + 1.1))));

    internal virtual void Check()
    {
        InputException.Require(
            PoissonRange is [>= 0 and var low, <= 0.499 and var high] && low <= high,
            $"poisson must be a value, or (low, high), from 0 to 0.499, not ({string.Join(", ", PoissonRange)}).");
        InputException.RequireWithin(WaterTable ?? 0, 0, 1e5, "water_table, a depth in m,");
        InputException.RequireWithin(Density, 100, 25_000, "density, in kg/m³,");
    }
}
