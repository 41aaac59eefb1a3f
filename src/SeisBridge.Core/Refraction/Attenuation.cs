using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Refraction.Picking;
using SeisBridge.Refraction.Verdicts;

namespace SeisBridge.Refraction;

public enum AttenuationMethod
{
    /// <summary>The fall of the centroid frequency, which needs no true amplitudes.</summary>
    Centroid,

    /// <summary>The fall of amplitude, beyond that due to spreading.</summary>
    Amplitude,
}

public sealed record AttenuationOptions
{
    public AttenuationMethod Method { get; init; }

    /// <summary>Amplitude falls as the distance from the source to this power.</summary>
    public double Spreading { get; init; } = 1;

    /// <summary>The length of the first arrival, in s; null for two periods.</summary>
    public double? Window { get; init; }

    /// <summary>The weight of roughness, relative to that of the data; null chooses it by cross-validation.</summary>
    public double? Smoothing { get; init; }
}

/// <param name="InverseQ">As (z, x).</param>
/// <param name="Coverage">The length of the rays that were used, in m.</param>
/// <param name="Observed">The t* of each trace in s, less its source and receiver terms; NaN if it was left out.</param>
/// <param name="Explained">The share of the variance within shots that 1/Q accounts for.</param>
public sealed record AttenuationResult(
    Array2D<double> InverseQ, Array2D<double> Coverage, double[] Observed, double[] Predicted, double Explained, double Frequency, AttenuationOptions Settings)
{
    /// <summary>The change in the first arrivals that absorption cannot cause, as the 1/Q that would change them as much.</summary>
    public double Distortion { get; init; }

    /// <summary>False if the distortion is too great for 1/Q to be read as absorption.</summary>
    public bool Resolved { get; init; }

    public Verdict Verdict { get; init; }

    /// <summary>The reasons for a verdict that is not good.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];
}

/// <summary>Solves t* = source term + receiver term + Σ (time in cell) / Q along the rays of a tomogram, for 1/Q ≥ 0.</summary>
public static class Attenuation
{
    private const int FewestTraces = 12;
    private const int Folds = 4;
    private const double Contrast = 0.1;
    private const double ReceiverDamping = 2;
    private const double UsualVariation = 0.01;
    private static readonly double[] Smoothings = [100, 10, 1, 0.1, 0.01, 0.001];

    /// <param name="time">The first break of each trace; NaN leaves it out.</param>
    public static AttenuationResult Invert(Gathers gathers, double[] time, Medium medium, AttenuationOptions options, Work work)
    {
        gathers.Check();
        InputException.RequireLength(time.Length, gathers.Data.Rows, "picks");
        InputException.RequireWithin(options.Spreading, 0, 4, "spreading");
        InputException.RequireWithin(options.Smoothing ?? 1, 1e-9, 1e9, "smoothing");
        Picks picks = gathers.Positions;
        (SectionGrid grid, RayTracer tracer, double[] slowness, double[]? ratio) = medium.Prepare(picks);
        Rays rays = tracer.Trace(slowness, work, ratio);
        var spectra = new ArrivalSpectra(gathers, time, options.Window, work);
        double[] losses = options.Method == AttenuationMethod.Centroid
            ? spectra.FromCentroids()
            : spectra.FromAmplitudes([.. Enumerable.Range(0, picks.Count).Select(picks.Distance)], options.Spreading);

        // Nearer than this, the slower waves are still inside the window.
        int[] used = [.. Enumerable.Range(0, picks.Count).Where(i => double.IsFinite(losses[i]) && rays.Times[i] > spectra.Window / 3)];
        InputException.Require(
            used.Length >= FewestTraces,
            $"Attenuation needs {FewestTraces} first arrivals that are picked, unclipped, above the noise and clear of the source, and there are {used.Length}.");
        var problem = new Problem(grid, slowness, gathers, rays, used, Array.ConvertAll(used, i => losses[i]));
        double[] weights = Array.ConvertAll(used, i => 1 / (1 + Math.Pow(10 / spectra.SignalToNoise[i], 2)));
        work.Plan(Smoothings.Length);
        double[] first = problem.Solve(weights, options.Smoothing ?? 0.1, work);
        weights = problem.WithoutOutliers(weights, first);

        // Neighbouring traces share their errors, which fools cross-validation; so roughness is also held to what soils show.
        double least = Math.Pow(Robust.Spread(problem.Residuals(first)) / UsualVariation, 2) / problem.RoughnessUnit;
        double smoothing = options.Smoothing ?? Math.Max(least, CrossValidate(problem, weights, work));
        double[] solution = problem.SolvePositive(weights, smoothing, work), residuals = problem.Residuals(solution);

        double[] predicted = rays.CellTimes.Multiply(solution), observed = [.. time.Select(_ => double.NaN)], coverage = rays.Lengths.ColumnSums(used);
        foreach ((int i, double residual) in used.Zip(residuals))
        {
            observed[i] = predicted[i] + residual;
        }

        double Scatter(double[] values) => values.Zip(weights, (value, weight) => weight * value * value).Sum();
        double explained = 1 - (Scatter(residuals) / Scatter(problem.Residuals(problem.Solve(weights, smoothing, work, [.. solution.Select((_, k) => k < grid.Count)]))));
        var check = AttenuationCheck.Of(spectra, used, gathers.Shot, rays.Times);
        double mean = coverage.Zip(solution, (length, value) => length * value).Sum() / coverage.Sum();
        double high = Robust.Quantile(solution.Take(grid.Count).Where((_, cell) => coverage[cell] > 0), 0.75);
        bool hadGain = GainControl.Find(gathers.Data, gathers.Dt) is not null;
        Doubts doubts = AttenuationVerdict.Judge(check, mean, high, explained, hadGain);
        doubts.Reasons.ToList().ForEach(work.Warn);
        return new(
            grid.Section(solution), grid.Section(coverage), observed, predicted, explained, spectra.Frequency, options with { Window = spectra.Window, Smoothing = smoothing })
        {
            Distortion = check.Distortion,
            Resolved = check.Supports(mean),
            Verdict = doubts.Verdict,
            Doubts = doubts.Reasons,
        };
    }

