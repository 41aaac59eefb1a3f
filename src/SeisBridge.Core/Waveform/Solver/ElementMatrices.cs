using System.Numerics;
using System.Runtime.CompilerServices;
using SeisBridge.Numerics;
using static SeisBridge.Waveform.Solver.Lobatto;

namespace SeisBridge.Waveform.Solver;

/// <summary>
/// Stiffness less ω² times mass, for an element in each lane. Rows of elements follow the ground, so with a slope t
/// the horizontal derivative is that along the row plus t times that down. One instance serves one thread.
/// </summary>
internal sealed unsafe class ElementMatrices<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// The factors of the derivatives of two shape functions, along (1) and down (2), and of their values.
    /// </summary>
    private const int C11 = 0, C12 = 1, C21 = 2, C22 = 3, Mass = 4, Kinds = 5;

    private const int PointValues = 4;

    private readonly Scratch<ComplexLanes<T>> matrices = new(), factors = new(), values = new();
    private readonly Vector<T>[] slopes = Array.ConvertAll(Slopes, Lanes.Of<T>);
    private ElementMesh mesh = null!;
    private MeshMedium medium = null!;
    private int size;

    public void Begin(ElementMesh of, MeshMedium filled) =>
        (mesh, medium, size) = (of, filled, ElementPoints * of.Plan.Components);

    /// <summary>
    /// Writes an element's upper triangle, with its unknowns in an order. Elements must come in turn.
    /// </summary>
    public void CopyTo(int element, int[] order, SplitMatrix<T> into)
    {
        (nint lanes, nint lane) = (Vector<T>.Count, element % Vector<T>.Count);
        if (lane == 0)
        {
            Compute(element);
        }

        T* all = (T*)matrices.Start + lane;
        fixed (int* own = order)
        {
            for (nint i = 0; i < size; i++)
            {
                T* row = all + (2 * lanes * size * own[i]), re = into.Row(i), im = re + into.Width;
                for (nint j = i; j < size; j++)
                {
                    T* entry = row + (2 * lanes * own[j]);
                    re[j] = entry[0];
                    im[j] = entry[lanes];
                }
            }
        }
    }

    private void Compute(int first)
    {
        ComplexLanes<T>* at = Load(first), c = factors.Reserve(Kinds * ElementPoints);
        ComplexLanes<T> tall = at[PointValues * ElementPoints], wide = ComplexLanes<T>.Inverse(tall);
        int components = mesh.Plan.Components;
        matrices.Reserve(size * size);
        for (int pair = 0; pair < (2 * components) - 1; pair++)
        {
            for (int p = 0; p < ElementPoints; p++)
            {
                ComplexLanes<T>* own = at + (PointValues * p), to = c + (Kinds * p);
                ComplexLanes<T> shear = own[0], axial = components == 1 ? shear : own[1];
                Vector<T> slope = own[3].Re;
                if (pair == 2)
                {
                    to[C11] = to[Mass] = default;
                    (to[C12], to[C21]) = (axial - shear - shear, shear);
                    to[C22] = (axial - shear) * slope * wide;
                    continue;
                }

                (ComplexLanes<T> along, ComplexLanes<T> down) = pair == 0 ? (axial, shear) : (shear, axial);
                to[C11] = along * tall;
                to[C12] = to[C21] = along * slope;
                to[C22] = ((along * (slope * slope)) + down) * wide;
                to[Mass] = own[2];
            }

            Fill(c, pair == 1 ? 1 : 0, pair == 0 ? 0 : 1, components);
        }
    }

    /// <summary>Each point's weighted μ, λ + 2μ, ρω² and slope; and last, each element's height over width.</summary>
    private ComplexLanes<T>* Load(int first)
    {
        ComplexLanes<T>* loaded = values.Reserve((PointValues * ElementPoints) + 1);
        for (int lane = 0; lane < Vector<T>.Count; lane++)
        {
            (int column, int row) = mesh.Plan.Elements[Math.Min(first + lane, mesh.Plan.Elements.Count - 1)];
            Complex width = mesh.Along.Sizes[column], height = mesh.Down.Sizes[row];
            Complex inertia = medium.Omega * medium.Omega * width * height / 4;
            for (int p = 0; p < ElementPoints; p++)
            {
                (int i, int j) = Math.DivRem(p, Points);
                int point = mesh.Point(column, row, i, j);
                double weight = Weights[i] * Weights[j];
                ComplexLanes<T>* own = loaded + (PointValues * p);
                Set(own, lane, weight * medium.Shear[point]);
                Set(own + 1, lane, weight * medium.Axial[point]);
                Set(own + 2, lane, weight * medium.Density[point] * inertia);
                Set(own + 3, lane, mesh.Slope[(Points * column) + i]);
            }

            Set(loaded + (PointValues * ElementPoints), lane, height / width);
        }

        return loaded;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Set(ComplexLanes<T>* to, int lane, Complex value)
    {
        ((T*)to)[lane] = T.CreateTruncating(value.Real);
        ((T*)to)[lane + Vector<T>.Count] = T.CreateTruncating(value.Imaginary);
    }

    /// <summary>The entries between component a at each point (i, j) and component b at each point (k, l).</summary>
    private void Fill(ComplexLanes<T>* c, int a, int b, int components)
    {
        ComplexLanes<T>* matrix = matrices.Start;
        fixed (Vector<T>* d = slopes)
        {
            for (int p = 0; p < ElementPoints; p++)
            {
                (int i, int j) = Math.DivRem(p, Points);
                int row = (components * p) + a;
                for (int k = a == b ? i : 0; k < Points; k++)
                {
                    ComplexLanes<T> first = c[(Kinds * ((Points * k) + j)) + C12] * d[(Points * k) + i];
                    for (int l = 0; l < Points; l++)
                    {
                        ComplexLanes<T> sum = (first * d[(Points * j) + l])
                            + (c[(Kinds * ((Points * i) + l)) + C21] * (d[(Points * i) + k] * d[(Points * l) + j]));
                        for (int q = 0; j == l && q < Points; q++)
                        {
                            sum += c[(Kinds * ((Points * q) + j)) + C11] * (d[(Points * q) + i] * d[(Points * q) + k]);
                        }

                        for (int q = 0; i == k && q < Points; q++)
                        {
                            sum += c[(Kinds * ((Points * i) + q)) + C22] * (d[(Points * q) + j] * d[(Points * q) + l]);
                        }

                        if (i == k && j == l)
                        {
                            sum -= c[(Kinds * p) + Mass];
                        }

                        int column = (components * ((Points * k) + l)) + b;
                        matrix[(row * size) + column] = sum;
                        matrix[(column * size) + row] = sum;
                    }
                }
            }
        }
    }
}
