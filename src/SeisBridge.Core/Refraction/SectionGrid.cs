using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>
/// Rectangular cells under a ground surface, with x and z rising. Each cell whose centre is in the ground is one
/// unknown of a model; they are numbered up each column in turn.
/// </summary>
internal sealed class SectionGrid
{
    public const int MostCells = 2_000_000;
    private const double CellBudget = 8000;
    private const double DepthPerOffset = 1.0 / 3;

    private readonly int[] unknownAt;
    private readonly (int Row, int Column)[] places;

    public SectionGrid(double[] x, double[] z, Ground ground, Func<int, int, bool>? isFilled = null)
    {
        RequireSize(x.Length, z.Length);
        (X, Z, XEdges, ZEdges, Ground) = (x, z, Edges(x, "x"), Edges(z, "z"), ground);
        unknownAt = new int[Rows * Columns];
        List<(int, int)> filled = [];
        for (int column = 0; column < Columns; column++)
        {
            double surface = ground.At(x[column]);
            for (int row = 0; row < Rows; row++)
            {
                bool inside = isFilled?.Invoke(row, column) ?? z[row] <= surface;
                unknownAt[(column * Rows) + row] = inside ? filled.Count : -1;
                if (inside)
                {
                    filled.Add((row, column));
                }
            }
        }

        places = [.. filled];
    }

    /// <summary>Cell centres.</summary>
    public double[] X { get; }

    public double[] Z { get; }

    public double[] XEdges { get; }

    public double[] ZEdges { get; }

    public Ground Ground { get; }

    public int Rows => Z.Length;

    public int Columns => X.Length;

    /// <summary>The number of unknowns.</summary>
    public int Count => places.Length;

    public double CellWidth => (XEdges[^1] - XEdges[0]) / Columns;

    public double CellHeight => (ZEdges[^1] - ZEdges[0]) / Rows;

    /// <summary>A grid that suits the picks; sizes left null are chosen from the sensor spacing and the longest offset.</summary>
    public static SectionGrid Around(Picks picks, Ground ground, double? cellWidth, double? cellHeight, double? depth, double leastDepth)
    {
        Point[] sensors = [.. picks.Sensors];
        double spacing = picks.Spacing(), left = sensors.Min(p => p.X), right = sensors.Max(p => p.X);
        double reach = Enumerable.Range(0, picks.Count).Max(i => Math.Abs(picks.Sources[i].X - picks.Receivers[i].X));
        (double low, double top) = ground.Range(left, right);
        double bottom = Math.Min(low - (depth ?? Math.Max(leastDepth, DepthPerOffset * reach)), sensors.Min(p => p.Z) - (depth is null ? spacing : 0));
        double affordable = Math.Sqrt(2 * (right - left) * (top - bottom) / CellBudget);
        double width = cellWidth ?? (2 * cellHeight)
            ?? (spacing * Math.Pow(2, Math.Max(-2, Math.Round(Math.Log2(Math.Min(affordable, Math.Max(spacing, affordable / 3)) / spacing)))));
        double height = cellHeight ?? (width / 2);

        // Half a cell beyond the end sensors puts evenly spaced ones at cell centres.
        double columns = Math.Max(2, Math.Ceiling(((right - left) / width) - 1e-6) + 1), rows = Math.Max(3, Math.Ceiling(((top - bottom) / height) - 1e-6));
        RequireSize(columns, rows);
        return new(
            [.. Enumerable.Range(0, (int)columns).Select(i => left + (i * width))],
            [.. Enumerable.Range(0, (int)rows).Select(i => top - ((rows - i - 0.5) * height))],
            ground);
    }

    /// <summary>The grid of a given (z, x) section, NaN in the air. Without a ground, that follows the top of the values.</summary>
    public static SectionGrid Of(double[] x, double[] z, Array2D<double> section, Ground? ground, IEnumerable<Point> sensors)
    {
        InputException.Require(section.Rows == z.Length && section.Columns == x.Length, "The section must have the shape (z, x).");
        double[] xEdges = Edges(x, "x"), zEdges = Edges(z, "z");
        Point[] all = [.. sensors];
        double slack = 1e-6 * (x[1] - x[0]), height = Axis.Gaps(zEdges).Max();
        foreach (Point p in all.Where(p => p.X < xEdges[0] - slack || p.X > xEdges[^1] + slack || p.Z < zEdges[0] - slack || p.Z > zEdges[^1] + (height / 2)))
        {
            throw new InputException(
                $"The sensor at x = {p.X:G7} m, z = {p.Z:G7} m lies outside the model, which spans x = {xEdges[0]:G7} to {xEdges[^1]:G7} m "
                + $"and z = {zEdges[0]:G7} to {zEdges[^1]:G7} m. z is elevation, positive up.");
        }

        ground ??= TopOf(x, zEdges, section, Ground.Through(all));
        return new(x, z, ground.RaisedTo(all, 2 * Math.Max(height, x[1] - x[0])), (row, column) => !double.IsNaN(section[row, column]));
    }

