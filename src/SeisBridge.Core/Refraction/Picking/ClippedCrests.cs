using System.Numerics.Tensors;

namespace SeisBridge.Refraction.Picking;

/// <summary>
/// Onsets are judged against a trace's peak, so on a clipped trace noise passes for an arrival. This gives the flat
/// crests about their height back.
/// </summary>
internal static class ClippedCrests
{
    /// <summary>A smooth crest may give two equal samples, but not this many at the trace's very limit.</summary>
    private const int FewestFlat = 3;

    public static bool AreIn(ReadOnlySpan<float> trace)
    {
        (float low, float high) = (TensorPrimitives.Min(trace), TensorPrimitives.Max(trace));
        return high > 0 && low < 0 && Math.Max(trace.Count(low), trace.Count(high)) >= FewestFlat;
    }

    /// <summary>Each flat run becomes the parabola that leaves its ends at their mean slope.</summary>
    public static void Restore(Span<float> trace)
    {
        (float low, float high) = (TensorPrimitives.Min(trace), TensorPrimitives.Max(trace));
        float[] given = trace.ToArray();
        for (int first = 0, end = 1; first < given.Length; first = end++)
        {
            float limit = given[first];
            if (limit != low && limit != high)
            {
                continue;
            }

            while (end < given.Length && given[end] == limit)
            {
                end++;
            }

            // The step onto the limit is cut short by it, so the one before may be the truer slope.
            float At(int i) => given[Math.Clamp(i, 0, given.Length - 1)];
            float Slope(int edge, int away) =>
                Math.Max(Math.Abs(limit - At(edge)), Math.Abs(At(edge) - At(edge + away)));
            float slope = Math.Sign(limit) * (Slope(first - 1, -1) + Slope(end, 1)) / 2;
            for (int i = first; i < end; i++)
            {
                trace[i] += slope * (i - first + 0.5f) * (end - i - 0.5f) / (end - first);
            }
        }
    }
}
