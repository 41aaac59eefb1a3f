using SeisBridge.Numerics;

namespace SeisBridge.WavelengthDepth;

/// <summary>
/// Fits the log slowness of a stack of cells to the vertical times at their bottoms, by reweighted Gauss–Newton.
/// Each step is solved for the change of those times, in which the equations have five diagonals.
/// </summary>
internal sealed class BlockySlowness
{
    private const int MostIterations = 30;
    private const double Rounding = 0.01, LongestStep = 0.5, BoundWeight = 1e5;

    /// <summary>The weights hold for this many times, so that the depth step does not change the result.</summary>
    private const double NominalTimes = 50;

    private readonly double[] thickness;
    private readonly double[] observed;
    private readonly double[] cellTime;
    private readonly double[] gradient;
    private readonly BandedCholesky normal;
    private readonly double timeWeight;
    private readonly double variationWeight;

    /// <param name="bottoms">Of the cells, in m.</param>
    /// <param name="average">Time-average velocity down to each; NaN where it is unknown.</param>
    /// <param name="deviation">The relative error of the times.</param>
    /// <param name="variation">The weight of total variation.</param>
    public BlockySlowness(double[] bottoms, ReadOnlySpan<double> average, double deviation, double variation)
    {
        int count = bottoms.Length;
        (thickness, observed, cellTime, gradient, normal) = (new double[count], new double[count], new double[count], new double[count], new BandedCholesky(count, 2));
        for (int i = 0; i < count; i++)
        {
            InputException.RequirePositive(double.IsNaN(average[i]) ? 1 : average[i], "A time-average velocity");
            (thickness[i], observed[i]) = (bottoms[i] - (i > 0 ? bottoms[i - 1] : 0), bottoms[i] / average[i]);
        }

        (timeWeight, variationWeight) = (NominalTimes / count / (deviation * deviation), Math.Max(variation, 1e-10));
    }

    /// <summary>Log slowness, whose excess over a base varies as little as the times allow, and stays within any bounds.</summary>
    public double[] Run(double[] baseline, (double Low, double High)[]? bounds)
    {
        int last = Array.FindLastIndex(observed, double.IsFinite);
        double[] excess = [.. Enumerable.Repeat(Math.Log(observed[last] / Enumerable.Range(0, last + 1).Sum(i => thickness[i] * Math.Exp(baseline[i]))), observed.Length)];
        double negligible = Math.Clamp(2e-3 * variationWeight, 1e-12, 5e-3);
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            Linearise(baseline, excess, bounds, Math.Max(Rounding, Math.Pow(0.4, iteration)));
            if (!normal.TryFactor())
            {
                break;
            }

            normal.Solve(gradient);
            double largest = 0;
            for (int i = 0; i < excess.Length; i++)
            {
                double step = Math.Clamp((gradient[i] - (i > 0 ? gradient[i - 1] : 0)) / cellTime[i], -LongestStep, LongestStep);
                (excess[i], largest) = (excess[i] + step, Math.Max(largest, Math.Abs(step)));
            }

            if (largest < negligible && iteration > 5)
            {
                break;
            }
        }

        return [.. excess.Select((value, i) => baseline[i] + (bounds is null ? value : Math.Clamp(value, bounds[i].Low, bounds[i].High)))];
    }

    private void Linearise(double[] baseline, double[] excess, (double Low, double High)[]? bounds, double rounding)
    {
        normal.Clear();
        Array.Clear(gradient);
        double time = 0;
        for (int i = 0; i < excess.Length; i++)
        {
            time += cellTime[i] = thickness[i] * Math.Exp(baseline[i] + excess[i]);
            if (double.IsFinite(observed[i]))
            {
                AddRow(i, 0, 0, 1 / time, Math.Log(observed[i] / time), timeWeight);
            }

            double own = 1 / cellTime[i];
            if (i > 0)
            {
                double jump = excess[i] - excess[i - 1], above = 1 / cellTime[i - 1];
                AddRow(i, above, -above - own, own, -jump, variationWeight / (2 * Math.Sqrt((jump * jump) + (rounding * rounding))));
            }

            if (bounds is not null && Math.Clamp(excess[i], bounds[i].Low, bounds[i].High) - excess[i] is not 0 and var shortfall)
            {
                AddRow(i, 0, -own, own, shortfall, BoundWeight);
            }
        }
    }

    /// <summary>An equation on the times at the bottoms of cells last − 2 to last. The time at the surface is fixed.</summary>
    private void AddRow(int last, double a, double b, double c, double target, double weight)
    {
        ReadOnlySpan<double> row = [c, b, a];
        for (int j = 0; j < 3 && j <= last; j++)
        {
            gradient[last - j] += weight * row[j] * target;
            for (int k = j; k < 3 && k <= last; k++)
            {
                normal[last - j, last - k] += weight * row[j] * row[k];
            }
        }
    }
}
