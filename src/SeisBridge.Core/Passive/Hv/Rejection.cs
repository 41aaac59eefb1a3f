using System.Numerics;
using System.Runtime.InteropServices;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Hv;

/// <summary>How many windows were left out, by cause.</summary>
internal sealed record Dropped(int Gap = 0, int Clipping = 0, int Transient = 0, int Outlier = 0);

/// <summary>Which windows to leave out. No rule looks at a window's f0, which would narrow f0's own error.</summary>
internal static class Rejection
{
    private const int FewestClipped = 4;

    // Steady noise stays under 4, even of one low tone. Where all windows have bursts, only the worse ones go.
    private const double LeastBurst = 5, BurstOverQuiet = 2;

    // In robust standard deviations, as an RMS over the band. Steady noise gives 1.
    private const double FarthestCurve = 2;
    private const int FrequenciesCompared = 48, FewestToCompare = 8;

    public static (WindowRatios[] Kept, Dropped Dropped) Sift(WindowRatios[] all)
    {
        WindowRatios[] whole = [.. all.Where(window => !window.IsClipped)];
        double quiet = Robust.Quantile(whole.Select(window => window.Burst), 0.25);
        WindowRatios[] calm = [.. whole.Where(window => window.Burst <= Math.Max(LeastBurst, BurstOverQuiet * quiet))];
        WindowRatios[] kept = calm.Length < FewestToCompare ? calm : Typical(calm);
        return (kept, new Dropped(0, all.Length - whole.Length, whole.Length - calm.Length, calm.Length - kept.Length));
    }

    /// <summary>Whether samples pile up at an extreme. In coarse counts they thin out towards it instead.</summary>
    public static bool IsClipped(ReadOnlySpan<float> samples, float low, float high) =>
        PilesUp(samples, low) || PilesUp(samples, high);

    /// <summary>The RMS of the loudest second over that of the median one.</summary>
    public static double Burst(ReadOnlySpan<float> samples, double dt)
    {
        const int FewestBlocks = 4, FewestInBlock = StationRecords.FewestSamples / FewestBlocks;
        int size = (int)Math.Clamp(1 / dt, FewestInBlock, samples.Length / FewestBlocks);
        size -= size % FewestInBlock; // whole vectors on any processor
        double[] variances = new double[samples.Length / size];
        for (int i = 0; i < variances.Length; i++)
        {
            Vector<float> sum = default, squares = default;
            foreach (Vector<float> each in MemoryMarshal.Cast<float, Vector<float>>(samples.Slice(i * size, size)))
            {
                (sum, squares) = (sum + each, VectorMath.Fma(each, each, squares));
            }

            double mean = Vector.Sum(sum) / size;
            variances[i] = Math.Max(1e-14, (Vector.Sum(squares) / size) - (mean * mean));
        }

        Array.Sort(variances);
        return Math.Sqrt(variances[^1] / variances[variances.Length / 2]);
    }

    private static bool PilesUp(ReadOnlySpan<float> samples, float extreme)
    {
        int count = Count(samples, extreme);
        if (count < FewestClipped)
        {
            return false;
        }

        float next = float.PositiveInfinity;
        foreach (float sample in samples)
        {
            next = sample != extreme && Math.Abs(sample - extreme) < Math.Abs(next - extreme) ? sample : next;
        }

        return count > 2 * Count(samples, next);
    }

    private static int Count(ReadOnlySpan<float> samples, float value) =>
        MemoryMarshal.Cast<float, int>(samples).Count(BitConverter.SingleToInt32Bits(value));

    private static WindowRatios[] Typical(WindowRatios[] windows)
    {
        int frequencies = windows[0].Ratio.Length, compared = Math.Min(frequencies, FrequenciesCompared);
        double[] squares = new double[windows.Length], column = new double[windows.Length];
        for (int step = 0; step < compared; step++)
        {
            for (int w = 0; w < windows.Length; w++)
            {
                column[w] = windows[w].Ratio[step * frequencies / compared];
            }

            double centre = Robust.Median(column);
            double spread = Math.Max(1e-3, Robust.SpreadAboutZero(column.Select(value => value - centre)));
            for (int w = 0; w < windows.Length; w++)
            {
                squares[w] += (column[w] - centre) * (column[w] - centre) / (spread * spread * compared);
            }
        }

        // Few windows give a poor spread, which raises every distance alike.
        double limit = FarthestCurve * FarthestCurve * Math.Max(1, Robust.Median(squares));
        return [.. windows.Where((_, w) => squares[w] <= limit)];
    }
}
