using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Inversion;

/// <summary>The reasons to distrust one site's profile, whether it was fitted to curves or to records.</summary>
internal sealed class ProfileVerdict(Profile profile, Doubts doubts)
{
    /// <summary>In standard deviations: a model that misses its picks by this much is of other ground.</summary>
    public const double GrossMisfit = 2 * CurveInversion.PoorMisfit;

    /// <summary>In m/s: slower than peat, and faster than fresh crystalline rock.</summary>
    public const double SlowestGround = 20, FastestGround = 4500;

    /// <summary>In m. Data that reach less deep are of a tank, whose sand bears no load and has no Vs30.</summary>
    public const double Laboratory = 0.5;

    /// <summary>In m/s: mineral soil is faster, however loose.</summary>
    private const double SlowestSoil = 45;

    /// <summary>
    /// Within this factor of a bound, a value is held by it. That matters over this share of the depths.
    /// </summary>
    private const double NearBound = 1.02, HeldShare = 0.1;

    /// <summary>How many depths lie within the depth of investigation.</summary>
    public int Reached => profile.Depth.Count(depth => depth <= profile.DepthOfInvestigation);

    public void JudgeMisfit()
    {
        if (profile.Misfit > CurveInversion.PoorMisfit)
        {
            doubts.Add(
                profile.Misfit > GrossMisfit ? Verdict.Unreliable : Verdict.Doubtful,
                $"The profile misses the picks by {profile.Misfit:F1} times their uncertainty, and its band was "
                + "widened. The picks may hold more than one mode, or the constraints may be wrong.");
        }
    }

    public void JudgeSpeeds(double leastVs, double mostVs, VelocityLog? knownVp)
    {
        double[] vs = profile.Central.Vs;
        if (IsCommon(i => vs[i] < NearBound * leastVs || NearBound * vs[i] > mostVs))
        {
            doubts.Add(
                Verdict.Doubtful,
                $"Vs is held by its bounds, {leastVs:F0} to {mostVs:F0} m/s. Check vs_bounds and the geometry.");
        }

        if (knownVp is not null
            && IsCommon(i => GroundOptions.LeastVpOverVs * vs[i] > NearBound * knownVp.Around(profile.Depth[i])))
        {
            doubts.Add(
                Verdict.Unreliable,
                "The given vp is too low for the Vs that the data call for, and was overruled: Vp/Vs would be "
                + "under 1.41.");
        }

        double typical = Robust.Median(vs.Take(Reached));
        double slowest = profile.DepthOfInvestigation > Laboratory ? SlowestSoil : SlowestGround;
        if (typical < slowest || typical > FastestGround)
        {
            bool isPeat = typical is >= SlowestGround and < SlowestSoil;
            doubts.Add(
                isPeat ? Verdict.Doubtful : Verdict.Unreliable,
                $"Vs is typically {typical:F0} m/s, which {(isPeat ? "only peat" : "no ground")} has. "
                + "Check the units of the positions and of the curves.");
        }
    }

    private bool IsCommon(Func<int, bool> holds) => Enumerable.Range(0, Reached).Count(holds) > HeldShare * Reached;
}
