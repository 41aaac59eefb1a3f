using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

/// <summary>
/// Delays as a function of the change in ln slowness and of each shot's trigger time. The unknowns are the
/// cells and then the triggers; the rows are the real picks and then any virtual ones.
/// </summary>
internal sealed class DelayProblem
{
    private const double OutlierSpreads = 4;
    private const int MostSteps = 8;
    private const double Nonlinearity = 0.1;

    // In trigger errors. A shot beyond this was mistimed, and holding it back would put the rest into the image.
    private const double Mistimed = 3;
    private readonly int[] shotOfPick;
    private readonly int cells;
    private readonly double[] errors;
    private readonly Penalty smooth;
    private readonly VirtualDelays? virtuals;

    // Triggers are solved for in this unit, in s, so that their prior has unit weight.
    private readonly double triggerError;

    public DelayProblem(SectionGrid grid, Picks real, double[] errors, VirtualDelays? virtuals, VpChangeOptions options)
    {
        (this.errors, this.virtuals, cells, triggerError) = (errors, virtuals, grid.Count, options.TriggerError);
        Shots = [.. real.Sources.Distinct()];
        shotOfPick = Array.ConvertAll(real.Sources, source => Array.IndexOf(Shots, source));
        double extent = options.Extent!.Value;
        smooth = grid.Roughness(options.VerticalWeight, grid.CellWidth * grid.CellHeight / (extent * extent))
            .Scaled(options.Smoothing)
            .Join(new([], [.. Shots.Select(_ => 1.0)]));
    }

    public Point[] Shots { get; }

    public double Trigger(double[] unknowns, int shot) => triggerError * unknowns[cells + shot];

    /// <summary>Gauss–Newton, until the rays have moved too little to matter. The misfit is each real pick's residual over its noise.</summary>
    /// <param name="trace">The rays of some unknowns, with their delays in place of times.</param>
    /// <param name="floor">Of each cell, to focus changes above it; null for a smooth image.</param>
    public (double[] Unknowns, double[] Misfit) Fit(double[] delay, double[] start, Func<double[], Rays> trace, double[]? floor, Work work)
    {
        var state = new State([.. start, .. new double[Shots.Length]], trace(start));
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            Proposal proposal = Propose(delay, state, floor, work);
            double before = proposal.Objective(Residuals(proposal.Data, state), state.Unknowns), after = before;
            for (double length = 1; length > 0.1 && after >= before; length /= 3)
            {
                double[] unknowns = [.. state.Unknowns.Zip(proposal.Unknowns, (old, next) => double.Lerp(old, next, length))];
                var trial = new State(unknowns, trace(unknowns));
                after = proposal.Objective(Residuals(proposal.Data, trial), unknowns);
                state = after < before ? trial : state;
            }

            if (Math.Abs(after - proposal.Expected) <= (Nonlinearity * after) + 1 || after > (1 - Nonlinearity) * before)
            {
                break;
            }
        }

