namespace SeisBridge.Modelling.Layered;

/// <summary>The source and the recording. What is null is chosen from the ground and the offsets.</summary>
internal sealed record LayeredOptions
{
    /// <summary>In Hz: the peak of the Ricker wavelet, and where the given velocities hold.</summary>
    public double? Frequency { get; init; }

    /// <summary>The last time, in s.</summary>
    public double? Duration { get; init; }

    public double? Dt { get; init; }

    public SourceShape Source { get; init; }

    public Component Component { get; init; }

    /// <summary>The standard deviation of white noise, as a share of the median trace's peak.</summary>
    public double Noise { get; init; }

    public long Seed { get; init; }
}
