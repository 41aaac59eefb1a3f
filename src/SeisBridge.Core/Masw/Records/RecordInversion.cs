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

    private const int Iterations = 10, MostCurvePicks = 24;

    /// <summary>
    /// First breaks stay if they are fitted to this many deviations, and cost the rest no more χ² than this.
    /// </summary>
    private const double WorstBreakMiss = 2, BreakCost = 15;

    private readonly ShotRecords records;
    private readonly RecordOptions options;
    private readonly SiteKnowledge known;
    private readonly SiteRecords site;
    private readonly Observations? curves;
    private readonly WaveRange range;
    private readonly WindowedRecords all, seen, leftOut;
    private readonly Work work;

    private RecordInversion(
        ShotRecords records, RecordOptions options, SiteKnowledge known, Work work, ObservedMode? slowest = null)
    {
        (this.records, this.options, this.known, this.work) = (records, options, known, work);
        curves = known.Curves.Count > 0 ? new Observations(known.Curves, MostCurvePicks) : null;
        InputException.Require(curves is not { Count: 0 }, "curves holds no picks.");
        curves?.Shared = new SharedErrors(curves);
        site = new SiteRecords(records, options, work, slowest);
        range = WaveRange.Of(site.Setting, curves);
        WindowedRecords Windowed(List<BalancedSpectra> gathers) =>
            new(new RecordSet(site.Setting, gathers, 1, work), RecordSearch.LongWindows);
        (all, seen, leftOut) = (Windowed(site.All), Windowed(site.Seen), Windowed(site.LeftOut));
    }

    public static RecordProfile Invert(
        ShotRecords records, RecordOptions options, InversionOptions constraints, SiteKnowledge known, Work work)
    {
        constraints.Check();
        known.Check(constraints);
        InputException.RequireWithin(options.Members, 16, 20_000, "members");
        var free = new InversionOptions { Seed = constraints.Seed, Density = constraints.Density };
        bool isConstrained = known.KnownVp is not null || constraints.FixedDepths.Length > 0
            || constraints.Reversals is false
            || constraints is not { Poisson: null, WaterTable: null, Layers: null, VsBounds: null };
        work.Plan(((isConstrained ? 2 : 1) * RecordSearch.Steps) + options.Members);
        return new RecordInversion(records, options, known, work).Run(constraints, isConstrained ? free : null);
    }

    /// <summary>The search alone, for a method that goes on from flat layers.</summary>
    /// <returns>The records and terms, different minima with the best first, and its share of those left out.</returns>
    public static (SiteRecords Site, JointData Data, List<Candidate> Minima, double Explained) Grounds(
        ShotRecords records, RecordOptions options, long seed, Work work)
    {
        (InversionOptions free, SiteKnowledge nothing) =
            (new() { Seed = seed }, new(null, false, [], null, null, null));
        var curve = new CurveProfile(records, options, free, nothing, work);
        var inversion = new RecordInversion(records, options, nothing, work, curve.Picks);
        (JointData data, List<Candidate> finalists, double explained) =
            inversion.Search(new(free, null, false, inversion.range), curve);
        (data, List<Candidate> minima) =
            inversion.WithFirstBreaks(data, Minima.Refit(data, inversion.all, finalists, Iterations, work));
        return (inversion.site, data, minima, explained);
    }

    /// <param name="free">Options without the caller's constraints, which are tested against them; null if there are
    /// none.</param>
    private RecordProfile Run(InversionOptions constraints, InversionOptions? free)
    {
        var curve = new CurveProfile(records, options, constraints, known, work);
        ObservedMode[] modes = [curve.Picks, .. known.Curves];
        WaveRange deep = range.DownTo(curve.Peak, modes);
        var shape = new GroundShape(constraints, known.KnownVp, options.KnowsDensity, deep);
        (JointData data, List<Candidate> finalists, double explained) = Search(shape, curve);
        double unconstrained = free is null
            ? double.NaN
            : Search(new GroundShape(free, null, options.KnowsDensity, deep), curve).Explained;
        (double curveQuality, double curveExplained) = curve.Predict(seen, leftOut, shape.ReferenceFrequency);
        var prediction = new Prediction(explained, curveExplained, leftOut.Chance, site.LeavesOutShots);
        (data, List<Candidate> minima) = WithFirstBreaks(data, Minima.Refit(data, all, finalists, Iterations, work));

        ViscoelasticGround best = shape.Ground(Minima.Plainest(data, minima).Parameters);
        double unevenness = Unevenness.Of(all.Set, best, work);
        var report = new RecordReport(site, data, curve, known.Curves, prediction, Choices(data, unevenness), work);
        RecordProfile result = explained <= curveExplained
            ? report.OfCurve(curveQuality)
            : report.OfMinima(all, minima, deep.DepthAxis(), options.Members);
        double curveMisfit =
            curves is null ? double.NaN : CurveResponse.Misfit(result.Profile.Central, new(known.Curves), work);
        var evidence = new Evidence(
            unevenness, Shortfall.Of(all, best), WavefieldMisfit.Once(all, best).ExplainedAt, unconstrained,
            curveMisfit);
        Doubts doubts = new RecordVerdict(result, site, shape, evidence).Judge(curve);
        foreach (string reason in doubts.Reasons)
        {
            work.Warn(reason);
        }

        // Picks that may mix modes are no witness against another curve.
        Range witnesses = (curve.IsDoubted ? 1 : 0)..;
        string[] names = ["records' curve", .. known.CurveNames];
        return result with
        {
            Profile = result.Profile with { Verdict = doubts.Verdict, Doubts = doubts.Reasons },
            Joint = JointEvidence.Of(modes[witnesses], names[witnesses], curve.Peak, result.Profile.Central),
        };
    }

    /// <summary>The best grounds for the records that are seen, and how much of the rest the first explains.</summary>
    private (JointData Data, List<Candidate> Finalists, double Explained) Search(GroundShape shape, CurveProfile curve)
    {
        double weight = WeightPerRootTrace * Math.Sqrt(site.All.Sum(gather => gather.Count));
        ObservedMode? picks = options.UsesPicks ? AnyModeTerm.Confident(curve.Picks) : null;
        var data = new JointData(shape, new GroundPrior(shape), weight, picks, curves) { Peak = curve.Peak };
        var search = new RecordSearch(site, data, work);
        var models = new StartModels(shape, search.Data.Prior);
        List<double[]> profiles = [models.From(StartModels.Rough(site.Setting.Scale))];
        if (curve.Central is { } central)
        {
            profiles.Add(models.From(depth => Axis.Interpolate(curve.Depth, central.Vs, depth)));
        }

        if (known.StartVs is { } start)
        {
            profiles.Add(models.From(start.Around, known.StartVp is { } vp ? vp.Around : null));
        }

        List<Candidate> found = search.Run(profiles);
        List<Candidate> finalists = Minima.Refit(search.Data, seen, found, Iterations, work);
        ViscoelasticGround chosen = shape.Ground(Minima.Plainest(search.Data, finalists).Parameters);
        return (search.Data, finalists, WavefieldMisfit.Once(leftOut, chosen).Explained);
    }

    /// <summary>First breaks join only if flat layers can honour them together with the waves.</summary>
    private (JointData Data, List<Candidate> Minima) WithFirstBreaks(JointData data, List<Candidate> minima)
    {
        if (!options.UsesFirstBreaks || options.Wave == Wave.Love || known.KnownVp is not null
            || ArrivalCurve.Pick(records, site.Stacks, range.Slowest, work) is not { } arrivals)
        {
            return (data, minima);
        }

        JointData joint = data with { Arrivals = arrivals };
        List<Candidate> refitted = Minima.Refit(joint, all, minima, Iterations, work);
        var breaks = new FirstBreakTerm(arrivals, data.Shape);
        double cost = refitted[0].Misfit - breaks.Misfit(refitted[0].Parameters) - minima[0].Misfit;
        return breaks.Miss <= WorstBreakMiss && cost <= BreakCost ? (joint, refitted) : (data, minima);
    }

    private RecordChoices Choices(JointData data, double unevenness) => new(
        [site.Setting.Frequency[0], site.Setting.Frequency[^1]],
        [all.Set.Offsets[0], all.Set.Offsets[^1]],
        site.Setting.Limits.Damping,
        site.All.Count,
        site.StacksPassedOver,
        data.Picks is not null,
        data.Arrivals is not null,
        unevenness);
}
