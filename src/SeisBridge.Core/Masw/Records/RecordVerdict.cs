using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Records;

/// <summary>What a fit of the records gives its verdict on, besides its result.</summary>
/// <param name="Unevenness">See <see cref="Records.Unevenness"/>.</param>
/// <param name="Shortfall">See <see cref="Records.Shortfall"/>.</param>
/// <param name="ExplainedAt">The share of all records explained at each of the site's frequencies.</param>
/// <param name="Unconstrained">The share of left-out records explained without the caller's constraints, or
/// NaN.</param>
/// <param name="CurveMisfit">Of the caller's other curves, in standard deviations, or NaN.</param>
internal sealed record Evidence(
    double Unevenness, double Shortfall, double[] ExplainedAt, double Unconstrained, double CurveMisfit);

/// <summary>The reasons to distrust a profile that was fitted to records.</summary>
internal sealed class RecordVerdict(RecordProfile result, SiteRecords site, GroundShape shape, Evidence evidence)
{
    /// <summary>
    /// Of what chance leaves unexplained. Sound field records reach 0.35 to 0.5, and synthetic ones 0.8.
    /// </summary>
    private const double NoSkill = 0.12, PoorSkill = 0.25;

    /// <summary>
    /// A ridge of this power is plain to the eye. It is missed where under this share of it is explained.
    /// </summary>
    private const double PlainRidge = 0.5, Missed = 0.55;

    /// <summary>
    /// The share of the plain ridge's frequencies that may be missed, as by an air wave or mains hum.
    /// </summary>
    private const double MostMissed = 0.25;

    /// <summary>In ln velocity. Beyond it the ends of the spread are further than 8% from their mean.</summary>
    private const double MostUnevenness = 0.16;

    /// <summary>A split spread covers twice its longest offset; records that cover more are a line.</summary>
    private const double MostSpreads = 2.5;

    /// <summary>The 90% band of time-average Vs, as a ratio, beyond which rival grounds fit about as well.</summary>
    private const double WidestAverage = 1.3;

    /// <summary>What constraints may multiply the unexplained share by, before they are in doubt or refuted.</summary>
    private const double StrainedFit = 1.15, RefutedFit = 1.6;

    /// <summary>No soil has a Q below this throughout; a fit goes there to hide waves that it cannot place.</summary>
    private const double LowestCredibleQuality = 4;

    /// <summary>A fall of ln Vs that reads as a layer, and the share of the ensemble that may lack it.</summary>
    private const double StrikingFall = 0.4, MostWithoutFall = 0.15;

    private readonly Doubts doubts = new();
    private readonly Profile profile = result.Profile;
    private readonly double explained = result.IsFromCurve ? result.Explained.Curve : result.Explained.Wavefield;

    private string LeftOut => result.Explained.AreShots ? "shots" : "traces";

