using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>What the other shots say that each pick should be.</summary>
internal static class PickGuide
{
    private const int NearShots = 6;
    private const int NearTraces = 8;
    private const double SlipPeriods = 0.1;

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
            Point source = curves[shot].Source;
            double[][] votes =
            [
                .. curves.Where((_, k) => k != shot).OrderBy(other => other.Source.DistanceTo(source)).Take(NearShots).Select(other =>
                {
                    double[] theirs = Array.ConvertAll(rows, i => RunsParallel(source, other.Source, picks.Receivers[i], spacing) ? other.At(picks.Receivers[i]) : double.NaN);
                    return rows.Select((i, k) => theirs[k] + Robust.Median(
                        Enumerable.Range(k - NearTraces, (2 * NearTraces) + 1)
                            .Where(j => j >= 0 && j < rows.Length && j != k && (picks.Receivers[rows[j]].X > source.X) == (picks.Receivers[i].X > source.X))
                            .Select(j => time[rows[j]] - theirs[j]))).ToArray();
                }),
            ];
            for (int k = 0; k < rows.Length; k++)
            {
                double[] all = [.. votes.Select(vote => vote[k]).Append(reverse[rows[k]]).Where(vote => !double.IsNaN(vote))];
                expected[rows[k]] = all.Length > 0 ? Robust.Median(all.Append(time[rows[k]])) : double.NaN;

                // A run of picks that slipped by half a cycle is parallel to the rest, and shows only against the reverse times.
                double[] lags = [.. rows.Skip(k - 3).Take(Math.Min(7, k + 4)).Select(i => time[i] - reverse[i]).Where(lag => !double.IsNaN(lag))];
                if (lags.Length > 1 && lags.Min() > SlipPeriods * period)
                {
                    expected[rows[k]] = time[rows[k]] - Robust.Median(lags);
                }
            }
        });
        return expected;
    }

    private static bool RunsParallel(Point source, Point other, Point receiver, double spacing) =>
        Math.Min(source.DistanceTo(receiver), other.DistanceTo(receiver)) > Math.Max(source.DistanceTo(other), 4 * spacing);
}
