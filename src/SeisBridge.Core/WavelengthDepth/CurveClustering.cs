using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.WavelengthDepth;

public sealed record ClusterOptions
{
    /// <summary>Where the tree is cut, as an RMS difference of log velocity.</summary>
    public double Threshold { get; init; } = 0.05;

    /// <summary>The cut rises until there are no more clusters than this.</summary>
    public int MostClusters { get; init; } = 24;
}

/// <param name="Cluster">Of each station, from 0 by falling size; −1 where there is no curve.</param>
/// <param name="Reference">The station that stands for each cluster.</param>
/// <param name="Leaves">The stations that the tree was built from.</param>
/// <param name="Linkage">One row a merge: its two parts, their distance and the size of the whole.</param>
/// <param name="Settings">With the threshold as it was applied.</param>
public sealed record Clusters(int[] Cluster, int[] Reference, int[] Leaves, Array2D<double> Linkage, ClusterOptions Settings);

/// <summary>Groups similar curves. The tree is built on a sample of bounded size and the others join their nearest, so the time is linear.</summary>
public static class CurveClustering
{
    private const int MostLeaves = 600;

    /// <param name="curves">The picks.</param>
    /// <param name="quality">Of each curve; a poor one is not made a reference.</param>
    /// <param name="options">Where to cut.</param>
    /// <param name="work">Threads and cancelling.</param>
    public static Clusters Cluster(CurveSet curves, double[] quality, ClusterOptions options, Work work)
    {
        InputException.RequirePositive(options.Threshold, "threshold");
        InputException.RequireWithin(options.MostClusters, 1, MostLeaves, "most_clusters");
        InputException.RequireLength(quality.Length, curves.Count, "quality");
        SmoothCurve?[] smooth = Smooth(curves, work);
        int[] leaves = Sample([.. Enumerable.Range(0, curves.Count).Where(station => smooth[station] is not null)]);
        var distances = new Array2D<double>(leaves.Length, leaves.Length);
        work.For(leaves.Length, i => DistancesTo(smooth[leaves[i]]!, smooth, leaves, distances.Row(i)));
        Merge[] merges = AverageLinkage.Build(distances);
        int applied = Math.Max(merges.Count(merge => merge.Distance <= options.Threshold), leaves.Length - options.MostClusters);
        int[] roots = AverageLinkage.Cut(merges, applied);
        List<List<int>> groups = [.. ShotRecords.Group(Enumerable.Range(0, leaves.Length), leaf => roots[leaf]).OrderByDescending(group => group.Count)];

        int[] ofLeaf = [.. Enumerable.Range(0, leaves.Length).Select(leaf => groups.FindIndex(group => roots[group[0]] == roots[leaf]))];
        int[] cluster = new int[curves.Count];
        work.For(curves.Count, () => new double[leaves.Length], (station, row) =>
        {
            int leaf = Array.BinarySearch(leaves, station);
            cluster[station] = smooth[station] is not { } curve ? -1 : ofLeaf[leaf >= 0 ? leaf : System.Numerics.Tensors.TensorPrimitives.IndexOfMin<double>(DistancesTo(curve, smooth, leaves, row))];
        });
        int[] reference = [.. groups.Select(group => leaves[Central(group, distances, leaf => smooth[leaves[leaf]]!.Count, leaf => quality[leaves[leaf]])])];
        double[] table = [.. merges.SelectMany(merge => (double[])[merge.First, merge.Second, merge.Distance, merge.Size])];
        double cut = Math.Max(options.Threshold, applied > 0 ? merges[applied - 1].Distance : 0);
        return new Clusters(cluster, reference, leaves, new Array2D<double>(table, merges.Length, 4), options with { Threshold = cut });
    }

    internal static SmoothCurve?[] Smooth(CurveSet curves, Work work)
    {
        Observations?[] picks = curves.Usable(SmoothCurve.MostPicks, work);
        var smooth = new SmoothCurve?[curves.Count];
        work.For(curves.Count, station => smooth[station] = picks[station] is { } known ? new SmoothCurve(known) : null);
        return smooth;
    }

    /// <summary>Steps of the golden ratio cover the survey evenly, without falling into step with its lines.</summary>
    private static int[] Sample(int[] stations) => stations.Length <= MostLeaves
        ? stations
        : [.. Enumerable.Range(0, MostLeaves).Select(i => stations[(int)(i * 0.6180339887498949 % 1 * stations.Length)]).Distinct().Order()];

    private static Span<double> DistancesTo(SmoothCurve curve, SmoothCurve?[] smooth, int[] leaves, Span<double> distances)
    {
        for (int j = 0; j < leaves.Length; j++)
        {
            distances[j] = curve.DistanceTo(smooth[leaves[j]]!);
        }

        return distances;
    }

    /// <summary>The most central curve among the widest-band quarter of those that are not poor.</summary>
    private static int Central(List<int> group, Array2D<double> distances, Func<int, int> band, Func<int, double> quality)
    {
        double typical = Robust.Median(group.Select(quality));
        List<int> sound = group.FindAll(leaf => !(quality(leaf) < 0.7 * typical));
        double wide = Robust.Quantile(sound.Select(leaf => (double)band(leaf)), 0.75);
        return sound.Where(leaf => band(leaf) >= wide).MinBy(leaf => group.Sum(other => distances[leaf, other]));
    }
}
