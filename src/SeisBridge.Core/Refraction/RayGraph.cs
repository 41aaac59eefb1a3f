using System.Numerics;

namespace SeisBridge.Refraction;

/// <summary>A convex cell: the unknown that fills it and the nodes on or in it.</summary>
internal sealed record GraphCell(int Unknown, List<int> Nodes);

/// <summary>
/// Cells in which a ray may run straight between any two nodes. A slot is one node's place in one cell.
/// Cells are stored in vertical strips, from left to right and each from the top down, as the sweeps visit them.
/// </summary>
internal sealed class RayGraph
{
    public const int MostNodes = 12_000_000;
    private const int MostNodesInCell = 2000;

    private readonly Dictionary<Point, int> nodeOfSensor = [];

    public RayGraph(List<Point> points, IEnumerable<IEnumerable<GraphCell>> strips, Dictionary<Point, int> sensors, int unknowns)
    {
        List<GraphCell> cells = [];
        List<int> stripStarts = [0];
        foreach (IEnumerable<GraphCell> strip in strips)
        {
            cells.AddRange(strip.Where(cell => cell.Nodes.Count > 1));
            stripStarts.Add(cells.Count);
        }

        int slots = cells.Sum(cell => cell.Nodes.Count);
        (Unknowns, StripStarts, UnknownOfCell) = (unknowns, [.. stripStarts], [.. cells.Select(cell => cell.Unknown)]);
        LargestCell = cells.Count == 0 ? 0 : cells.Max(cell => cell.Nodes.Count);
        InputException.Require(LargestCell <= MostNodesInCell, "Too many sensors or topography points fall in one cell. Use smaller cells.");
        (CellStarts, NodeOfSlot, CellOfSlot, NextSlot) = (new int[cells.Count + 1], new int[slots], new int[slots], new int[slots]);
        (SlotX, SlotZ) = (new float[slots + Vector<float>.Count], new float[slots + Vector<float>.Count]);

        // Nodes are renumbered in the order of first use, so that a sweep streams through memory.
        int[] renumbered = new int[points.Count];
        Array.Fill(renumbered, -1);
        List<Point> nodes = new(points.Count);
        List<int> firstSlots = new(points.Count);
        for (int cell = 0, slot = 0; cell < cells.Count; CellStarts[++cell] = slot)
        {
            Point origin = points[cells[cell].Nodes[0]];
            foreach (int point in cells[cell].Nodes)
            {
                if (renumbered[point] < 0)
                {
                    (renumbered[point], NextSlot[slot]) = (nodes.Count, slot);
                    nodes.Add(points[point]);
                    firstSlots.Add(slot);
                }

                int first = firstSlots[renumbered[point]];
                (NextSlot[slot], NextSlot[first]) = (NextSlot[first], slot);
                (NodeOfSlot[slot], CellOfSlot[slot]) = (renumbered[point], cell);
                (SlotX[slot], SlotZ[slot]) = ((float)(points[point].X - origin.X), (float)(points[point].Z - origin.Z));
                slot++;
            }
        }

        (Nodes, FirstSlot) = ([.. nodes], [.. firstSlots]);
        foreach ((Point sensor, int point) in sensors)
        {
            nodeOfSensor[sensor] = renumbered[point] >= 0
                ? renumbered[point]
                : throw new InputException($"The sensor at x = {sensor.X:G7} m, z = {sensor.Z:G7} m is in no cell that has a velocity.");
        }
    }

    public int Unknowns { get; }

    public int LargestCell { get; }

    public Point[] Nodes { get; }

    public int[] StripStarts { get; }

    public int[] CellStarts { get; }

    public int[] UnknownOfCell { get; }

    public int[] NodeOfSlot { get; }

    public int[] CellOfSlot { get; }

    /// <summary>One slot of each node; <see cref="NextSlot"/> leads round the others and back.</summary>
    public int[] FirstSlot { get; }

    public int[] NextSlot { get; }

    /// <summary>Positions within the cell, padded by one vector.</summary>
    public float[] SlotX { get; }

    public float[] SlotZ { get; }

    public int NodeOf(Point sensor) => nodeOfSensor[sensor];

    public static void RequireSize(int divisions, double nodes)
    {
        InputException.RequireWithin(divisions, 1, 32, "divisions");
        InputException.Require(nodes <= MostNodes, $"Ray tracing would need {nodes:N0} nodes, over the limit of {MostNodes:N0}. Use larger cells or fewer divisions.");
    }
}
