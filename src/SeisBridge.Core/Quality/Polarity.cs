using SeisBridge.Numerics;

namespace SeisBridge.Quality;

/// <param name="Signs">For each trace, −1 if it is reversed and otherwise 1.</param>
/// <param name="IsCertain">Whether no link speaks against them, and no other signs do as well.</param>
internal sealed record Reversal(float[] Signs, bool IsCertain);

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

    /// <summary>
    /// The steps to either side that vote on a link: few enough that the ground is alike, and at first so many that
    /// no cluster of reversed geophones has a majority.
    /// </summary>
    private const int Near = 8, Far = 32;

    /// <summary>Of the links. Near a half, the turned ones may as well be the sound ones.</summary>
    private const double MostTurned = 0.4;

    /// <summary>Sound records give over zero, and noise scatters about zero by less than this.</summary>
    private const double Inward = -0.15;

    /// <summary>In steps. Fewer that are wrong are outvoted by those around them.</summary>
    private const int ShortestRun = 6;

    private const int Rounds = 4;

    private readonly List<NeighbourPhases> gathers;
    private readonly List<(int A, int B)> links = [];
    private readonly int[][] linkOfStep;
    private readonly int[] geophone;

    private Polarity(List<NeighbourPhases> gathers, int[] geophone)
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

    /// <summary>Null if no geophone is reversed.</summary>
    /// <param name="geophone">For each trace, a number from 0 that is shared by those taken to have one sign.</param>
    public static Reversal? Find(List<NeighbourPhases> gathers, int[] geophone)
    {
        var all = new Polarity(gathers, geophone);
        Agreement[] votes = all.Settle();
        bool[] isDeaf = all.Deaf(votes);
        if (!isDeaf.Contains(true))
        {
            return all.Decide(votes);
        }

        // A channel of noise would part the spread in two, with nothing to say how their signs compare.
        var bridged = new Polarity(
            [.. gathers.Select(each => each.Without(trace => isDeaf[geophone[trace]])).OfType<NeighbourPhases>()],
            geophone);
        return bridged.Decide(bridged.Settle());
    }

    /// <summary>
    /// If every other geophone is reversed, all links are turned over alike. The phase then runs towards the source
    /// while the energy runs from it.
    /// </summary>
    /// <param name="groupSpeed">In m/s. A surface wave's phase is no slower.</param>
    /// <param name="wereTurned">Whether geophones have been turned over, which may have left a part that way.</param>
    public static Finding? Alternating(
        NeighbourPhases[] gathers, double[] frequency, double groupSpeed, bool wereTurned)
    {
        int run = wereTurned ? ShortestRun : int.MaxValue;
        return !(Robust.Median(gathers.Select(each => each.Outward(frequency, groupSpeed, run))) < Inward) ? null : new(
            Fault.ReversedPolarity, [],
            "The waves' phase runs towards the source, as it does where every other geophone is reversed",
            "Check the cable, and turn those channels over.")
        { SurfaceWaves = Verdict.Unreliable, FirstBreaks = Verdict.Doubtful };
    }

    /// <summary>The votes once the links that seem turned over have been turned back for the others.</summary>
    private Agreement[] Settle()
    {
        Agreement[] votes = Vote(new bool[links.Count], Near);
        if (!Array.Exists(votes, vote => vote.Match < -Silent))
        {
            return votes;
        }

        votes = Vote(new bool[links.Count], Far);
        for (int round = 0; round < Rounds; round++)
        {
            votes = Vote(Array.ConvertAll(votes, vote => vote.Match < 0), round < Rounds / 2 ? Far : Near);
        }

        return votes;
    }

    /// <summary>For each geophone, whether it has links and all are silent.</summary>
    private bool[] Deaf(Agreement[] votes)
    {
        double[] loudest = [.. Enumerable.Repeat(-1.0, geophone.Max() + 1)];
        foreach (((int a, int b), Agreement vote) in links.Zip(votes))
        {
            double size = vote.Weight > 0 ? Math.Abs(vote.Match) : -1;
            (loudest[a], loudest[b]) = (Math.Max(loudest[a], size), Math.Max(loudest[b], size));
        }

        return Array.ConvertAll(loudest, size => size is >= 0 and < Silent);
    }

    private Reversal? Decide(Agreement[] votes)
    {
        bool[] isTurned = Array.ConvertAll(votes, vote => vote.Match < Reversed && vote.Score < BeyondChance);
        if (!isTurned.Contains(true))
        {
            return null;
        }

        PairUp(isTurned, votes);
        float[] signs = Part(isTurned, votes);
        double[] matches = [.. links.Zip(votes, (link, vote) => signs[link.A] * signs[link.B] * vote.Match)];
        if (!(Robust.Median(matches.Where((_, link) => votes[link].Weight > 0)) > Silent))
        {
            // Among the many links of mere noise, some are turned over by chance.
            return null;
        }

        bool isCertain = isTurned.Count(turned => turned) < MostTurned * links.Count && matches.Min() > -Silent;
        return new Reversal(Array.ConvertAll(geophone, each => signs[each]), isCertain);
    }

    private Agreement[] Vote(bool[] isTurned, int reach)
    {
        var votes = new Agreement[links.Count];
        for (int g = 0; g < gathers.Count; g++)
        {
            float[] signs = Array.ConvertAll(linkOfStep[g], link => isTurned[link] ? -1f : 1f);
            Agreement[]? plain = Array.IndexOf(signs, -1) < 0 ? gathers[g].AsRecorded(reach) : null;
            for (int j = 0; j < signs.Length; j++)
            {
                votes[linkOfStep[g][j]] += plain?[j] ?? gathers[g].Of(j, signs, reach);
            }
        }

        return votes;
    }

    /// <summary>
    /// One reversed geophone is likelier than a run, so a turned link takes a doubtful one beside it.
    /// </summary>
    private void PairUp(bool[] isTurned, Agreement[] votes)
    {
        bool[] isSure = [.. isTurned];
        for (int link = 0; link < links.Count; link++)
        {
            (int a, int b) = links[link];
            List<int> beside = !isSure[link] ? [] : [.. Enumerable.Range(0, links.Count).Where(other =>
                other != link
                    && (links[other].A == a || links[other].A == b || links[other].B == a || links[other].B == b))];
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
            (List<int> small, List<int> large) =
                sets[a].Count < sets[b].Count ? (sets[a], sets[b]) : (sets[b], sets[a]);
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
