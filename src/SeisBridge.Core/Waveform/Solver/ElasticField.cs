using System.Numerics;
using System.Runtime.CompilerServices;
using SeisBridge.Numerics;
using static SeisBridge.Waveform.Solver.Lobatto;

namespace SeisBridge.Waveform.Solver;

/// <summary>One component of motion or force at a place on the ground, as weights of a mesh's unknowns.</summary>
internal sealed record Tap(int[] Unknowns, double[] Weights)
{
    /// <param name="isVertical">Down, rather than towards +x. Love waves have one component.</param>
    public static Tap At(ElementMesh mesh, double x, bool isVertical)
    {
        (int first, double[] weights) = mesh.Along.Around(x);
        int component = isVertical ? mesh.Plan.Components - 1 : 0;
        return new(
            [.. Enumerable.Range(first, Points).Select(node => mesh.Plan.UnknownAt(node, 0) + component)], weights);
    }
}

/// <summary>
/// The motion of a section under line forces at one frequency, and the gradient of any misfit of it by the adjoint
/// method. One factorisation serves every shot, both ways. One instance serves one thread.
/// </summary>
internal sealed unsafe class ElasticField<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>εxx, εzz, 2εxz and the two motions; for Love waves, the two shear strains and the motion.</summary>
    public const int Measures = 5;

    private readonly MeshMedium medium = new();
    private readonly ElementMatrices<T> elements = new();
    private readonly FrontalSolver<T> solver = new();
    private readonly Scratch<T> forwardMemory = new(), adjointMemory = new();
    private readonly Scratch<ComplexLanes<T>> strains = new();
    private readonly Vector<T>[] slopes = Array.ConvertAll(Slopes, Lanes.Of<T>);
    private ElementMesh mesh = null!;
    private SplitMatrix<T> forward;
    private SplitMatrix<T>? adjoint;

    /// <summary>Of the last solve.</summary>
    public MeshMedium Medium => medium;

    /// <summary>The motion under each source, a lane for each.</summary>
    public SplitMatrix<T> Forward => forward;

    /// <summary>Cleared on first use, so that modelling alone does not pay for it.</summary>
    private SplitMatrix<T> Adjoint => adjoint ??= Unloaded((int)forward.Width, adjointMemory);

    /// <param name="omega">2πf − iε, for motion as exp(iωt).</param>
    /// <param name="alter">Changes the medium that the model gives, before it is used.</param>
    public void Solve(
        ElementMesh on, double[] model, Complex omega, IReadOnlyList<Tap> sources, Action<MeshMedium>? alter = null)
    {
        mesh = on;
        medium.Fill(mesh, model, omega);
        alter?.Invoke(medium);
        elements.Begin(mesh, medium);
        solver.Factor(mesh.Plan, elements);
        (forward, adjoint) = (Respond(sources, forwardMemory), null);
    }

    /// <summary>The motion under a force at each receiver. It takes the place of any slopes added.</summary>
    public SplitMatrix<T> Reciprocal(IReadOnlyList<Tap> receivers)
    {
        adjoint = null;
        return Respond(receivers, adjointMemory);
    }

    /// <summary>Displacement, in units that all models share.</summary>
    public Complex Motion(Tap receiver, int shot)
    {
        (double re, double im) = (0, 0);
        for (int i = 0; i < Points; i++)
        {
            T* value = forward.Row(receiver.Unknowns[i]) + shot;
            re += receiver.Weights[i] * double.CreateTruncating(value[0]);
            im += receiver.Weights[i] * double.CreateTruncating(value[forward.Width]);
        }

        return new(re, im);
    }

    /// <summary>Notes that the misfit changes by the real part of a slope times a change of this motion.</summary>
    public void AddSlope(Tap receiver, int shot, Complex slope) => Load(Adjoint, receiver, shot, -slope);

    /// <summary>
    /// Adds the gradient that those slopes give, over the <see cref="MeshMedium.ColumnsOf"/> the mesh.
    /// </summary>
    public void AddGradient(Span<double> gradient)
    {
        SplitMatrix<T> backward = Adjoint;
        solver.Solve(backward);
        ComplexLanes<T>* u = strains.Reserve(((2 * Measures) + 5) * ElementPoints), v = u + (Measures * ElementPoints);
        ComplexLanes<T>* nodes = v + (Measures * ElementPoints), sums = nodes + (2 * ElementPoints);
        foreach ((int column, int row) in mesh.Plan.Elements)
        {
            new Span<ComplexLanes<T>>(sums, 3 * ElementPoints).Clear();
            for (int shot = 0; shot < forward.Width; shot += Vector<T>.Count)
            {
                Strain(forward.From(0, shot), column, row, nodes, u, Points, 1);
                Strain(backward.From(0, shot), column, row, nodes, v, Points, 1);
                Correlate(u, v, sums);
            }

            Complex area = mesh.Along.Sizes[column] * mesh.Down.Sizes[row] / 4, inertia = -medium.Omega * medium.Omega;
            for (int p = 0; p < ElementPoints; p++)
            {
                (int i, int j) = Math.DivRem(p, Points);
                Complex weight = Weights[i] * Weights[j] * area;
                medium.SetSlopes(
                    mesh.Point(column, row, i, j), weight * Total(sums[3 * p]), weight * Total(sums[(3 * p) + 1]),
                    (inertia * weight * Total(sums[(3 * p) + 2])).Real);
            }
        }

        medium.AddSlopes(gradient);
    }

    /// <summary>The <see cref="Measures"/> at every point of the mesh, for the first vector of fields.</summary>
    public void Strain(SplitMatrix<T> field, ComplexLanes<T>* into)
    {
        ComplexLanes<T>* nodes = strains.Reserve(2 * ElementPoints);
        foreach ((int column, int row) in mesh.Plan.Elements)
        {
            ComplexLanes<T>* corner = into + (Measures * mesh.Point(column, row, 0, 0));
            Strain(field, column, row, nodes, corner, 1, Points * mesh.Along.Count);
        }
    }

    private SplitMatrix<T> Unloaded(int lanes, Scratch<T> memory) =>
        new(memory.Zeros(checked(2 * lanes * mesh.Plan.Unknowns)), lanes);

    private SplitMatrix<T> Respond(IReadOnlyList<Tap> forces, Scratch<T> memory)
    {
        SplitMatrix<T> field = Unloaded(Lanes.Padded(forces.Count, Vector<T>.Count), memory);
        for (int lane = 0; lane < forces.Count; lane++)
        {
            Load(field, forces[lane], lane, 1);
        }

        solver.Solve(field);
        return field;
    }

    private static void Load(SplitMatrix<T> loads, Tap tap, int shot, Complex force)
    {
        for (int i = 0; i < Points; i++)
        {
            T* value = loads.Row(tap.Unknowns[i]) + shot;
            value[0] += T.CreateTruncating(tap.Weights[i] * force.Real);
            value[loads.Width] += T.CreateTruncating(tap.Weights[i] * force.Imaginary);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Complex Total(in ComplexLanes<T> lanes) =>
        new(double.CreateTruncating(Vector.Sum(lanes.Re)), double.CreateTruncating(Vector.Sum(lanes.Im)));

    /// <summary>Adds what multiplies a change of μ, of λ + 2μ and of −ρω² at each point.</summary>
    private void Correlate(ComplexLanes<T>* u, ComplexLanes<T>* v, ComplexLanes<T>* sums)
    {
        bool isLove = mesh.Plan.Components == 1;
        for (int p = 0; p < ElementPoints; p++, u += Measures, v += Measures, sums += 3)
        {
            if (isLove)
            {
                sums[0] += (u[0] * v[0]) + (u[2] * v[2]);
                sums[2] += u[3] * v[3];
                continue;
            }

            ComplexLanes<T> mixed = (u[0] * v[1]) + (u[1] * v[0]);
            sums[0] += (u[2] * v[2]) - mixed - mixed;
            sums[1] += (u[0] + u[1]) * (v[0] + v[1]);
            sums[2] += (u[3] * v[3]) + (u[4] * v[4]);
        }
    }

    /// <summary>In one element. Its points go to places so many apart along the line, and so many down.</summary>
    private void Strain(
        SplitMatrix<T> field, int column, int row, ComplexLanes<T>* nodes, ComplexLanes<T>* into, int stepAlong,
        int stepDown)
    {
        var perWidth = new ComplexLanes<T>(2 / mesh.Along.Sizes[column]);
        var perHeight = new ComplexLanes<T>(2 / mesh.Down.Sizes[row]);
        int components = mesh.Plan.Components;
        for (int i = 0; i < Points; i++)
        {
            for (int j = 0; j < Points; j++)
            {
                T* value = field.Row(mesh.Plan.UnknownAt((Order * column) + i, (Order * row) + j));
                for (int a = 0; a < components; a++, value += 2 * field.Width)
                {
                    nodes[(a * ElementPoints) + (Points * i) + j] =
                        new(Vector.Load(value), Vector.Load(value + field.Width));
                }
            }
        }

        fixed (Vector<T>* d = slopes)
        {
            for (int a = 0; a < components; a++, nodes += ElementPoints)
            {
                for (int i = 0; i < Points; i++)
                {
                    ComplexLanes<T>* to = into + (Measures * stepAlong * i);
                    Vector<T> slope = Lanes.Of<T>(mesh.Slope[(Points * column) + i]);
                    for (int j = 0; j < Points; j++, to += Measures * stepDown)
                    {
                        ComplexLanes<T> down = Derivative(d + (Points * j), nodes + (Points * i), 1) * perHeight;
                        ComplexLanes<T> along =
                            (Derivative(d + (Points * i), nodes + j, Points) * perWidth) + (down * slope);
                        to[3 + a] = nodes[(Points * i) + j];
                        if (a == 0)
                        {
                            to[0] = along;
                            to[2] = down;
                        }
                        else
                        {
                            to[1] = down;
                            to[2] += along;
                        }
                    }
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexLanes<T> Derivative(Vector<T>* d, ComplexLanes<T>* values, int step)
    {
        Vector<T>* re = (Vector<T>*)values;
        return new(Dot(d, re, 2 * step), Dot(d, re + 1, 2 * step));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<T> Dot(Vector<T>* d, Vector<T>* x, int step) =>
        Lanes.Fma(d[0], x[0], Lanes.Fma(d[1], x[step], d[2] * x[2 * step]))
            + Lanes.Fma(d[3], x[3 * step], d[4] * x[4 * step]);
}
