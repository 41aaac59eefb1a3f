using System.Numerics;
using SeisBridge.Numerics;
using static SeisBridge.Waveform.Solver.Lobatto;

namespace SeisBridge.Waveform.Solver;

/// <summary>
/// The elements along or down a mesh. Those that absorb have a complex size, and no extent in the model.
/// </summary>
internal sealed class ElementAxis
{
    private readonly double[] edges;
    private readonly int before;

    /// <param name="edges">Of the elements in the model, in m.</param>
    /// <param name="before">The sizes of those that absorb at the start, outward.</param>
    /// <param name="after">Likewise at the end.</param>
    /// <param name="nodes">Of the model's grid.</param>
    public ElementAxis(double[] edges, Complex[] before, Complex[] after, double[] nodes)
    {
        (this.edges, this.before) = (edges, before.Length);
        Sizes = [.. before.Reverse(), .. Axis.Gaps(edges).Select(gap => (Complex)gap), .. after];
        List<int> starts = [0], indices = [];
        List<double> weights = [];
        for (int element = 0; element < Count; element++)
        {
            double from = -1;
            foreach (double share in Weights)
            {
                AddMean(nodes, PlaceOf(element, from), PlaceOf(element, from += share), indices, weights);
                starts.Add(indices.Count);
            }
        }

        Means = new([.. starts], [.. indices], [.. weights], nodes.Length);
    }

    public Complex[] Sizes { get; }

    public int Count => Sizes.Length;

    /// <summary>
    /// From the grid's nodes to each point of each element. A point takes the mean over its share of the element,
    /// so that no thin layer slips between two.
    /// </summary>
    public SparseRows Means { get; }

    /// <param name="within">From −1 to 1 across the element.</param>
    public double PlaceOf(int element, double within) => double.Lerp(
        edges[Math.Clamp(element - before, 0, edges.Length - 1)],
        edges[Math.Clamp(element - before + 1, 0, edges.Length - 1)],
        (within + 1) / 2);

    /// <summary>The first of the five nodes around a place, and the weight of each.</summary>
    public (int First, double[] Weights) Around(double place)
    {
        (int element, _, double share) = Axis.Bracket(edges, place);
        return (Order * (element + before), [.. Enumerable.Range(0, Points).Select(i => Lagrange(i, (2 * share) - 1))]);
    }

    private static void AddMean(double[] nodes, double from, double to, List<int> indices, List<double> weights)
    {
        (from, to) = (Math.Clamp(from, nodes[0], nodes[^1]), Math.Clamp(to, nodes[0], nodes[^1]));
        int first = Axis.Interval(nodes, from), last = Math.Max(first, Axis.Interval(nodes, to));
        indices.Add(first);
        weights.Add(0);
        for (int i = first; i <= last; i++)
        {
            (double low, double high) = (Math.Max(from, nodes[i]), Math.Min(to, nodes[i + 1]));
            double part = first == last ? 1 : (high - low) / (to - from);
            double share = (((low + high) / 2) - nodes[i]) / (nodes[i + 1] - nodes[i]);
            weights[^1] += part * (1 - share);
            indices.Add(i + 1);
            weights.Add(part * share);
        }
    }
}
