using System.Numerics.Tensors;

namespace SeisBridge.Flow;

/// <summary>One backward-Euler step of Richards' equation on the moving region, by Newton's method.</summary>
internal sealed class RichardsStep
{
    private const int MostIterations = 25;
    private const double LargestUpdate = 0.2;
    private const double BesideSaturation = 1e-7;

    // In the Jacobian only, where it keeps a closed, saturated region from being singular.
    private const double SaturatedStorage = 1e-9;
    private readonly Boundaries boundaries;
    private readonly int[] cells;
    private readonly int[] neighbours;
    private readonly double[] conductances;
    private readonly SoilCell[] soil;
    private readonly Hydraulics[] states;
    private readonly int[] surface;
    private readonly int[] bottom;
    private readonly SevenPointSystem system;

    public RichardsStep(FlowGrid grid, Boundaries boundaries, MovingRegion region, Work work)
    {
        this.boundaries = boundaries;
        (cells, neighbours, conductances) = (region.Cells, region.Neighbours, region.Conductances);
        soil = Array.ConvertAll(cells, cell => grid.Cells[cell]);
        surface = [.. Enumerable.Range(0, cells.Length).Where(index => grid.IsSurface(cells[index]))];
        bottom = [.. Enumerable.Range(0, cells.Length).Where(index => grid.IsBottom(cells[index]))];
        states = new Hydraulics[cells.Length];
        Wetness = new double[cells.Length];
        system = new SevenPointSystem(neighbours, work);
    }

    /// <summary>The first guess going in, and the solution coming out.</summary>
    public double[] Wetness { get; }

    /// <summary>Net flow in through the surface, in m³/s.</summary>
    public double Inflow { get; private set; }

    public double Drainage { get; private set; }

    public int Iterations { get; private set; }

    /// <summary>The effective saturation that the flows leave in a cell: the solution's, plus what Newton left unbalanced.</summary>
    public double Content(int index) => Math.Min(Wetness[index], 1) + system.Right[index];

    /// <param name="content">The effective saturation of every grid cell before the step.</param>
    /// <param name="step">In s.</param>
    /// <param name="tolerance">The largest imbalance of a cell, as a saturation.</param>
    public bool TrySolve(double[] content, double step, double tolerance)
    {
        for (Iterations = 0; Iterations < MostIterations; Iterations++)
        {
            system.ForBlocks(Evaluate);
            system.ForBlocks((start, end) => Assemble(content, step, start, end));
            AddBoundaries(step);
            double imbalance = cells.Length == 0 ? 0 : Math.Abs(TensorPrimitives.MaxMagnitude<double>(system.Right));
            if (imbalance <= tolerance)
            {
                return true;
            }

            if (!double.IsFinite(imbalance) || !system.TrySolve(Math.Clamp(Math.Max(imbalance, 0.1 * tolerance / imbalance), 1e-4, 0.02)))
            {
                return false;
            }

            system.ForBlocks(Update);
        }

        return false;
    }

    /// <summary>The new wetness, held back where the linearisation cannot be trusted: across saturation, and over long jumps.</summary>
    public static double Limited(double wetness, double change)
    {
        double next = wetness + change;
        return wetness >= 1
            ? (next >= 1 ? next : 1 - BesideSaturation)
            : Math.Clamp(next, Math.Max(wetness / 3, wetness - LargestUpdate), Math.Min(wetness + LargestUpdate, 1 + BesideSaturation));
    }

    private void Evaluate(int start, int end)
    {
        for (int index = start; index < end; index++)
        {
            states[index] = soil[index].At(Wetness[index]);
        }
    }

    private void Update(int start, int end)
    {
        for (int index = start; index < end; index++)
        {
            Wetness[index] = Limited(Wetness[index], system.Solution[index]);
        }
    }

    private void Assemble(double[] content, double step, int start, int end)
    {
        double[] links = system.Links;
        for (int index = start; index < end; index++)
        {
            Hydraulics here = states[index];
            double scale = step / soil[index].Capacity;
            (double outflow, double slope) = (0, 0);
            for (int slot = FlowGrid.Faces * index; slot < FlowGrid.Faces * (index + 1); slot++)
            {
                ref readonly Hydraulics there = ref states[neighbours[slot]];
                double fall = here.Head - there.Head;
                double mobility = fall > 0 ? here.Mobility : there.Mobility;
                double conductance = scale * conductances[slot];
                outflow += conductance * mobility * fall;
                slope += conductance * ((mobility * here.HeadSlope) + (double.MaxNative(fall, 0) * here.MobilitySlope));
                links[slot] = conductance * ((double.MinNative(fall, 0) * there.MobilitySlope) - (mobility * there.HeadSlope));
            }

            system.Right[index] = content[cells[index]] - Math.Min(Wetness[index], 1) - outflow;
            system.Diagonal[index] = slope + (Wetness[index] < 1 ? 1 : SaturatedStorage);
        }
    }

    private void AddBoundaries(double step)
    {
        (Inflow, Drainage) = (0, 0);
        foreach (int index in surface)
        {
            (double flow, double slope) = boundaries.Inflow(cells[index], states[index]);
            Inflow += flow;
            AddOutflow(index, -flow * step, -slope * step);
        }

        foreach (int index in bottom)
        {
            (double flow, double slope) = boundaries.Drainage(cells[index], states[index]);
            Drainage += flow;
            AddOutflow(index, flow * step, slope * step);
        }
    }

    private void AddOutflow(int index, double volume, double slope)
    {
        system.Right[index] -= volume / soil[index].Capacity;
        system.Diagonal[index] += slope / soil[index].Capacity;
    }
}
