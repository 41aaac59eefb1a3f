using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>A model and how it fits.</summary>
/// <param name="Model">ln horizontal slowness of each unknown; if anisotropic, ln Vx/Vz of each follows.</param>
/// <param name="Weights">From 1 for a pick in full use to 0 for one left out.</param>
/// <param name="History">χ² of the start model and after each step.</param>
internal sealed record TravelTimeFit(double[] Model, Rays Rays, double[] Weights, double Smoothing, double[] History)
{
    public double Chi2 => History[^1];
}

/// <summary>
/// Gauss–Newton on a fixed grid. It minimises Σ (residual / error)² + smoothing · roughness(model − reference),
/// so a monitor survey is inverted with the baseline as reference and the last image as start.
/// </summary>
internal sealed class TravelTimeInversion(SectionGrid grid, RayTracer tracer, TomographyOptions options)
{
    private const double OutlierSpreads = 4;
    private const double LargestStep = 0.7;

    public static double Knob(string name, double value) => Environment.GetEnvironmentVariable(name) is { } text ? double.Parse(text) : value;

    public Penalty Roughness { get; init; } = grid.Roughness(options.VerticalWeight);

    /// <summary>If set, the second half of an anisotropic model is solved for under this penalty; otherwise it is held.</summary>
    public Penalty? RatioPenalty { get; init; }

    /// <summary>With fixed smoothing, stop when a step lowers the objective by less than this share.</summary>
    public double Tolerance { get; init; } = 0.01;

    public static double[] ModelOf(double[] velocity) => Array.ConvertAll(velocity, value => -Math.Log(value));

    public Rays Trace(double[] model, Work work) => tracer.Trace(
        Array.ConvertAll(model[..grid.Count], Math.Exp), work, model.Length > grid.Count ? Array.ConvertAll(model[grid.Count..], Math.Exp) : null);

    /// <param name="picks">The tracer's pairs, in its order, with the times to fit; NaN leaves one out.</param>
    /// <param name="startRays">The rays of the start model, if known, which saves tracing them.</param>
    public TravelTimeFit Run(Picks picks, double[] start, double[] reference, Work work, Rays? startRays = null)
    {
        double[] model = Bounded(start);
        var state = new State(model, startRays is not null && model.SequenceEqual(start) ? startRays : Trace(model, work));
        var misfit = new Misfit(picks, state.Rays, options.Robust);
        double smoothing = options.Smoothing ?? FirstSmoothing(state.Rays, misfit);
        List<double> history = [misfit.Chi2];
        double stepLength = 1, used = smoothing;
        for (int iteration = 0, idle = 0; iteration < options.Iterations; iteration++)
        {
            if (options.Smoothing is null && misfit.InlierChi2 <= options.TargetChi2 && iteration > 0)
            {
                break;
            }

            (State next, double gain) = Step(state, misfit, reference, smoothing, ref stepLength, work);
            var after = new Misfit(picks, next.Rays, options.Robust);
            double fall = 1 - (after.InlierChi2 / misfit.InlierChi2);
            (state, misfit, used) = (next, after, smoothing);
            history.Add(misfit.Chi2);
            work.Advance();
            if (Knob("VERB", 0) > 0) Console.WriteLine($"{iteration} lam {smoothing:G3} chi {misfit.Chi2:F3} in {misfit.InlierChi2:F3} step {stepLength:F2} gain {gain:F3}");
            idle = fall < Knob("IDLE", 0.03) ? idle + 1 : 0;
            if (options.Smoothing is null ? idle >= 3 : gain < Tolerance)
            {
                break;
            }

            // Far from the target the smoothing falls fast; near it, slowly, so as not to fit noise.
            smoothing = options.Smoothing ?? (smoothing * Math.Clamp(Math.Pow(options.TargetChi2 / misfit.InlierChi2, 2), Knob("COOL", 0.35), Knob("SLOW", 0.6)));
        }

        return new(state.Model, state.Rays, misfit.Shares, used, [.. history]);
    }

    /// <summary>The linear problem about a fit, for questions of resolution.</summary>
    public SparseLeastSquares Linearised(Picks picks, TravelTimeFit fit) =>
        new(Jacobian(fit.Rays), new Misfit(picks, fit.Rays, options.Robust).Weights, PenaltyAt(fit.Smoothing));

    public SparseRows Jacobian(Rays rays) => RatioPenalty is null
        ? rays.CellTimes
        : SparseRows.From(
            Enumerable.Range(0, rays.Times.Length).Select(
                pick => rays.CellTimes.Entries(pick).Concat(rays.VerticalTimes!.Entries(pick).Select(entry => (entry.Column + grid.Count, entry.Value)))),
            2 * grid.Count);

