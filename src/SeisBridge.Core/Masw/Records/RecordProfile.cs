using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Records;

/// <summary>A depth in m with its 90% band; all NaN where there is none within reach.</summary>
internal sealed record WaterDepth(double Depth, double Low, double High, bool IsResolved)
{
    public static WaterDepth None { get; } = new(double.NaN, double.NaN, double.NaN, false);
}

/// <summary>How well records that the search never saw are predicted, as shares of their balanced energy.</summary>
/// <param name="Wavefield">By the best ground found without them.</param>
/// <param name="Curve">By the curve's profile with its best Q; NaN if there is no curve.</param>
/// <param name="Chance">What any ground would explain of noise.</param>
/// <param name="AreShots">Whether shots were left out, or traces.</param>
internal sealed record Prediction(double Wavefield, double Curve, double Chance, bool AreShots);

/// <summary>What was chosen from the data.</summary>
/// <param name="Frequencies">The band, in Hz.</param>
/// <param name="Offsets">The nearest and farthest that were used, in m.</param>
/// <param name="Damping">The records are multiplied by exp(−damping · t).</param>
/// <param name="Unevenness">See <see cref="Records.Unevenness"/>.</param>
internal sealed record RecordChoices(
    double[] Frequencies, double[] Offsets, double Damping, int Gathers, int GathersPassedOver, bool Picks,
    bool FirstBreaks, double Unevenness);

/// <summary>The result of fitting one spread's records.</summary>
internal sealed record RecordProfile
{
    /// <summary>Its first predicted curve is at the frequencies of the <see cref="Picks"/>.</summary>
    public required Profile Profile { get; init; }

    public JointEvidence? Joint { get; init; }

    public required ObservedMode Picks { get; init; }

    /// <summary>Whether the profile is the curve's, because the wavefield's predicted no better.</summary>
    public bool IsFromCurve { get; init; }

    /// <summary>In Hz: where the velocities hold.</summary>
    public required double ReferenceFrequency { get; init; }

    public required Band Qs { get; init; }

    public required double[] BestQs { get; init; }

    public required double[] BestQp { get; init; }

    public required Resolution Resolved { get; init; }

    public required WaterDepth WaterTable { get; init; }

    public required Prediction Explained { get; init; }

    public required RecordChoices Chosen { get; init; }

    /// <summary>The largest ratio of the edges of the band of time-average Vs; NaN for the curve's profile.</summary>
    public double WidestAverage { get; init; } = double.NaN;
}
