using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling;

/// <summary>Which terms a stretch of a row needs beyond the plain stencil.</summary>
internal enum Zone
{
    Plain,
    Side,
    Floor,
    Corner,
    Surface,
    Vacuum,
}

internal readonly record struct Stretch(int Start, int End, Zone Zone);

/// <summary>
/// A model on the staggered grid, with its absorbing layers. Normal stresses sit at a cell's centre, horizontal velocity on
/// its left face, vertical velocity on its top face and shear stress at its top left corner. Density is averaged
/// arithmetically and rigidity harmonically, which frees any face that touches vacuum (Zeng et al. 2012).
/// </summary>
internal sealed class GridMedium : IDisposable
{
    public const int BuoyancyX = 0, BuoyancyZ = 1, Axial = 2, Lateral = 3, Shear = 4;

    /// <summary>Added to a modulus's plane, gives the plane of the part of it that relaxes.</summary>
    public const int Defect = 3;

    /// <summary>The stencil's inner weight, which the moduli and buoyancies carry.</summary>
    public const double InnerWeight = 9.0 / 8;

    private const int Reach = Planes.Reach;
    private const long MostCells = 200_000_000;

    public GridMedium(ElasticModel model, ElasticOptions options, Relaxation? relaxation, Work work)
    {
        (Model, Relaxation, Margin) = (model, relaxation, options.AbsorbingCells);
        TopMargin = options.FreeSurface ? 0 : Margin;
        Rows = TopMargin + model.Rows + Margin;
        Columns = (model.Columns + (2 * Margin) + Planes.Line - 1) / Planes.Line * Planes.Line;
        InputException.Require(
            (long)Rows * Columns <= MostCells,
            $"With its absorbing layers the grid has {(long)Rows * Columns:N0} cells; the limit is {MostCells:N0}. Use larger cells or fewer absorbing_cells.");
        Values = new Planes(relaxation is null ? 5 : 8, Rows, Columns);
        Stretches = new Stretch[Rows][];
        try
        {
            work.For(Rows + (2 * Reach), () => (new Cell[model.Columns], new Cell[model.Columns]), (row, cells) => FillRow(row - Reach, cells.Item1, cells.Item2));
            work.For(Rows, row => Stretches[row] = Divide(row));
        }
        catch
        {
            Values.Dispose();
            throw;
        }
    }

    public ElasticModel Model { get; }

    public Relaxation? Relaxation { get; }

    public int Margin { get; }

    public int TopMargin { get; }

    public int Rows { get; }

    public int Columns { get; }

    public Planes Values { get; }

    public Stretch[][] Stretches { get; }

    /// <summary>
    /// The longest stable step, from Gershgorin's bound on the highest frequency of the grid. In a uniform solid it is the
    /// Courant limit, 0.606 h / Vp; unlike that, it also holds across contrasts in density.
    /// </summary>
    public double StableStep()
    {
        double highest = 0;
        for (int row = 0; row < Rows; row++)
        {
            for (int column = 0; column < Columns; column++)
            {
                double alongX = Weighted(row, column - 1, 0, 1, shear: false) + Weighted(row, column, 1, 0, shear: true);
                double alongZ = Weighted(row - 1, column, 1, 0, shear: false) + Weighted(row, column, 0, 1, shear: true);
                highest = Math.Max(highest, Math.Max(alongX * Values[BuoyancyX, row, column], alongZ * Values[BuoyancyZ, row, column]));
            }
        }

        return 2 * Model.Spacing / Math.Sqrt(highest * 7 / 3);
    }

    /// <summary>Folds the time step and the cell size into every coefficient. Call it once, after <see cref="StableStep"/>.</summary>
    public unsafe void Scale(double timeStep)
    {
        float factor = (float)(InnerWeight * timeStep / Model.Spacing);
        for (int plane = 0; plane < (Relaxation is null ? 5 : 8); plane++)
        {
            for (int row = 0; row < Rows; row++)
            {
                var values = new Span<float>(Values.At(plane, row, 0), Columns);
                TensorPrimitives.Multiply(values, factor, values);
            }
        }
    }

    public void Dispose() => Values.Dispose();

    private double Weighted(int row, int column, int down, int right, bool shear)
    {
        double Stiffness(int k) => shear
            ? 2 * Values[Shear, row + (k * down), column + (k * right)]
            : Values[Axial, row + (k * down), column + (k * right)] + Math.Abs(Values[Lateral, row + (k * down), column + (k * right)]);
        return (InnerWeight * (Stiffness(0) + Stiffness(1))) + ((Stiffness(-1) + Stiffness(2)) / 24);
    }

