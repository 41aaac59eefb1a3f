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

    /// <summary>Whether the constraints' one density was given. Otherwise density rises with Vs.</summary>
    public bool KnowsDensity { get; init; }

    /// <summary>The size of the ensemble.</summary>
    public int Members { get; init; } = 48;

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
    VelocityLog? StartVp)
{
    /// <summary>What to call each of the curves.</summary>
    public IReadOnlyList<string> CurveNames { get; init; } = [];

    /// <summary>The site's H/V peak.</summary>
    public Resonance? Peak { get; init; }

    /// <summary>Even warm or gassy pore water leaves saturated soil faster than this, in m/s.</summary>
    private const double SlowestSaturatedVp = 1200;

    /// <summary>Refuses constraints that no ground could meet together.</summary>
    public void Check(InversionOptions constraints)
    {
        if (KnownVp is not { } vp)
        {
            return;
        }

        double least = constraints.VsBounds?[0] ?? 0;
        InputException.Require(
            vp.Lowest >= GroundOptions.LeastVpOverVs * least,
            $"vp contradicts vs_bounds: a Vp of {vp.Lowest:F0} m/s is too low for a Vs of {least:F0} m/s or more.");
        if (constraints.WaterTable is { } table && vp.InLayer(table, null) is < SlowestSaturatedVp and var below)
        {
            throw new InputException(
                $"vp contradicts water_table: it is {below:F0} m/s below {table:G4} m, "
                + "and saturated ground has about 1500.");
        }
    }
}
