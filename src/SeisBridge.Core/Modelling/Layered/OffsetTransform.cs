using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>
/// The motion that is recorded. The force is vertical, but for transverse motion it is transverse too.
/// </summary>
internal enum Component
{
    Vertical,
    Radial,
    Transverse,
}

internal enum SourceShape
{
    Point,
    Line,
}

/// <summary>
/// The weights that turn compliance against wavenumber into motion against offset, for a band of frequencies.
/// They do not depend on the ground, so the transform is a matrix product. Threads may share it.
/// </summary>
internal sealed class OffsetTransform<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const long MostWeights = 100_000_000;

    /// <param name="grid">The wavenumbers.</param>
    /// <param name="offsets">In m, positive.</param>
    /// <param name="component">Positive down, away from the source, or along the force.</param>
    /// <param name="source">A force of 1 N, or of 1 N/m along a line across the spread.</param>
    /// <param name="isInLine">Turns a transverse point force, and its motion, to lie along the line.</param>
    public OffsetTransform(
        WavenumberGrid grid, double[] offsets, Component component, SourceShape source, bool isInLine = false)
    {
        Width = Lanes.Padded(offsets.Length, BlockProduct<T>.Columns);
        InputException.Require(
            (long)Width * grid.Nodes.Length <= MostWeights,
            $"{offsets.Length} different offsets are too many for waves this short. Take fewer shots at a time.");
        Nodes = new T[Lanes.Padded(grid.Nodes.Length, Vector<T>.Count)];
        for (int i = 0; i < Nodes.Length; i++)
        {
            Nodes[i] = T.CreateTruncating(grid.Nodes[Math.Min(i, grid.Nodes.Length - 1)]);
        }

        (Response, T[]) Part(Response response, Func<double, double> kernel) =>
            (response, Weights(grid, offsets, source, kernel));
        Parts = (component, source) switch
        {
            (Component.Vertical, SourceShape.Point) => [Part(Response.Zz, x => Bessel.J(0, x))],
            (Component.Vertical, _) => [Part(Response.Zz, Math.Cos)],
            (Component.Radial, SourceShape.Point) => [Part(Response.Xz, x => -Bessel.J(1, x))],
            (Component.Radial, _) => [Part(Response.Xz, x => -Math.Sin(x))],

            // Near a point, a force across the line also moves the ground by P–SV waves.
            (_, SourceShape.Point) =>
            [
                Part(isInLine ? Response.Xx : Response.Yy, x => Bessel.J(0, x) - (Bessel.J(1, x) / x)),
                Part(isInLine ? Response.Yy : Response.Xx, x => Bessel.J(1, x) / x),
            ],
            _ => [Part(Response.Yy, Math.Cos)],
        };
    }

    /// <summary>Padded to whole vectors.</summary>
    public T[] Nodes { get; }

    /// <summary>The number of offsets, padded.</summary>
    public int Width { get; }

    /// <summary>The compliances that contribute, each with its weights as (wavenumber, offset).</summary>
    public (Response Response, T[] Weights)[] Parts { get; }

    private T[] Weights(WavenumberGrid grid, double[] offsets, SourceShape source, Func<double, double> kernel)
    {
        var weights = new T[Nodes.Length * Width];
        for (int i = 0; i < grid.Nodes.Length; i++)
        {
            // A point's integrand is odd in k, so the midpoint rule needs Euler and Maclaurin's end correction.
            double k = grid.Nodes[i], ring = k / 2 * (i == 0 ? 11.0 / 12 : 1);
            double weight = grid.Step(k) / Math.PI * (source == SourceShape.Point ? ring : 1);
            for (int j = 0; j < offsets.Length; j++)
            {
                double taper = grid.Taper(k, offsets[j]);
                weights[(i * Width) + j] =
                    T.CreateTruncating(taper > 1e-9 ? weight * taper * kernel(k * offsets[j]) : 0);
            }
        }

        return weights;
    }
}
