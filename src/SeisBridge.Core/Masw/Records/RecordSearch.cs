using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// Finds the minima of the misfit. Many starts are fitted briefly to a thinned set in short windows; the best go
/// on to longer ones, and are then shaken out of their minima a few times.
/// </summary>
internal sealed class RecordSearch
{
    /// <summary>From the middle of a window to its edge, in wavelengths.</summary>
    public const double ShortWindows = 0.7, MiddleWindows = 1.5, LongWindows = 3;

    /// <summary>The steps of progress that a search counts.</summary>
    public const int Steps = Tables + Starts + (2 * Survivors) + (Rounds * (Shaken + (2 * ShakenSurvivors)));

    /// <summary>The effort at each stage. On hard synthetic ground, more finds no better minima.</summary>
    private const int Starts = 49, Survivors = 8, Rounds = 4, Shaken = 14, ShakenSurvivors = 3, ShakenParents = 2;

    private const int BriefIterations = 5, Iterations = 7;

    /// <summary>The search takes so many gathers, and every so many frequencies: fewer until its last stage.</summary>
    private const int MostGathers = 8, ThinStride = 3, LastStride = 2;

    /// <summary>
    /// While the best ground leaves a suspect <see cref="Shortfall"/>, new starts are tried, so many times.
    /// </summary>
    private const int Retries = 4;

    /// <summary>Errors of a few percent in the wavefield do not move a minimum far.</summary>
    private const double RoughGhostDecay = 1.3;

    /// <summary>Shaking ends after this many rounds that gained less than this χ².</summary>
    private const int IdleRounds = 2, RealGain = 8;

    /// <summary>
    /// The best ground is last tried under this many water tables, since each is a minimum of its own.
    /// </summary>
    private const int Tables = 7;

    private readonly Work work;
    private readonly StartModels models;
    private readonly WindowedRecords near, middle, far;
    private readonly int leastRetries;
    private long stream;

    public RecordSearch(SiteRecords site, JointData data, Work work)
    {
        (Data, this.work, models) = (data, work, new StartModels(data.Shape, data.Prior));
        int fullest = site.Seen.Max(gather => gather.Count);
        List<BalancedSpectra> few =
            Sampling.Spaced(site.Seen.FindAll(gather => 2 * gather.Count > fullest), MostGathers);
        WaveSetting rough = site.Setting with { Limits = site.Setting.Limits with { GhostDecay = RoughGhostDecay } };

        // Love waves in a buried soft layer reach the surface only in narrow bands, which make narrow minima.
        // And with one gather, nothing tells of a shortfall.
        bool isLove = site.Setting.Component == Component.Transverse;
        leastRetries = (isLove ? 2 : 0) + (few.Count == 1 ? 1 : 0);
        var thinned = new RecordSet(rough, few, isLove ? LastStride : ThinStride, work);
        (near, middle) = (new(thinned, ShortWindows), new(thinned, MiddleWindows));
        far = new(new RecordSet(rough, few, LastStride, work), LongWindows);
    }

    /// <summary>With the weight that the records have earned.</summary>
    public JointData Data { get; private set; }

    /// <summary>Different minima, the best first.</summary>
    /// <param name="profiles">Each is a start as it is, and a base for drawn ones.</param>
    public List<Candidate> Run(List<double[]> profiles)
    {
        IEnumerable<double[]> Drawn(int count) => Enumerable.Range(0, count)
            .Select(i => models.Drawn(profiles[i / StartModels.Kinds % profiles.Count], i, NextRandom()));
        List<Candidate> found = Refine([.. profiles, .. Drawn(Starts - profiles.Count)], Survivors);
        for (int retry = 0; retry < leastRetries || (retry < Retries && FallsShort(found[0])); retry++)
        {
            work.Plan((2 * Starts) + (2 * Survivors));
            double slowest = far.Set.Setting.Scale.Slowest;
            double[][] starts =
                [.. Drawn(Starts), .. Enumerable.Range(0, Starts).Select(_ => models.Blocky(slowest, NextRandom()))];
            found = Minima.Distinct(Data.Shape, [.. found, .. Refine(starts, Survivors)]);
        }

        double trust = Trust.Of(far, Data.Shape.Ground(found[0].Parameters));
        Data = Data with { Weight = Data.Weight * trust, Indifference = Data.Indifference / Math.Min(1, trust) };
        found = Shake(Minima.Refit(Data, far, found, BriefIterations, work));
        IEnumerable<double[]> tables = Enumerable.Range(0, Data.Shape.SeeksWater ? Tables : 0)
            .Select(i => models.WithWaterTable(found[0].Parameters, (i + 0.5) / Tables, GroundPrior.TypicalVpOverVs));
        return Minima.Distinct(Data.Shape, [.. found, .. JointFit.RunEach(Data, far, tables, Iterations, work)]);
    }

    private SeededRandom NextRandom() => new(Data.Shape.Options.Seed, stream++);

    private bool FallsShort(Candidate best) =>
        Shortfall.Of(far, Data.Shape.Ground(best.Parameters)) > Shortfall.Suspect;

    private List<Candidate> Shake(List<Candidate> found)
    {
        int round = 0;
        for (int idle = 0; round < Rounds && idle < IdleRounds; round++)
        {
            double before = found[0].Misfit;
            double[] Parent(int i) => found[i / StartModels.Kinds % Math.Min(ShakenParents, found.Count)].Parameters;
            double[][] shaken =
                [.. Enumerable.Range(0, Shaken).Select(i => models.Changed(Parent(i), i, NextRandom()))];
            found = Minima.Distinct(Data.Shape, [.. found, .. Refine(shaken, ShakenSurvivors)]);
            idle = before - found[0].Misfit > RealGain ? 0 : idle + 1;
        }

        work.Advance((Rounds - round) * (Shaken + (2 * ShakenSurvivors)));
        return found;
    }

    private List<Candidate> Refine(double[][] starts, int survivors)
    {
        Candidate[] Fit(WindowedRecords records, IEnumerable<Candidate> from) =>
            JointFit.RunEach(Data, records, from.Select(each => each.Parameters), Iterations, work);
        List<Candidate> best = Minima.Distinct(Data.Shape, JointFit.RunEach(Data, near, starts, BriefIterations, work));
        work.Advance(2 * Math.Max(0, survivors - best.Count));
        return Minima.Distinct(Data.Shape, Fit(far, Fit(middle, best.Take(survivors))));
    }
}