    private Penalty PenaltyAt(double smoothing) => RatioPenalty is null ? Roughness.Scaled(smoothing) : Roughness.Scaled(smoothing).Join(RatioPenalty);

    /// <summary>Strong enough that the first steps change only the broadest features.</summary>
    private static double FirstSmoothing(Rays rays, Misfit misfit) =>
        Knob("FIRST", 1e-3) * rays.Times.Zip(misfit.Weights, (time, weight) => weight * time * time).Sum();

    /// <summary>One step with a line search, and the share by which it lowered the objective.</summary>
    private (State State, double Gain) Step(State state, Misfit misfit, double[] reference, double smoothing, ref double length, Work work)
    {
        Penalty penalty = PenaltyAt(smoothing);
        int count = penalty.Damping.Length;
        double[] Departure(double[] model) => [.. Enumerable.Range(0, count).Select(i => model[i] - reference[i])];
        double Objective(State trial) => misfit.Of(trial.Rays) + penalty.Of(Departure(trial.Model));

        SparseRows jacobian = Jacobian(state.Rays);
        double[] departure = Departure(state.Model), descent = new SparseLeastSquares(jacobian, misfit.Weights, penalty).Descent(misfit.Residuals, departure);
        double[] pushed = Bounded([.. state.Model.Select((value, i) => i < count ? value + (1e-9 * Math.Sign(descent[i])) : value)]);
        bool[] atBound = [.. Enumerable.Range(0, count).Select(i => descent[i] != 0 && pushed[i] == state.Model[i])];
        double[] step = new SparseLeastSquares(jacobian, misfit.Weights, penalty) { Frozen = atBound, MostIterations = (int)Knob("CG", 40), Tolerance = Knob("TOL", 0.02) }
            .Solve(misfit.Residuals, departure, work);

        double before = Objective(state), slope = -2 * TensorPrimitives.Dot<double>(descent, step);
        length = Math.Min(1, Knob("GROW", 1.5) * length);
        for (int attempt = 0; attempt < 4 && slope < 0; attempt++)
        {
            double[] model = [.. state.Model];
            for (int i = 0; i < count; i++)
            {
                model[i] += Math.Clamp(length * step[i], -LargestStep, LargestStep);
            }

            model = Bounded(model);
            var trial = new State(model, Trace(model, work));
            double after = Objective(trial);

            // Rays dodge what the step slows down, so the objective is stiffer than its linearisation.
            double curvature = after - before - (slope * length);
            length *= curvature > 0 ? Math.Clamp(-slope * length / (2 * curvature), 0.25, 1) : 1;
            if (after < before)
            {
                return (trial, 1 - (after / before));
            }
        }

        return (state, 0);
    }

    private double[] Bounded(double[] model)
    {
        double low = -Math.Log(options.MaximumVelocity), high = -Math.Log(options.MinimumVelocity);
        return [.. model.Select((value, i) => i < grid.Count ? Math.Clamp(value, low, high) : Math.Clamp(value, -1, 1))];
    }

    private sealed record State(double[] Model, Rays Rays);

    /// <summary>Residuals and their weights. Beyond a few times the scatter, a pick's pull fades as its residual grows.</summary>
    private sealed class Misfit
    {
        public Misfit(Picks picks, Rays rays, bool robust)
        {
            int[] usable = picks.Usable();
            (Residuals, Weights, Shares, Observed) = (new double[picks.Count], new double[picks.Count], new double[picks.Count], picks.Time);
            double[] sizes = Array.ConvertAll(usable, i => Math.Abs(picks.Time[i] - rays.Times[i]) / picks.Error[i]);
            double limit = robust ? Knob("OUT", OutlierSpreads) * Math.Max(1, 1.4826 * Robust.Median(sizes)) : double.PositiveInfinity;
            foreach ((int i, double size) in usable.Zip(sizes))
            {
                Residuals[i] = picks.Time[i] - rays.Times[i];
                Shares[i] = size > limit ? limit * limit / (size * size) : 1;
                Weights[i] = Shares[i] / (picks.Error[i] * picks.Error[i]);
            }

            Chi2 = sizes.Average(size => size * size);
            InlierChi2 = sizes.Where(size => size <= 2 * limit).Average(size => Math.Pow(Math.Min(size, limit), 2));
        }

        public double[] Residuals { get; }

        public double[] Shares { get; }

        public double[] Weights { get; }

        public double Chi2 { get; }

        public double InlierChi2 { get; }

        private double[] Observed { get; }

        /// <summary>The sum of squares of another model, under these weights.</summary>
        public double Of(Rays rays) => Enumerable.Range(0, Weights.Length).Sum(i => Weights[i] > 0 ? Weights[i] * Math.Pow(Observed[i] - rays.Times[i], 2) : 0);
    }
}
