namespace SeisBridge.Masw.Inversion;

public enum InversionMethod
{
    /// <summary>Random layerings, scaled onto the curve and then refined.</summary>
    MonteCarlo,

    /// <summary>One number of layers, refined from what the curve suggests.</summary>
    LeastSquares,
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

    public long Seed { get; init; }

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
