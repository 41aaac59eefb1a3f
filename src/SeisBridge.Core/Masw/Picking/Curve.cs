using SeisBridge.Quality;

namespace SeisBridge.Masw.Picking;

/// <summary>Why a frequency has no pick.</summary>
public enum Gap
{
    None,
    NoCoherentWave,
    NearField,
    Aliased,
    OnlyOtherModes,
    ShotsDisagree,
    ModesMixed,
    NeighboursDisagree,
    FasterThanFirstArrivals,
}

/// <summary>Phase velocity and its standard deviation in m/s at each frequency; NaN where there is no pick.</summary>
public sealed record ModePicks(double[] Velocity, double[] Uncertainty)
{
    internal static ModePicks Of(IEnumerable<Peak> peaks, PickLimits limits, int frequencies)
    {
        var picks = new ModePicks(new double[frequencies], new double[frequencies]);
        Array.Fill(picks.Velocity, double.NaN);
        Array.Fill(picks.Uncertainty, double.NaN);
        foreach (Peak peak in peaks)
        {
            (picks.Velocity[peak.Row], picks.Uncertainty[peak.Row]) = (peak.Velocity, peak.Velocity * limits.Uncertainty(peak));
        }

        return picks;
    }
}

/// <summary>The picks of one spread.</summary>
/// <param name="Frequency">In Hz.</param>
/// <param name="Modes">The fundamental, then any clear higher modes.</param>
/// <param name="Reason">For each frequency, why the fundamental has no pick.</param>
/// <param name="Quality">From 0 to 1: strong, complete, wide-band and smooth is best.</param>
/// <param name="Doubts">The reasons to distrust the picks.</param>
/// <param name="Wavelengths">The limits that were applied, in m.</param>
public sealed record Curve(double[] Frequency, IReadOnlyList<ModePicks> Modes, Gap[] Reason, double Quality,
    IReadOnlyList<string> Doubts, IReadOnlyList<double> Wavelengths)
{
    public Verdict Verdict { get; init; }

    /// <summary>The length in m of the spread that gave each pick of the fundamental, from its near end.</summary>
    public double[] Aperture { get; init; } = [];

    /// <summary>Whether the picks may not all be the fundamental mode.</summary>
    public bool IsOfMixedModes { get; init; }

    internal Curve Doubted(Verdict verdict, string reason) =>
        this with { Doubts = [.. Doubts, reason], Verdict = verdict > Verdict ? verdict : Verdict };

    /// <summary>Removes the fundamental's pick at a frequency, if it has one.</summary>
    internal void Drop(int f, Gap reason)
    {
        if (Reason[f] == Gap.None)
        {
            (Modes[0].Velocity[f], Modes[0].Uncertainty[f], Reason[f]) = (double.NaN, double.NaN, reason);
        }
    }
}
