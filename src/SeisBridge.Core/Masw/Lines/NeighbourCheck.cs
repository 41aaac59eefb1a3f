using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>Overlapping windows see nearly the same ground, so a pick that its neighbours do not share is dropped.</summary>
internal static class NeighbourCheck
{
    /// <summary>Fewer cannot outvote a station.</summary>
    private const int FewestNeighbours = 4;

    /// <summary>As a share of the velocity: what the ground changes by between overlapping windows.</summary>
    private const double LeastTolerance = 0.06;

    /// <summary>A frequency at which a smaller share of the neighbours has picks is at the edge of the noise.</summary>
    private const double LeastSupport = 0.25;

    /// <summary>The middle of the neighbours' picks, as quantiles from each end.</summary>
    private const double Middle = 0.35;

    /// <param name="curves">One line's, in order; null where a window has no shots. Their picks are changed in place.</param>
    /// <param name="reach">How many stations to each side share some of a window's receivers.</param>
    /// <returns>The share of each curve's picks that was kept.</returns>
    public static double[] Apply(Curve?[] curves, int reach)
    {
        int[] before = Array.ConvertAll(curves, Picks), outliers = new int[curves.Length];
        double[] velocity = new double[curves.Length];
        int frequencies = curves.FirstOrDefault(curve => curve is not null)?.Frequency.Length ?? 0;
        double[] scratch = new double[(2 * reach) + 1];
        for (int f = 0; f < frequencies; f++)
        {
            for (int i = 0; i < curves.Length; i++)
            {
                velocity[i] = curves[i]?.Modes[0].Velocity[f] ?? double.NaN;
            }

            for (int i = 0; i < curves.Length; i++)
            {
                if (!double.IsNaN(velocity[i]) && Judge(curves, velocity, i, reach, curves[i]!.Modes[0].Uncertainty[f], scratch) is var verdict and not Verdict.Shared)
                {
                    outliers[i] += verdict == Verdict.Different ? 1 : 0;
                    curves[i]!.Drop(f, Gap.NeighboursDisagree);
                }
            }
        }

        // A curve that is mostly refuted followed another mode, and so did the rest of it.
        for (int i = 0; i < curves.Length; i++)
        {
            bool isRefuted = outliers[i] > Picks(curves[i]) || Picks(curves[i]) < CurveBuilder.FewestPicks;
            for (int f = 0; f < frequencies && isRefuted && before[i] > 0; f++)
            {
                curves[i]!.Drop(f, Gap.NeighboursDisagree);
            }
        }

        return [.. curves.Select((curve, i) => Picks(curve) / Math.Max(1.0, before[i]))];
    }

    private static int Picks(Curve? curve) => curve?.Reason.Count(gap => gap == Gap.None) ?? 0;

    private static Verdict Judge(Curve?[] curves, double[] velocity, int station, int reach, double uncertainty, double[] scratch)
    {
        int neighbours = 0, known = 0, agreeing = 0;
        double tolerance = Math.Max(LeastTolerance * velocity[station], 2 * uncertainty);
        for (int i = Math.Max(0, station - reach); i <= Math.Min(curves.Length - 1, station + reach); i++)
        {
            neighbours += i != station && curves[i] is not null ? 1 : 0;
            if (i != station && !double.IsNaN(velocity[i]))
            {
                scratch[known++] = velocity[i];
                agreeing += Math.Abs(velocity[i] - velocity[station]) <= tolerance ? 1 : 0;
            }
        }

        if (neighbours < FewestNeighbours || 2 * agreeing > neighbours)
        {
            return Verdict.Shared;
        }

        // Across a real change of the ground the neighbours spread widely, and the pick still lies among them.
        Span<double> sorted = scratch.AsSpan(0, known);
        sorted.Sort();
        bool isAmongThem = velocity[station] > Robust.SortedQuantile(sorted, Middle) - tolerance
            && velocity[station] < Robust.SortedQuantile(sorted, 1 - Middle) + tolerance;
        return known < LeastSupport * neighbours ? Verdict.Alone : isAmongThem ? Verdict.Shared : Verdict.Different;
    }

    private enum Verdict
    {
        Shared,
        Alone,
        Different,
    }
}
