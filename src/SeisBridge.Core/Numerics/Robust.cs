namespace SeisBridge.Numerics;

/// <summary>Order statistics that pass over NaN, and give NaN when nothing is left.</summary>
internal static class Robust
{
    private const double NormalDeviationsPerMad = 1.4826;
    private const int FewToSort = 12, MostRounds = 40;

    public static double Median(IEnumerable<double> values) => Quantile(values, 0.5);

    public static double Quantile(IEnumerable<double> values, double share)
    {
        Span<double> known = values.ToArray();
        int count = 0;
        foreach (double value in known)
        {
            known[count] = value;
            count += double.IsNaN(value) ? 0 : 1;
        }

        known = known[..count];
        SortAround(known, (int)(share * (count - 1)));
        return SortedQuantile(known, share);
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

    /// <summary>Puts the values of one rank and the next where a full sort would (Hoare's selection).</summary>
    private static void SortAround(Span<double> values, int rank)
    {
        (int low, int high) = (0, values.Length - 1);

        // The limit on rounds leaves an order that defeats the pivot to the sort.
        for (int round = 0; high - low > FewToSort && round < MostRounds; round++)
        {
            (double a, double b, double c) = (values[low], values[low + ((high - low) / 2)], values[high]);
            double pivot = Math.Max(Math.Min(a, b), Math.Min(Math.Max(a, b), c));
            (int i, int j) = (low, high);
            while (i <= j)
            {
                while (values[i] < pivot)
                {
                    i++;
                }

                while (values[j] > pivot)
                {
                    j--;
                }

                if (i <= j)
                {
                    (values[i], values[j]) = (values[j], values[i]);
                    (i, j) = (i + 1, j - 1);
                }
            }

            (low, high) = (rank > j ? j + 1 : low, rank + 1 < i ? i - 1 : high);
        }

        values[low..(high + 1)].Sort();
    }
}
