using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>What the other shots say that each pick should be.</summary>
internal static class PickGuide
{
    /// <summary>Three on each side: a median then passes over two bad ones.</summary>
    private const int NearShots = 6;

    /// <summary>
    /// On each side: the receivers that give one shot's lead over another, and those that show a slip.
    /// </summary>
    private const int NearTraces = 8, SlipTraces = 3;

    /// <summary>A run that is later than its reverse times by this much throughout is more than scatter.</summary>
    private const double SlipPeriods = 0.1;

    /// <summary>Within this many spacings of a source, the first arrival is seldom refracted yet.</summary>
    private const double DirectSpacings = 4;

    /// <summary>
    /// The median of the reciprocal time and of nearby shots' times at the same receiver. Refracted arrivals of nearby
    /// shots run parallel, so each of those is moved by its usual lead over this shot on the receivers around.
    /// </summary>
    public static double[] Expected(Gathers gathers, double[] time, double period, Work work)
    {
        Picks picks = gathers.Positions with { Time = time };
        int[][] shots = gathers.Shots();
        double spacing = picks.Spacing();
        TimeCurve[] curves = Array.ConvertAll(shots, rows => new TimeCurve(picks, rows, spacing));
        double[] reverse = Reciprocity.Check(picks, gathers.Shot).Reverse, expected = new double[time.Length];
        work.For(shots.Length, shot =>
        {
            int[] rows = [.. shots[shot].OrderBy(i => picks.Receivers[i].X)];
            double[][] votes = [.. curves.Where((_, k) => k != shot)
                .OrderBy(other => other.Source.DistanceTo(curves[shot].Source)).Take(NearShots)
                .Select(other => Votes(picks, rows, other, spacing))];
            for (int k = 0; k < rows.Length; k++)
            {
                int row = rows[k];
                double[] all = [.. votes.Select(vote => vote[k]).Append(reverse[row]).Where(double.IsFinite)];
                expected[row] = all.Length > 0 ? Robust.Median(all.Append(time[row])) : double.NaN;

                // A run that slipped by half a cycle is parallel to the rest, and shows only against the reverse times.
                double[] lags = [.. Around(k, SlipTraces, rows.Length)
                    .Select(j => time[rows[j]] - reverse[rows[j]]).Where(double.IsFinite)];
                if (lags.Length > 1 && lags.Min() > SlipPeriods * period)
                {
                    expected[row] = time[row] - Robust.Median(lags);
                }
            }
        });
        return expected;
    }

    private static double[] Votes(Picks picks, int[] rows, TimeCurve other, double spacing)
    {
        Point source = picks.Sources[rows[0]];
        double nearest = Math.Max(source.DistanceTo(other.Source), DirectSpacings * spacing);
        Point[] places = Array.ConvertAll(rows, i => picks.Receivers[i]);
        double[] theirs = Array.ConvertAll(places, place =>
            Math.Min(source.DistanceTo(place), other.Source.DistanceTo(place)) > nearest
                ? other.At(place)
                : double.NaN);
        return [.. theirs.Select((time, k) => time + Robust.Median(Around(k, NearTraces, rows.Length)
            .Where(j => j != k && (places[j].X > source.X) == (places[k].X > source.X))
            .Select(j => picks.Time[rows[j]] - theirs[j])))];
    }

    private static IEnumerable<int> Around(int k, int reach, int count) =>
        Enumerable.Range(k - reach, (2 * reach) + 1).Where(j => j >= 0 && j < count);
}
