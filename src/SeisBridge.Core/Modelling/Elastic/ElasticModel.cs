using SeisBridge.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.Modelling;

/// <summary>
/// Square cells, in rows from the top down. NaN in Vp is vacuum. Left and Top are the x and the elevation of the
/// grid's outer corner. Qp and Qs are both empty in a lossless model.
/// </summary>
public sealed record ElasticModel(
    Array2D<double> Vp, Array2D<double> Vs, Array2D<double> Density, Array2D<double> Qp, Array2D<double> Qs,
    double Spacing, double Left, double Top)
{
    private const int MostCells = 100_000_000;
    private const double LowestQ = 5;

    internal int Rows => Vp.Rows;

    internal int Columns => Vp.Columns;

    internal bool IsLossy => Qp.Rows > 0;

    internal bool IsVacuum(int row, int column) => double.IsNaN(Vp[row, column]);

    /// <summary>Checks every cell, and returns the speeds of the slowest and the fastest body wave.</summary>
    internal (double Slowest, double Fastest) CheckedSpeeds()
    {
        InputException.RequirePositive(Spacing, "The cell size");
        InputException.Require(Rows >= 4 && Columns >= 4, $"The model has {Rows} by {Columns} cells; it needs at least 4 each way.");
        InputException.Require(Vp.Values.Length <= MostCells, $"The model has {Vp.Values.Length:N0} cells; the limit is {MostCells:N0}.");
        foreach (Array2D<double> grid in IsLossy ? [Vs, Density, Qp, Qs] : new[] { Vs, Density })
        {
            InputException.Require(grid.Rows == Rows && grid.Columns == Columns, "The model's properties must all have the shape of vp.");
        }

        (double slowest, double fastest) = (double.PositiveInfinity, 0);
        for (int row = 0; row < Rows; row++)
        {
            ReadOnlySpan<double> vp = Vp.Row(row), vs = Vs.Row(row), density = Density.Row(row);
            for (int column = 0; column < Columns; column++)
            {
                if (!double.IsNaN(vp[column]))
                {
                    CheckCell(row, column, vp[column], vs[column], density[column]);
                    (slowest, fastest) = (Math.Min(slowest, vs[column] > 0 ? vs[column] : vp[column]), Math.Max(fastest, vp[column]));
                }
            }
        }

        InputException.Require(fastest > 0, "vp is NaN everywhere, so the model holds no ground.");
        return (slowest, fastest);
    }

    /// <summary>The highest Vs over the lowest, along the sides and the floor; infinite with a fluid there.</summary>
    internal double EdgeContrast()
    {
        double[] speeds = [.. Enumerable.Range(0, Rows).SelectMany(row => new[] { (Row: row, Column: 0), (Row: row, Column: Columns - 1) })
            .Concat(Enumerable.Range(0, Columns).Select(column => (Row: Rows - 1, Column: column)))
            .Where(cell => !IsVacuum(cell.Row, cell.Column)).Select(cell => Vs[cell.Row, cell.Column]).DefaultIfEmpty()];
        return speeds.Min() > 0 ? speeds.Max() / speeds.Min() : double.PositiveInfinity;
    }

    /// <summary>The elevation of the top of the highest solid cell at x.</summary>
    public double Ground(double x)
    {
        double place = (x - Left) / Spacing;
        if (!(place >= -1e-6 && place <= Columns + 1e-6))
        {
            throw new InputException($"A source or receiver at x = {x:G6} m lies outside the model, which spans {Left:G6} to {Left + (Columns * Spacing):G6} m.");
        }

        int column = Math.Clamp((int)place, 0, Columns - 1);
        int row = 0;
        while (row < Rows && IsVacuum(row, column))
        {
            row++;
        }

        return row < Rows ? Top - (row * Spacing) : throw new InputException($"The model has no ground at x = {x:G6} m: vp is NaN all the way down.");
    }

    private void CheckCell(int row, int column, double vp, double vs, double density)
    {
        string? fault =
            !(vp >= 10 && vp <= 20_000) ? $"vp is {vp:G6}. Give 10 to 20,000 m/s, and NaN above the ground"
            : !(vs >= 0 && Elasticity.IsStable(vp, vs)) ? $"vs is {vs:G6} where vp is {vp:G6}. It must lie between 0 and 0.866 vp"
            : !(density >= 100 && density <= 25_000) ? $"density is {density:G6}. Give 100 to 25,000 kg/m³; for air, set vp to NaN"
            : IsLossy && !(Qp[row, column] >= LowestQ && Qs[row, column] >= LowestQ)
                ? $"qp is {Qp[row, column]:G6} and qs {Qs[row, column]:G6}. Both must be {LowestQ} or more (infinity for no loss)"
            : null;
        if (fault is not null)
        {
            throw new InputException($"At x = {Left + ((column + 0.5) * Spacing):G6} m, z = {Top - ((row + 0.5) * Spacing):G6} m, {fault}.");
        }
    }
}
