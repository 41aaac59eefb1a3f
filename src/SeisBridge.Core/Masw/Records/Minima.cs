using SeisBridge.Dispersion;

namespace SeisBridge.Masw.Records;

/// <summary>Choosing among the minima of a misfit.</summary>
internal static class Minima
{
    /// <summary>
    /// Grounds whose ln travel times to every depth agree within the first are one; within the second, kin.
    /// </summary>
    private const double Same = 0.02, Kin = 0.08;

    /// <summary>Vp is the less sharply known, so its travel times count this much.</summary>
    private const double VpShare = 0.2;

    /// <summary>In χ²: how far behind on some of the records a minimum may be, and yet be best on all.</summary>
    private const double Contention = 80;

    /// <summary>How many of the best go on, and how many of the best that are not kin.</summary>
    private const int Leaders = 3, Families = 4;

    /// <summary>The best of each group of like minima, in order of misfit.</summary>
    public static List<Candidate> Distinct(GroundShape shape, IEnumerable<Candidate> candidates) =>
        Distinct(shape, candidates, Same);

    /// <summary>Fits again the few that other data could still make the winner, with rivals of other kinds.</summary>
    public static List<Candidate> Refit(
        JointData data, WindowedRecords records, List<Candidate> ranked, int iterations, Work work)
    {
        List<Candidate> close = ranked.FindAll(each => each.Misfit <= ranked[0].Misfit + Contention);
        IEnumerable<double[]> starts =
            close.Take(Leaders).Union(Distinct(data.Shape, close, Kin).Take(Families)).Select(each => each.Parameters);
        return Distinct(data.Shape, JointFit.RunEach(data, records, starts, iterations, work.Inner(work.Threads)));
    }

    /// <summary>Of those that the data cannot tell from the best, the one that asks least of the prior.</summary>
    public static Candidate Plainest(JointData data, List<Candidate> ranked) => ranked
        .Where(each => each.Misfit <= ranked[0].Misfit + data.Indifference)
        .MinBy(each => each.Misfit + data.Prior.Penalty.Misfit(each.Parameters))!;

    private static List<Candidate> Distinct(GroundShape shape, IEnumerable<Candidate> candidates, double tolerance)
    {
        double[] depths = [.. shape.Depths.Where(depth => depth < shape.Bottom / 2), shape.Bottom / 2];
        var kept = new List<(Candidate Candidate, double[] Marks)>();
        foreach (Candidate candidate in candidates.OrderBy(each => each.Misfit))
        {
            LayeredModel model = shape.Ground(candidate.Parameters).Elastic;
            double[] marks =
            [
                .. depths.Select(depth => Math.Log(model.AverageVs(depth))),
                .. depths.Select(depth => VpShare * Math.Log(model.AverageVp(depth))),
            ];
            if (!kept.Exists(
                other => other.Marks.Zip(marks).All(pair => Math.Abs(pair.First - pair.Second) < tolerance)))
            {
                kept.Add((candidate, marks));
            }
        }

        return kept.ConvertAll(each => each.Candidate);
    }
}
