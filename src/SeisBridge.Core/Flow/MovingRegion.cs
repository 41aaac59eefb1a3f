namespace SeisBridge.Flow;

/// <summary>
/// The cells where water moves, which in a dry dune are a small part of the grid. The faces around the
/// region are closed, so no water is lost, and it grows before they would carry any that matters.
/// </summary>
internal sealed class MovingRegion
{
    // Both are changes of effective saturation that a closed face would have caused.
    private const double NegligibleOverRun = 1e-4;
    private const double NegligibleOverStep = 1e-3;
    private const int Margin = 2;
    private readonly FlowGrid grid;
    private readonly double duration;
    private readonly double[] wetness;

    // 0 for a still cell; otherwise 1 + the margin that has been woken around it.
    private readonly byte[] reach;
    private readonly List<(int Cell, int Face)> rim = [];
    private bool grown = true;

    public MovingRegion(FlowGrid grid, Boundaries boundaries, double[] wetness, double duration)
    {
        (this.grid, this.wetness, this.duration) = (grid, wetness, duration);
        reach = new byte[grid.Cells.Length];
        for (int cell = 0; cell < reach.Length; cell++)
        {
            if (!grid.Cells[cell].IsAir && InitialRate(cell, boundaries) * duration > NegligibleOverRun)
            {
                Wake(cell);
            }
        }
    }

    public int[] Cells { get; private set; } = [];

    /// <summary>Six for each cell, as indices into <see cref="Cells"/>; a closed face leads back to its own cell.</summary>
    public int[] Neighbours { get; private set; } = [];

    public double[] Conductances { get; private set; } = [];

    public void Wake(int seed)
    {
        var waiting = new Queue<(int Cell, int Reach)>([(seed, Margin + 1)]);
        while (waiting.TryDequeue(out (int Cell, int Reach) next))
        {
            // Pressure crosses saturated soil at once, so all of it wakes together.
            int wanted = wetness[next.Cell] >= 1 ? Margin + 1 : next.Reach;
            if (reach[next.Cell] >= wanted)
            {
                continue;
            }

            grown |= reach[next.Cell] == 0;
            reach[next.Cell] = (byte)wanted;
            for (int face = 0; face < FlowGrid.Faces && wanted > 1; face++)
            {
                if (grid.Neighbour(next.Cell, face) is >= 0 and int neighbour)
                {
                    waiting.Enqueue((neighbour, wanted - 1));
                }
            }
        }
    }

    /// <summary>Grows where water nears the rim. False if the rim held back water during the step, which must then be repeated.</summary>
    public bool KeptAhead(double[] solved, double step)
    {
        bool ahead = true;
        foreach ((int index, int face) in rim)
        {
            double rate = Rate(Cells[index], solved[index], face);
            if (rate * duration > NegligibleOverRun)
            {
                Wake(grid.Neighbour(Cells[index], face));
                ahead &= rate * step <= NegligibleOverStep;
            }
        }

        return ahead;
    }

    /// <summary>Brings the lists up to date, and says whether they changed.</summary>
    public bool Renumber()
    {
        if (!grown)
        {
            return false;
        }

        int[] indices = new int[reach.Length];
        Cells = new int[reach.Length - reach.AsSpan().Count((byte)0)];
        for (int cell = 0, count = 0; cell < reach.Length; cell++)
        {
            if (reach[cell] > 0)
            {
                (indices[cell], Cells[count]) = (count, cell);
                count++;
            }
        }

        Link(indices);
        grown = false;
        return true;
    }

    private void Link(int[] indices)
    {
        Neighbours = new int[FlowGrid.Faces * Cells.Length];
        Conductances = new double[Neighbours.Length];
        rim.Clear();
        for (int index = 0, slot = 0; index < Cells.Length; index++)
        {
            for (int face = 0; face < FlowGrid.Faces; face++, slot++)
            {
                int neighbour = grid.Neighbour(Cells[index], face);
                bool open = neighbour >= 0 && reach[neighbour] > 0;
                Neighbours[slot] = open ? indices[neighbour] : index;
                Conductances[slot] = open ? grid.Conductance(Cells[index], neighbour, face) : 0;
                if (neighbour >= 0 && !open)
                {
                    rim.Add((index, face));
                }
            }
        }
    }

    private double InitialRate(int cell, Boundaries boundaries)
    {
        Hydraulics state = grid.Cells[cell].At(wetness[cell]);
        double outer = (grid.IsSurface(cell) ? Math.Abs(boundaries.Inflow(cell, state).Flow) : 0)
            + (grid.IsBottom(cell) ? Math.Abs(boundaries.Drainage(cell, state).Flow) : 0);
        double rate = outer / grid.Cells[cell].Capacity;
        for (int face = FlowGrid.Down; face < FlowGrid.Faces; face++)
        {
            rate = Math.Max(rate, Rate(cell, wetness[cell], face));
        }

        return rate;
    }

    /// <summary>How fast the flow through a face would change the saturation on either side, per second.</summary>
    private double Rate(int cell, double cellWetness, int face)
    {
        int neighbour = grid.Neighbour(cell, face);
        if (neighbour < 0)
        {
            return 0;
        }

        (SoilCell here, SoilCell there) = (grid.Cells[cell], grid.Cells[neighbour]);
        double flow = grid.Conductance(cell, neighbour, face) * here.At(cellWetness).FlowTo(there.At(wetness[neighbour]));
        return Math.Abs(flow) / Math.Min(here.Capacity, there.Capacity);
    }
}
