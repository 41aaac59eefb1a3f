namespace SeisBridge.Flow;

/// <summary>The water in the ground, and its march through time in steps that follow the truncation error.</summary>
internal sealed class Simulation
{
    // What Newton leaves unbalanced is carried into the next step, so only reported states need the tight tolerance.
    private const double PassingImbalance = 1e-4;
    private const double ReportedImbalance = 1e-10;
    private const int FewestSteps = 100;
    private const int MostRetries = 200;
    private readonly FlowGrid grid;
    private readonly InfiltrationOptions options;
    private readonly Work work;
    private readonly Boundaries boundaries;
    private readonly MovingRegion region;
    private readonly double duration;
    private readonly double[] initial;
    private readonly double[] content;
    private readonly double[] trend;
    private RichardsStep? solver;
    private double proposedStep;
    private double lastStep;
    private long progress;

    public Simulation(FlowGrid grid, InfiltrationOptions options, double duration, Work work)
    {
        (this.grid, this.options, this.duration, this.work) = (grid, options, duration, work);
        Wetness = Array.ConvertAll(grid.Cells, cell => cell.IsAir ? 0 : cell.WetnessAt(options.InitialHead(cell.Elevation)));
        initial = Array.ConvertAll(Wetness, wetness => Math.Min(wetness, 1));
        content = [.. initial];
        trend = new double[initial.Length];
        boundaries = new Boundaries(grid, options);
        region = new MovingRegion(grid, boundaries, Wetness, duration);
        proposedStep = duration / FewestSteps / 100;
        work.Plan(1000);
    }

    public double[] Wetness { get; }

    public double Time { get; private set; }

    public int Steps { get; private set; }

    public double Injected { get; private set; }

    public double Runoff { get; private set; }

    public double Drained { get; private set; }

    /// <summary>The gain since the start in m³, from the saturations and not from the flows.</summary>
    public double Stored => region.Cells.Sum(cell => grid.Cells[cell].Capacity * (Math.Min(Wetness[cell], 1) - initial[cell]));

    /// <summary>Sets what is poured on each column from now on, in m³/s.</summary>
    public void Pour(double[] supply)
    {
        if (supply.AsSpan().SequenceEqual(boundaries.Supply))
        {
            return;
        }

        supply.CopyTo(boundaries.Supply, 0);
        Array.Clear(trend);
        lastStep = 0;
        for (int column = 0; column < supply.Length; column++)
        {
            if (supply[column] > 0)
            {
                region.Wake(grid.Top(column));
            }
        }
    }

    public void RunTo(double end)
    {
        for (int retries = 0, misses = 0; Time < end;)
        {
            double pieces = Math.Ceiling((end - Time) / proposedStep);
            double step = (end - Time) / pieces;

            // Round-off can put the tight tolerance out of reach; the reported balance then shows it.
            if (!TryStep(step, pieces == 1 && misses < 10 ? ReportedImbalance : PassingImbalance))
            {
                misses += pieces == 1 ? 1 : 0;
                InputException.Require(
                    ++retries < MostRetries && proposedStep > 1e-14 * duration,
                    $"The flow solver found no stable step at {Time:G6} s. Check the units of the soil properties and of the injection rate.");
                continue;
            }

            (Time, retries) = (pieces == 1 ? end : Time + step, 0);
            long reached = (long)(1000 * Time / duration);
            work.Advance(reached - progress);
            progress = reached;
        }
    }

    private bool TryStep(double step, double imbalance)
    {
        if (region.Renumber() || solver is null)
        {
            solver = new RichardsStep(grid, boundaries, region, work);
        }

        int[] cells = region.Cells;
        for (int index = 0; index < cells.Length; index++)
        {
            solver.Wetness[index] = RichardsStep.Limited(Wetness[cells[index]], step * trend[cells[index]]);
        }

        if (!solver.TrySolve(content, step, imbalance))
        {
            proposedStep = step / 3;
            return false;
        }

        double excess = TruncationError(solver.Wetness, step) / options.Tolerance;
        double allowed = step * Math.Max(0.1, 0.9 / Math.Sqrt(excess));
        proposedStep = Math.Min(Math.Min(allowed, duration / FewestSteps), proposedStep * (solver.Iterations > 12 ? 0.8 : 2));
        if (excess > 3 || !region.KeptAhead(solver.Wetness, step))
        {
            return false;
        }

        Accept(solver, step);
        return true;
    }

    /// <summary>The largest error in saturation, from how far the solution left the last step's trend.</summary>
    private double TruncationError(double[] solved, double step)
    {
        double largest = 0;
        for (int index = 0; index < solved.Length; index++)
        {
            int cell = region.Cells[index];
            double expected = Math.Min(Wetness[cell] + (step * trend[cell]), 1);
            largest = Math.Max(largest, Math.Abs(Math.Min(solved[index], 1) - expected));
        }

        return largest * step / (step + lastStep);
    }

    private void Accept(RichardsStep solved, double step)
    {
        for (int index = 0; index < region.Cells.Length; index++)
        {
            int cell = region.Cells[index];
            double wetness = solved.Wetness[index];
            trend[cell] = wetness < 1 && Wetness[cell] < 1 ? (wetness - Wetness[cell]) / step : 0;
            (Wetness[cell], content[cell]) = (wetness, solved.Content(index));
        }

        double supply = 0;
        foreach (double column in boundaries.Supply)
        {
            supply += column;
        }

        Injected += step * supply;
        Runoff += step * (supply - solved.Inflow);
        Drained += step * solved.Drainage;
        lastStep = step;
        Steps++;
    }
}