    public Doubts Judge(CurveProfile curve)
    {
        JudgePrediction();
        JudgeInput();
        JudgeConstraints();
        if (result.IsFromCurve)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The wavefield's model predicts the left-out {LeftOut} no better than the picked curve's profile "
                + $"({result.Explained.Wavefield:0%} against {result.Explained.Curve:0%}), "
                + "so this is the curve's profile, and its Vp and Q are not measured.");
            doubts.Add(curve.Verdict, curve.Doubts);
            doubts.Add(profile.Verdict, profile.Doubts);
        }
        else
        {
            JudgeGround();
        }

        return doubts;
    }

    private void JudgePrediction()
    {
        double chance = result.Explained.Chance, skill = (explained - chance) / (1 - chance);
        if (!(skill >= PoorSkill))
        {
            doubts.Add(
                skill >= NoSkill ? Verdict.Doubtful : Verdict.Unreliable,
                $"The model explains only {explained:0%} of the left-out {LeftOut}, "
                + $"where it would explain {chance:0%} of noise. The records are too noisy, "
                + "the geometry or polarity is wrong, or the ground is far from layered.");
        }

        RecordScale scale = site.Setting.Scale;
        int[] plain = [.. Enumerable.Range(0, scale.Power.Length).Where(i => scale.Power[i] >= PlainRidge)];
        double ExplainedAt(int i) => Axis.Interpolate(site.Setting.Frequency, evidence.ExplainedAt, scale.Frequency[i]);
        int[] missed = Array.FindAll(plain, i => ExplainedAt(i) < Missed * scale.Power[i]);
        if (!result.IsFromCurve && missed.Length > MostMissed * plain.Length)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The model misses a clear wave between {scale.Frequency[missed[0]]:G3} "
                + $"and {scale.Frequency[missed[^1]]:G3} Hz. Compare the observed and modelled images.");
        }
    }

    private void JudgeInput()
    {
        if (site.IsCutShort)
        {
            doubts.Add(
                Verdict.Unreliable,
                "The records end before the surface wave has passed the geophones. Record for longer.");
        }

        if (site.AmplitudeFault is { } fault)
        {
            doubts.Add(
                Verdict.Doubtful, $"{fault}, so Q is not measured. Give the records as they were made, with no gain.");
        }

        if (site.Spreads > MostSpreads)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The receivers cover {site.Spreads:F1} times the longest offset, so this one profile averages "
                + "different ground. For a line, use `seisbridge section`.");
        }

        if (evidence.Unevenness > MostUnevenness)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"Waves are about {Math.Exp(evidence.Unevenness) - 1:0%} faster under one part of the spread "
                + "than under another, so one profile is only an average. Check the positions, or make a section.");
        }

        if (evidence.CurveMisfit > CurveInversion.PoorMisfit)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The profile misses the given curves by {evidence.CurveMisfit:F1} times their uncertainty. "
                + "They may be of another mode, or of other ground than the records.");
        }
    }

    private void JudgeConstraints()
    {
        double strain = (1 - explained + WavefieldMisfit.Floor) / (1 - evidence.Unconstrained + WavefieldMisfit.Floor);
        if (strain > StrainedFit)
        {
            doubts.Add(
                strain > RefutedFit ? Verdict.Unreliable : Verdict.Doubtful,
                $"The constraints contradict the records: with them {explained:0%} of the left-out {LeftOut} "
                + $"is explained, and without them {evidence.Unconstrained:0%}.");
        }

        if (!result.IsFromCurve)
        {
            new ProfileVerdict(profile, doubts).JudgeSpeeds(shape.LeastVs, shape.MostVs, shape.KnownVp);
        }
    }

    private void JudgeGround()
    {
        if (profile.DepthOfInvestigation < site.Setting.Scale.Shortest / 2)
        {
            doubts.Add(Verdict.Unreliable, "The records fix Vs at no depth, so the profile is the prior's.");
            return;
        }

        if (evidence.Shortfall > Shortfall.Telling)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The shots agree with each other on {evidence.Shortfall:0%} of what the model leaves unexplained, "
                + "so it may be a false minimum. Try a start model, or another seed.");
        }

        if (result.WidestAverage > WidestAverage)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"Grounds whose time-average Vs differs by {result.WidestAverage - 1:0%} fit the records "
                + "about as well. Use the band, not the profile.");
        }

        if (UnsureReversal(profile.Depth[..Reached], profile.Central.Vs, profile.Ensemble) is { } reversal)
        {
            doubts.Add(Verdict.Doubtful, reversal);
        }

        if (Robust.Median(result.Qs.Median.Take(Reached)) < LowestCredibleQuality)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The fit needs a Q below {LowestCredibleQuality}, "
                + "which suggests waves that flat layers cannot explain.");
        }
    }

    /// <summary>A stiff or soft layer catches the eye, so it must not be one that rival grounds do without.</summary>
    /// <param name="depth">In m, down to the depth of investigation; the profiles may go on below.</param>
    public static string? UnsureReversal(double[] depth, double[] vs, Array2D<double> ensemble)
    {
        (double fall, int at) = LargestFall(vs.AsSpan(0, depth.Length));
        double without = Enumerable.Range(0, ensemble.Rows)
            .Average(member => LargestFall(ensemble.Row(member)[..depth.Length]).Fall < fall / 2 ? 1 : 0);
        return fall > StrikingFall && without > MostWithoutFall
            ? $"Vs falls by {1 - Math.Exp(-fall):0%} above {depth[at]:G3} m in this profile, but by less "
                + $"than half as much in {without:0%} of the grounds that fit."
            : null;
    }

    /// <summary>The largest drop of ln Vs below any faster ground, and where it is.</summary>
    private static (double Fall, int At) LargestFall(ReadOnlySpan<double> vs)
    {
        (double fall, int at, double fastest) = (0, 0, 0);
        for (int i = 0; i < vs.Length; i++)
        {
            fastest = Math.Max(fastest, vs[i]);
            (fall, at) = Math.Log(fastest / vs[i]) > fall ? (Math.Log(fastest / vs[i]), i) : (fall, at);
        }

        return (fall, at);
    }

    private int Reached => new ProfileVerdict(profile, doubts).Reached;
}
