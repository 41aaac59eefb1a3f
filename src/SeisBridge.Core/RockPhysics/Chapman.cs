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

    /// <summary>For callers that need only the vertical properties: an empty stiffness is not filled in.</summary>
    internal static ChapmanOutputs WithoutStiffness(int count) => new(new(0, 0), new(5, count), new bool[count]);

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
            ChapmanBatch.Evaluate(inputs, options.ViscosityMixing, outputs, start, length);
            work.Advance();
        });

        if (outputs.Physical.Span.Count(false) is > 0 and int unstable)
        {
            work.Warn(
                $"{unstable} of {count} stiffness matrices are not positive definite: the theory is first order, and fails " +
                "for this much porosity and cracking. They are marked in `physical`.");
        }
    }
}
