namespace SeisBridge.Numerics;

/// <summary>J₀ and J₁ to 10⁻⁹, for tables of millions of values; Math.NET's go through complex arithmetic.</summary>
internal static class Bessel
{
    /// <summary>Here the power series has lost as many digits as the asymptotic one still lacks.</summary>
    private const double SeriesLimit = 12;

    private const double Negligible = 2e-10;

    /// <param name="order">0 or 1.</param>
    /// <param name="x">Not negative.</param>
    public static double J(int order, double x) => x < SeriesLimit ? Series(order, x) : Asymptotic(order, x);

    private static double Series(int order, double x)
    {
        double term = order == 0 ? 1 : x / 2, sum = term, factor = -x * x / 4;
        for (int m = 1; m < 3 || Math.Abs(term) > Negligible; m++)
        {
            term *= factor / (m * (m + order));
            sum += term;
        }

        return sum;
    }

    private static double Asymptotic(int order, double x)
    {
        double inverse = 0.125 / x, shift = 4 * order, term = 1, even = 1, odd = 0;
        for (int m = 1; Math.Abs(term) > Negligible; m += 2)
        {
            term *= (shift - (((2 * m) - 1) * ((2 * m) - 1))) * inverse / m;
            odd += term;
            term *= -(shift - (((2 * m) + 1) * ((2 * m) + 1))) * inverse / (m + 1);
            even += term;
        }

        (double sine, double cosine) = Math.SinCos(x - ((0.25 + (0.5 * order)) * Math.PI));
        return Math.Sqrt(2 / (Math.PI * x)) * ((even * cosine) - (odd * sine));
    }
}
