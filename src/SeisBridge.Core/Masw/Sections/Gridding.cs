using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Sections;

/// <summary>Where the nodes of a section or volume lie, and which stations each is made of.</summary>
/// <param name="X">In m. For a section that does not run along x, the distance along it.</param>
/// <param name="Y">Empty for a section.</param>
/// <param name="Places">The map x and y of each node; x runs fastest.</param>
/// <param name="Stations">Four for each node, the nearest first.</param>
/// <param name="Weights">Their shares; all zero outside the data.</param>
public sealed record GridPlan(double[] X, double[] Y, Array2D<double> Places, Array2D<int> Stations, Array2D<double> Weights);

/// <summary>Linear interpolation along each line, and then between the nearest lines on either side.</summary>
public static class Gridding
{
    private const int Sources = 4;
    private const double UsualCells = 4e6, MostCells = 2e8;

    /// <summary>In typical distances between lines: how far a node may be from the nearest.</summary>
    private const double FarthestFromLine = 1.5;

    /// <param name="places">One row a station: the line (a whole number), x and y.</param>
    /// <param name="reach">The typical depth of investigation in m. Gaps along a line are bridged up to that width.</param>
    /// <param name="depths">How many depths the grid will have.</param>
    /// <param name="spacing">Between nodes in m; null takes it from the stations.</param>
    /// <param name="work">Threads and cancelling.</param>
    public static GridPlan Plan(Array2D<double> places, double reach, int depths, double? spacing, Work work)
    {
        InputException.RequireLength(places.Columns, 3, "A row of places");
        InputException.Require(places.Rows > 0 && places.Values.ToArray().All(double.IsFinite), "A grid needs stations with a model, and finite x and y for each.");
        InputException.RequirePositive(spacing ?? 1, "spacing");
        Point Place(int station) => new(places[station, 1], places[station, 2]);
        List<Traverse> lines = [.. ShotRecords.Group(Enumerable.Range(0, places.Rows), station => (int)places[station, 0])
            .SelectMany(line => StraightRuns(line, Place)).Select(run => new Traverse(run, Place))];
        double step = Robust.Median(lines.Select(line => line.Step)), apart = Robust.Median(lines.Select(line => DistanceToNext(line, lines)));
        step = double.IsFinite(step) ? step : apart > 0 ? apart / 2 : 1;
        double widestGap = Math.Max(3 * step, reach);
        if (lines.Count == 1)
        {
            return Section(lines[0], spacing ?? step, step, widestGap, depths);
        }

        (double[] x, double[] y) = ([.. Enumerable.Range(0, places.Rows).Select(i => Place(i).X)], [.. Enumerable.Range(0, places.Rows).Select(i => Place(i).Y)]);
        double cell = spacing ?? Math.Max(step, Axis.RoundStep(Math.Sqrt((x.Max() - x.Min() + step) * (y.Max() - y.Min() + step) * depths / UsualCells)));
        x = Nodes(x.Min(), x.Max(), cell, depths);
        GridPlan plan = Empty(x, Nodes(y.Min(), y.Max(), cell, (double)depths * x.Length));
        work.For(plan.Y.Length, row =>
        {
            for (int column = 0, node = row * x.Length; column < x.Length; column++, node++)
            {
                (plan.Places[node, 0], plan.Places[node, 1]) = (x[column], plan.Y[row]);
                Weigh(plan, node, lines, 0.71 * Math.Max(cell, step), widestGap, FarthestFromLine * Math.Max(apart, step));
            }
        });
        return plan;
    }

