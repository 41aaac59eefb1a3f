using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

/// <summary>
/// Delays as a linear function of the change in ln slowness and of each shot's trigger time. The unknowns are the
/// cells and then the triggers; the rows are the real picks and then any virtual ones.
/// </summary>
internal sealed class DelayProblem
{
    private const double OutlierSpreads = 4;
    private readonly int[] shotOfPick;
    private readonly int cells;
    private readonly double[] errors;
    private readonly Penalty penalty;
    private readonly VirtualDelays? virtuals;

    // Triggers are solved for in this unit, in s, so that their prior has unit weight.
    private readonly double triggerError;

    public DelayProblem(SectionGrid grid, Picks real, double[] errors, VirtualDelays? virtuals, VpChangeOptions options)
    {
        (this.errors, this.virtuals, cells, triggerError) = (errors, virtuals, grid.Count, options.TriggerError);
        Shots = [.. real.Sources.Distinct()];
        shotOfPick = Array.ConvertAll(real.Sources, source => Array.IndexOf(Shots, source));
        double reach = options.Extent!.Value;
        penalty = grid.Roughness(options.VerticalWeight, grid.CellWidth * grid.CellHeight / (reach * reach))
            .Scaled(options.Smoothing)
            .Join(new([], [.. Shots.Select(_ => 1.0)]));
    }

    public Point[] Shots { get; }

    public int Unknowns => cells + Shots.Length;

    public double Trigger(double[] unknowns, int shot) => triggerError * unknowns[cells + shot];

    /// <summary>The delays of all rows: the real ones, then virtual ones made from them once their triggers are taken out.</summary>
    public double[] Data(double[] delay, SparseRows cellTimes, double[] predicted, double[] unknowns, Work work)
    {
        if (virtuals is null)
        {
            return delay;
        }

        double[] residual = Residuals(delay, predicted, unknowns);
        double[] step = Step(cellTimes, residual, Weights(residual), unknowns, work);
        return [.. delay, .. virtuals.From([.. delay.Select((value, i) => value - Trigger(unknowns, shotOfPick[i]) - Trigger(step, shotOfPick[i]))])];
    }

    /// <param name="predicted">The delays that the change of the cells explains.</param>
    public double[] Residuals(double[] data, double[] predicted, double[] unknowns) =>
        [.. data.Select((value, row) => value - predicted[row] - (row < errors.Length ? Trigger(unknowns, shotOfPick[row]) : 0))];

    /// <summary>Wild picks fade. Virtual rows repeat what real ones say, so together they take only half of the real ones' weight.</summary>
    public double[] Weights(double[] residual)
    {
        double[] sizes = [.. errors.Select((error, row) => Math.Abs(residual[row]) / error)];
        double limit = OutlierSpreads * Math.Max(1, 0.6 * Robust.Quantile(sizes, 0.9));
        double[] real = [.. sizes.Select((size, row) => double.IsNaN(size) ? 0 : Math.Min(1, Math.Pow(limit / size, 2)) / (errors[row] * errors[row]))];
        int extra = residual.Skip(errors.Length).Count(value => !double.IsNaN(value));
        double share = extra > 0 ? real.Sum() / 2 / extra : 0;
        return [.. real.Select(weight => extra > 0 ? weight / 2 : weight), .. residual.Skip(errors.Length).Select(value => double.IsNaN(value) ? 0 : share)];
    }

    public double Objective(double[] residual, double[] weights, double[] unknowns) =>
        residual.Zip(weights, (value, weight) => weight > 0 ? weight * value * value : 0).Sum() + penalty.Of(unknowns);

    /// <summary>Of the real picks, passing over wild ones.</summary>
    public double Chi2(double[] residual) =>
        Math.Pow(RepeatNoise.ClippedRms([.. errors.Select((error, row) => residual[row] / error).Where(size => !double.IsNaN(size))]), 2);

    /// <summary>The Gauss–Newton step, from as many rows as there are residuals.</summary>
    public double[] Step(SparseRows cellTimes, double[] residual, double[] weights, double[] unknowns, Work work) =>
        new SparseLeastSquares(WithTriggers(cellTimes, residual.Length), weights, penalty) { Tolerance = Knob("LTOL", 0.003) }
            .Solve(Array.ConvertAll(residual, value => double.IsNaN(value) ? 0 : value), unknowns, work);

    public static double Knob(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text) : value;

    /// <summary>The standard deviation in each cell of images made from noise and trigger errors alone.</summary>
    public double[] Deviation(double[] delay, SparseRows cellTimes, int trials, Work work)
    {
        double[][] images = new double[trials][];
        (double[] nothing, double[] noDelays) = (new double[Unknowns], new double[cellTimes.Rows]);
        work.For(trials, trial =>
        {
            var random = new SeededRandom(0, trial);
            double[] triggers = Array.ConvertAll(Shots, _ => triggerError * random.Normal());
            double[] noise = [.. delay.Select((value, i) => double.IsNaN(value) ? value : (errors[i] * random.Normal()) + triggers[shotOfPick[i]])];
            double[] data = Data(noise, cellTimes, noDelays, nothing, work);
            images[trial] = Step(cellTimes, data, Weights(data), nothing, work);
        });
        return [.. Enumerable.Range(0, cells).Select(cell => Math.Sqrt(images.Average(image => image[cell] * image[cell])))];
    }

    private SparseRows WithTriggers(SparseRows cellTimes, int rows)
    {
        int[] starts = [.. Enumerable.Range(0, rows + 1).Select(row => cellTimes.Starts[row] + Math.Min(row, errors.Length))];
        var matrix = new SparseRows(starts, new int[starts[^1]], new double[starts[^1]], Unknowns);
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
}
