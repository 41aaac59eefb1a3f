using SeisBridge.Numerics;

namespace SeisBridge.WavelengthDepth;

/// <summary>One joining of two clusters. Items are numbered from 0, and the cluster that merge i makes is items + i.</summary>
internal readonly record struct Merge(int First, int Second, double Distance, int Size);

/// <summary>Agglomerative clustering with average linkage, by nearest-neighbour chains in quadratic time.</summary>
internal static class AverageLinkage
{
    /// <summary>The merges by rising distance.</summary>
    public static Merge[] Build(Array2D<double> distances)
    {
        int count = distances.Rows;
        var between = new Array2D<double>(distances.Values.ToArray(), count, count);
        int[] size = [.. Enumerable.Repeat(1, count)];
        var found = new List<Merge>();
        var chain = new List<int>();
        while (found.Count < count - 1)
        {
            if (chain.Count == 0)
            {
                chain.Add(Array.FindIndex(size, members => members > 0));
            }

            int tip = chain[^1], previous = chain.Count > 1 ? chain[^2] : -1, nearest = previous;
            Span<double> row = between.Row(tip);
            for (int other = 0; other < count; other++)
            {
                nearest = size[other] > 0 && other != tip && (nearest < 0 || row[other] < row[nearest]) ? other : nearest;
            }

            if (nearest != previous)
            {
                chain.Add(nearest);
                continue;
            }

            chain.RemoveRange(chain.Count - 2, 2);
            found.Add(new Merge(tip, nearest, row[nearest], size[tip] + size[nearest]));
            for (int other = 0; other < count; other++)
            {
                between[other, tip] = row[other] = double.Lerp(row[other], between[nearest, other], (double)size[nearest] / (size[tip] + size[nearest]));
            }

            (size[tip], size[nearest]) = (size[tip] + size[nearest], 0);
        }

        return Renumber(found, count);
    }

    /// <summary>Each item's cluster after the first merges, as the number of one of its items.</summary>
    public static int[] Cut(Merge[] merges, int applied)
    {
        int count = merges.Length + 1;
        int[] root = [.. Enumerable.Range(0, count + applied)];
        for (int i = applied - 1; i >= 0; i--)
        {
            root[merges[i].First] = root[merges[i].Second] = root[count + i];
        }

        return root[..count];
    }

    /// <summary>The chains name a cluster by one of its items, and find merges out of order.</summary>
    private static Merge[] Renumber(List<Merge> found, int count)
    {
        int[] parent = [.. Enumerable.Repeat(-1, (2 * count) - 1)];
        int Root(int item) => parent[item] < 0 ? item : parent[item] = Root(parent[item]);
        Merge[] merges = [.. found.OrderBy(merge => merge.Distance)];
        for (int i = 0; i < merges.Length; i++)
        {
            merges[i] = merges[i] with { First = Root(merges[i].First), Second = Root(merges[i].Second) };
            parent[merges[i].First] = parent[merges[i].Second] = count + i;
        }

        return merges;
    }
}