    /// <summary>
    /// Values on (node, column) from values on (station, column). A node is NaN where stations that hold
    /// half its weight or more are. Velocities are best interpolated as logarithms.
    /// </summary>
    public static void Interpolate(Array2D<int> stations, Array2D<double> weights, Array2D<double> values, bool logarithmic, Array2D<double> gridded, Work work)
    {
        InputException.RequireLength(weights.Values.Length, stations.Values.Length, "weights");
        InputException.RequireLength(gridded.Values.Length, stations.Rows * values.Columns, "The grid");
        var source = new Array2D<double>(Array.ConvertAll(values.Values.ToArray(), value => logarithmic ? Math.Log(value) : value), values.Rows, values.Columns);
        work.For(stations.Rows, () => new double[values.Columns], (node, known) =>
        {
            Span<double> sum = gridded.Row(node);
            sum.Clear();
            Array.Clear(known);
            for (int j = 0; j < stations.Columns; j++)
            {
                double weight = weights[node, j];
                Span<double> row = source.Row(stations[node, j]);
                for (int i = 0; i < row.Length && weight > 0; i++)
                {
                    (sum[i], known[i]) = double.IsFinite(row[i]) ? (sum[i] + (weight * row[i]), known[i] + weight) : (sum[i], known[i]);
                }
            }

            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] = known[i] <= 0.5 ? double.NaN : logarithmic ? Math.Exp(sum[i] / known[i]) : sum[i] / known[i];
            }
        });
    }

    /// <summary>Stations that share a label but not a line are cut where they step aside or turn back.</summary>
    private static List<List<int>> StraightRuns(List<int> stations, Func<int, Point> place)
    {
        var whole = new Traverse(stations, place);
        var across = new Point(-whole.Direction.Y, whole.Direction.X);
        double[] aside = [.. stations.OrderBy(station => place(station).Along(whole.Direction)).Select(station => place(station).Along(across))];
        if (Axis.Gaps(aside).Sum(Math.Abs) <= 0.5 * (whole.Along[^1] - whole.Along[0]))
        {
            return [stations];
        }

        List<List<int>> runs = [[]];
        foreach (int station in stations)
        {
            if (runs[^1] is [var first, .., var last] && (place(first), place(last), place(station)) is var (a, b, c)
                && ((b.X - a.X) * (c.X - b.X)) + ((b.Y - a.Y) * (c.Y - b.Y)) < 0.8 * a.DistanceTo(b) * b.DistanceTo(c))
            {
                runs.Add([]);
            }

            runs[^1].Add(station);
        }

        return runs;
    }

    private static double DistanceToNext(Traverse line, List<Traverse> lines) =>
        lines.Where(other => other != line).Select(other => other.At(line.Middle.Along(other.Direction)).Place.DistanceTo(line.Middle)).DefaultIfEmpty(double.NaN).Min();

    private static double[] Nodes(double first, double last, double cell, double cellsEach)
    {
        double count = 1 + Math.Ceiling(((last - first) / cell) - 1e-6);
        InputException.Require(count * cellsEach <= MostCells, $"A spacing of {cell:G3} m would make over {MostCells:N0} cells. Give a larger one.");
        return [.. Enumerable.Range(0, (int)count).Select(i => first + (i * cell))];
    }

    private static GridPlan Empty(double[] x, double[] y)
    {
        int nodes = x.Length * Math.Max(1, y.Length);
        return new GridPlan(x, y, new(nodes, 2), new(nodes, Sources), new(nodes, Sources));
    }

    private static GridPlan Section(Traverse line, double cell, double step, double widestGap, int depths)
    {
        double[] along = Nodes(line.Along[0], line.Along[^1], cell, depths);
        double start = line.At(along[0]).Place.X * (Math.Abs(line.Direction.Y) < 0.05 ? 1 : 0);
        GridPlan plan = Empty(Array.ConvertAll(along, at => at - along[0] + start), []);
        for (int node = 0; node < along.Length; node++)
        {
            Foot foot = line.At(along[node]);
            (plan.Places[node, 0], plan.Places[node, 1]) = foot.Place;
            Set(plan, node, 0, foot, line.Covers(along[node], Math.Max(cell, step) / 2, widestGap) ? 1 : 0);
        }

        return plan;
    }

    private static void Weigh(GridPlan plan, int node, List<Traverse> lines, double margin, double widestGap, double farthest)
    {
        var at = new Point(plan.Places[node, 0], plan.Places[node, 1]);
        List<(Foot Foot, double Distance)> near = [.. lines
            .Where(line => double.IsNaN(line.Step) || line.Covers(at.Along(line.Direction), margin, widestGap))
            .Select(line => line.At(at.Along(line.Direction)))
            .Select(foot => (foot, foot.Place.DistanceTo(at)))
            .OrderBy(found => found.Item2)];
        if (near is not [var (foot, distance), ..] || distance > farthest)
        {
            return;
        }

        int opposite = near.FindIndex(other => ((other.Foot.Place.X - at.X) * (foot.Place.X - at.X)) + ((other.Foot.Place.Y - at.Y) * (foot.Place.Y - at.Y)) < 0);
        double share = opposite < 0 ? (distance <= margin ? 1 : 0) : near[opposite].Distance / (distance + near[opposite].Distance);
        Set(plan, node, 0, foot, share);
        if (opposite >= 0)
        {
            Set(plan, node, 2, near[opposite].Foot, 1 - share);
        }
    }

    private static void Set(GridPlan plan, int node, int slot, Foot foot, double weight)
    {
        (int nearer, int farther) = foot.Share <= 0.5 ? (slot, slot + 1) : (slot + 1, slot);
        (plan.Stations[node, nearer], plan.Weights[node, nearer]) = (foot.First, weight * (1 - foot.Share));
        (plan.Stations[node, farther], plan.Weights[node, farther]) = (foot.Second, weight * foot.Share);
    }
}
