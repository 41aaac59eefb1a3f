namespace SeisBridge.Modelling;

/// <summary>Forces push down or towards rising x.</summary>
public enum ElasticSource
{
    Vertical,
    Horizontal,
    Explosion,
}

/// <summary>Particle velocity, positive down or towards rising x.</summary>
public enum ElasticComponent
{
    Vertical,
    Horizontal,
}

public sealed record ElasticOptions
{
    /// <summary>The source's peak frequency in Hz; by default the highest that the grid carries well.</summary>
    public double? Frequency { get; init; }

    /// <summary>Seconds recorded after time zero; by default, until the slowest wave has crossed the model.</summary>
    public double? Duration { get; init; }

    /// <summary>The records' sample interval in s; by default a round number that suits the source.</summary>
    public double? Dt { get; init; }

    public ElasticSource Source { get; init; } = ElasticSource.Vertical;

    public ElasticComponent Component { get; init; } = ElasticComponent.Vertical;

    /// <summary>The width of the absorbing layers, which are added outside the model.</summary>
    public int AbsorbingCells { get; init; } = 30;

    /// <summary>Whether there is vacuum above the model, or else an absorbing layer.</summary>
    public bool FreeSurface { get; init; } = true;
}

/// <summary>What a run will do. Delay is the time of the first sample; Cells includes the absorbing layers.</summary>
public sealed record ElasticPlan(
    ElasticOptions Settings, int Samples, double Delay, double TimeStep, int StepsPerSample, long Cells, double CellsPerWavelength);