        return (state.Unknowns, [.. Residuals(delay, state).Zip(errors, (residual, error) => residual / error)]);
    }

    /// <summary>The standard deviation in each cell of smooth images made from noise and trigger errors alone.</summary>
    public double[] Deviation(double[] delay, Rays rays, int trials, Work work)
    {
        double[][] images = new double[trials][];
        var unchanged = new State(new double[cells + Shots.Length], rays with { Times = new double[rays.Times.Length] });
        work.For(trials, trial =>
        {
            var random = new SeededRandom(0, trial);
            double[] triggers = Array.ConvertAll(Shots, _ => triggerError * random.Normal());
            double[] noise = [.. delay.Select((value, i) => double.IsNaN(value) ? value : (errors[i] * random.Normal()) + triggers[shotOfPick[i]])];
            images[trial] = Propose(noise, unchanged, null, work).Unknowns;
        });
        double[] deviation = [.. Enumerable.Range(0, cells).Select(cell => Math.Sqrt(images.Average(image => image[cell] * image[cell])))];

        // Noise also moves the rays, so a cell beside them is no quieter than a typical cell on one.
        double typical = Robust.Median(deviation.Zip(rays.CellTimes.ColumnSums(), (value, time) => time > 0 ? value : double.NaN));
        return Array.ConvertAll(deviation, value => Math.Max(value, typical));
    }

    /// <summary>The best unknowns if the rays stayed where they are. The real picks settle the triggers and the focus.</summary>
    private Proposal Propose(double[] delay, State state, double[]? floor, Work work)
    {
        Penalty prior = Forgiving(state.Unknowns);
        Proposal proposal = Solve(delay, state, state.Unknowns, prior, work);
        if (Forgiving(proposal.Unknowns) is var next && !next.Damping.SequenceEqual(prior.Damping))
        {
            prior = next;
            proposal = Solve(delay, state, proposal.Unknowns, prior, work);
        }

        if (floor is not null
            && Focusing.Detected(prior, proposal.Unknowns, floor) is var detected && detected.Contains(true))
        {
            for (int pass = 0; pass < Focusing.Passes; pass++)
            {
                Penalty relaxed = Focusing.Relaxed(prior, detected, proposal.Unknowns, floor);
                proposal = Solve(delay, state, proposal.Unknowns, relaxed, work);
            }
        }

        if (virtuals is null)
        {
            return proposal;
        }

        double[] timed = [.. delay.Select((value, i) => value - Trigger(proposal.Unknowns, shotOfPick[i]))];
        return Solve([.. delay, .. virtuals.From(timed)], state, proposal.Unknowns, proposal.Penalty, work);
    }

    /// <summary>The penalty, with mistimed shots let off. What all shots share may be the ground, and is not.</summary>
    private Penalty Forgiving(double[] unknowns)
    {
        double shared = Math.Abs(Robust.Median(unknowns[cells..]));
        double Weight(double trigger) => Math.Min(1, Math.Pow((Mistimed + shared) / trigger, 4));
        return smooth with { Damping = [.. smooth.Damping[..cells], .. unknowns[cells..].Select(Weight)] };
    }

    private Proposal Solve(double[] data, State state, double[] guess, Penalty penalty, Work work)
    {
        double[] residual = Residuals(data, state, guess), weights = Weights(residual);
        double[] step = new SparseLeastSquares(WithTriggers(state.Rays.CellTimes, data.Length), weights, penalty) { Tolerance = 0.01 }
            .Solve(Array.ConvertAll(residual, value => double.IsNaN(value) ? 0 : value), guess, work);
        var proposal = new Proposal([.. guess.Zip(step, (value, change) => value + change)], data, weights, penalty);
        return proposal with { Expected = proposal.Objective(Residuals(data, state, proposal.Unknowns), proposal.Unknowns) };
    }

    /// <summary>Of as many rows as there are data, for the state's own unknowns or, linearly, for others.</summary>
    private double[] Residuals(double[] data, State state, double[]? unknowns = null)
    {
        unknowns ??= state.Unknowns;
        double[] moved = [.. unknowns.Zip(state.Unknowns, (now, then) => now - then)];
        return
        [
            .. data.Select((value, row) =>
                value - state.Rays.Times[row] - state.Rays.CellTimes.Dot(row, moved) - (row < errors.Length ? Trigger(unknowns, shotOfPick[row]) : 0)),
        ];
    }

    /// <summary>Wild picks fade. Virtual rows only repeat what the real ones say, so the two kinds share the real ones' weight.</summary>
    private double[] Weights(double[] residual)
    {
        double[] sizes = [.. errors.Select((error, row) => Math.Abs(residual[row]) / error)];
        double limit = OutlierSpreads * Math.Max(1, 0.6 * Robust.Quantile(sizes, 0.9));
        double[] real = [.. sizes.Select((size, row) => double.IsNaN(size) ? 0 : Math.Min(1, Math.Pow(limit / size, 2)) / (errors[row] * errors[row]))];
        int extra = residual.Skip(errors.Length).Count(value => !double.IsNaN(value));
        double share = extra > 0 ? real.Sum() / 2 / extra : 0;
        return [.. real.Select(weight => extra > 0 ? weight / 2 : weight), .. residual.Skip(errors.Length).Select(value => double.IsNaN(value) ? 0 : share)];
    }

    private SparseRows WithTriggers(SparseRows cellTimes, int rows)
    {
        int[] starts = [.. Enumerable.Range(0, rows + 1).Select(row => cellTimes.Starts[row] + Math.Min(row, errors.Length))];
        var matrix = new SparseRows(starts, new int[starts[^1]], new double[starts[^1]], cells + Shots.Length);
        for (int row = 0; row < rows; row++)
        {
            cellTimes.IndicesOf(row).CopyTo(matrix.Indices.AsSpan(starts[row]));
            cellTimes.ValuesOf(row).CopyTo(matrix.ValuesOf(row));
            if (row < errors.Length)
            {
                (matrix.Indices[starts[row + 1] - 1], matrix.Values[starts[row + 1] - 1]) = (cells + shotOfPick[row], triggerError);
            }
        }

        return matrix;
    }

    private sealed record State(double[] Unknowns, Rays Rays);

    private sealed record Proposal(double[] Unknowns, double[] Data, double[] Weights, Penalty Penalty, double Expected = 0)
    {
        public double Objective(double[] residual, double[] unknowns) =>
            residual.Zip(Weights, (value, weight) => weight > 0 ? weight * value * value : 0).Sum() + Penalty.Of(unknowns);
    }
}