    /// <summary>The unknown of a cell, or −1 in the air and outside the grid.</summary>
    public int UnknownAt(int row, int column) =>
        row < 0 || row >= Rows || column < 0 || column >= Columns ? -1 : unknownAt[(column * Rows) + row];

    public (int Row, int Column) PlaceOf(int unknown) => places[unknown];

    public Point CentreOf(int unknown) => new(X[places[unknown].Column], Z[places[unknown].Row]);

    /// <summary>One value an unknown, from a function of its centre.</summary>
    public double[] Model(Func<Point, double> valueAt) => [.. Enumerable.Range(0, Count).Select(i => valueAt(CentreOf(i)))];

    public double[] Model(Array2D<double> section) => Array.ConvertAll(places, place => section[place.Row, place.Column]);

    /// <summary>A model as (z, x), NaN in the air.</summary>
    public Array2D<double> Section(double[] model)
    {
        Array2D<double> section = Array2D.Unknown(Rows, Columns);
        for (int i = 0; i < Count; i++)
        {
            section[places[i].Row, places[i].Column] = model[i];
        }

        return section;
    }

    /// <summary>A model's value in the nearest column, linear in z and level beyond the column's ends.</summary>
    public double Sample(double[] model, Point point)
    {
        int column = Axis.Interval(XEdges, point.X), row = Axis.Interval(Z, point.Z);
        while (row > 0 && UnknownAt(row, column) < 0)
        {
            row--;
        }

        int below = UnknownAt(row, column), above = UnknownAt(row + 1, column);
        return below < 0 ? double.NaN
            : above < 0 ? model[below]
            : double.Lerp(model[below], model[above], Math.Clamp((point.Z - Z[row]) / (Z[row + 1] - Z[row]), 0, 1));
    }

    /// <summary>∫ (∂m/∂x)² + (verticalWeight ∂m/∂z)² dA, which does not depend on the size of the cells.</summary>
    public Penalty Roughness(double verticalWeight, double damping = 0)
    {
        List<Link> links = new(2 * Count);
        double aspect = CellWidth / CellHeight;
        for (int i = 0; i < Count; i++)
        {
            (int row, int column) = places[i];
            if (UnknownAt(row + 1, column) is >= 0 and int above)
            {
                links.Add(new(i, above, verticalWeight * verticalWeight * aspect));
            }

            if (UnknownAt(row, column + 1) is >= 0 and int beside)
            {
                links.Add(new(i, beside, 1 / aspect));
            }
        }

        return new([.. links], [.. Enumerable.Repeat(damping, Count)]);
    }

    private static double[] Edges(double[] centres, string name)
    {
        InputException.Require(
            centres.Length > 1 && Axis.IsRising(centres),
            $"The model needs two or more cell centres along {name}, all finite and different.");
        return
        [
            centres[0] - ((centres[1] - centres[0]) / 2),
            .. centres.Zip(centres.Skip(1), (a, b) => (a + b) / 2),
            centres[^1] + ((centres[^1] - centres[^2]) / 2),
        ];
    }

    private static void RequireSize(double columns, double rows) => InputException.Require(
        columns * rows <= MostCells, $"A grid of {columns:N0} by {rows:N0} cells is over the limit of {MostCells:N0}. Use larger cells, and positions in m.");

    /// <summary>The true surface is within half a cell of the steps that the values make; the sensors say where.</summary>
    private static Ground TopOf(double[] x, double[] zEdges, Array2D<double> section, Ground sensors)
    {
        List<Point> tops = [];
        for (int column = 0; column < x.Length; column++)
        {
            int row = section.Rows - 1;
            while (row >= 0 && double.IsNaN(section[row, column]))
            {
                row--;
            }

            if (row >= 0)
            {
                double top = zEdges[row + 1], half = (top - zEdges[row]) / 2, hint = sensors.At(x[column]);
                tops.Add(new(x[column], row < section.Rows - 1 && Math.Abs(hint - top) < 2 * half ? Math.Clamp(hint, top - half, top + half) : top));
            }
        }

        InputException.Require(tops.Count > 0, "Every value of the model is NaN.");
        return Ground.Through(tops);
    }
}
