using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SeisBridge.Numerics;

/// <summary>Products of small matrices, a block that fits the registers at a time. Math.NET's has no SIMD.</summary>
internal static class BlockProduct<T>
    where T : unmanaged
{
    public const int Rows = 6;

    /// <summary>Rows of the right factor and of the sum are padded to a multiple of this.</summary>
    public static int Columns => 2 * Vector<T>.Count;

    /// <summary>Adds <see cref="Rows"/> rows of left · right to a sum.</summary>
    /// <param name="left">Its entry (i, k) is at i · <paramref name="rowStep"/> + k · <paramref name="step"/>.</param>
    /// <param name="right">As (k, column), with rows <paramref name="width"/> apart.</param>
    /// <param name="sum">As (i, column), likewise.</param>
    /// <param name="depth">How many k there are.</param>
    /// <param name="columns">How many are wanted; whole blocks are computed.</param>
    public static void Add(
        ReadOnlySpan<T> left, int rowStep, int step, ReadOnlySpan<T> right, Span<T> sum, int width, int depth,
        int columns)
    {
        if (depth == 0)
        {
            return;
        }

        ArgumentOutOfRangeException.ThrowIfGreaterThan(Lanes.Padded(columns, Columns), width);
        ArgumentOutOfRangeException.ThrowIfLessThanOrEqual(left.Length, ((Rows - 1) * rowStep) + ((depth - 1) * step));
        ArgumentOutOfRangeException.ThrowIfLessThan(right.Length, depth * width);
        ArgumentOutOfRangeException.ThrowIfLessThan(sum.Length, Rows * width);
        for (int column = 0; column < columns; column += Columns)
        {
            ref T from = ref Unsafe.Add(ref MemoryMarshal.GetReference(right), column);
            AddBlock(ref MemoryMarshal.GetReference(left), rowStep, step, ref from, ref sum[column], width, depth);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddBlock(ref T left, nint rowStep, nint step, ref T right, ref T sum, nint width, nint depth)
    {
        Vector<T> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
        Vector<T> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
        nint two = 2 * rowStep, three = 3 * rowStep, four = 4 * rowStep, five = 5 * rowStep;
        for (nint at = 0, from = 0; depth > 0; depth--, at += step, from += width)
        {
            Vector<T> first = Vector.LoadUnsafe(ref right, (nuint)from);
            Vector<T> second = Vector.LoadUnsafe(ref right, (nuint)(from + Vector<T>.Count));
            ref T column = ref Unsafe.Add(ref left, at);
            Vector<T> factor = Vector.Create(column);
            (a0, b0) = (Lanes.Fma(factor, first, a0), Lanes.Fma(factor, second, b0));
            factor = Vector.Create(Unsafe.Add(ref column, rowStep));
            (a1, b1) = (Lanes.Fma(factor, first, a1), Lanes.Fma(factor, second, b1));
            factor = Vector.Create(Unsafe.Add(ref column, two));
            (a2, b2) = (Lanes.Fma(factor, first, a2), Lanes.Fma(factor, second, b2));
            factor = Vector.Create(Unsafe.Add(ref column, three));
            (a3, b3) = (Lanes.Fma(factor, first, a3), Lanes.Fma(factor, second, b3));
            factor = Vector.Create(Unsafe.Add(ref column, four));
            (a4, b4) = (Lanes.Fma(factor, first, a4), Lanes.Fma(factor, second, b4));
            factor = Vector.Create(Unsafe.Add(ref column, five));
            (a5, b5) = (Lanes.Fma(factor, first, a5), Lanes.Fma(factor, second, b5));
        }

        AddPair(ref sum, a0, b0);
        AddPair(ref Unsafe.Add(ref sum, width), a1, b1);
        AddPair(ref Unsafe.Add(ref sum, 2 * width), a2, b2);
        AddPair(ref Unsafe.Add(ref sum, 3 * width), a3, b3);
        AddPair(ref Unsafe.Add(ref sum, 4 * width), a4, b4);
        AddPair(ref Unsafe.Add(ref sum, 5 * width), a5, b5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void AddPair(ref T sum, Vector<T> first, Vector<T> second)
    {
        nuint next = (nuint)Vector<T>.Count;
        (Vector.LoadUnsafe(ref sum) + first).StoreUnsafe(ref sum);
        (Vector.LoadUnsafe(ref sum, next) + second).StoreUnsafe(ref sum, next);
    }
}
