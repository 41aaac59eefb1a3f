using System.Numerics;
using System.Runtime.CompilerServices;

namespace SeisBridge.Numerics;

/// <summary>
/// A complex matrix in memory that never moves. Each row holds its real parts, and then its imaginary ones.
/// </summary>
/// <param name="start">The real part of the first entry.</param>
/// <param name="width">From a real part to its imaginary one.</param>
internal readonly unsafe struct SplitMatrix<T>(T* start, int width)
    where T : unmanaged
{
    public readonly T* Start = start;
    public readonly nint Width = width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T* Row(nint row) => Start + (2 * row * Width);

    /// <summary>The part from an entry on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public SplitMatrix<T> From(int row, int column) => new(Row(row) + column, (int)Width);
}

/// <summary>Products of complex matrices, a block that fits the registers at a time.</summary>
internal static unsafe class ComplexProduct<T>
    where T : unmanaged
{
    /// <summary>The left factor is read, though not used, up to this many rows past its end.</summary>
    public const int Rows = 6;

    /// <summary>Adds left · right to a sum. Columns are done in whole vectors, so rows need room for that.</summary>
    public static void Add(
        SplitMatrix<T> left, SplitMatrix<T> right, SplitMatrix<T> sum, int rows, int depth, int columns)
    {
        for (int row = 0; row < rows; row += Rows)
        {
            for (int column = 0; column < columns; column += Vector<T>.Count)
            {
                AddBlock(
                    left.Row(row), 2 * left.Width, 1, left.Width, right.From(0, column), sum.From(row, column),
                    rows - row, depth);
            }
        }
    }

    /// <summary>The same with the left factor transposed.</summary>
    /// <param name="upper">Whether the part below the diagonal may be skipped.</param>
    public static void AddTransposed(
        SplitMatrix<T> left, SplitMatrix<T> right, SplitMatrix<T> sum, int rows, int depth, int columns, bool upper)
    {
        for (int row = 0; row < rows; row += Rows)
        {
            for (int column = upper ? row : 0; column < columns; column += Vector<T>.Count)
            {
                AddBlock(
                    left.Start + row, 1, 2 * left.Width, left.Width, right.From(0, column), sum.From(row, column),
                    rows - row, depth);
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddBlock(
        T* left, nint across, nint step, nint imaginary, SplitMatrix<T> right, SplitMatrix<T> sum, int rows, int depth)
    {
        Vector<T> a0 = default, a1 = default, a2 = default, a3 = default, a4 = default, a5 = default;
        Vector<T> b0 = default, b1 = default, b2 = default, b3 = default, b4 = default, b5 = default;
        T* from = right.Start;
        nint width = right.Width, two = 2 * across;
        for (; depth > 0; depth--, left += step, from += 2 * width)
        {
            Vector<T> re = Vector.Load(from), im = Vector.Load(from + width);
            T* near = left, far = left + two + across;
            Step(near[0], re, im, ref a0, ref b0);
            Step(near[across], re, im, ref a1, ref b1);
            Step(near[two], re, im, ref a2, ref b2);
            Step(far[0], re, im, ref a3, ref b3);
            Step(far[across], re, im, ref a4, ref b4);
            Step(far[two], re, im, ref a5, ref b5);
            near += imaginary;
            far += imaginary;
            im = -im;
            Step(near[0], im, re, ref a0, ref b0);
            Step(near[across], im, re, ref a1, ref b1);
            Step(near[two], im, re, ref a2, ref b2);
            Step(far[0], im, re, ref a3, ref b3);
            Step(far[across], im, re, ref a4, ref b4);
            Step(far[two], im, re, ref a5, ref b5);
        }

        Store(sum, 0, rows, a0, b0);
        Store(sum, 1, rows, a1, b1);
        Store(sum, 2, rows, a2, b2);
        Store(sum, 3, rows, a3, b3);
        Store(sum, 4, rows, a4, b4);
        Store(sum, 5, rows, a5, b5);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Step(T value, Vector<T> first, Vector<T> second, ref Vector<T> re, ref Vector<T> im)
    {
        var factor = Vector.Create(value);
        re = Lanes.Fma(factor, first, re);
        im = Lanes.Fma(factor, second, im);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(SplitMatrix<T> sum, int row, int rows, Vector<T> re, Vector<T> im)
    {
        if (row < rows)
        {
            T* to = sum.Row(row);
            (Vector.Load(to) + re).Store(to);
            (Vector.Load(to + sum.Width) + im).Store(to + sum.Width);
        }
    }
}
