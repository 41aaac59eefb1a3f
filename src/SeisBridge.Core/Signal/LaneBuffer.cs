using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<float>;

namespace SeisBridge.Signal;

/// <summary>Several series side by side, one in each SIMD lane, aligned to cache lines.</summary>
internal sealed unsafe class LaneBuffer(int length)
{
    private const int LineBytes = 64;

    private readonly float[] pinned = GC.AllocateArray<float>(checked((length * Lanes.Count) + (LineBytes / sizeof(float))), pinned: true);

    public static int Width => Lanes.Count;

    public Lanes* Start => (Lanes*)(((nint)Unsafe.AsPointer(ref pinned[0]) + LineBytes - 1) & -LineBytes);

    public Span<Lanes> Span => new(Start, length);

    /// <summary>Fills one lane with the series times a scale.</summary>
    public void Put(int lane, ReadOnlySpan<float> series, float scale)
    {
        float* at = (float*)Start + lane;
        foreach (float value in series[..length])
        {
            *at = value * scale;
            at += Lanes.Count;
        }
    }

    /// <summary>Copies out one lane times a scale.</summary>
    public void Take(int lane, Span<float> series, float scale)
    {
        float* at = (float*)Start + lane;
        foreach (ref float value in series[..length])
        {
            value = *at * scale;
            at += Lanes.Count;
        }
    }

    /// <summary>The power of two just under a trace's peak, by which it can be divided exactly; 0 for a dead trace.</summary>
    public static float SizeOf(ReadOnlySpan<float> trace)
    {
        float peak = Math.Abs(System.Numerics.Tensors.TensorPrimitives.MaxMagnitude(trace));
        InputException.Require(float.IsFinite(peak), "The traces hold NaN or infinite samples. Set them to zero first.");
        return peak == 0 ? 0 : MathF.ScaleB(1, Math.Clamp(MathF.ILogB(peak), -126, 126));
    }
}
