using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>Gauss–Newton for the change of ln Vs that explains local wavenumbers.</summary>
internal sealed class WavenumberFit
{
    private const int MostSteps = 12;
    private const double LongestStep = 0.3;
    private const int NoiseTrials = 48;
    private readonly WavenumberPick[] picks;
    private readonly VsLayers layers;
    private readonly Penalty penalty;
    private readonly Func<double[], ColumnWaves> forward;
    private readonly double[] target;
    private readonly Array2D<double>[] coupling;
    private readonly BandedCholesky normal;
    private State state;

    // The model at which the normal equations were last factored.
    private ColumnWaves linear;

    /// <param name="reference">The wavenumbers that the picks were measured against; null for the curve's.</param>
    public WavenumberFit(WavenumberPick[] picks, VsLayers layers, Penalty penalty, ColumnWaves? reference, Func<double[], ColumnWaves> forward, double[] start)
    {
        (this.picks, this.layers, this.penalty, this.forward) = (picks, layers, penalty, forward);
        target = Array.ConvertAll(picks, pick => pick.Gradient.Value + (reference is null ? 1 : Predicted(pick, reference)));
        state = At(start);
        linear = state.Waves;
        normal = new(layers.Count, layers.Count - 1);
        coupling = [.. Enumerable.Range(0, linear.Wavenumber.Rows).Select(_ => new Array2D<double>(layers.X.Length, layers.X.Length))];
        foreach ((_, int band, (_, _, int first, double[] footprint), double error) in picks)
        {
            for (int i = 0; i < footprint.Length; i++)
            {
                Span<double> row = coupling[band].Row(first + i).Slice(first, footprint.Length);
                TensorPrimitives.MultiplyAdd<double>(footprint, footprint[i] / (error * error), row, row);
            }
        }
    }

    public double[] Change => state.Change;

    /// <summary>The mean square of residual over error.</summary>
    public double Chi2 => Misfit(state.Residuals) / picks.Length;

    public void Run(Work work)
    {
        for (int iteration = 0; iteration < MostSteps; iteration++)
        {
            Factor(work);
            double[] step = Image(state.Residuals, state.Change);
            double largest = Math.Abs(TensorPrimitives.MaxMagnitude<double>(step)), length = Math.Min(1, LongestStep / largest);
            State before = state;
            for (int retry = 0; retry < 4 && ReferenceEquals(state, before); retry++, length /= 3)
            {
                State trial = At([.. before.Change.Zip(step, (value, change) => value + (length * change))]);
                state = trial.Objective < before.Objective ? trial : before;
            }

            if (largest < 0.02 || before.Objective - state.Objective < 0.002 * before.Objective)
            {
                break;
            }
        }
    }

    /// <summary>The image that the step from other wavenumbers to the fitted ones would make by itself.</summary>
    public double[] ImageOfStepFrom(ColumnWaves other) => Image(Array.ConvertAll(picks, pick => Predicted(pick, state.Waves) - Predicted(pick, other)));

    /// <summary>
    /// The standard deviation of each cell, from images of the residuals with random signs. One shot's picks
    /// err together, so each layer is scaled up to the scatter between the images of whole shots' residuals.
    /// </summary>
    public double[] Deviation(Work work)
    {
        int[] shots = [.. picks.Select(pick => pick.Shot).Distinct()];
        double[][] images = new double[NoiseTrials + shots.Length][];
        work.For(images.Length, trial =>
        {
            var random = new SeededRandom(0, trial);
            double Factor(WavenumberPick pick) => trial < NoiseTrials ? Math.Sign(random.Normal()) : pick.Shot == shots[trial - NoiseTrials] ? 1 : 0;
            images[trial] = Image([.. picks.Zip(state.Residuals, (pick, residual) => Factor(pick) * residual)]);
        });
        double[] Squares(double[][] some, double divisor) => [.. Enumerable.Range(0, layers.Count).Select(cell => some.Sum(image => image[cell] * image[cell]) / divisor)];
        double[] white = Squares(images[..NoiseTrials], NoiseTrials), byShot = Squares(images[NoiseTrials..], (shots.Length - 1.0) / shots.Length);
        double[] deviation = new double[layers.Count];
        for (int layer = 0; layer < layers.Layers; layer++)
        {
            int[] cells = [.. Enumerable.Range(0, layers.X.Length).Select(column => (column * layers.Layers) + layer)];
            double scale = Math.Max(1, cells.Average(cell => white[cell] > 0 ? byShot[cell] / white[cell] : 0)), typical = Robust.Median(cells.Select(cell => white[cell]));
            Array.ForEach(cells, cell => deviation[cell] = Math.Sqrt(scale * Math.Max(typical, white[cell])));
        }

        return deviation;
    }

    private static double Predicted(WavenumberPick pick, ColumnWaves waves) => pick.Gradient.Average(waves.Wavenumber.Row(pick.Band));

    private double Misfit(double[] residuals) => picks.Zip(residuals, (pick, residual) => Math.Pow(residual / pick.Error, 2)).Sum();

    private State At(double[] change)
    {
        ColumnWaves waves = forward(change);
        double[] residuals = [.. picks.Zip(target, (pick, value) => value - Predicted(pick, waves))];
        return new(change, waves, residuals, Misfit(residuals) + penalty.Of(change));
    }

    private void Factor(Work work)
    {
        linear = state.Waves;
        int count = layers.Layers;
        work.For(layers.Count, () => new double[layers.Count], (cell, row) =>
        {
            Array.Clear(row);
            for (int band = 0; band < coupling.Length; band++)
            {
                ReadOnlySpan<double> slope = linear.Slope.Row(band), shared = coupling[band].Row(cell / count);
                for (int column = 0; column <= cell / count; column++)
                {
                    if (shared[column] != 0)
                    {
                        Span<double> part = row.AsSpan(column * count, count);
                        TensorPrimitives.MultiplyAdd(slope.Slice(column * count, count), shared[column] * slope[cell], part, part);
                    }
                }
            }

            for (int other = 0; other <= cell; other++)
            {
                normal[cell, other] = row[other] + (other == cell ? penalty.Damping[cell] : 0);
            }
        });
        Array.ForEach(penalty.Links, link => normal.AddDifference(link.Low, link.High, link.Weight));
        InputException.Require(normal.TryFactor(), "The surface waves cannot be inverted with so little smoothing. Raise vs_smoothing.");
    }

    /// <summary>The linear step that these residuals call for, from a model that departs from the reference if given.</summary>
    private double[] Image(double[] residuals, double[]? departure = null)
    {
        var pull = new Array2D<double>(coupling.Length, layers.X.Length);
        for (int i = 0; i < picks.Length; i++)
        {
            (_, int band, (_, _, int first, double[] footprint), double error) = picks[i];
            Span<double> part = pull.Row(band).Slice(first, footprint.Length);
            TensorPrimitives.MultiplyAdd<double>(footprint, residuals[i] / (error * error), part, part);
        }

        double[] image = new double[layers.Count];
        penalty.Apply(departure ?? new double[image.Length], image);
        TensorPrimitives.Negate<double>(image, image);
        for (int band = 0; band < pull.Rows; band++)
        {
            ReadOnlySpan<double> slope = linear.Slope.Row(band), columns = pull.Row(band);
            for (int cell = 0; cell < image.Length; cell++)
            {
                image[cell] += slope[cell] * columns[cell / layers.Layers];
            }
        }

        normal.Solve(image);
        return image;
    }

    private sealed record State(double[] Change, ColumnWaves Waves, double[] Residuals, double Objective);
}
