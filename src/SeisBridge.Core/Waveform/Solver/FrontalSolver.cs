using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SeisBridge.Numerics;

namespace SeisBridge.Waveform.Solver;

/// <summary>
/// Factors a mesh's complex symmetric matrix front by front, and solves for many surface loads at once, one in each
/// lane. Attenuation keeps the pivots from zero, so none are exchanged. One instance serves one thread.
/// </summary>
internal sealed unsafe class FrontalSolver<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Spare = ComplexProduct<T>.Rows;

    private readonly List<Scratch<T>> levels = [];
    private readonly Scratch<T> factors = new(), gathered = new();
    private Dissection plan = null!;
    private long[] starts = [];
    private int factored, element, largest;

    /// <summary>For each front it keeps −A⁻¹ of the inner unknowns, beside that times their coupling outward.</summary>
    public void Factor(Dissection dissection, ElementMatrices<T> elements)
    {
        (plan, factored, element, largest) = (dissection, 0, 0, 0);
        starts = new long[plan.Fronts.Count + 1];
        for (int i = 0; i < plan.Fronts.Count; i++)
        {
            starts[i + 1] = starts[i] + (2L * plan.Fronts[i].Inner * WidthOf(plan.Fronts[i]));
            largest = Math.Max(largest, plan.Fronts[i].Size);
        }

        factors.Reserve(starts[^1] + (2 * Spare * (Padded(largest) + Vector<T>.Count)));
        Eliminate(plan.Fronts[^1], 0, elements);
    }

    /// <summary>Turns loads at the surface into motion everywhere. Both are (unknown, load).</summary>
    public void Solve(SplitMatrix<T> values)
    {
        int loads = (int)values.Width, length = 2 * loads;
        var near = new SplitMatrix<T>(gathered.Reserve((long)largest * length), loads);
        for (int i = 0; i < plan.Fronts.Count; i++)
        {
            if (plan.Fronts[i] is { TouchesSurface: true } front)
            {
                Gather(values, front.Outer, near);
                ComplexProduct<T>.AddTransposed(
                    FactorOf(i).From(0, front.Inner), values.From(front.First, 0), near, front.Outer.Length,
                    front.Inner, loads, upper: false);
                for (int j = 0; j < front.Outer.Length; j++)
                {
                    Copy(near.Row(j), values.Row(front.Outer[j]), length);
                }
            }
        }

        for (int i = plan.Fronts.Count - 1; i >= 0; i--)
        {
            Front front = plan.Fronts[i];
            int loaded = front.TouchesSurface ? front.Inner : 0;
            var own = new Span<T>(values.Row(front.First), loaded * length);
            TensorPrimitives.Negate(own, new Span<T>(near.Start, own.Length));
            own.Clear();
            Gather(values, front.Outer, near.From(loaded, 0));
            ComplexProduct<T>.Add(
                FactorOf(i).From(0, front.Inner - loaded), near, values.From(front.First, 0), front.Inner,
                loaded + front.Outer.Length, loads);
        }
    }

    private static int Padded(int count) => Lanes.Padded(count, Vector<T>.Count);

    private static int WidthOf(Front front) => Padded(front.Inner + Padded(front.Outer.Length));

    private SplitMatrix<T> FactorOf(int front) => new(factors.Start + starts[front], WidthOf(plan.Fronts[front]));

    /// <returns>The upper triangle of what is left for the front's outer unknowns.</returns>
    private SplitMatrix<T> Eliminate(Front front, int level, ElementMatrices<T> elements)
    {
        if (level == levels.Count)
        {
            levels.Add(new());
        }

        (int size, int inner) = (front.Size, front.Inner);
        int width = Padded(size) + Vector<T>.Count;
        var matrix = new SplitMatrix<T>(levels[level].Reserve(2 * width * (size + 1)), width);
        for (int i = 0; i < size; i++)
        {
            // Only what products will read or add to: from a block left of the diagonal on.
            int first = Math.Max(0, i - Spare) / Vector<T>.Count * Vector<T>.Count;
            for (T* at = matrix.Row(i) + first, end = matrix.Row(i) + width; at < end; at += Vector<T>.Count)
            {
                Vector<T>.Zero.Store(at);
                Vector<T>.Zero.Store(at + width);
            }
        }

        if (front.Halves is [])
        {
            elements.CopyTo(element++, front.InElement, matrix);
        }

        foreach (Front half in front.Halves)
        {
            AddInto(Eliminate(half, level + 1, elements), half.InParent, matrix);
        }

        SplitMatrix<T> factor = FactorOf(factored++), rest = matrix.From(inner, inner);
        new Span<T>(factor.Start, 2 * inner * (int)factor.Width).Clear();
        for (int i = 0; i < inner; i++)
        {
            T* from = matrix.Row(i), along = factor.Row(i), down = along + i;
            for (int j = i; j < inner; j++, down += 2 * factor.Width)
            {
                along[j] = down[0] = -from[j];
                along[j + factor.Width] = down[factor.Width] = -from[j + width];
            }
        }

        Invert(factor, inner);
        ComplexProduct<T>.Add(factor, matrix.From(0, inner), factor.From(0, inner), inner, inner, size - inner);
        ComplexProduct<T>.AddTransposed(
            matrix.From(0, inner), factor.From(0, inner), rest, size - inner, inner, size - inner, upper: true);
        return rest;
    }

    /// <summary>Gauss–Jordan in place. The rest of each row must be zero.</summary>
    private static void Invert(SplitMatrix<T> matrix, int rows)
    {
        nint width = matrix.Width, length = Padded(rows);
        for (int p = 0; p < rows; p++)
        {
            T* pivot = matrix.Row(p);
            T scale = T.One / ((pivot[p] * pivot[p]) + (pivot[p + width] * pivot[p + width]));
            T re = pivot[p] * scale, im = -pivot[p + width] * scale;
            var inverse = new ComplexLanes<T>(Vector.Create(re), Vector.Create(im));
            for (nint j = 0; j < length; j += Vector<T>.Count)
            {
                ComplexLanes<T> scaled =
                    inverse * new ComplexLanes<T>(Vector.Load(pivot + j), Vector.Load(pivot + width + j));
                scaled.Re.Store(pivot + j);
                scaled.Im.Store(pivot + width + j);
            }

            for (int i = 0; i < rows; i++)
            {
                if (i == p)
                {
                    continue;
                }

                T* row = matrix.Row(i);
                T a = -row[p], b = -row[p + width];
                Vector<T> real = Vector.Create(a), imaginary = Vector.Create(b), opposite = -imaginary;
                for (T* from = pivot, to = row, end = pivot + length; from < end; from += Vector<T>.Count,
                    to += Vector<T>.Count)
                {
                    Vector<T> x = Vector.Load(from), y = Vector.Load(from + width);
                    Lanes.Fma(opposite, y, Lanes.Fma(real, x, Vector.Load(to))).Store(to);
                    Lanes.Fma(imaginary, x, Lanes.Fma(real, y, Vector.Load(to + width))).Store(to + width);
                }

                row[p] = (a * re) - (b * im);
                row[p + width] = (a * im) + (b * re);
            }

            pivot[p] = re;
            pivot[p + width] = im;
        }
    }

    private static void AddInto(SplitMatrix<T> part, int[] places, SplitMatrix<T> whole)
    {
        fixed (int* place = places)
        {
            for (nint i = 0, count = places.Length; i < count; i++)
            {
                T* re = part.Row(i), im = re + part.Width, toRe = whole.Row(place[i]), toIm = toRe + whole.Width;
                for (nint j = i; j < count; j++)
                {
                    nint at = place[j];
                    toRe[at] += re[j];
                    toIm[at] += im[j];
                }
            }
        }
    }

    private static void Gather(SplitMatrix<T> values, int[] rows, SplitMatrix<T> into)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            Copy(values.Row(rows[i]), into.Row(i), 2 * (int)values.Width);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Copy(T* from, T* to, int count)
    {
        for (int i = 0; i < count; i += Vector<T>.Count)
        {
            Vector.Load(from + i).Store(to + i);
        }
    }
}
