using System.Numerics.Tensors;

namespace SeisBridge.Refraction.Picking;

/// <summary>The best path through the evidence of one side of a shot, by dynamic programming.</summary>
internal static class OnsetPath
{
    /// <param name="evidence">For each trace in order of offset, at each step.</param>
    /// <param name="moveout">From each trace to the next, the range of steps that costs nothing.</param>
    /// <param name="cost">Of each step outside that range.</param>
    public static int[] Best(float[][] evidence, (int Least, int Most)[] moveout, float cost)
    {
        int count = evidence[0].Length;
        float[][] totals = new float[evidence.Length][];
        totals[0] = evidence[0];
        float[] spread = new float[count], windows = new float[3 * count], spare = new float[3 * count];
        for (int trace = 1; trace < evidence.Length; trace++)
        {
            Spread(totals[trace - 1], cost, spread);
            (int least, int most) = moveout[trace - 1];
            (least, most) = (Math.Clamp(least, -count, count), Math.Clamp(most, -count, count));
            int length = count + most - least;
            for (int k = 0; k < length; k++)
            {
                windows[k] = spread[Math.Clamp(k - most, 0, count - 1)];
            }

            // Each pass up to doubles the stretch of which a value is the largest, until that is the range of steps.
            for (int covered = 1; length > count; (windows, spare) = (spare, windows))
            {
                int shift = Math.Min(covered, length - count);
                (covered, length) = (covered + shift, length - shift);
                TensorPrimitives.Max<float>(windows.AsSpan(0, length), windows.AsSpan(shift, length), spare);
            }

            TensorPrimitives.Add<float>(evidence[trace], windows.AsSpan(0, count), totals[trace] = new float[count]);
        }

        int[] path = new int[evidence.Length];
        path[^1] = Array.IndexOf(totals[^1], totals[^1].Max());
        for (int trace = evidence.Length - 2; trace >= 0; trace--)
        {
            (int least, int most) = moveout[trace];
            float best = float.NegativeInfinity;
            for (int k = 0; k < count; k++)
            {
                int move = path[trace + 1] - k;
                float total = totals[trace][k] - (cost * Math.Max(0, Math.Max(least - move, move - most)));
                (best, path[trace]) = total > best ? (total, k) : (best, path[trace]);
            }
        }

        return path;
    }

    /// <summary>The best total that each step can be reached with, at a cost for every step of the way.</summary>
    private static void Spread(float[] totals, float cost, float[] spread)
    {
        float best = float.NegativeInfinity;
        for (int k = 0; k < totals.Length; k++)
        {
            spread[k] = best = float.MaxNative(totals[k], best - cost);
        }

        for (int k = totals.Length - 2; k >= 0; k--)
        {
            spread[k] = best = float.MaxNative(spread[k], best - cost);
        }
    }
}
