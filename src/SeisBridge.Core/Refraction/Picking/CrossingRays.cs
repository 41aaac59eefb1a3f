using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>
/// Drops picks that have slipped to a later cycle. Take two shots and two receivers beyond both, all on the ground.
/// The rays from the farther shot to the nearer receiver and from the nearer shot to the farther receiver cross, and
/// could swap their ends. So in any ground, a shot's lag behind a nearer one can only shrink along the spread.
/// A mistimed shot changes no lag's growth, and a step in the ground delays both shots alike.
/// </summary>
internal sealed class CrossingRays(Picks picks, double[] strength, double period)
{
    /// <summary>A median over so many nearer shots passes over one that is wrong itself.</summary>
    private const int Witnesses = 3;

    /// <summary>A lag is the median over so many receivers. So many slips in a row end a side.</summary>
    private const int LagTraces = 3;

    /// <summary>In periods: under the half period to the next swing, and over what clear picks scatter by.</summary>
    private const double Slip = 0.4;

    /// <summary>
    /// Sensors further below the others than this many spacings are in holes, where rays need not cross.
    /// </summary>
    private const double Buried = 0.5;

    private readonly double spacing = picks.Spacing();

    /// <summary>The rows whose times no ground allows.</summary>
    public List<int> Slipped(int[][] shots)
    {
        List<int> slipped = [];
        var ground = Ground.Infer(picks);
        bool IsOnGround(Point at) => ground.DepthOf(at) <= Buried * spacing;
        foreach (int way in (int[])[1, -1])
        {
            // A slipped pick is replaced by its bound, so that it can still bear witness.
            Picks latest = picks with { Time = [.. picks.Time] };
            List<TimeCurve> nearer = [];
            foreach (int[] shot in shots.OrderByDescending(rows => way * picks.Sources[rows[0]].X))
            {
                Point source = picks.Sources[shot[0]];
                int[] rows = [.. shot
                    .Where(i => way * (picks.Receivers[i].X - source.X) > 0 && !double.IsNaN(picks.Time[i]))
                    .Where(i => IsOnGround(source) && IsOnGround(picks.Receivers[i]))
                    .OrderBy(i => way * picks.Receivers[i].X)];
                double[][] theirs = [.. Enumerable.Reverse(nearer)
                    .Where(other => way * (other.Source.X - source.X) > 0)
                    .Select(other => Array.ConvertAll(rows, i => other.At(picks.Receivers[i])))
                    .Where(times => times.Count(double.IsFinite) > LagTraces).Take(Witnesses)];
                slipped.AddRange(Walk(rows, theirs, latest.Time));
                nearer.Add(new(latest, rows, spacing));
            }
        }

        return slipped;
    }

    private List<int> Walk(int[] rows, double[][] theirs, double[] latest)
    {
        List<int> slipped = [], kept = [];
        List<double>[] lags = Array.ConvertAll(theirs, _ => new List<double>());
        double[] least = Array.ConvertAll(theirs, _ => double.NaN);
        int run = 0;
        foreach ((int k, int row) in rows.Index())
        {
            // One early pick of a witness must not pass for a slip of this shot.
            double bound = Robust.Median(theirs.Select((times, w) =>
                Math.Max(times[k], Robust.Median(times.Skip(k - 1).Take(LagTraces))) + least[w]));
            if (run >= LagTraces
                || (kept.Count > 0 && picks.Time[row] > Math.Max(bound, picks.Time[kept[^1]]) + (Slip * period)))
            {
                slipped.Add(row);
                (latest[row], run) = (Math.Min(bound, picks.Time[row]), run + 1);
                continue;
            }

            kept.Add(row);
            run = 0;
            foreach (int w in Enumerable.Range(0, theirs.Length).Where(w => double.IsFinite(theirs[w][k])))
            {
                // The first lags count at once if the side starts with them, and with a clear onset.
                lags[w].Add(picks.Time[row] - theirs[w][k]);
                bool isKnown = lags[w].Count >= LagTraces
                    || (lags[w].Count == kept.Count && strength[kept[0]] > SidePicker.Clear);
                double lag = isKnown ? Robust.Median(lags[w].TakeLast(LagTraces)) : double.NaN;
                least[w] = lags[w].Count > LagTraces ? Math.Min(least[w], lag) : lag;
            }
        }

        // Those that were slipping all along are all that is left of a side picked on the ground roll.
        return kept.Count < 2 * LagTraces && run > 2 * kept.Count && IsOffEnd(theirs) ? [.. rows] : slipped;
    }

    private static bool IsOffEnd(double[][] theirs) => theirs.Any(times => double.IsFinite(times[0]));
}