    /// <summary>The strongest smoothing that predicts held-out traces nearly as well as the best.</summary>
    private static double CrossValidate(Problem problem, double[] weights, Work work)
    {
        var random = new SeededRandom(0);
        bool[] held = Array.ConvertAll(weights, _ => random.Next(Folds) == 0);
        double[] kept = [.. weights.Select((weight, k) => held[k] ? 0 : weight)], errors = new double[Smoothings.Length];
        work.For(errors.Length, trial =>
        {
            errors[trial] = problem.Residuals(problem.Solve(kept, Smoothings[trial], work)).Select((value, k) => held[k] ? weights[k] * value * value : 0).Sum();
            work.Advance();
        });
        return Smoothings[Math.Max(0, Array.FindIndex(errors, error => error <= 1.15 * errors.Min()))];
    }

    /// <summary>The unknowns are 1/Q of each cell, then a term for each shot, then one for each receiver.</summary>
    private sealed class Problem
    {
        private readonly SparseRows matrix;
        private readonly double[] losses;
        private readonly Penalty roughness;
        private readonly Penalty terms;

        public Problem(SectionGrid grid, double[] slowness, Gathers gathers, Rays rays, int[] used, double[] losses)
        {
            Dictionary<int, int> shots = used.Select(i => gathers.Shot[i]).Distinct().Index().ToDictionary(shot => shot.Item, shot => grid.Count + shot.Index);
            Dictionary<Point, int> receivers = used.Select(i => gathers.Positions.Receivers[i]).Distinct().Index()
                .ToDictionary(receiver => receiver.Item, receiver => grid.Count + shots.Count + receiver.Index);
            matrix = SparseRows.From(
                used.Select(i => rays.CellTimes.Entries(i).Append((shots[gathers.Shot[i]], 1)).Append((receivers[gathers.Positions.Receivers[i]], 1))),
                grid.Count + shots.Count + receivers.Count);
            double level = Robust.Median(losses);
            this.losses = Array.ConvertAll(losses, loss => loss - level);
            RoughnessUnit = 1e-3 * used.Sum(i => rays.Times[i] * rays.Times[i]);

            // Q is free to jump where the velocity does.
            Penalty even = grid.Roughness(0.3).Scaled(RoughnessUnit);
            roughness = even with
            {
                Links = Array.ConvertAll(even.Links, link => link with { Weight = link.Weight / (1 + Math.Pow(Math.Log(slowness[link.Low] / slowness[link.High]) / Contrast, 2)) }),
            };
            terms = new([], [.. shots.Select(_ => 1e-9), .. receivers.Select(_ => ReceiverDamping)]);
        }

        public double RoughnessUnit { get; }

        public double[] Solve(double[] weights, double smoothing, Work work, bool[]? zero = null) =>
            new SparseLeastSquares(matrix, weights, roughness.Scaled(smoothing).Join(terms)) { Frozen = zero, MostIterations = 300, Tolerance = 1e-4 }
                .Solve(losses, new double[matrix.Columns], work);

        /// <summary>Cells that come out negative are held at zero, and the rest solved again.</summary>
        public double[] SolvePositive(double[] weights, double smoothing, Work work)
        {
            int cells = roughness.Damping.Length;
            double[] solution = Solve(weights, smoothing, work);
            for (int pass = 0; pass < 4 && solution.Take(cells).Any(value => value < 0); pass++)
            {
                solution = Solve(weights, smoothing, work, [.. solution.Select((value, k) => k < cells && value <= 0)]);
            }

            return [.. solution.Select((value, k) => k < cells ? Math.Max(0, value) : value)];
        }

        public double[] Residuals(double[] solution) => [.. matrix.Multiply(solution).Zip(losses, (fitted, loss) => loss - fitted)];

        public double[] WithoutOutliers(double[] weights, double[] solution)
        {
            double[] residuals = Residuals(solution);
            double limit = Math.Max(1e-9, 4 * Robust.Spread(residuals));
            return [.. weights.Zip(residuals, (weight, residual) => weight / (1 + Math.Pow(residual / limit, 2)))];
        }
    }
}
