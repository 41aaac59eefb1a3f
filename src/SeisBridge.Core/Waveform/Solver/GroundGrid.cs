using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Waveform.Solver;

internal enum Property
{
    Vs,
    Vp,
    Qs,
}

/// <summary>
/// The nodes of a section, which hang from the ground. A model holds the logarithm of each <see cref="Property"/>
/// in turn, as (depth, x). It is linear between the nodes and level beyond them.
/// </summary>
/// <param name="X">In m, rising.</param>
/// <param name="Depth">In m, rising from zero.</param>
/// <param name="ReferenceFrequency">In Hz: where the velocities hold.</param>
internal sealed record GroundGrid(double[] X, double[] Depth, Ground Surface, double ReferenceFrequency)
{
    public const int Properties = 3;

    public int Columns => X.Length;

    public int Rows => Depth.Length;

    /// <summary>Of nodes.</summary>
    public int Count => Columns * Rows;

    /// <summary>Of values in a model.</summary>
    public int Size => Properties * Count;

    public Span<double> Of(double[] model, Property property) => model.AsSpan((int)property * Count, Count);

    public Span<double> Row(double[] model, Property property, int row) =>
        model.AsSpan(((int)property * Count) + (row * Columns), Columns);

    /// <summary>The four nodes around a place, with their weights.</summary>
    public (int Node, double Weight)[] Around(double x, double depth)
    {
        ((int left, int right, double across), (int top, int bottom, double down)) =
            (Axis.Bracket(X, x), Axis.Bracket(Depth, depth));
        return
        [
            ((top * Columns) + left, (1 - down) * (1 - across)),
            ((top * Columns) + right, (1 - down) * across),
            ((bottom * Columns) + left, down * (1 - across)),
            ((bottom * Columns) + right, down * across),
        ];
    }

    public double ValueAt(double[] field, double x, double depth)
    {
        ((int left, int right, double across), (int top, int bottom, double down)) =
            (Axis.Bracket(X, x), Axis.Bracket(Depth, depth));
        double Along(int row) => double.Lerp(field[(row * Columns) + left], field[(row * Columns) + right], across);
        return double.Lerp(Along(top), Along(bottom), down);
    }

    /// <summary>A model from each property's value at an x and a depth.</summary>
    public double[] Model(Func<Property, double, double, double> valueAt) => [.. Enumerable.Range(0, Size).Select(
        i => Math.Log(valueAt((Property)(i / Count), X[i % Columns], Depth[i % Count / Columns])))];
}
