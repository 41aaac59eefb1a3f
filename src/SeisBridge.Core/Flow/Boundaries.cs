namespace SeisBridge.Flow;

/// <summary>Flow through the surface and the bottom, in m³/s with its derivative by wetness. The sides are closed.</summary>
internal sealed class Boundaries(FlowGrid grid, InfiltrationOptions options)
{
    /// <summary>What is being poured on each column, in m³/s.</summary>
    public double[] Supply { get; } = new double[grid.Columns];

    /// <summary>The soil takes the supply, or what the deepest allowed pond can push in; it seeps out if overpressured.</summary>
    public (double Flow, double Slope) Inflow(int cell, in Hydraulics state)
    {
        double supply = Supply[grid.Column(cell)];
        double pond = grid.Cells[cell].Elevation + (grid.Height / 2) + (supply > 0 ? options.PondingDepth : 0);
        double conductance = HalfCellConductance(cell);
        double most = conductance * (pond - state.Head);
        return most < supply ? (most, -conductance * state.HeadSlope) : (supply, 0);
    }

    public (double Flow, double Slope) Drainage(int cell, in Hydraulics state)
    {
        if (options.Bottom == Bottom.Closed)
        {
            return (0, 0);
        }

        if (options.WaterTable is not { } level)
        {
            double saturated = grid.Cells[cell].Conductivity * grid.Area;
            return (saturated * state.Mobility, saturated * state.MobilitySlope);
        }

        (double conductance, double fall) = (HalfCellConductance(cell), state.Head - level);
        return (conductance * state.Mobility * fall, conductance * ((state.Mobility * state.HeadSlope) + (Math.Max(0, fall) * state.MobilitySlope)));
    }

    private double HalfCellConductance(int cell) => 2 * grid.Cells[cell].Conductivity * grid.Area / grid.Height;
}
