using SeisBridge.Numerics;

namespace SeisBridge.Quality;

/// <summary>
/// Picks of one mode in any order: Hz, and m/s with a standard deviation. NaN means no pick, or none stated.
/// </summary>
internal sealed record CurvePoints(double[] Frequency, double[] Velocity, double[] Uncertainty);

/// <summary>Whether two curves of one mode agree at the frequencies that both have.</summary>
internal static class CurveOverlap
{
    /// <summary>
    /// They disagree beyond this many of their joint deviations, and always beyond this much ln velocity.
    /// </summary>
    private const double MostDeviations = 2, LeastGap = 0.06, MostGap = 0.2;

    private const double UsualDeviation = 0.03;

    /// <summary>Picks this near in ln frequency are of the same wave.</summary>
    private const double Near = 0.12;

    /// <summary>So many picks in a row must be at odds.</summary>
    private const int Run = 3;

    /// <param name="names">Such as "Arrays 2 and 1", in the order of the curves.</param>
    public static void Judge(CurvePoints first, CurvePoints second, string names, Doubts doubts)
    {
        (double X, double Y, double Deviation)[] own = Logs(first), other = Logs(second);
        double[] x = Array.ConvertAll(other, pick => pick.X), y = Array.ConvertAll(other, pick => pick.Y);
        (double X, double Gap, bool IsAtOdds)[] shared = [.. own
            .Where(pick => x.Length > 0 && pick.X >= x[0] && pick.X <= x[^1]
                && Math.Abs(x[Axis.Nearest(x, pick.X)] - pick.X) < Near)
            .Select(pick =>
            {
                double gap = pick.Y - Axis.Interpolate(x, y, pick.X);
                double deviation = double.Hypot(pick.Deviation, other[Axis.Nearest(x, pick.X)].Deviation);
                return (pick.X, gap, Math.Abs(gap) > Math.Clamp(MostDeviations * deviation, LeastGap, MostGap));
            })];
        int run = Math.Min(Run, Math.Max(2, shared.Length));
        if (Enumerable.Range(0, Math.Max(0, shared.Length + 1 - run))
            .Any(i => shared[i..(i + run)].All(each => each.IsAtOdds)))
        {
            shared = Array.FindAll(shared, each => each.IsAtOdds);
            double gap = Robust.Median(shared.Select(each => each.Gap));
            doubts.Add(
                Verdict.Doubtful,
                $"{names} disagree from {Math.Exp(shared[0].X):G3} to {Math.Exp(shared[^1].X):G3} Hz, where the first "
                + $"is {Math.Abs(Math.Exp(gap) - 1):0%} {(gap > 0 ? "faster" : "slower")}. "
                + "One may follow another mode, or lie on other ground.");
        }
    }

    private static (double X, double Y, double Deviation)[] Logs(CurvePoints curve) => [.. curve.Frequency
        .Select((hertz, i) => (X: Math.Log(hertz), Y: Math.Log(curve.Velocity[i]),
            double.IsNaN(curve.Uncertainty[i]) ? UsualDeviation : curve.Uncertainty[i] / curve.Velocity[i]))
        .Where(pick => double.IsFinite(pick.X + pick.Y)).DistinctBy(pick => pick.X).OrderBy(pick => pick.X)];
}
