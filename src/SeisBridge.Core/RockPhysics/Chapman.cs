using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.RockPhysics;

public sealed record ChapmanOptions
{
    public ViscosityMixing ViscosityMixing { get; init; } = ViscosityMixing.Linear;
}

/// <summary>Where a batch's results go, one column a rock.</summary>
/// <param name="Stiffness">Rows c11, c33, c12, c13 and c44, in the fracture frame.</param>
/// <param name="Vertical">Rows density, Vp, fast Vs, slow Vs and P-wave 1/Q, along vertical fractures.</param>
/// <param name="Physical">Whether the real stiffness matrix is positive definite.</param>
public sealed record ChapmanOutputs(Array2D<Complex> Stiffness, Array2D<double> Vertical, Memory<bool> Physical)
{
    internal const int Density = 0, Vp = 1, Vs = 2, SlowVs = 3, InverseQ = 4;

    public ChapmanOutputs(int count)
        : this(new Array2D<Complex>(5, count), new Array2D<double>(5, count), new bool[count])
    {
    }

    internal Medium[] Media()
    {
        ReadOnlySpan<Complex> c11 = Stiffness.Row(0), c33 = Stiffness.Row(1), c12 = Stiffness.Row(2), c13 = Stiffness.Row(3), c44 = Stiffness.Row(4);
        ReadOnlySpan<double> density = Vertical.Row(Density);
        var media = new Medium[density.Length];
        for (int i = 0; i < media.Length; i++)
        {
            media[i] = new Medium(c11[i], c33[i], c12[i], c13[i], c44[i], density[i]);
        }

        return media;
    }
}

/// <summary>Chapman's (2003) squirt-flow model of a rock with pores, microcracks and aligned fractures.</summary>
public static class Chapman
{
    private const int RocksInBlock = 4096;

    public static void Evaluate(ChapmanInputs inputs, ChapmanOptions options, ChapmanOutputs outputs, Work work)
    {
        int count = outputs.Physical.Length, blocks = (int)(((long)count + RocksInBlock - 1) / RocksInBlock);
        inputs.RequireCount(count);
        work.Plan(blocks);
        work.For(blocks, block =>
        {
            int start = block * RocksInBlock, length = Math.Min(RocksInBlock, count - start);
            inputs.Check(start, length);
            EvaluateChecked(inputs, options.ViscosityMixing, outputs, start, length);
            work.Advance();
        });

        if (outputs.Physical.Span.Count(false) is > 0 and int unstable)
        {
            work.Warn(
                $"{unstable} of {count} stiffness matrices are not positive definite: the theory is first order, and fails " +
                "for this much porosity and cracking. They are marked in `physical`.");
        }
    }

    internal static void EvaluateChecked(ChapmanInputs inputs, ViscosityMixing mixing, ChapmanOutputs outputs, int start, int length)
    {
        var kernel = default(ChapmanKernel);
        for (int done = 0; done < length; done += Vector<double>.Count)
        {
            int count = Math.Min(Vector<double>.Count, length - done);
            inputs.Load(start + done, count, done == 0, ref kernel.Inputs);
            kernel.Evaluate(mixing);
            InputException.Require(
                Vector.GreaterThanOrEqualAll(kernel.PorePorosity, new Vector<double>(-1e-15)),
                "porosity is less than the cracks and fractures alone take up, 4π/3 × aspect_ratio × (crack_density + fracture_density).");
            Store(in kernel, outputs, start + done, count);
        }
    }

    private static void Store(in ChapmanKernel kernel, ChapmanOutputs outputs, int start, int count)
    {
        int stride = outputs.Physical.Length;
        Span<Complex> stiffness = outputs.Stiffness.Values.Span[start..];
        kernel.C11.CopyTo(stiffness[..count]);
        kernel.C33.CopyTo(stiffness.Slice(stride, count));
        kernel.C12.CopyTo(stiffness.Slice(2 * stride, count));
        kernel.C13.CopyTo(stiffness.Slice(3 * stride, count));
        kernel.C44.CopyTo(stiffness.Slice(4 * stride, count));

        Span<double> vertical = outputs.Vertical.Values.Span[start..];
        Store(kernel.Density, vertical.Slice(ChapmanOutputs.Density * stride, count));
        Store(kernel.C11.PhaseVelocity(kernel.Density), vertical.Slice(ChapmanOutputs.Vp * stride, count));
        Store(kernel.C66.PhaseVelocity(kernel.Density), vertical.Slice(ChapmanOutputs.Vs * stride, count));
        Store(kernel.C44.PhaseVelocity(kernel.Density), vertical.Slice(ChapmanOutputs.SlowVs * stride, count));
        Store(kernel.C11.Imaginary / kernel.C11.Real, vertical.Slice(ChapmanOutputs.InverseQ * stride, count));

        Vector<long> stable = kernel.IsStable;
        Span<bool> physical = outputs.Physical.Span.Slice(start, count);
        for (int lane = 0; lane < physical.Length; lane++)
        {
            physical[lane] = stable[lane] != 0;
        }
    }

    [System.Runtime.CompilerServices.MethodImpl(System.Runtime.CompilerServices.MethodImplOptions.AggressiveInlining)]
    private static void Store(Vector<double> lanes, Span<double> destination)
    {
        // A negative modulus carries no wave, and would give an infinite velocity.
        lanes = Vector.ConditionalSelect(Vector.IsInfinity(lanes), new Vector<double>(double.NaN), lanes);
        if (!lanes.TryCopyTo(destination))
        {
            for (int lane = 0; lane < destination.Length; lane++)
            {
                destination[lane] = lanes[lane];
            }
        }
    }
}
