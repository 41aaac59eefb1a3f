namespace SeisBridge.Numerics;

/// <summary>Order statistics that pass over NaN, and give NaN when nothing is left.</summary>
internal static class Robust
{
    private const double NormalDeviationsPerMad = 1.4826;

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    public static double Quantile(IEnumerable<double> values, double share)
    {
        var known = new List<double>();
        foreach (double value in values)
        {
            if (!double.IsNaN(value))
            {
                known.Add(value);
            }
        }

        known.Sort();
        return SortedQuantile(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(known), share);
    }

    public static double SortedQuantile(ReadOnlySpan<double> sorted, double share)
    {
        if (sorted.IsEmpty)
        {
            return double.NaN;
        }

        double position = share * (sorted.Length - 1);
        int below = (int)position;
        return position == below ? sorted[below] : double.Lerp(sorted[below], sorted[below + 1], position - below);
    }

    /// <summary>The line with the median slope of all pairs (Theil and Sen); for a few dozen points.</summary>
    public static (double Slope, double Intercept) Line(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        var values = new List<double>();
        for (int i = 0; i < x.Length; i++)
        {
            for (int j = 0; j < i; j++)
            {
                values.Add(x[i] != x[j] ? (y[i] - y[j]) / (x[i] - x[j]) : double.NaN);
            }
        }

        double slope = Median(values);
        values.Clear();
        for (int i = 0; i < x.Length; i++)
        {
            values.Add(y[i] - (slope * x[i]));
        }

        return (slope, Median(values));
    }

    /// <summary>The standard deviation that the median absolute deviation implies.</summary>
    public static double Spread(IReadOnlyCollection<double> values)
    {
        double centre = Median(values);
        return SpreadAboutZero(values.Select(value => value - centre));
    }

    /// <summary>The same for residuals, whose centre is known.</summary>
    public static double SpreadAboutZero(IEnumerable<double> values) => NormalDeviationsPerMad * Median(values.Select(Math.Abs));
}
