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
    public const int Steps = Starts + (2 * Survivors) + (Rounds * (Shaken + (2 * ShakenSurvivors)));

    private const int Starts = 60, Survivors = 12, Rounds = 3, Shaken = 24, ShakenSurvivors = 6, ShakenParents = 2;
    private const int BriefIterations = 6, Iterations = 10;
    private const int MostGathers = 4, FrequencyStride = 2;

    /// <summary>Minima whose ln travel times to every depth agree within this are one.</summary>
    private const double SameGround = 0.02;

    private readonly JointData data;
    private readonly Work work;
    private readonly StartModels models;
    private readonly WindowedRecords near, middle, far;

    public RecordSearch(SiteRecords site, JointData data, Work work)
    {
        (this.data, this.work, models) = (data, work, new StartModels(data.Shape, data.Prior));
        int fullest = site.Seen.Max(gather => gather.Count);
        List<BalancedSpectra> few = RecordScale.Spaced(site.Seen.FindAll(gather => 2 * gather.Count > fullest), MostGathers);
        var thinned = new RecordSet(site.Setting, few, FrequencyStride, work);
        (near, middle, far) = (new(thinned, ShortWindows), new(thinned, MiddleWindows), new(thinned, LongWindows));
    }

    /// <summary>Different minima, the best first.</summary>
    /// <param name="profiles">Each is a start as it is, and a base for drawn ones.</param>
    public List<Candidate> Run(List<double[]> profiles)
    {
        long stream = 0;
        SeededRandom Random() => new(data.Shape.Options.Seed, stream++);
        double[][] drawn = [.. Enumerable.Range(0, Starts - profiles.Count)
            .Select(i => models.Drawn(profiles[i / StartModels.Kinds % profiles.Count], i, Random()))];
        List<Candidate> found = Refine([.. profiles, .. drawn], Survivors);
        for (int round = 0; round < Rounds; round++)
        {
            double[][] shaken = [.. Enumerable.Range(0, Shaken).Select(i =>
                models.Changed(found[i / StartModels.Kinds % Math.Min(ShakenParents, found.Count)].Parameters, i, Random()))];
            found = Distinct(data.Shape, [.. found, .. Refine(shaken, ShakenSurvivors)]);
        }

        return found;
    }

    /// <summary>The best of each group of like minima, in order of misfit.</summary>
    public static List<Candidate> Distinct(GroundShape shape, IEnumerable<Candidate> candidates)
    {
        var kept = new List<(Candidate Candidate, double[] Marks)>();
        foreach (Candidate candidate in candidates.OrderBy(each => each.Misfit))
        {
            Dispersion.LayeredModel model = shape.Ground(candidate.Parameters).Elastic;

            // Vp is the less sharply known, so it counts for less.
            double[] marks = [.. shape.Depths.Append(shape.Bottom).Where(depth => depth <= shape.Bottom / 2).DefaultIfEmpty(shape.Bottom)
                .SelectMany(depth => (double[])[Math.Log(model.AverageVs(depth)), Math.Log(model.AverageVp(depth)) / 5])];
            if (!kept.Exists(other => other.Marks.Zip(marks).All(pair => Math.Abs(pair.First - pair.Second) < SameGround)))
            {
                kept.Add((candidate, marks));
            }
        }

        return kept.ConvertAll(each => each.Candidate);
    }

    private List<Candidate> Refine(double[][] starts, int survivors)
    {
        Candidate[] Fit(WindowedRecords records, IEnumerable<Candidate> from) =>
            JointFit.RunEach(data, records, from.Select(each => each.Parameters), Iterations, work);
        List<Candidate> best = Distinct(data.Shape, JointFit.RunEach(data, near, starts, BriefIterations, work));
        work.Advance(2 * Math.Max(0, survivors - best.Count));
        return Distinct(data.Shape, Fit(far, Fit(middle, best.Take(survivors))));
    }
}
