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
        for (int trace = 1; trace < evidence.Length; trace++)
        {
            float[] spread = [.. totals[trace - 1]], total = totals[trace] = new float[count];
            for (int k = 1; k < count; k++)
            {
                spread[k] = Math.Max(spread[k], spread[k - 1] - cost);
            }

            for (int k = count - 2; k >= 0; k--)
            {
                spread[k] = Math.Max(spread[k], spread[k + 1] - cost);
            }

            (int least, int most) = moveout[trace - 1];
            for (int k = 0; k < count; k++)
            {
                int from = Math.Clamp(k - most, 0, count - 1), to = Math.Clamp(k - least, 0, count - 1);
                total[k] = evidence[trace][k] + System.Numerics.Tensors.TensorPrimitives.Max<float>(
                    spread.AsSpan(from, to - from + 1));
            }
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
}
