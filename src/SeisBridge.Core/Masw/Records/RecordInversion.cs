using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>From the records of one spread to Vs, Vp and Qs with their uncertainty, by fitting the wavefield.</summary>
internal sealed class RecordInversion
{
    /// <summary>
    /// The χ² of one unit of misfit is this times the root of the number of traces. It grows slower than their
    /// number, since what flat layers cannot explain is shared between shots.
    /// </summary>
    private const double WeightPerRootTrace = 70;

    private const int Finalists = 6, Iterations = 15, MostCurvePicks = 24;

    /// <summary>A minimum's share of the ensemble falls by e for each so much χ² above the best; less is dropped.</summary>
    private const double RivalScale = 10, LeastShare = 0.04;

    /// <summary>First breaks stay if they are fitted to this many deviations, and cost the rest no more χ² than this.</summary>
    private const double WorstBreakMiss = 2, BreakCost = 15;

    private readonly SiteRecords site;
    private readonly CurveProfile curve;
    private readonly SiteKnowledge known;
    private readonly WindowedRecords all, seen, leftOut;
    private readonly GroundShape shape;
    private readonly Work work;
    private JointData data;

    private RecordInversion(ShotRecords records, RecordOptions options, InversionOptions constraints, SiteKnowledge known, Work work)
    {
        (this.known, this.work, site) = (known, work, new SiteRecords(records, options, work));
        RecordScale scale = site.Setting.Scale;
        Observations? curves = known.Curves.Count > 0 ? new Observations(known.Curves, MostCurvePicks) : null;
        InputException.Require(curves is not { Count: 0 }, "curves holds no picks.");
        curves?.Shared = new SharedErrors(curves);
        double[] wavelengths = [scale.Shortest, scale.Longest, .. Enumerable.Range(0, curves?.Count ?? 0).Select(i => curves!.Wavelength(i))];
        (Shortest, Longest) = (wavelengths.Min(), wavelengths.Max());
        shape = new GroundShape(constraints, known.KnownVp, Shortest, Longest, scale.Slowest, Math.Sqrt(scale.Frequency[0] * scale.Frequency[^1]));
        curve = new CurveProfile(records, options, constraints, known, work);
        double weight = WeightPerRootTrace * Math.Sqrt(site.All.Sum(gather => gather.Count));
        data = new JointData(shape, new GroundPrior(shape), weight, options.UsesPicks ? AnyModeTerm.Confident(curve.Picks) : null, curves);
        WindowedRecords Windowed(List<BalancedSpectra> gathers) => new(new RecordSet(site.Setting, gathers, 1, work), RecordSearch.LongWindows);
        (all, seen, leftOut) = (Windowed(site.All), Windowed(site.Seen), Windowed(site.LeftOut));
    }

    private double Shortest { get; }

    private double Longest { get; }

    public static RecordProfile Invert(ShotRecords records, RecordOptions options, InversionOptions constraints, SiteKnowledge known, Work work)
    {
        constraints.Check();
        InputException.RequireWithin(options.Members, 16, 20_000, "members");
        work.Plan(RecordSearch.Steps + (2 * Finalists) + 1 + options.Members);
        var inversion = new RecordInversion(records, options, constraints, known, work);
        bool hasBreaks = options.UsesFirstBreaks && options.Wave == Wave.Rayleigh && known.KnownVp is null;
        return inversion.Run(options.Members, hasBreaks ? ArrivalCurve.Pick(records, inversion.site.Stacks, inversion.site.Setting.Scale.Slowest, work) : null);
    }

    private RecordProfile Run(int members, ArrivalCurve? arrivals)
    {
        List<Candidate> found = new RecordSearch(site, data, work).Run(Profiles());
        Candidate[] finalists = JointFit.RunEach(data, seen, found.Take(Finalists).Select(each => each.Parameters), Iterations, work);
        var check = new WavefieldMisfit(leftOut, shape.Layers, false);
        check.Of(shape.Ground(finalists.MinBy(each => each.Misfit)!.Parameters));
        (double curveQuality, double curveExplained) = curve.Predict(seen, leftOut, shape.ReferenceFrequency);
        var prediction = new Prediction(check.Explained, curveExplained, leftOut.Chance, site.LeavesOutShots);
        List<Candidate> minima = RecordSearch.Distinct(shape, JointFit.RunEach(data, all, finalists.Select(each => each.Parameters), Iterations, work));
        if (arrivals is not null)
        {
            minima = WithFirstBreaks(minima, arrivals);
        }

        Console.Error.Write(Environment.GetEnvironmentVariable("SBDEBUG") is null ? "" : $"found {string.Join(" ", found.Take(10).Select(c => c.Misfit.ToString("F0")))} minima {string.Join(" ", minima.Select(c => c.Misfit.ToString("F0")))} arrivals {arrivals is not null}\n");
        RecordProfile result = prediction.Wavefield <= prediction.Curve ? FromCurve(prediction, curveQuality) : FromMinima(minima, prediction, members);
        Doubts doubts = RecordVerdict.Of(result, site, data, curve, work);
        foreach (string reason in doubts.Reasons)
        {
            work.Warn(reason);
        }

        return result with { Verdict = doubts.Verdict, Profile = result.Profile with { Doubts = doubts.Reasons } };
    }

