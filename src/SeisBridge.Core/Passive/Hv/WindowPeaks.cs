using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;

namespace SeisBridge.Passive.Hv;

/// <summary>How a peak of the mean curve looks in the single windows.</summary>
/// <param name="Mean">The geometric mean of its frequency.</param>
/// <param name="Scatter">The standard deviation of the logarithm of that.</param>
/// <param name="Swing">The standard deviation of the level of ln H/V across the peak; 0 if it is not known.</param>
internal sealed record WindowPeaks(double Mean, double Scatter, double Swing = 0)
{
    public static WindowPeaks Of(WindowRatios[] windows, MeanCurve curve, int point)
    {
        (int first, int last) = curve.Ends(point, 1 / Peak.Reach, Peak.Reach);
        Range near = first..(last + 1);
        double[] levels = Array.ConvertAll(windows, w => TensorPrimitives.Sum(w.Ratio[near]) / (last + 1.0 - first));
        double[] logarithms = Array.ConvertAll(
            windows, w => Math.Log(curve.Summit(first + TensorPrimitives.IndexOfMax(w.Ratio[near]), i => w.Ratio[i])));

        // No peak is placed more finely than the curve is sampled.
        double step = Math.Log(curve.Frequency[1] / curve.Frequency[0]);
        (double mean, double scatter) = ArrayStatistics.MeanStandardDeviation(logarithms);
        return new WindowPeaks(Math.Exp(mean), Math.Max(scatter, step / 2), ArrayStatistics.StandardDeviation(levels));
    }
}
