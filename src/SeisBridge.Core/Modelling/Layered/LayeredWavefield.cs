using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>
/// The whole surface motion of layered ground at one frequency, with the time factor exp(iωt): guided and leaky
/// modes, body waves and the near field. One instance serves one thread.
/// </summary>
internal sealed class LayeredWavefield<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ScaledLayers<T> scaled;
    private readonly PlaneCompliance<T> plane;
    private readonly ShearCompliance<T> shear;
    private readonly ComplianceTable<T> table;
    private readonly T[] motion;
    private readonly int width;

    /// <param name="layers">With the half-space.</param>
    /// <param name="transforms">All that it will be used with; they share their offsets.</param>
    public LayeredWavefield(int layers, IReadOnlyList<OffsetTransform<T>> transforms, bool withSlopes)
    {
        int sloped = withSlopes ? layers : 0;
        scaled = new ScaledLayers<T>(layers);
        (plane, shear, width) = (new(scaled), new(scaled), transforms[0].Width);
        table = new ComplianceTable<T>(sloped, transforms.Max(transform => transform.Nodes.Length));
        motion = new T[(sloped + 1) * BlockProduct<T>.Rows * width];
    }

    /// <summary>What the last results must be multiplied by, to be displacement in m.</summary>
    public double Unit => scaled.Compliance;

    public void Solve(ViscoelasticGround ground, Complex omega, OffsetTransform<T> transform, bool withSlopes)
    {
        scaled.Set(ground, omega);
        int blocks = withSlopes ? table.Filled.Length : 1, blockLength = BlockProduct<T>.Rows * width;
        motion.AsSpan(0, blocks * blockLength).Clear();
        Vector<T> length = Lanes.Of<T>(scaled.Length);
        foreach ((Response response, T[] weights) in transform.Parts)
        {
            Array.Clear(table.Filled);
            for (int first = 0; first < transform.Nodes.Length; first += Vector<T>.Count)
            {
                Vector<T> k = new Vector<T>(transform.Nodes, first) * length;
                if (response == Response.Yy)
                {
                    shear.Solve(k, withSlopes, table, first);
                }
                else
                {
                    plane.Solve(response, k, withSlopes, table, first);
                }
            }

            for (int block = 0; block < blocks; block++)
            {
                Span<T> sum = motion.AsSpan(block * blockLength);
                BlockProduct<T>.Add(
                    table.Block(block), table.RowLength, 1, weights, sum, width, table.Filled[block], width);
            }
        }
    }

    /// <summary>
    /// The real parts at each offset, and then the imaginary ones, both padded to the transform's width.
    /// </summary>
    public ReadOnlySpan<T> Motion => motion.AsSpan(0, 2 * width);

    /// <summary>
    /// Likewise the derivative by the logarithm of a layer's quantity (see <see cref="ComplianceTable{T}"/>).
    /// </summary>
    public ReadOnlySpan<T> Slope(int layer, int quantity) =>
        motion.AsSpan((((1 + layer) * BlockProduct<T>.Rows) + (2 * quantity)) * width, 2 * width);

    /// <summary>One offset of <see cref="Motion"/> or of a <see cref="Slope"/>, in m.</summary>
    public Complex At(ReadOnlySpan<T> values, int offset) =>
        new Complex(double.CreateTruncating(values[offset]), double.CreateTruncating(values[width + offset])) * Unit;
}
