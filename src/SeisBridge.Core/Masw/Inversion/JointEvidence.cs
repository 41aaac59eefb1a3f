using SeisBridge.Dispersion;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Inversion;

/// <summary>How the kinds of data behind one profile agree: curves with each other, and the profile with H/V.</summary>
/// <param name="Peak">Null if none was fitted.</param>
/// <param name="PredictedPeak">The profile's resonance, in Hz.</param>
internal sealed record JointEvidence(Resonance? Peak, double PredictedPeak, Doubts Doubts)
{
    /// <param name="names">Of each curve, such as "passive curve".</param>
    public static JointEvidence Of(
        IReadOnlyList<ObservedMode> modes, IReadOnlyList<string> names, Resonance? peak, LayeredModel profile)
    {
        var doubts = new Doubts();
        doubts.Add(peak?.Doubts.Verdict ?? Verdict.Good, peak?.Doubts.Reasons ?? []);
        static CurvePoints Points(ObservedMode mode) => new(mode.Frequency, mode.Velocity, mode.Uncertainty);
        foreach ((int i, ObservedMode own) in modes.Index())
        {
            foreach ((int j, ObservedMode other) in modes.Take(i).Index())
            {
                if ((own.Wave, own.Mode) == (other.Wave, other.Mode))
                {
                    CurveOverlap.Judge(Points(own), Points(other), $"The {names[i]} and the {names[j]}", doubts);
                }
            }
        }

        return new(peak, peak?.Judge(profile, doubts) ?? double.NaN, doubts);
    }
}

/// <summary>A profile of curves, and of any H/V peak.</summary>
internal sealed record JointProfile(Profile Profile, JointEvidence Joint)
{
    public static JointProfile Invert(
        ObservedMode[] modes, string[] names, Resonance? peak, InversionOptions options, VelocityLog? knownVp,
        Work work)
    {
        peak = peak?.Within(modes, work);
        Profile profile = CurveInversion.Invert(modes, peak, options, knownVp, work);
        return new(profile, JointEvidence.Of(modes, names, peak, profile.Central));
    }
}
