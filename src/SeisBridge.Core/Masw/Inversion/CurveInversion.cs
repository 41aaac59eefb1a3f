using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Inversion;

/// <summary>From dispersion curves to a Vs profile with its uncertainty.</summary>
public static class CurveInversion
{
    /// <summary>The RMS residual, in standard deviations, above which a fit is in doubt.</summary>
    public const double PoorMisfit = 1.5;

    internal const int FewestPicks = 5;
    private const int MostPicks = 56;

    /// <summary>By how much reversals must lower χ² to be believed.</summary>
    private const double ReversalEvidence = 9;

    /// <summary>Of soil at small strains.</summary>
    private const double UsualQuality = 30;

    /// <summary>Where the band is wider than this factor, the picks no longer constrain Vs.</summary>
    internal const double WidestUsefulBand = 2.5;

    public static Profile Invert(
        IReadOnlyList<ObservedMode> modes, InversionOptions options, VelocityLog? knownVp, Work work) =>
        Invert(modes, null, options, knownVp, work);

    internal static Profile Invert(
        IReadOnlyList<ObservedMode> modes, Resonance? peak, InversionOptions options, VelocityLog? knownVp, Work work)
    {
        options.Check();
        var picks = new Observations(modes, MostPicks) { Peak = peak };
        int count =
            picks.Count == 0 ? 0 : picks.LogFrequency.Take(picks.SensingWavelengths().Count()).Distinct().Count();
        InputException.Require(count >= FewestPicks, $"The curve has picks at {count} frequencies, and an inversion needs {FewestPicks}. Its `reason` says why picks are missing.");

        picks.Shared = new SharedErrors(picks);
        var prior = new Prior(picks, options, knownVp);
        var sampler = new EnsembleSampler(picks, prior, work);
        List<Fitted> starts = Search(sampler, options);
        InputException.Require(double.IsFinite(starts[0].ChiSquared), "No model within the constraints guides this wave at every picked frequency. Check the picks, layers and vs_bounds.");
        Fitted[] ensemble = sampler.Sample(starts, options.Members);
        Profile profile = Summarise(modes, picks, prior, starts[0], ensemble, sampler.ExcessVariance(starts[0]), work);
        var doubts = new Doubts();
        if (options.Reversals is null && starts[0].Layering.Reversals)
        {
            doubts.Add(
                Verdict.Doubtful,
                "No profile whose Vs only rises fits the picks, so reversals were allowed. "
                + "Such ground is less well determined, and modes are easily confused on it.");
        }

        var verdict = new ProfileVerdict(profile, doubts);
        verdict.JudgeMisfit();
        verdict.JudgeSpeeds(prior.LeastVs, prior.MostVs, knownVp);
        foreach (string reason in doubts.Reasons)
        {
            work.Warn(reason);
        }

        return profile with { Verdict = doubts.Verdict, Doubts = doubts.Reasons };
    }

    private static List<Fitted> Search(EnsembleSampler sampler, InversionOptions options)
    {
        List<Fitted> starts = sampler.Search(options.Members, options.Reversals ?? false);
        if (options.Reversals is not null || starts[0].ChiSquared < ReversalEvidence)
        {
            return starts;
        }

        Fitted reversed = sampler.Search(options.Members / 4, reversals: true)[0];
        bool isNeeded = starts[0].ChiSquared - reversed.ChiSquared > ReversalEvidence * sampler.ExcessVariance(reversed);
        return isNeeded ? sampler.Search(options.Members, reversals: true) : starts;
    }

    private static Profile Summarise(IReadOnlyList<ObservedMode> modes, Observations picks, Prior prior, Fitted best,
        Fitted[] ensemble, double variance, Work work)
    {
        double[] depth = CurveExtent.DepthAxis([prior.Extent]);
        LayeredModel[] members = WithLoss(ensemble, modes, picks, prior);
        (Array2D<double> vs, Array2D<double> vp) =
            (OnDepths(members, depth, model => model.Vs), OnDepths(members, depth, model => model.Vp));
        (Band vsBand, Band vpBand) = (Band.Of(vs), Band.Of(vp));
        double[] typicalVp = prior.KnownVp is null ? CentralProfile.TypicalVp(vs, vp, vsBand, vpBand) : vpBand.Median;
        LayeredModel central =
            new CentralProfile(depth, vsBand, typicalVp, prior, best.Layering.Reversals).Fit(picks, variance, work);
        double[] vs30 = Array.ConvertAll(members, member => member.AverageVs(SiteClass.Depth));
        int lastUseful = Enumerable.Range(0, depth.Length).LastOrDefault(i => depth[i] <= prior.Extent.Longest / 2 && vsBand.High[i] < WidestUsefulBand * vsBand.Low[i]);
        var everyPick = new Observations(modes);
        return new Profile
        {
            Depth = depth,
            Central = central,
            Vs = vsBand,
            Vp = vpBand,
            VsAverage = Array.ConvertAll(depth, central.AverageVs),
            Ensemble = vs,
            EnsembleMisfit = Array.ConvertAll(ensemble, member => CurveResponse.Misfit(member.Model, everyPick, work)),
            Best = best.Model,
            BestMisfit = CurveResponse.Misfit(best.Model, everyPick, work),
            Predicted = [.. modes.Select(mode => Predict(central, mode, work))],
            Misfit = CurveResponse.Misfit(central, everyPick, work),
            DepthOfInvestigation = depth[lastUseful],
            Site = SiteClass.Of(central),
            Vs30Low = Robust.Quantile(vs30, 0.05),
            Vs30High = Robust.Quantile(vs30, 0.95),
            Settings = prior.Options with { Reversals = best.Layering.Reversals, Poisson = prior.Options.PoissonRange, VsBounds = [prior.LeastVs, prior.MostVs] },
        };
    }

    /// <summary>
    /// Loss makes ground stiffer at high frequencies than at low. Joined curves, such as active and passive, span so
    /// many that elastic layers leave the level of Vs in doubt by that much.
    /// </summary>
    private static LayeredModel[] WithLoss(
        Fitted[] ensemble, IReadOnlyList<ObservedMode> modes, Observations picks, Prior prior)
    {
        double span = modes.Count(mode => mode.Mode == 0) > 1 ? picks.LogFrequency.Max() - picks.LogFrequency.Min() : 0;
        var random = new SeededRandom(prior.Options.Seed, -1);
        return Array.ConvertAll(ensemble, member =>
        {
            double factor = Math.Exp(random.Normal() * span / (2 * Math.PI * UsualQuality));
            double[] vs =
                Array.ConvertAll(member.Model.Vs, own => Math.Clamp(factor * own, prior.LeastVs, prior.MostVs));
            return member.Model with { Vs = vs };
        });
    }

    private static Array2D<double> OnDepths(
        LayeredModel[] ensemble, double[] depth, Func<LayeredModel, double[]> property)
    {
        var values = new Array2D<double>(ensemble.Length, depth.Length);
        for (int member = 0; member < ensemble.Length; member++)
        {
            ensemble[member].Sample(property(ensemble[member]), depth, values.Row(member));
        }

        return values;
    }

    internal static double[] Predict(LayeredModel model, ObservedMode mode, Work work)
    {
        double[] velocity = new double[mode.Frequency.Length];
        new ModeSolver(model.Layers, work).Solve(model, new Branch(mode.Wave, mode.Mode, mode.Frequency), velocity);
        return velocity;
    }
}
