using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>Lays nodes along the edges of a grid's cells, along the ground where it cuts them, and at every sensor.</summary>
internal sealed class GridGraph
{
    public const double MostElongation = 4;

    private readonly SectionGrid grid;
    private readonly double[] xEdges;
    private readonly double[] zEdges;
    private readonly GraphCell?[] cells;
    private readonly List<Point> points = [];
    private readonly double slack;

    private GridGraph(SectionGrid grid)
    {
        this.grid = grid;
        (xEdges, zEdges) = (grid.XEdges, [.. grid.ZEdges]);
        zEdges[^1] = Math.Max(zEdges[^1], Math.Min(grid.Ground.Z.Max(), zEdges[^1] + ((zEdges[^1] - zEdges[^2]) / 2)));
        slack = 1e-5 * Math.Min(grid.CellWidth, grid.CellHeight);
        cells = new GraphCell?[grid.Rows * grid.Columns];
        for (int column = 0; column < grid.Columns; column++)
        {
            double highest = grid.Ground.Range(xEdges[column], xEdges[column + 1]).High;
            for (int row = 0; row < grid.Rows && zEdges[row] < highest - slack; row++)
            {
                cells[(column * grid.Rows) + row] = Filling(row, column) is >= 0 and int unknown ? new(unknown, new(20)) : null;
            }
        }
    }

    /// <param name="divisions">Into how many parts nodes divide the shorter side of a cell.</param>
    public static RayGraph Build(SectionGrid grid, IEnumerable<Point> sensors, int divisions)
    {
        double aspect = Math.Clamp(grid.CellWidth / grid.CellHeight, 1 / MostElongation, MostElongation);
        int across = (int)Math.Round(divisions * Math.Max(1, aspect)), down = (int)Math.Round(divisions * Math.Max(1, 1 / aspect));
        RayGraph.RequireSize(divisions, (double)grid.Count * (across + down - 1));
        var builder = new GridGraph(grid);
        builder.AddEdgeNodes(across, down);
        Dictionary<Point, int> nodes = sensors.Distinct().ToDictionary(sensor => sensor, builder.AddAnywhere);
        builder.AddGroundNodes();
        foreach (Point sensor in nodes.Keys)
        {
            builder.AddFeet(sensor);
        }

        IEnumerable<IEnumerable<GraphCell>> strips = builder.cells.Chunk(grid.Rows).Select(column => column.OfType<GraphCell>().Reverse());
        return new(builder.points, strips, nodes, grid.Count);
    }

    /// <summary>A cell with its centre in the air and a corner in the ground takes a neighbour's unknown.</summary>
    private int Filling(int row, int column)
    {
        int unknown = grid.UnknownAt(row, column);
        if (unknown >= 0 || grid.Z[row] < grid.Ground.At(grid.X[column]) - (zEdges[row + 1] - zEdges[row]))
        {
            return unknown;
        }

        unknown = grid.UnknownAt(row - 1, column);
        unknown = unknown >= 0 ? unknown : Math.Max(grid.UnknownAt(row, column - 1), grid.UnknownAt(row, column + 1));
        for (int below = row - 2; unknown < 0 && below >= 0; below--)
        {
            unknown = grid.UnknownAt(below, column);
        }

        return unknown;
    }

    private void AddEdgeNodes(int across, int down)
    {
        for (int column = 0; column <= grid.Columns; column++)
        {
            for (int part = 0; part < (column < grid.Columns ? across : 1); part++)
            {
                double x = part == 0 ? xEdges[column] : double.Lerp(xEdges[column], xEdges[column + 1], (double)part / across);
                double surface = grid.Ground.At(x) + slack;
                for (int row = 0; row <= grid.Rows && zEdges[row] <= surface; row++)
                {
                    Add(new(x, zEdges[row]), row - 1, row, part == 0 ? column - 1 : column, column);
                    for (int step = 1; part == 0 && row < grid.Rows && step < down; step++)
                    {
                        double z = double.Lerp(zEdges[row], zEdges[row + 1], (double)step / down);
                        if (z <= surface)
                        {
                            Add(new(x, z), row, row, column - 1, column);
                        }
                    }
                }
            }
        }
    }

    private void AddGroundNodes()
    {
        Point[] line = [.. grid.Ground.X.Where(x => x > xEdges[0] && x < xEdges[^1]).Concat(xEdges).Order().Select(x => new Point(x, grid.Ground.At(x)))];
        for (int i = 0; i < line.Length; i++)
        {
            AddAnywhere(line[i]);
            (Point from, Point to) = (line[i], line[Math.Min(i + 1, line.Length - 1)]);
            double low = Math.Min(from.Z, to.Z), high = Math.Max(from.Z, to.Z);
            for (int row = Axis.Interval(zEdges, low); row < zEdges.Length && zEdges[row] < high; row++)
            {
                if (zEdges[row] > low)
                {
                    AddAnywhere(new(double.Lerp(from.X, to.X, (zEdges[row] - from.Z) / (to.Z - from.Z)), zEdges[row]));
                }
            }
        }
    }

    /// <summary>Without a node straight across from it, a sensor close to an edge could only be reached by a detour.</summary>
    private void AddFeet(Point sensor)
    {
        int row = Axis.Interval(zEdges, sensor.Z), column = Axis.Interval(xEdges, sensor.X);
        Point[] feet = [new(sensor.X, zEdges[row]), new(sensor.X, zEdges[row + 1]), new(xEdges[column], sensor.Z), new(xEdges[column + 1], sensor.Z)];
        foreach (Point foot in feet.Where(foot => grid.Ground.DepthOf(foot) >= 0))
        {
            AddAnywhere(foot);
        }
    }

    private int AddAnywhere(Point point)
    {
        int lowRow = Axis.Interval(zEdges, point.Z - slack), highRow = Axis.Interval(zEdges, point.Z + slack);
        int left = Axis.Interval(xEdges, point.X - slack), right = Axis.Interval(xEdges, point.X + slack);
        if (point.Z > zEdges[^1] + slack || point.Z < zEdges[0] - slack)
        {
            return Add(point, -1, -1, -1, -1);
        }

        foreach (int node in cells[(left * grid.Rows) + lowRow]?.Nodes ?? [])
        {
            if (points[node].DistanceTo(point) < 1e-3 * slack)
            {
                return node;
            }
        }

        return Add(point, lowRow, highRow, left, right);
    }

    private int Add(Point point, int lowRow, int highRow, int left, int right)
    {
        for (int column = Math.Max(0, left); column <= Math.Min(right, grid.Columns - 1); column++)
        {
            for (int row = Math.Max(0, lowRow); row <= Math.Min(highRow, grid.Rows - 1); row++)
            {
                cells[(column * grid.Rows) + row]?.Nodes.Add(points.Count);
            }
        }

        points.Add(point);
        return points.Count - 1;
    }
}
