using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform.Fitting;

/// <summary>A smooth field on a grid, as cubic B-splines whose size and height may change with depth.</summary>
internal sealed class SplineField
{
    private const int Reach = 4;

    private readonly GroundGrid grid;
    private readonly SparseRows down;
    private readonly SparseRows[] along;

    /// <param name="width">Between knots along the line, in m, at a depth.</param>
    /// <param name="height">Between knots down.</param>
    /// <param name="size">Of the field, where every coefficient is 1.</param>
    public SplineField(
        GroundGrid grid, Func<double, double> width, Func<double, double> height, Func<double, double> size)
    {
        this.grid = grid;
        double[] place = new double[grid.Rows];
        for (int row = 1; row < grid.Rows; row++)
        {
            place[row] =
                place[row - 1] + Math.Min(1, (grid.Depth[row] - grid.Depth[row - 1]) / height(grid.Depth[row]));
        }

        down = Splines(place, row => size(grid.Depth[row]));
        along = new SparseRows[down.Columns];
        for (int knot = 0; knot < along.Length; knot++)
        {
            double step = Math.Max(width(Axis.Interpolate(place, grid.Depth, knot - 1)), grid.Step);
            along[knot] = Splines(Array.ConvertAll(grid.X, x => (x - grid.X[0]) / step), _ => 1);
        }

        Count = along.Sum(each => each.Columns);
    }

    /// <summary>Of coefficients.</summary>
    public int Count { get; }

    public void Add(ReadOnlySpan<double> coefficients, Span<double> field)
    {
        var knots = new Array2D<double>(along.Length, grid.Columns);
        for (int knot = 0; knot < along.Length; coefficients = coefficients[along[knot++].Columns..])
        {
            Span<double> row = knots.Row(knot);
            for (int column = 0; column < row.Length; column++)
            {
                row[column] = along[knot].Dot(column, coefficients);
            }
        }

        for (int k = 0; k < down.Indices.Length; k++)
        {
            Span<double> to = field.Slice(k / Reach * grid.Columns, grid.Columns);
            TensorPrimitives.MultiplyAdd(knots.Row(down.Indices[k]), down.Values[k], to, to);
        }
    }

    /// <summary>The transpose of <see cref="Add"/>.</summary>
    public void Pull(ReadOnlySpan<double> field, Span<double> coefficients)
    {
        var knots = new Array2D<double>(along.Length, grid.Columns);
        for (int k = 0; k < down.Indices.Length; k++)
        {
            Span<double> to = knots.Row(down.Indices[k]);
            TensorPrimitives.MultiplyAdd(field.Slice(k / Reach * grid.Columns, grid.Columns), down.Values[k], to, to);
        }

        for (int knot = 0; knot < along.Length; coefficients = coefficients[along[knot++].Columns..])
        {
            Span<double> row = knots.Row(knot);
            for (int column = 0; column < row.Length; column++)
            {
                along[knot].AddRow(column, row[column], coefficients);
            }
        }
    }

    /// <param name="places">Rising from zero, in knots.</param>
    private static SparseRows Splines(double[] places, Func<int, double> size)
    {
        (int[] indices, double[] values) = (new int[Reach * places.Length], new double[Reach * places.Length]);
        for (int k = 0; k < indices.Length; k++)
        {
            double place = places[k / Reach], away = Math.Abs(place - (int)place + 1 - (k % Reach)), rest = 2 - away;
            indices[k] = (int)place + (k % Reach);
            values[k] = size(k / Reach) * (away < 1 ? (2.0 / 3) - (away * away * rest / 2) : rest * rest * rest / 6);
        }

        return new(
            [.. Enumerable.Range(0, places.Length + 1).Select(i => Reach * i)], indices, values, indices[^1] + 1);
    }
}
