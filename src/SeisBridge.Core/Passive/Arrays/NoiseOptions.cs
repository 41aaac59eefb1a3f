using SeisBridge.Dispersion;

namespace SeisBridge.Passive.Arrays;

internal enum NoiseMethod
{
    /// <summary>The methods check each other.</summary>
    Auto,
    Capon,
    Beam,
    Spac,
}

internal sealed record NoiseOptions
{
    public Wave Wave { get; init; }

    public NoiseMethod Method { get; init; }

    /// <summary>The (low, high) band in Hz; null for all that the records hold.</summary>
    public IReadOnlyList<double>? Frequencies { get; init; }

    /// <summary>In m/s: from peat to fresh rock.</summary>
    public IReadOnlyList<double> Velocities { get; init; } = [40, 4500];

    /// <summary>In m. It can only narrow the array's own band.</summary>
    public IReadOnlyList<double>? Wavelengths { get; init; }

    /// <summary>Whether the noise is known to travel along a line of stations.</summary>
    public bool InLine { get; init; }

    /// <summary>Whether the records are of one horizontal, which only a line can use.</summary>
    public bool NeedsLine { get; init; }

    public void Check()
    {
        InputException.RequireRange(Frequencies, "frequencies");
        InputException.RequireRange(Velocities, "velocities");
        InputException.RequireRange(Wavelengths, "wavelengths");
        InputException.Require(Velocities[1] >= 20, "velocities must be in m/s, not km/s.");
    }
}
