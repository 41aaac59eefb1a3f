using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>Makes the result of a fit of records, from its minima or from the curve that beat them.</summary>
internal sealed class RecordReport(
    SiteRecords site, JointData data, CurveProfile curve, IReadOnlyList<ObservedMode> others, Prediction prediction,
    RecordChoices chosen, Work work)
{
    private readonly GroundShape shape = data.Shape;

    private WaterDepth? GivenWaterTable =>
        shape.Options.WaterTable is { } depth ? new(depth, depth, depth, false) : null;

    /// <param name="all">The records that the minima were fitted to.</param>
    /// <param name="minima">The best first.</param>
    /// <param name="depth">Of the profile, in m.</param>
    public RecordProfile OfMinima(WindowedRecords all, List<Candidate> minima, double[] depth, int members)
    {
        ViscoelasticGround[] ensemble = RecordEnsemble.Sample(data, all, minima, members, work);
        double[] central = Minima.Plainest(data, minima).Parameters;
        ViscoelasticGround best = shape.Ground(central);
        Resolution resolved = Resolution.Of(data, all, central, depth, work);

        // Love waves feel Vp only in their near field, which no real source makes cleanly enough.
        bool[] nowhere = new bool[depth.Length];
        bool isLove = site.Setting.Component == Component.Transverse;
        resolved = resolved with
        {
            Vp = isLove ? nowhere : resolved.Vp,
            Qs = site.AmplitudeFault is null ? resolved.Qs : nowhere,
        };
        var summary = new EnsembleSummary(shape, ensemble, best, depth, resolved,
            new Unseen(1 - prediction.Wavefield, chosen.Unevenness, site.LossDeviation));
        ObservedMode[] modes = [curve.Picks, .. others];
        var picks = new Observations(modes);
        double Misfit(LayeredModel model) => picks.Count > 0 ? CurveResponse.Misfit(model, picks, work) : double.NaN;
        (double vs30Low, double vs30High) = summary.AverageVs(SiteClass.Depth);
        var profile = new Profile
        {
            Depth = depth,
            Central = summary.Central,
            Vs = summary.Vs,
            Vp = summary.Vp,
            VsAverage = Array.ConvertAll(depth, summary.Central.AverageVs),
            Ensemble = summary.Ensemble,
            EnsembleMisfit = Array.ConvertAll(ensemble, member => Misfit(member.Elastic)),
            Best = best.Elastic,
            BestMisfit = Misfit(best.Elastic),
            Predicted = [.. modes.Select(mode => CurveInversion.Predict(summary.Central, mode, work))],
            Misfit = Misfit(summary.Central),
            DepthOfInvestigation = summary.Reach,
            Site = SiteClass.Of(summary.Central),
            Vs30Low = vs30Low,
            Vs30High = vs30High,
            Settings = shape.Options with { VsBounds = [shape.LeastVs, shape.MostVs], Members = members },
        };
        Band qs = site.AmplitudeFault is null ? summary.Qs : Unmeasured(summary.Qs.Median);
        double[] bestQs = Array.ConvertAll(best.ShearLoss, ViscoelasticGround.QualityOf);
        return Report(profile, qs, bestQs, summary.Resolved) with
        {
            WaterTable = GivenWaterTable ?? (isLove ? WaterDepth.None : summary.WaterTable()),
            WidestAverage = summary.WidestAverage(),
        };
    }

    public RecordProfile OfCurve(double quality)
    {
        Profile profile = curve.Invert();
        Band qs = Unmeasured(Array.ConvertAll(profile.Depth, _ => quality));
        double[] bestQs = Array.ConvertAll(profile.Best.Vs, _ => quality);
        return Report(profile, qs, bestQs, Resolution.None(profile.Depth.Length)) with { IsFromCurve = true };
    }

    /// <summary>With every Q that is allowed as its band.</summary>
    private static Band Unmeasured(double[] qs) =>
        new(Array.ConvertAll(qs, _ => GroundShape.LeastQuality), qs,
            Array.ConvertAll(qs, _ => GroundShape.MostQuality));

    private RecordProfile Report(Profile profile, Band qs, double[] bestQs, Resolution resolved) => new()
    {
        Profile = profile,
        Picks = curve.Picks,
        ReferenceFrequency = shape.ReferenceFrequency,
        Qs = qs,
        BestQs = bestQs,
        BestQp = Array.ConvertAll(
            bestQs, q => ViscoelasticGround.QualityOf(ViscoelasticGround.LossOf(q) / WavefieldMisfit.QualityRatio)),
        Resolved = resolved,
        WaterTable = GivenWaterTable ?? WaterDepth.None,
        Explained = prediction,
        Chosen = chosen,
    };
}
