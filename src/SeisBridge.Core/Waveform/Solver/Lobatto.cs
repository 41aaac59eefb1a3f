namespace SeisBridge.Waveform.Solver;

/// <summary>The five Gauss–Lobatto points of a spectral element of order 4, on −1 to 1.</summary>
internal static class Lobatto
{
    public const int Order = 4, Points = Order + 1, ElementPoints = Points * Points;

    public static readonly double[] Places = [-1, -Math.Sqrt(3.0 / 7), 0, Math.Sqrt(3.0 / 7), 1];

    public static readonly double[] Weights = [1 / 10.0, 49 / 90.0, 32 / 45.0, 49 / 90.0, 1 / 10.0];

    /// <summary>As (point, polynomial): the slope of each Lagrange polynomial at each point.</summary>
    public static readonly double[] Slopes =
        [.. Enumerable.Range(0, ElementPoints).Select(at => Slope(at / Points, at % Points))];

    /// <summary>The polynomial that is 1 at one point and 0 at the others.</summary>
    public static double Lagrange(int point, double place)
    {
        double value = 1;
        for (int other = 0; other < Points; other++)
        {
            value *= other == point ? 1 : (place - Places[other]) / (Places[point] - Places[other]);
        }

        return value;
    }

    private static double Slope(int point, int polynomial) => point == polynomial
        ? Others(point).Sum(other => 1 / (Places[point] - Places[other]))
        : Product(point) / (Product(polynomial) * (Places[point] - Places[polynomial]));

    private static double Product(int point) =>
        Others(point).Aggregate(1.0, (product, other) => product * (Places[point] - Places[other]));

    private static IEnumerable<int> Others(int point) => Enumerable.Range(0, Points).Where(other => other != point);
}