    private List<double[]> Profiles()
    {
        var models = new StartModels(shape, data.Prior);
        List<double[]> profiles = [models.From(StartModels.Rough(site.Setting.Scale))];
        if (curve.Central is { } central)
        {
            profiles.Add(models.From(depth => Axis.Interpolate(curve.Depth, central.Vs, depth)));
        }

        if (known.StartVs is { } vs)
        {
            Func<double, double> At(VelocityLog log) => depth => log.Average(0.9 * depth, 1.1 * depth);
            profiles.Add(models.From(At(vs), known.StartVp is { } vp ? At(vp) : null));
        }

        return profiles;
    }

    /// <summary>First breaks join only if flat layers can honour them together with the waves.</summary>
    private List<Candidate> WithFirstBreaks(List<Candidate> minima, ArrivalCurve arrivals)
    {
        JointData joint = data with { Arrivals = arrivals };
        List<Candidate> refitted = RecordSearch.Distinct(shape, JointFit.RunEach(joint, all, minima.Select(each => each.Parameters), Iterations, work.Inner(work.Threads)));
        var breaks = new FirstBreakTerm(arrivals, shape);
        double cost = refitted[0].Misfit - breaks.Misfit(refitted[0].Parameters) - minima[0].Misfit;
        if (breaks.Miss > WorstBreakMiss || cost > BreakCost)
        {
            return minima;
        }

        data = joint;
        return refitted;
    }

    private RecordProfile FromMinima(List<Candidate> minima, Prediction prediction, int members)
    {
        List<(Candidate Minimum, double Share)> rivals = [.. minima
            .Select(each => (each, Math.Exp((minima[0].Misfit - each.Misfit) / RivalScale))).Where(each => each.Item2 > LeastShare)];
        double total = rivals.Sum(each => each.Share);
        rivals = rivals.ConvertAll(each => (each.Minimum, each.Share / total));
        ViscoelasticGround[] ensemble = Array.ConvertAll(RecordEnsemble.Sample(data, all, rivals, members, work), each => shape.Ground(each));
        ViscoelasticGround best = shape.Ground(minima[0].Parameters);
        double[] depth = CurveExtent.DepthAxis(Shortest, CurveExtent.BottomFor(Longest));
        Resolution resolved = Resolution.Of(data, all, minima[0].Parameters, depth, work);
        int kin = Math.Max(1, (int)(rivals[0].Share * members));
        var summary = new EnsembleSummary(shape, ensemble, kin, depth, resolved.Vs, 1 - prediction.Wavefield);
        bool[] WithinReach(bool[] flags) => [.. flags.Zip(depth, (flag, z) => flag && z <= summary.Reach)];
        ObservedMode[] modes = [curve.Picks, .. known.Curves];
        var picks = new Observations(modes);
        double Misfit(LayeredModel model) => picks.Count > 0 ? CurveResponse.Misfit(model, picks, work) : double.NaN;
        double[] vs30 = summary.AverageVs(SiteClass.Depth);
        return new RecordProfile
        {
            Profile = new Profile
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
                Vs30Low = Math.Min(Robust.Quantile(vs30, 0.05), summary.Central.AverageVs(SiteClass.Depth)),
                Vs30High = Math.Max(Robust.Quantile(vs30, 0.95), summary.Central.AverageVs(SiteClass.Depth)),
                Settings = shape.Options with { VsBounds = [shape.LeastVs, shape.MostVs], Members = members },
            },
            Picks = curve.Picks,
            IsFromCurve = false,
            ReferenceFrequency = shape.ReferenceFrequency,
            Qs = summary.Qs,
            BestQs = Array.ConvertAll(best.ShearLoss, ViscoelasticGround.QualityOf),
            BestQp = Array.ConvertAll(best.CompressionLoss, ViscoelasticGround.QualityOf),
            Resolved = new Resolution(WithinReach(resolved.Vs), shape.KnowsVp ? new bool[depth.Length] : WithinReach(resolved.Vp), WithinReach(resolved.Qs)),
            WaterTable = GivenWaterTable() ?? (shape.KnowsVp ? summary.WaterTable() with { IsResolved = false } : summary.WaterTable()),
            Explained = prediction,
            Chosen = Choices(),
        };
    }

    /// <summary>A curve says nothing of Q, so its band is the prior's.</summary>
    private RecordProfile FromCurve(Prediction prediction, double quality)
    {
        Profile profile = curve.Invert();
        double[] Everywhere(double value) => Array.ConvertAll(profile.Depth, _ => value);
        return new RecordProfile
        {
            Profile = profile,
            Picks = curve.Picks,
            IsFromCurve = true,
            ReferenceFrequency = shape.ReferenceFrequency,
            Qs = new Band(Everywhere(GroundShape.LeastQuality), Everywhere(quality), Everywhere(GroundShape.MostQuality)),
            BestQs = Array.ConvertAll(profile.Best.Vs, _ => quality),
            BestQp = Array.ConvertAll(profile.Best.Vs, _ => quality * WavefieldMisfit.QualityRatio),
            Resolved = Resolution.None(profile.Depth.Length),
            WaterTable = GivenWaterTable() ?? WaterDepth.None,
            Explained = prediction,
            Chosen = Choices(),
        };
    }

    private WaterDepth? GivenWaterTable() => shape.Options.WaterTable is { } depth ? new(depth, depth, depth, false) : null;

    private RecordChoices Choices() => new(
        [site.Setting.Frequency[0], site.Setting.Frequency[^1]],
        [all.Set.Offsets[0], all.Set.Offsets[^1]],
        site.Setting.Limits.Damping,
        site.All.Count,
        site.StacksPassedOver,
        data.Picks is not null,
        data.Arrivals is not null);
}
