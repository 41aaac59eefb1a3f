using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>The delay of first arrivals between two surveys by cross-correlation, which is far finer than two picks.</summary>
public static class OnsetDelays
{
    private const double LeastCorrelation = 0.7;
    private const int Neighbours = 3;
    private const int QuartersAfter = 3;
    private const double ClearShare = 0.1;
    private const double MostNearTraces = 0.25;

    /// <summary>Rows of the two surveys correspond, by shot and then along the line. NaN where the baseline has no pick, or the waveforms are unlike.</summary>
    /// <param name="onset">The baseline's picks, in samples from the start of its traces.</param>
    /// <param name="unchanged">Where each would be in the monitor if nothing had changed, in samples.</param>
    /// <param name="picked">Roughly where the monitor's own picks put it, which is believed only where the waveforms bear it out.</param>
    /// <param name="groundRoll">When the surface wave reaches each baseline trace, in samples; NaN if that is unknown.</param>
    /// <returns>Exactly where, less the onset.</returns>
    public static double[] Measure(Array2D<float> baseline, Array2D<float> monitor, double[] onset, double[] unchanged, double[] picked, double[] groundRoll, Work work)
    {
        int quarter = QuarterPeriod(baseline, onset);
        var found = new ((double Lag, double Likeness) Near, (double Lag, double Likeness) Far)[onset.Length];
        work.For(onset.Length, row =>
        {
            // Later swings are less noisy, but the closer the ground roll follows, the more they depend on Vs.
            double clear = ClearShare * (groundRoll[row] - onset[row]) / quarter;
            int length = (int)(quarter * (2 + (double.IsNaN(clear) ? QuartersAfter : Math.Clamp(clear, QuartersAfter / 2.0, QuartersAfter))));
            (double, double) From(double guess) => Lag(baseline.Row(row), monitor.Row(row), onset[row], guess, quarter, length);
            found[row] = (From(unchanged[row]), From(picked[row]));
        });

        // Near the shot the window holds ground roll, which follows Vs. A limit keeps a wrong velocity from taking much.
        double nearby = Robust.Quantile(groundRoll, MostNearTraces);
        bool IsMixed(int row) => groundRoll[row] < Math.Min(nearby, onset[row] + (QuartersAfter * quarter));
        return
        [
            .. found.Select((both, row) =>
            {
                double gain = Robust.Median(found[Math.Max(0, row - Neighbours)..Math.Min(found.Length, row + Neighbours + 1)].Select(other => other.Far.Likeness - other.Near.Likeness));
                (double lag, double likeness) = gain >= 0 && both.Far.Likeness > both.Near.Likeness ? both.Far : both.Near;
                return likeness < LeastCorrelation || IsMixed(row) ? double.NaN : lag;
            }),
        ];
    }

    /// <summary>The median time from an onset to the first zero of the autocorrelation of what follows it.</summary>
    private static int QuarterPeriod(Array2D<float> traces, double[] onset)
    {
        List<double> zeros = [];
        int length = Math.Max(16, (int)(Robust.Quantile(onset, 0.9) - Robust.Quantile(onset, 0)) / 2);
        for (int row = 0; row < onset.Length; row++)
        {
            if (onset[row] >= 0 && onset[row] + length <= traces.Columns)
            {
                float[] window = traces.Row(row).Slice((int)onset[row], length).ToArray();
                TensorPrimitives.Subtract(window, window.Average(), window);
                zeros.Add(Enumerable.Range(1, length - 1).FirstOrDefault(lag => TensorPrimitives.Dot(window.AsSpan(lag), window.AsSpan(0, length - lag)) <= 0, length));
            }
        }

        return zeros.Count > 0 ? Math.Max(2, (int)Robust.Median(zeros)) : 2;
    }

    private static (double Lag, double Likeness) Lag(ReadOnlySpan<float> before, ReadOnlySpan<float> after, double onset, double guess, int quarter, int length)
    {
        if (!(onset > -quarter && onset < before.Length && Math.Abs(guess) < 2.0 * after.Length))
        {
            return (double.NaN, 0);
        }

        int first = (int)onset - (2 * quarter);
        double[] taper = new FftSharp.Windows.Tukey(0.5).Create(length);
        double[] pattern = Cut(before, first, taper);
        int lowest = (int)Math.Round(guess - onset) - (2 * quarter);
        double[] likeness = new double[(4 * quarter) + 1];
        for (int k = 0; k < likeness.Length; k++)
        {
            likeness[k] = TensorPrimitives.CosineSimilarity<double>(pattern, Cut(after, first + lowest + k, taper)) is var value and not double.NaN ? value : 0;
        }

        int best = TensorPrimitives.IndexOfMax<double>(likeness);
        if (best == 0 || best == likeness.Length - 1)
        {
            return (double.NaN, 0);
        }

        return (lowest + best + Parabola.PeakShift(likeness[best - 1], likeness[best], likeness[best + 1]), likeness[best]);
    }

    private static double[] Cut(ReadOnlySpan<float> trace, int first, double[] taper)
    {
        double[] window = new double[taper.Length];
        for (int i = 0; i < window.Length; i++)
        {
            window[i] = trace[Math.Clamp(first + i, 0, trace.Length - 1)];
        }

        TensorPrimitives.Subtract(window, TensorPrimitives.Dot<double>(window, taper) / taper.Sum(), window);
        TensorPrimitives.Multiply<double>(window, taper, window);
        return window;
    }
}
