using SeisBridge.RockPhysics;

namespace SeisBridge.Flow;

/// <summary>
/// The checked ground, numbered column by column from the top down, which is the way most water goes.
/// Faces 0 to 2 lead to lower numbers (up, west, south) and faces 3 to 5 are their opposites.
/// </summary>
internal sealed class FlowGrid
{
    public const int Faces = 6;
    public const int Up = 0;
    public const int Down = 3;
    private const int MostCells = 20_000_000;
    private readonly SoilBlock ground;
    private readonly int layers;
    private readonly int across;
    private readonly int along;
    private readonly double[] shape;

    public FlowGrid(SoilBlock ground, double viscosity)
    {
        this.ground = ground;
        (double dx, double dy, Height) = (Spacing(ground.X, "x"), Spacing(ground.Y, "y"), Spacing(ground.Z, "z"));
        (along, across, layers) = (ground.X.Length - 1, ground.Y.Length - 1, ground.Z.Length - 1);
        double count = (double)along * across * layers;
        InputException.Require(count <= MostCells, $"The ground has {count:N0} cells, and the limit is {MostCells:N0}. Use larger cells.");
        Area = dx * dy;
        shape = [Area / Height, dy * Height / dx, dx * Height / dy];
        Cells = new SoilCell[(int)count];
        foreach (ReadOnlyMemory<double> property in new[] { ground.Porosity, ground.Permeability, ground.CapillaryRise, ground.ResidualSaturation, ground.PoreSizeIndex })
        {
            InputException.RequireLength(property.Length, Cells.Length, "A property of the ground");
        }

        for (int cell = 0; cell < Cells.Length; cell++)
        {
            Cells[cell] = Read(cell, viscosity);
        }

        InputException.Require(Array.Exists(Cells, cell => !cell.IsAir), "The ground is all air: its porosity is NaN everywhere.");
    }

    public SoilCell[] Cells { get; }

    public double Area { get; }

    public double Height { get; }

    public int Columns => along * across;

    public int Column(int cell) => cell / layers;

    /// <summary>Where the cell is in the caller's (z, y, x) arrays.</summary>
    public int Place(int cell) => ((layers - 1 - (cell % layers)) * Columns) + Column(cell);

    public double Saturation(int cell, double wetness) =>
        double.Lerp(ground.ResidualSaturation.Span[Place(cell)], 1, Math.Min(wetness, 1));

    public bool IsBottom(int cell) => cell % layers == layers - 1;

    public bool IsSurface(int cell) => cell % layers == 0 || Cells[cell - 1].IsAir;

    /// <summary>The highest soil cell of a column, or −1 if it has none.</summary>
    public int Top(int column) => Array.FindIndex(Cells, column * layers, layers, cell => !cell.IsAir);

    /// <summary>The soil cell beyond a face, or −1.</summary>
    public int Neighbour(int cell, int face)
    {
        (int position, int size, int stride) = (face % 3) switch
        {
            0 => (cell % layers, layers, 1),
            1 => (Column(cell) % along, along, layers),
            _ => (Column(cell) / along, across, layers * along),
        };
        int step = face < Down ? -1 : 1;
        return (uint)(position + step) < (uint)size && !Cells[cell + (step * stride)].IsAir ? cell + (step * stride) : -1;
    }

    /// <summary>Saturated flow per metre of head between two cells, in m²/s, from their harmonic mean.</summary>
    public double Conductance(int cell, int neighbour, int face)
    {
        (double first, double second) = (Cells[cell].Conductivity, Cells[neighbour].Conductivity);
        return shape[face % 3] * 2 * (first * second) / (first + second);
    }

    /// <summary>The share of an injection that falls on each column.</summary>
    public double[] Shares(Injection injection)
    {
        double[] shares = new double[Columns];
        for (int column = 0; column < Columns; column++)
        {
            shares[column] = Overlap(ground.X, column % along, injection.West, injection.East)
                * Overlap(ground.Y, column / along, injection.South, injection.North);
            InputException.Require(shares[column] == 0 || Top(column) >= 0, "An injection falls where the ground has no soil cells. Move it, or deepen the grid.");
        }

        double total = shares.Sum();
        InputException.Require(
            total > 1 - 1e-6,
            $"An injection covers x = {injection.West:G6} to {injection.East:G6} and y = {injection.South:G6} to {injection.North:G6} m, but the ground spans only "
            + $"x = {ground.X[0]:G6} to {ground.X[^1]:G6} and y = {ground.Y[0]:G6} to {ground.Y[^1]:G6} m.");
        return Array.ConvertAll(shares, share => share / total);
    }

    private static double Overlap(double[] edges, int index, double low, double high) =>
        Math.Max(0, Math.Min(edges[index + 1], high) - Math.Max(edges[index], low)) / (high - low);

    private static double Spacing(double[] edges, string name)
    {
        InputException.Require(edges.Length >= 2, $"The ground has no cells along {name}.");
        double spacing = (edges[^1] - edges[0]) / (edges.Length - 1);
        bool even = Enumerable.Range(1, edges.Length - 1).All(i => Math.Abs(edges[i] - edges[i - 1] - spacing) < 1e-4 * spacing);
        InputException.Require(even, $"The ground's {name} must rise in even steps.");
        return spacing;
    }

    private SoilCell Read(int cell, double viscosity)
    {
        int place = Place(cell);
        double porosity = ground.Porosity.Span[place];
        if (double.IsNaN(porosity))
        {
            InputException.Require(IsSurface(cell), "The ground has air (a porosity of NaN) under soil. Give a barrier a low permeability instead.");
            return default;
        }

        double permeability = ground.Permeability.Span[place];
        double rise = ground.CapillaryRise.Span[place];
        double residual = ground.ResidualSaturation.Span[place];
        double index = ground.PoreSizeIndex.Span[place];
        InputException.RequireWithin(porosity, 1e-3, 0.99, "porosity (a fraction)");
        InputException.RequireWithin(permeability, 1e-24, 1e-6, "permeability (in m²; a darcy is 9.87e-13)");
        InputException.RequireWithin(rise, 1e-3, 100, "capillary_rise (in m)");
        InputException.RequireWithin(residual, 0, 0.95, "residual_saturation");
        InputException.RequireWithin(index, 0.1, 10, "pore_size_index");
        double elevation = ground.Z[0] + (((place / Columns) + 0.5) * Height);
        return new(porosity * (1 - residual) * Area * Height, permeability * Water.UnitWeight / viscosity, rise, 1 / index, elevation);
    }
}
