using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;
using SeisBridge.Numerics;
using Lanes = System.Numerics.Vector<float>;
using Quad = System.Runtime.Intrinsics.Vector128<float>;

namespace SeisBridge.Signal;

/// <summary>Several series side by side, one in each SIMD lane, aligned to cache lines.</summary>
internal sealed unsafe class LaneBuffer(int length)
{
    private readonly float[] pinned = Aligned.Pinned<float>(checked(length * Lanes.Count));

    public static int Width => Lanes.Count;

    /// <summary>For series whose rows are in the order of the lanes.</summary>
    public static int[] InOrder { get; } = [.. Enumerable.Range(0, Lanes.Count)];

    public static float[] Ones { get; } = [.. Enumerable.Repeat(1f, Lanes.Count)];

    public Lanes* Start => (Lanes*)Aligned.Start(pinned);

    public Span<Lanes> Span => new(Start, length);

    /// <summary>Fills each lane with a row of the series times its scale. Lanes beyond the rows become zero.</summary>
    public void Put(Array2D<float> series, ReadOnlySpan<int> rows, ReadOnlySpan<float> scales)
    {
        if (rows.Length < Lanes.Count)
        {
            Span.Clear();
        }

        Exchange(series, rows, scales, toLanes: true);
    }

    /// <summary>Copies each lane, times its scale, into a row of the series.</summary>
    public void Take(Array2D<float> series, ReadOnlySpan<int> rows, ReadOnlySpan<float> scales) => Exchange(series, rows, scales, toLanes: false);

    /// <summary>The power of two just under a trace's peak, by which it can be divided exactly; 0 for a dead trace.</summary>
    public static float SizeOf(ReadOnlySpan<float> trace)
    {
        float peak = Math.Abs(System.Numerics.Tensors.TensorPrimitives.MaxMagnitude(trace));
        InputException.Require(float.IsFinite(peak), "The traces hold NaN or infinite samples. Set them to zero first.");
        return peak == 0 ? 0 : MathF.ScaleB(1, Math.Clamp(MathF.ILogB(peak), -126, 126));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static (Quad, Quad, Quad, Quad) Transposed(Quad a, Quad b, Quad c, Quad d)
    {
        static Quad Low(Quad x, Quad y) => Sse.IsSupported ? Sse.UnpackLow(x, y) : AdvSimd.Arm64.ZipLow(x, y);
        static Quad High(Quad x, Quad y) => Sse.IsSupported ? Sse.UnpackHigh(x, y) : AdvSimd.Arm64.ZipHigh(x, y);
        (a, b, c, d) = (Low(a, c), High(a, c), Low(b, d), High(b, d));
        return (Low(a, c), High(a, c), Low(b, d), High(b, d));
    }

    // Four lanes by four samples at a time, and the rest one by one.
    private void Exchange(Array2D<float> series, ReadOnlySpan<int> rows, ReadOnlySpan<float> scales, bool toLanes)
    {
        int tiledLanes = Sse.IsSupported || AdvSimd.Arm64.IsSupported ? rows.Length & ~3 : 0, tiledSamples = length & ~3, width = Lanes.Count;
        for (int lane = 0; lane < tiledLanes; lane += 4)
        {
            Quad scale = Vector128.Create(scales[lane..]);
            float* at = (float*)Start + lane;
            fixed (float* a = series.Row(rows[lane])[..length], b = series.Row(rows[lane + 1]), c = series.Row(rows[lane + 2]), d = series.Row(rows[lane + 3]))
            {
                for (int i = 0; i < tiledSamples; i += 4, at += 4 * width)
                {
                    var first = (Quad*)at;
                    int step = width / 4;
                    if (toLanes)
                    {
                        (Quad p, Quad q, Quad r, Quad s) = Transposed(*(Quad*)(a + i), *(Quad*)(b + i), *(Quad*)(c + i), *(Quad*)(d + i));
                        (first[0], first[step], first[2 * step], first[3 * step]) = (p * scale, q * scale, r * scale, s * scale);
                    }
                    else
                    {
                        (*(Quad*)(a + i), *(Quad*)(b + i), *(Quad*)(c + i), *(Quad*)(d + i)) =
                            Transposed(first[0] * scale, first[step] * scale, first[2 * step] * scale, first[3 * step] * scale);
                    }
                }
            }
        }

        for (int lane = 0; lane < rows.Length; lane++)
        {
            Span<float> row = series.Row(rows[lane]);
            for (int i = lane < tiledLanes ? tiledSamples : 0; i < length; i++)
            {
                ref float inLane = ref ((float*)Start)[(i * width) + lane];
                (toLanes ? ref inLane : ref row[i]) = (toLanes ? row[i] : inLane) * scales[lane];
            }
        }
    }
}
