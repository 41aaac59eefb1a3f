using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Layered;

namespace SeisBridge.Masw.Records;

/// <summary>What the records hold, and which of their parts are fitted.</summary>
internal sealed record RecordOptions
{
    public Component Component { get; init; }

    public SourceShape Source { get; init; }

    /// <summary>The (low, high) band in Hz; null finds it.</summary>
    public IReadOnlyList<double>? Frequencies { get; init; }

    public bool UsesPicks { get; init; } = true;

    public bool UsesFirstBreaks { get; init; } = true;

    /// <summary>The size of the ensemble.</summary>
    public int Members { get; init; } = 64;

    internal Wave Wave => Component == Component.Transverse ? Wave.Love : Wave.Rayleigh;
}

/// <summary>What a caller adds to the records.</summary>
/// <param name="Picks">The records' own curve, in place of the automatic one.</param>
/// <param name="PicksAreDoubted">Whether that curve may mix modes.</param>
/// <param name="Curves">More curves, each of a known mode.</param>
/// <param name="KnownVp">Replaces the search for Vp.</param>
/// <param name="StartVs">A profile to search from, besides those made from the data.</param>
/// <param name="StartVp">Its Vp.</param>
internal sealed record SiteKnowledge(
    ObservedMode? Picks,
    bool PicksAreDoubted,
    IReadOnlyList<ObservedMode> Curves,
    VelocityLog? KnownVp,
    VelocityLog? StartVs,
    VelocityLog? StartVp);
