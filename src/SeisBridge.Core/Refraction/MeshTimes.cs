using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>Times in s, and the path in m of each pick's ray in each cell that it crosses.</summary>
public sealed record MeshTimeResult(double[] Times, int[] Pick, int[] Cell, double[] Length);

/// <summary>First arrivals through a mesh of convex cells, such as triangles.</summary>
public static class MeshTimes
{
    /// <param name="cells">The nodes of each cell, in order round it.</param>
    /// <param name="slowness">Of each cell, in s/m.</param>
    /// <param name="divisions">Into how many parts ray nodes divide each edge.</param>
    public static MeshTimeResult Compute(Point[] nodes, int[][] cells, double[] slowness, Picks picks, int divisions, Work work)
    {
        InputException.Require(
            cells.Length > 0 && cells.All(cell => cell.Length >= 3 && cell.All(node => node >= 0 && node < nodes.Length)),
            "The mesh must be two-dimensional, with three or more nodes to a cell.");
        InputException.Require(nodes.All(node => double.IsFinite(node.X + node.Z)), "The mesh has a node that is NaN or infinite.");
        RayGraph.RequireSize(divisions, 2.0 * cells.Length * divisions);
        Rays rays = new RayTracer(Graph(nodes, cells, picks.Sensors, divisions), picks).Trace(slowness, work);
        SparseRows paths = rays.Lengths;
        int[] pick = [.. Enumerable.Range(0, paths.Rows).SelectMany(row => Enumerable.Repeat(row, paths.IndicesOf(row).Length))];
        return new(rays.Times, pick, paths.Indices, paths.Values);
    }

    private static RayGraph Graph(Point[] nodes, int[][] cells, IEnumerable<Point> sensors, int divisions)
    {
        List<Point> points = [.. nodes];
        GraphCell[] filled = [.. cells.Select((cell, index) => new GraphCell(index, [.. cell]))];
        Dictionary<(int, int), int> firstOnEdge = [];
        foreach (GraphCell cell in filled)
        {
            int[] corners = cells[cell.Unknown];
            for (int k = 0; k < corners.Length; k++)
            {
                int from = Math.Min(corners[k], corners[(k + 1) % corners.Length]), to = Math.Max(corners[k], corners[(k + 1) % corners.Length]);
                if (firstOnEdge.TryAdd((from, to), points.Count))
                {
                    points.AddRange(Enumerable.Range(1, divisions - 1).Select(part => Between(nodes[from], nodes[to], (double)part / divisions)));
                }

                cell.Nodes.AddRange(Enumerable.Range(firstOnEdge[(from, to)], divisions - 1));
            }
        }

        Outline[] outlines = Array.ConvertAll(cells, cell => new Outline(Array.ConvertAll(cell, node => nodes[node])));
        Dictionary<Point, int> placed = sensors.ToDictionary(sensor => sensor, sensor => Place(sensor, outlines, filled, points));
        double width = Robust.Median(outlines.Select(outline => outline.Radius));
        InputException.Require(width > 0, "The mesh's cells have no size.");
        IEnumerable<IEnumerable<GraphCell>> strips = filled
            .GroupBy(cell => Math.Floor(outlines[cell.Unknown].Centre.X / width)).OrderBy(strip => strip.Key)
            .Select(strip => strip.OrderByDescending(cell => outlines[cell.Unknown].Centre.Z));
        return new(points, strips, placed, cells.Length);
    }

    /// <summary>A sensor joins every cell that it touches, or the nearest if it stands just outside the mesh.</summary>
    private static int Place(Point sensor, Outline[] outlines, GraphCell[] cells, List<Point> points)
    {
        (int Cell, double Gap)[] near = [.. Enumerable.Range(0, cells.Length)
            .Where(i => outlines[i].Centre.DistanceTo(sensor) < 1.5 * outlines[i].Radius).Select(i => (i, outlines[i].GapTo(sensor)))];
        InputException.Require(near.Length > 0, $"The sensor at x = {sensor.X:G7} m, elevation {sensor.Z:G7} m lies outside the mesh.");
        double least = near.Min(found => found.Gap);
        foreach ((int cell, _) in near.Where(found => found.Gap <= least + (1e-6 * outlines[found.Cell].Radius)))
        {
            cells[cell].Nodes.Add(points.Count);
        }

        points.Add(sensor);
        return points.Count - 1;
    }

    private static Point Between(Point from, Point to, double share) => new(double.Lerp(from.X, to.X, share), double.Lerp(from.Z, to.Z, share));

    private sealed class Outline
    {
        private readonly Point[] corners;

        public Outline(Point[] corners)
        {
            this.corners = corners;
            Centre = new(corners.Average(corner => corner.X), corners.Average(corner => corner.Z));
            Radius = corners.Max(Centre.DistanceTo);
        }

        public Point Centre { get; }

        public double Radius { get; }

        /// <summary>The distance to a point outside, and zero for one inside.</summary>
        public double GapTo(Point point)
        {
            double gap = double.PositiveInfinity;
            int turns = 0;
            for (int k = 0; k < corners.Length; k++)
            {
                (Point from, Point to) = (corners[k], corners[(k + 1) % corners.Length]);
                double dx = to.X - from.X, dz = to.Z - from.Z, px = point.X - from.X, pz = point.Z - from.Z;
                turns += Math.Sign((dx * pz) - (dz * px));
                gap = double.MinNumber(gap, Between(from, to, Math.Clamp(((px * dx) + (pz * dz)) / ((dx * dx) + (dz * dz)), 0, 1)).DistanceTo(point));
            }

            return Math.Abs(turns) == corners.Length ? 0 : gap;
        }
    }
}
