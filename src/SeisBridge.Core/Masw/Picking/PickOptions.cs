using SeisBridge.Dispersion;

namespace SeisBridge.Masw.Picking;

/// <summary>Limits on the picks, each as (low, high); null leaves it to the data.</summary>
public record PickOptions
{
    /// <summary>In Hz.</summary>
    public IReadOnlyList<double>? Frequencies { get; init; }

    /// <summary>In m/s.</summary>
    public IReadOnlyList<double>? Velocities { get; init; }

    /// <summary>In m. It replaces the limits that aliasing and the near field set.</summary>
    public IReadOnlyList<double>? Wavelengths { get; init; }

    /// <summary>What the records hold. Only Rayleigh waves must be slower than the first arrivals.</summary>
    public Wave Wave { get; init; } = Wave.Rayleigh;

    internal virtual void Check()
    {
        InputException.RequireRange(Frequencies, "frequencies");
        InputException.RequireRange(Velocities, "velocities");
        InputException.RequireRange(Wavelengths, "wavelengths");
    }
}