    // The margin is filled too, so that the edge of the grid is not taken for a free surface.
    private void FillRow(int row, Cell[] cells, Cell[] upper)
    {
        CellsOf(row, cells);
        CellsOf(row - 1, upper);
        Cell left = cells[0], aboveLeft = upper[0];
        for (int column = -Reach; column < Columns + Reach; column++)
        {
            int inModel = Math.Clamp(column - Margin, 0, Model.Columns - 1);
            Cell cell = cells[inModel], above = upper[inModel];
            Values[BuoyancyX, row, column] = Buoyancy((cell.Density * cell.CentreShare) + (left.Density * left.CentreShare));
            Values[BuoyancyZ, row, column] = Buoyancy((cell.Density + above.Density) * cell.FaceShare);
            Values[Axial, row, column] = (float)(cell.CentreShare * cell.Axial);
            Values[Lateral, row, column] = (float)(cell.CentreShare * (cell.Axial - (2 * cell.Shear)));
            double shear = 4 / ((1 / cell.Shear) + (1 / left.Shear) + (1 / above.Shear) + (1 / aboveLeft.Shear));
            double share = (cell.CornerShare + left.CornerShare) / 2;
            Values[Shear, row, column] = (float)(share * shear);
            if (Relaxation is not null)
            {
                Values[Axial + Defect, row, column] = (float)(cell.CentreShare * cell.AxialDefect);
                Values[Lateral + Defect, row, column] = (float)(cell.CentreShare * (cell.AxialDefect - (2 * cell.ShearDefect)));
                double compliance = cell.LossCompliance + left.LossCompliance + above.LossCompliance + aboveLeft.LossCompliance;
                Values[Shear + Defect, row, column] = shear > 0 ? (float)(share * shear * shear * compliance / 4) : 0;
            }

            (left, aboveLeft) = (cell, above);
        }
    }

    private static float Buoyancy(double twoDensities) => twoDensities > 0 ? (float)(2 / twoDensities) : 0;

    /// <summary>Beyond the model its edge continues; above a free surface the row is empty.</summary>
    private ReadOnlySpan<double> RowOf(Array2D<double> grid, int gridRow) =>
        grid.Rows == 0 || (gridRow < 0 && TopMargin == 0) ? [] : grid.Row(Math.Clamp(gridRow - TopMargin, 0, Model.Rows - 1));

    private void CellsOf(int row, Cell[] cells)
    {
        static bool IsVacuum(ReadOnlySpan<double> vp, int column) => vp.IsEmpty || double.IsNaN(vp[column]);

        ReadOnlySpan<double> vp = RowOf(Model.Vp, row), oneUp = RowOf(Model.Vp, row - 1), twoUp = RowOf(Model.Vp, row - 2);
        ReadOnlySpan<double> vs = RowOf(Model.Vs, row), density = RowOf(Model.Density, row), qp = RowOf(Model.Qp, row), qs = RowOf(Model.Qs, row);
        for (int i = 0; i < cells.Length; i++)
        {
            if (IsVacuum(vp, i))
            {
                cells[i] = new Cell(0, 0, 0, 0, 0, Cover: 2);
                continue;
            }

            (double Modulus, double Defect) axial = (density[i] * vp[i] * vp[i], 0), shear = (density[i] * vs[i] * vs[i], 0);
            if (Relaxation is not null)
            {
                (axial, shear) = (Relaxation.Moduli(axial.Modulus, qp[i]), Relaxation.Moduli(shear.Modulus, qs[i]));
            }

            cells[i] = new Cell(density[i], axial.Modulus, shear.Modulus, axial.Defect, shear.Defect, IsVacuum(oneUp, i) ? 0 : IsVacuum(twoUp, i) ? 1 : 2);
        }
    }

    private Stretch[] Divide(int row)
    {
        var stretches = new List<Stretch>();
        for (int start = 0; start < Columns; start += Planes.Line)
        {
            Zone zone = ZoneOf(row, start);
            if (stretches.Count > 0 && stretches[^1].Zone == zone)
            {
                stretches[^1] = stretches[^1] with { End = start + Planes.Line };
            }
            else
            {
                stretches.Add(new Stretch(start, start + Planes.Line, zone));
            }
        }

        return [.. stretches.Where(stretch => stretch.Zone != Zone.Vacuum)];
    }

    private unsafe Zone ZoneOf(int row, int start)
    {
        ReadOnlySpan<float> Line(int plane) => new(Values.At(plane, row, start), Planes.Line);
        if (!Line(BuoyancyX).ContainsAnyExcept(0f) && !Line(BuoyancyZ).ContainsAnyExcept(0f))
        {
            return Zone.Vacuum;
        }

        for (int near = row - Reach; near <= row + Reach; near++)
        {
            if (new ReadOnlySpan<float>(Values.At(Shear, near, start - Reach), Planes.Line + (2 * Reach)).Contains(0f))
            {
                return Zone.Surface;
            }
        }

        bool side = start < Margin || start + Planes.Line > Margin + Model.Columns;
        bool floor = row < TopMargin || row >= TopMargin + Model.Rows;
        return side ? (floor ? Zone.Corner : Zone.Side) : (floor ? Zone.Floor : Zone.Plain);
    }

    /// <summary>
    /// Cover counts the solid cells above, up to 2. Equal weights for all nodes integrate the energy under a surface poorly, and slow
    /// its Rayleigh wave. The shares are end corrections that keep the total mass and axial stiffness. They are fitted to that wave's
    /// exact speed and amplitude on half-spaces with Vp/Vs from 1.6 to 4, at 8 to 20 cells a wavelength.
    /// </summary>
    private readonly record struct Cell(double Density, double Axial, double Shear, double AxialDefect, double ShearDefect, int Cover)
    {
        public double CentreShare => Cover switch { 0 => 1.1, 1 => 0.9, _ => 1 };

        public double FaceShare => Cover switch { 0 => 0.74, 1 => 1.13, _ => 1 };

        public double CornerShare => Cover == 1 ? 1.22 : 1;

        public double LossCompliance => ShearDefect / (Shear * Shear);
    }
}
