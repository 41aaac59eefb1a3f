using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>All that a run needs to go on from the end of a stage.</summary>
/// <param name="Models">Each half's start, latest and best model, end to end; then the rivalry of the start.</param>
/// <param name="Shares">Of the shots left out, explained at the start and after each stage.</param>
internal sealed record WaveformState(double[] Models, double[] Shares);

/// <summary>A finished run has a section, and a paused one its state.</summary>
internal sealed record WaveformOutcome(WaveformSection? Section, WaveformState? State);

/// <summary>
/// From the records of a line to Vs, Vp and Qs under it. Odd and even shots are fitted apart, and each section
/// predicts the other's shots. That decides when to stop, and how far the last fit, of all shots, can be trusted.
/// </summary>
internal sealed class WaveformInversion
{
    /// <summary>The first step changes no unknown by more deviations than this.</summary>
    private const double FirstStep = 0.5;

    /// <summary>A step is idle if it gains less than this χ² for each receiver spacing of the line.</summary>
    private const double IdleGain = 0.12;

    /// <summary>
    /// First breaks are those of P waves only if they outrun the slowest surface wave by this factor.
    /// </summary>
    private const double LeastLead = 1.3;

    private readonly LineSetting setting;
    private readonly WaveformOptions options;
    private readonly Schedule schedule;
    private readonly List<LineGather> scored;
    private readonly Picks? breaks;
    private readonly bool areBreaksSlow;
    private readonly Work work;
    private readonly Half[] halves;
    private List<double> shares = [];
    private double[] rivalry = [];
    private LeftOutShots latest = new([]);

    private WaveformInversion(LineRecords line, Picks? picks, WaveformOptions options, Work work)
    {
        (setting, schedule, this.options, this.work) = (new(line, options), new(line, options), options, work);
        scored = line.Gathers(schedule.Scored, work);
        InputException.Require(
            scored.Select(gather => gather.Half).Distinct().Count() == 2,
            "Too few shots have usable traces to check one half of them against the other. Look at the gathers.");
        picks = options.Wave == Wave.Love ? null : picks?.Where(i => picks.Distance(i) <= line.Scale.Farthest);
        areBreaksSlow = picks?.TypicalVelocity() < LeastLead * line.Scale.Slowest;
        breaks = areBreaksSlow ? null : picks;
        halves = [.. Enumerable.Range(0, 2).Select(half => new Half(
            work.Inner(),
            breaks?.Where(i => line.ShotAt(breaks.Sources[i].X) % 2 == half)))];
    }

    /// <param name="places">Where each trace's source and receiver are in the plane of the line.</param>
    /// <param name="picks">First breaks to fit with the waveforms.</param>
    /// <param name="state">Of a paused run with the same arguments.</param>
    /// <param name="pauses">Whether to return after the start or one stage.</param>
    public static WaveformOutcome Invert(
        ShotRecords records, Picks places, Picks? picks, GivenSection? start, WaveformOptions options,
        WaveformState? state, bool pauses, Work work)
    {
        options.Check();
        var run = new WaveformInversion(new(records, places, options, work), picks, options, work);
        int stages = pauses ? 1 : options.Stages ?? run.schedule.Widening + 1;
        work.Plan(options.Iterations * ((2 * stages) + (pauses ? 0 : 4)));
        if (state is null)
        {
            run.Begin(start);
        }
        else
        {
            run.Restore(state);
        }

        for (bool isDue = state is not null; run.schedule.GoesOn(run.shares); isDue = false)
        {
            if (pauses && !isDue)
            {
                return new(null, run.State());
            }

            work.Plan(!pauses && run.shares.Count > stages ? 2 * options.Iterations : 0);
            run.Advance();
        }

        return new(run.Finish(), null);
    }

    private WaveformState State() => new(
        [.. halves.SelectMany(half => half.Start.Concat(half.Latest).Concat(half.Best)), .. rivalry], [.. shares]);

    private void Restore(WaveformState state)
    {
        double[][] models = [.. state.Models.Chunk(setting.ModelSize)];
        InputException.Require(
            models.Length == 7 && models[^1].Length == setting.Grid.Size && state.Shares.Length > 0
                && state.Models.All(double.IsFinite),
            "The checkpoint does not fit these records. Delete it, and the run starts afresh.");
        foreach ((int i, Half half) in halves.Index())
        {
            (half.Start, half.Latest, half.Best) = (models[3 * i], models[(3 * i) + 1], models[(3 * i) + 2]);
        }

        (rivalry, shares) = (models[^1], [.. state.Shares]);
        latest = LeftOut(half => half.Latest);
    }

    private void Begin(GivenSection? given)
    {
        double[]?[] found = [null, null];
        rivalry = new double[setting.Grid.Size];
        if (given?.Has(Property.Vs) != true)
        {
            (found, rivalry) = new LayeredStart(setting, options.Seed, work.Quiet()).Find();
        }

        foreach ((Half half, double[]? own) in halves.Zip(found))
        {
            double[] model = new double[setting.ModelSize];
            (given?.On(setting.Grid, own) ?? own!).CopyTo(model, 0);
            model[setting.Spreading] = options.Source == SourceShape.Line ? 0 : SourceSpreading.OfPoint;
            half.Start = half.Latest = half.Best = model;
        }

        double[] first = halves[0].Start;
        if (options.Source is null && SourceSpreading.IsOfLine(
            new WaveformTerm(setting, scored, schedule.Scored, Schedule.ShortestWindow, first, work).Compare(first),
            schedule.Scored))
        {
            Array.ForEach(halves, half => half.Start[setting.Spreading] = 0);
        }

        latest = LeftOut(half => half.Start);
        shares.Add(latest.Total.Share);
        work.Advance(2 * options.Iterations);
    }

