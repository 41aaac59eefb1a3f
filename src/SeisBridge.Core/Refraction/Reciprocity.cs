using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>For each shot and each pick, how the time from A to B compares with that from B to A.</summary>
/// <param name="Shift">How late each shot's times are, in s; NaN without reciprocal pairs.</param>
/// <param name="Scatter">Of each shot's differences, once the shifts are taken out.</param>
/// <param name="Reverse">For each pick, the time the other way, on the clock of the pick's own shot.</param>
/// <param name="Difference">For each pick, its time less the time the other way, as recorded.</param>
public sealed record ReciprocityResult(double[] Shift, double[] Scatter, int[] Pairs, bool[] Mistimed, double[] Reverse, double[] Difference, double Tolerance);

/// <summary>
/// A wave takes as long one way as the other, so a shot whose times all differ from their reverses was mistimed.
/// So was a blow whose times differ from those of its repeats.
/// </summary>
public static class Reciprocity
{
    /// <summary>In s: sound triggers and picks differ by less.</summary>
    private const double LeastTolerance = 0.002;

    /// <summary>
    /// Times the scatter of all pairs, and of the shot's own: a late trigger moves all its picks alike.
    /// </summary>
    private const double ShiftOverScatter = 4, ShiftOverOwnScatter = 1.5;

    /// <summary>One pair cannot say which of its shots is wrong.</summary>
    private const int FewestPairs = 2;

    private const int PolishPasses = 10;

    /// <param name="shot">For each pick, from 0.</param>
    /// <param name="tolerance">The largest shift that passes; null for four times the scatter, and at least 2 ms.</param>
    public static ReciprocityResult Check(Picks picks, int[] shot, double? tolerance = null)
    {
        InputException.RequireLength(shot.Length, picks.Count, "shot");
        InputException.Require(shot.All(label => label >= 0 && label < shot.Length), "Shots must be numbered from 0.");
        InputException.RequirePositive(tolerance ?? 1, "tolerance");
        double spacing = picks.Spacing();
        ILookup<int, int> rows = Enumerable.Range(0, picks.Count).ToLookup(i => shot[i]);
        TimeCurve[] curves = [.. Enumerable.Range(0, shot.Max() + 1).Select(k => new TimeCurve(picks, rows[k], spacing))];
        double Lateness(TimeCurve curve, TimeCurve other) => curve.Source.DistanceTo(other.Source) switch
        {
            _ when curve == other => double.NaN,
            var apart when apart > spacing => curve.At(other.Source) - other.At(curve.Source),
            var apart when apart <= TimeCurve.SameBlow * spacing => curve.LagBehind(other),
            _ => double.NaN,
        };
        (int Other, double Difference)[][] pairs = Array.ConvertAll(curves, curve => curves
            .Select((other, k) => (Other: k, Difference: Lateness(curve, other)))
            .Where(pair => !double.IsNaN(pair.Difference)).ToArray());

        double[] shift = Shifts(pairs);
        double[][] left = [.. pairs.Select((own, k) => Array.ConvertAll(own, pair => pair.Difference - shift[k] + shift[pair.Other]))];

        // Repeated blows agree far better than reverse shots do, and would make the limit too fine for those.
        double[] reversed = [.. left.SelectMany((own, k) =>
            own.Where((_, j) => curves[k].Source.DistanceTo(curves[pairs[k][j].Other].Source) > spacing))];
        double limit = tolerance
            ?? Math.Max(LeastTolerance, ShiftOverScatter * Robust.SpreadAboutZero(reversed.DefaultIfEmpty(0)));
        double[] reverse = new double[picks.Count], difference = new double[picks.Count];
        Dictionary<Point, int[]> shotsAt = picks.Receivers.Distinct().ToDictionary(
            place => place, place => Enumerable.Range(0, curves.Length).Where(k => curves[k].Source.DistanceTo(place) <= TimeCurve.SamePlace * spacing).ToArray());
        for (int i = 0; i < picks.Count; i++)
        {
            int[] others = [.. shotsAt[picks.Receivers[i]].Where(k => k != shot[i])];
            reverse[i] = Robust.Median(others.Select(k => curves[k].At(picks.Sources[i]) - shift[k] + shift[shot[i]]));
            difference[i] = picks.Time[i] - Robust.Median(others.Select(k => curves[k].At(picks.Sources[i])));
        }

        double[] scatter = Array.ConvertAll(left, Robust.SpreadAboutZero);
        bool[] mistimed = [.. shift.Select((value, k) => pairs[k].Length >= FewestPairs
            && Math.Abs(value) > Math.Max(limit, tolerance is null ? ShiftOverOwnScatter * scatter[k] : 0))];
        return new(shift, scatter, Array.ConvertAll(pairs, own => own.Length), mistimed, reverse, difference, limit);
    }

    /// <summary>Median polish, worst shot first, on the view that most shots are on time.</summary>
    private static double[] Shifts((int Other, double Difference)[][] pairs)
    {
        double[] shift = Array.ConvertAll(pairs, own => own.Length > 0 ? 0 : double.NaN);
        double Best(int k) => Robust.Median(pairs[k].Select(pair => pair.Difference + shift[pair.Other]));
        for (int pass = 0; pass < PolishPasses; pass++)
        {
            foreach (int k in Enumerable.Range(0, pairs.Length).OrderByDescending(k => Math.Abs(Best(k) - shift[k])).ToArray())
            {
                shift[k] = Best(k);
            }
        }

        double centre = Robust.Median(shift);
        return Array.ConvertAll(shift, value => value - centre);
    }
}
