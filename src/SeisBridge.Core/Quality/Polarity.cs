namespace SeisBridge.Quality;

/// <summary>
/// Finds reversed geophones. All gathers vote on each link between two neighbours, and the links that are turned
/// over part the geophones into two sets, of which the smaller is the reversed one.
/// </summary>
internal sealed class Polarity
{
    /// <summary>
    /// A link is turned over if it matches this badly and this far beyond chance. Sound links of field records
    /// match by 0.3 to 0.95, and those of a noisy channel by about 0.
    /// </summary>
    private const double Reversed = -0.3, BeyondChance = -3;

    /// <summary>A link that matches by less says nothing of its sign.</summary>
    private const double Silent = 0.15;

    private const int Rounds = 4;

    private readonly List<NeighbourPhases> gathers;
    private readonly List<(int A, int B)> links = [];
    private readonly int[][] linkOfStep;
    private readonly int[] geophone;

    /// <param name="geophone">For each trace, a number from 0 that is shared by those taken to have one sign.</param>
    public Polarity(List<NeighbourPhases> gathers, int[] geophone)
    {
        (this.gathers, this.geophone) = (gathers, geophone);
        var known = new Dictionary<long, int>();
        linkOfStep = new int[gathers.Count][];
        for (int g = 0; g < gathers.Count; g++)
        {
            linkOfStep[g] = new int[gathers[g].Count];
            for (int j = 0; j < gathers[g].Count; j++)
            {
                (int a, int b) = (geophone[gathers[g].Traces[j]], geophone[gathers[g].Traces[j + 1]]);
                long key = ((long)Math.Min(a, b) << 32) + Math.Max(a, b);
                if (known.TryAdd(key, links.Count))
                {
                    links.Add((a, b));
                }

                linkOfStep[g][j] = known[key];
            }
        }
    }

    /// <summary>For each trace, −1 if it is reversed and otherwise 1; null if none is.</summary>
    public float[]? Signs()
    {
        bool[] isTurned = new bool[links.Count];
        Agreement[] votes = Vote(isTurned);
        for (int round = 0; round < Rounds && Array.Exists(votes, vote => vote.Match < -Silent); round++)
        {
            isTurned = Array.ConvertAll(votes, vote => vote.Match < -Silent);
            votes = Vote(isTurned);
        }

        isTurned = Array.ConvertAll(votes, vote => vote.Match < Reversed && vote.Score < BeyondChance);
        if (!isTurned.Contains(true))
        {
            return null;
        }

        PairUp(isTurned, votes);
        float[] signs = Part(isTurned, votes);
        return Array.ConvertAll(geophone, each => signs[each]);
    }

    private Agreement[] Vote(bool[] isTurned)
    {
        var votes = new Agreement[links.Count];
        for (int g = 0; g < gathers.Count; g++)
        {
            float[] signs = Array.ConvertAll(linkOfStep[g], link => isTurned[link] ? -1f : 1f);
            for (int j = 0; j < signs.Length; j++)
            {
                votes[linkOfStep[g][j]] += gathers[g].Of(j, signs);
            }
        }

        return votes;
    }

    /// <summary>One reversed geophone is likelier than a run, so a turned link takes a doubtful one beside it.</summary>
    private void PairUp(bool[] isTurned, Agreement[] votes)
    {
        bool[] isSure = [.. isTurned];
        for (int link = 0; link < links.Count; link++)
        {
            (int a, int b) = links[link];
            List<int> beside = !isSure[link] ? [] : [.. Enumerable.Range(0, links.Count).Where(other =>
                other != link && (links[other].A == a || links[other].A == b || links[other].B == a || links[other].B == b))];
            if (beside.Count > 0 && !beside.Exists(other => isSure[other])
                && beside.MinBy(other => votes[other].Match) is var weakest && votes[weakest].Match < Silent)
            {
                isTurned[weakest] = true;
            }
        }
    }

    /// <summary>Joins the geophones by the surest links first, so that a weak link overrules none.</summary>
    private float[] Part(bool[] isTurned, Agreement[] votes)
    {
        int count = geophone.Max() + 1;
        float[] signs = [.. Enumerable.Repeat(1f, count)];
        List<int>[] sets = [.. Enumerable.Range(0, count).Select(each => new List<int> { each })];
        foreach (int link in Enumerable.Range(0, links.Count).OrderByDescending(link => Math.Abs(votes[link].Score)))
        {
            (int a, int b) = links[link];
            (List<int> small, List<int> large) = sets[a].Count < sets[b].Count ? (sets[a], sets[b]) : (sets[b], sets[a]);
            float turn = signs[a] * signs[b] * (isTurned[link] ? -1 : 1);
            for (int i = 0; i < small.Count && small != large; i++)
            {
                (signs[small[i]], sets[small[i]]) = (turn * signs[small[i]], large);
                large.Add(small[i]);
            }
        }

        foreach (List<int> set in sets.Distinct())
        {
            float majority = Math.Sign(set.Sum(each => signs[each]) + (signs[set.Min()] / 2));
            set.ForEach(each => signs[each] *= majority);
        }

        return signs;
    }
}