    private void Advance()
    {
        Stage stage = schedule.At(shares.Count - 1);
        List<LineGather> gathers = setting.Line.Gathers(stage.Frequency, work);
        ForEachHalf((i, half) =>
        {
            ArrivalTerm? arrivals = ArrivalTerm.For(setting, half.Breaks, half.Latest, half.Work);
            half.Latest = Fit(half.Latest, stage, gathers.FindAll(gather => gather.Half == i), arrivals, half.Work);
        });
        latest = LeftOut(half => half.Latest);
        double share = latest.Total.Share;
        foreach (Half half in share > shares.Max() ? halves : [])
        {
            half.Best = half.Latest;
        }

        shares.Add(share);
    }

    private WaveformSection Finish()
    {
        double[] Mean(Func<Half, double[]> of) => [.. of(halves[0]).Zip(of(halves[1]), (a, b) => (a + b) / 2)];
        bool isImproved = shares.Max() > shares[0];
        Stage last = schedule.At(Math.Max(shares.Count - 1, schedule.Widening));
        List<LineGather> gathers = setting.Line.Gathers(last.Frequency, work);

        // The mean of two sections that ended in different minima would be neither.
        double[] model = new[] { Mean(half => half.Best), halves[0].Best, halves[1].Best }
            .MaxBy(each => Tally.Of(Compare(each, scored, work)).Share)!;
        ArrivalTerm? arrivals = ArrivalTerm.For(setting, breaks, model, work);
        model = isImproved ? Fit(model, last, gathers, arrivals, work) : model;
        var term = new WaveformTerm(setting, gathers, last.Frequency, last.Window, model, work);
        double[] held = Sensitivity.Of(setting, schedule.Finest, model, term, arrivals, options.Seed);
        var evidence = new SectionEvidence(
            [.. shares], LeftOut(half => half.Best), [halves[0].Best, halves[1].Best], rivalry, arrivals, areBreaksSlow,
            breaks?.Where(i => breaks.Distance(i) <= setting.Line.Near).TypicalVelocity() ?? double.NaN);
        WaveformOptions chosen = options with
        {
            Frequencies = [setting.Line.Lowest, setting.Line.Highest],
            Depth = setting.Grid.Depth[^1],
            Smoothing = [schedule.Finest.Width, schedule.Finest.Height],
            Stages = shares.Count - 1,
            Source = model[setting.Spreading] > 0 ? SourceShape.Point : SourceShape.Line,
        };
        return SectionReport.Of(setting, model, isImproved ? Mean(half => half.Start) : model, held, evidence, chosen);
    }

    private double[] Fit(double[] model, Stage stage, List<LineGather> gathers, ArrivalTerm? arrivals, Work on)
    {
        List<IGradientTerm> terms =
        [
            new WaveformTerm(
                setting, gathers, stage.Frequency, stage.Window, model, on, latest.Looseness(), stage.Fineness),
            new Roughness(setting.Grid),
            .. arrivals is null ? [] : new[] { arrivals },
        ];
        double idle = IdleGain * (setting.Line.Last - setting.Line.First) / setting.Line.Spacing;
        var change = new SectionChange(setting, model, stage.Detail, stage.FitsLoss);
        return QuasiNewton.Run(change, [.. terms], options.Iterations, FirstStep, idle, work).Model;
    }

    /// <summary>Side by side. The half that ends first leaves its threads to the other.</summary>
    private void ForEachHalf(Action<int, Half> body)
    {
        halves[0].Work.Allow((work.Threads + 1) / 2);
        halves[1].Work.Allow(work.Threads / 2);
        work.For(2, i =>
        {
            body(i, halves[i]);
            halves[1 - i].Work.Allow(work.Threads);
        });
    }

    /// <summary>Each half's model against the other's shots.</summary>
    private LeftOutShots LeftOut(Func<Half, double[]> model)
    {
        var compared = new List<Comparison>[2];
        ForEachHalf((i, half) =>
            compared[i] = Compare(model(half), scored.FindAll(gather => gather.Half != i), half.Work));
        return new([.. compared[0], .. compared[1]]);
    }

    /// <summary>Each side of a shot has one source here, so a skipped cycle shows.</summary>
    private List<Comparison> Compare(double[] model, List<LineGather> gathers, Work on) =>
        new WaveformTerm(setting, gathers, schedule.Scored, double.MaxValue, model, on).Compare(model);

    private sealed record Half(Work Work, Picks? Breaks)
    {
        public double[] Start { get; set; } = [];

        public double[] Latest { get; set; } = [];

        /// <summary>From the stage that predicted best.</summary>
        public double[] Best { get; set; } = [];
    }
}
