using MathNet.Numerics;
using MathNet.Numerics.Statistics;
using SeisBridge.Numerics;

namespace SeisBridge.Attributes;

/// <summary>A straight line from an attribute to what boreholes measured, and how far to trust it.</summary>
/// <param name="Slope">Of the measurement against the attribute.</param>
/// <param name="Intercept">The measurement at an attribute of zero.</param>
/// <param name="LeftOut">Each borehole as the others predict it.</param>
/// <param name="LeaveOneOutError">The root mean square error of those predictions.</param>
/// <param name="BaselineError">The same, predicting each borehole by the mean of the others.</param>
/// <param name="RankCorrelation">Spearman's.</param>
/// <param name="Chance">The share of shuffles that rank at least as well, in the same direction.</param>
public sealed record CalibrationResult(
    double Slope, double Intercept, double[] LeftOut, double LeaveOneOutError, double BaselineError, double RankCorrelation, double Chance);

public static class BoreholeCalibration
{
    private const int MostForEveryOrder = 8;
    private const int Shuffles = 20_000;

    public static CalibrationResult Fit(double[] attribute, double[] measured, Work work)
    {
        int count = attribute.Length;
        InputException.RequireLength(measured.Length, count, "measured");
        InputException.RequireWithin(count, 3, 10_000, "The number of boreholes that have a value on the map");
        InputException.Require(attribute.Distinct().Count() > 1, "The map has the same value at every borehole, so no line can be fitted.");
        InputException.Require(measured.Distinct().Count() > 1, "Every borehole has the same measurement, so no line can be fitted.");
        (double intercept, double slope) = MathNet.Numerics.Fit.Line(attribute, measured);
        double[] leftOut = new double[count], byMean = new double[count];
        work.For(count, i =>
        {
            double[] x = [.. attribute[..i], .. attribute[(i + 1)..]], y = [.. measured[..i], .. measured[(i + 1)..]];
            byMean[i] = y.Average();
            leftOut[i] = x.Min() < x.Max() ? MathNet.Numerics.Fit.LineFunc(x, y)(attribute[i]) : byMean[i];
        });

        double Error(double[] predicted) => Math.Sqrt(Distance.MSE(predicted, measured));
        double correlation = Correlation.Spearman(attribute, measured);
        return new CalibrationResult(
            slope, intercept, leftOut, Error(leftOut), Error(byMean), correlation, Chance(attribute.Ranks(), measured.Ranks(), correlation < 0 ? -1 : 1, work));
    }

    private static double Chance(double[] first, double[] second, int direction, Work work)
    {
        double Agreement(double[] order) => direction * System.Numerics.Tensors.TensorPrimitives.Dot<double>(first, order);
        var random = new SeededRandom(0);
        IEnumerable<double[]> orders = second.Length <= MostForEveryOrder
            ? EveryOrder(second)
            : Enumerable.Range(1, Shuffles).Select(_ => second.SelectPermutation(random).ToArray()).Append(second);
        double observed = Agreement(second);
        return orders.Average(order =>
        {
            work.ThrowIfCancelled();
            return Agreement(order) >= observed ? 1.0 : 0;
        });
    }

    private static IEnumerable<double[]> EveryOrder(double[] values) => values.Length == 1
        ? [values]
        : values.SelectMany((head, i) => EveryOrder([.. values[..i], .. values[(i + 1)..]]).Select(tail => (double[])[head, .. tail]));
}
