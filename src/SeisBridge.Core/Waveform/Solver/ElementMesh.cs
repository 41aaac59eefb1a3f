using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using static SeisBridge.Waveform.Solver.Lobatto;

namespace SeisBridge.Waveform.Solver;

/// <summary>What the meshes of one line share. Threads may share it.</summary>
/// <param name="Widest">No element is wider, in m, however long the waves.</param>
/// <param name="Fineness">All sizes are divided by this.</param>
internal sealed record MeshRule(GroundGrid Grid, Wave Wave, double Widest, double Fineness = 1)
{
    private readonly ConcurrentDictionary<(int, int), Dissection> plans = [];

    public Dissection PlanFor(int columns, int rows) =>
        plans.GetOrAdd((columns, rows), _ => new(columns, rows, Wave == Wave.Love ? 1 : 2));
}

/// <summary>Spectral elements for one frequency under a stretch of a line, sized by a model's wavelengths.</summary>
internal sealed class ElementMesh
{
    /// <summary>About 400 MB for each thread.</summary>
    private const int MostElements = 12_000;

    /// <summary>In the shortest S wavelength there: phase velocity is then right to about 0.02%.</summary>
    private const double WidthInWaves = 0.57, HeightInWaves = 0.8;

    /// <summary>The top row's height, over the narrowest element. A surface wave changes fastest there.</summary>
    private const double TopShare = 0.55;

    /// <summary>Rows thicken by this share of their depth, as the waves that reach them lengthen.</summary>
    private const double Thickening = 0.45;

    /// <summary>A row ends at a level interface if that makes it between these shares of its height.</summary>
    private const double ThinnestRow = 0.3, ThickestRow = 1.2;

    /// <summary>Up to this share, two rows split the way to it: the second would else be too thin.</summary>
    private const double FarthestInterface = 1.5;

    /// <summary>The change of ln Vs and ln Vp between two nodes that counts as an interface.</summary>
    private const double Interface = 0.12;

    /// <summary>
    /// Absorbing elements turn this far into the complex plane, in radians, so that they damp travelling and
    /// evanescent waves alike. Each is longer than the last, and damps the faster waves which that let through.
    /// </summary>
    private const double AbsorberTurn = -0.8, AbsorberGrowth = 3.6;

    /// <summary>The first, in the shortest wavelengths; and the least of the last, in the longest.</summary>
    private const double FirstAbsorber = 0.6, LastAbsorber = 0.45;

    /// <param name="left">The first source or receiver, in m.</param>
    /// <param name="right">The last.</param>
    public ElementMesh(MeshRule rule, double[] model, double frequency, double left, double right)
    {
        GroundGrid grid = Grid = rule.Grid;
        int first = Axis.Interval(grid.X, left), count = Axis.Interval(grid.X, right) + 2 - first;
        Span<double> Part(Property property, int row) => grid.Row(model, property, row).Slice(first, count);
        double[] shortest = new double[grid.Rows], steps = new double[grid.Rows];
        double fastest = 0;
        for (int row = 0; row < grid.Rows; row++)
        {
            double Step(Property property) => row == 0 ? 0
                : Math.Abs(TensorPrimitives.Sum<double>(Part(property, row))
                    - TensorPrimitives.Sum<double>(Part(property, row - 1))) / count;
            shortest[row] = Math.Exp(TensorPrimitives.Min<double>(Part(Property.Vs, row))) / frequency;
            steps[row] = Step(Property.Vs) + Step(Property.Vp);
            Property carrier = rule.Wave == Wave.Love ? Property.Vs : Property.Vp;
            fastest = Math.Max(fastest, Math.Exp(TensorPrimitives.Max<double>(Part(carrier, row))));
        }

        // A soft skin much thinner than a wave does not slow it.
        double slowest = shortest.Select((wave, row) => wave > 6 * grid.Depth[row] ? 0 : wave)
            .Where(wave => wave > 0).DefaultIfEmpty(shortest[^1]).Min();
        double width = Math.Min(WidthInWaves * slowest, rule.Widest) / rule.Fineness;
        double columns = Math.Ceiling((right - left) / width) + 1;
        double[] depths = RowEdges(grid.Depth, shortest, steps, TopShare * width, rule.Fineness);
        InputException.Require(
            columns * depths.Length <= MostElements,
            $"At {frequency:G3} Hz one shot needs over {MostElements:N0} elements. "
            + "Give lower frequencies, shorter offsets or a lower fineness.");
        Complex[] sides = Absorbers(slowest, fastest / frequency, rule.Fineness);
        Along = new(Axis.Linear(left - (width / 2), right + (width / 2), (int)columns + 1), sides, sides, grid.X);
        Down = new(depths, [], Absorbers(shortest[^1], fastest / frequency, rule.Fineness), grid.Depth);
        Plan = rule.PlanFor(Along.Count, Down.Count);
        Slope = [.. Enumerable.Range(0, Points * Along.Count).Select(SlopeAt)];
    }

    public GroundGrid Grid { get; }

    public ElementAxis Along { get; }

    public ElementAxis Down { get; }

    public Dissection Plan { get; }

    /// <summary>Of the ground at each point along; zero where the elements absorb.</summary>
    public double[] Slope { get; }

    public int PointCount => ElementPoints * Along.Count * Down.Count;

    /// <summary>The number of an element's point, which is i along and j down in it.</summary>
    public int Point(int column, int row, int i, int j) =>
        (((Points * row) + j) * Points * Along.Count) + (Points * column) + i;

    private static double[] RowEdges(double[] depth, double[] shortest, double[] steps, double top, double fineness)
    {
        List<double> edges = [0];
        while (edges[^1] < depth[^1] && edges.Count <= MostElements)
        {
            double at = edges[^1], height = top + (Thickening * at / fineness);
            for (int row = Axis.Interval(depth, at) + 1; row < depth.Length && depth[row] < at + height; row++)
            {
                height = Math.Min(height, Math.Max(depth[row] - at, HeightInWaves * shortest[row] / fineness));
            }

            (double end, double sharpest) = (at + height, Interface);
            for (int row = 1; row < depth.Length; row++)
            {
                double middle = (depth[row - 1] + depth[row]) / 2;
                double share = (middle - at) / height;
                if (steps[row] > sharpest && share is > ThinnestRow and < FarthestInterface)
                {
                    (end, sharpest) = (share < ThickestRow ? middle : (at + middle) / 2, steps[row]);
                }
            }

            edges.Add(end);
        }

        return [.. edges];
    }

    private static Complex[] Absorbers(double shortest, double longest, double fineness)
    {
        List<double> sizes = [FirstAbsorber * shortest / fineness];
        while (sizes[^1] < LastAbsorber * longest)
        {
            sizes.Add(sizes[^1] * Math.Pow(AbsorberGrowth, 1 / fineness));
        }

        return [.. sizes.Select(size => Complex.FromPolarCoordinates(size, AbsorberTurn))];
    }

    private double SlopeAt(int point)
    {
        (int column, int i) = Math.DivRem(point, Points);
        double rise = 0, level = Grid.Surface.At(Along.PlaceOf(column, 0));
        for (int k = 0; k < Points; k++)
        {
            rise += Slopes[(Points * i) + k] * (Grid.Surface.At(Along.PlaceOf(column, Places[k])) - level);
        }

        return 2 * rise / Along.Sizes[column].Magnitude;
    }
}
