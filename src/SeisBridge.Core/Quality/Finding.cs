namespace SeisBridge.Quality;

internal enum Fault
{
    ReversedPolarity,
    ShortRecords,
    Clipping,
    MainsHum,
    GainControl,
    TimeBreak,
    MixedComponents,
    NoisyBlow,
    MistimedBlow,
    CommonDelay,
    SourcePosition,
    ImpossibleSpeed,
}

/// <summary>Something that is wrong with records.</summary>
/// <param name="Traces">The rows that have it; none if it is of the records as a whole.</param>
/// <param name="Detail">What was seen, as a sentence without its full stop.</param>
/// <param name="Remedy">What the methods do about it, or what the user can.</param>
internal sealed record Finding(Fault Kind, int[] Traces, string Detail, string Remedy)
{
    /// <summary>The best verdict that a result from the surface waves can still have.</summary>
    public Verdict SurfaceWaves { get; init; }

    /// <summary>The same for the first breaks.</summary>
    public Verdict FirstBreaks { get; init; }

    public bool IsCured { get; init; }
}

/// <summary>The findings on some records, and what cures them.</summary>
/// <param name="Gains">For each trace: −1 to turn it over, 0 to leave it out, and otherwise 1.</param>
/// <param name="Lateness">To take from each trace's delay, in s.</param>
/// <param name="WithoutHum">The samples to use instead; null if they have no hum.</param>
internal sealed record Diagnosis(
    List<Finding> Findings, float[] Gains, double[] Lateness, Numerics.Array2D<float>? WithoutHum);
