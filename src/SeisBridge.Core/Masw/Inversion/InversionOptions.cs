using SeisBridge.RockPhysics;

namespace SeisBridge.Masw.Inversion;

public enum InversionMethod
{
    /// <summary>Random layerings, scaled onto the curve and then refined.</summary>
    MonteCarlo,

    /// <summary>One number of layers, refined from what the curve suggests.</summary>
    LeastSquares,
}

/// <summary>What is known or assumed about Vp and density. Every inversion of surface waves needs it.</summary>
public record GroundOptions
{
    /// <summary>The (low, high) range of Poisson's ratio; the two may be equal.</summary>
    public IReadOnlyList<double>? Poisson { get; init; }

    /// <summary>Its depth in m. Below it Vp is at least that of water.</summary>
    public double? WaterTable { get; init; }

    /// <summary>In kg/m³. Only contrasts of density affect a curve, so one value serves all layers.</summary>
    public double Density { get; init; } = 1900;

    internal const double WaterVp = 1500;

    /// <summary>Vp is kept above this multiple of Vs (a Poisson's ratio of 0.05), whatever was given.</summary>
    internal const double LeastVpOverVs = 1.453;

    internal IReadOnlyList<double> PoissonRange => Poisson ?? [LeastPoisson, MostPoisson];

    internal double LeastPoisson => Poisson?[0] ?? 0.2;

    /// <summary>Saturated ground is covered by the water table if there is one, and otherwise by the range.</summary>
    internal double MostPoisson => Poisson?[1] ?? (WaterTable is null ? 0.495 : 0.4);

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

public sealed record InversionOptions : GroundOptions
{
    private const int MostLayers = 40;

    public InversionMethod Method { get; init; } = InversionMethod.MonteCarlo;

    /// <summary>Whether Vs may fall with depth; null allows it only where the picks call for it.</summary>
    public bool? Reversals { get; init; }

    /// <summary>Depths in m at which every model has an interface.</summary>
    public IReadOnlyList<double> Interfaces { get; init; } = [];

    /// <summary>Including the half-space; null lets it vary within the ensemble.</summary>
    public int? Layers { get; init; }

    /// <summary>The (low, high) bounds of Vs in m/s; null takes them from the curve.</summary>
    public IReadOnlyList<double>? VsBounds { get; init; }

    /// <summary>The size of the ensemble.</summary>
    public int Members { get; init; } = 400;

    public int Seed { get; init; }

    /// <summary>The known interfaces and the water table, from the top.</summary>
    internal double[] FixedDepths => [.. Interfaces.Append(WaterTable ?? 0).Where(depth => depth > 0).Distinct().Order()];

    internal override void Check()
    {
        base.Check();
        InputException.RequirePositive([.. Interfaces], "interfaces");
        InputException.RequireWithin(FixedDepths.Length, 0, MostLayers - 1, "The number of interfaces");
        InputException.RequireWithin(Layers ?? MostLayers, FixedDepths.Length + 1, MostLayers, "layers (which counts the half-space, and needs one more than the known interfaces and water table)");
        InputException.RequireRange(VsBounds, "vs_bounds");
        InputException.RequireWithin(Members, 16, 20_000, "members");
    }
}
