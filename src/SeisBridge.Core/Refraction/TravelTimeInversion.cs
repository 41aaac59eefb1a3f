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

    /// <summary>The model that this one was smoothed towards.</summary>
    public double[] Reference { get; init; } = [];
}

/// <summary>Gauss–Newton on a fixed grid. It minimises Σ (residual / error)² + smoothing · roughness(model − reference).</summary>
internal sealed class TravelTimeInversion(SectionGrid grid, RayTracer tracer, TomographyOptions options)
{
    private const double OutlierSpreads = 4;
    private const double LargestStep = 0.7;
    private const double WantedLength = 0.65;
    private const double LeastSmoothingPerChi2 = 3;

    /// <summary>With fixed smoothing, a step that lowers the objective by less than this share is the last.</summary>
    private const double NegligibleGain = 0.01;

    private readonly Penalty roughness = grid.Roughness(options.VerticalWeight);

    /// <summary>If set, the second half of an anisotropic model is solved for under this penalty; otherwise it is held.</summary>
    public Penalty? RatioPenalty { get; init; }

    public static double[] ModelOf(double[] velocity) => Array.ConvertAll(velocity, value => -Math.Log(value));

    private Rays Trace(double[] model, Work work) => tracer.Trace(
        Array.ConvertAll(model[..grid.Count], Math.Exp), work, model.Length > grid.Count ? Array.ConvertAll(model[grid.Count..], Math.Exp) : null);

    /// <param name="picks">The tracer's pairs, in its order, with the times to fit; NaN leaves one out.</param>
    /// <param name="startRays">The rays of the start model, if known, which saves tracing them.</param>
    /// <param name="firstSmoothing">Where an automatic smoothing starts to fall from.</param>
    public TravelTimeFit Run(Picks picks, double[] start, double[] reference, Work work, Rays? startRays = null, double? firstSmoothing = null)
    {
        double[] model = Bounded(start);
        var state = new State(model, startRays is not null && model.SequenceEqual(start) ? startRays : Trace(model, work));
        var misfit = new Misfit(picks, state.Rays, options.Robust);
        double smoothing = options.Smoothing ?? firstSmoothing ?? FirstSmoothing(state.Rays, misfit), caution = 0;
        List<double> history = [misfit.Chi2];
        for (int iteration = 0, idle = 0; iteration < options.Iterations; iteration++)
        {
            smoothing = iteration > 0 && options.Smoothing is null ? Lowered(smoothing, misfit) : smoothing;
            Misfit before = misfit;
            (state, double gain) = Step(state, misfit, reference, smoothing, ref caution, work);
            misfit = new Misfit(picks, state.Rays, options.Robust);
            history.Add(misfit.Chi2);
            work.Advance();
            idle = misfit.InlierChi2 > 0.97 * before.InlierChi2 ? idle + 1 : 0;
            bool onlyOutliersRemain = misfit.InlierChi2 <= options.TargetChi2 && misfit.Chi2 > 0.95 * before.Chi2;
            if (options.Smoothing is null ? misfit.Chi2 <= options.TargetChi2 || onlyOutliersRemain || idle == 3 : gain < NegligibleGain)
            {
                break;
            }
        }

        return new(state.Model, state.Rays, misfit.Shares, smoothing, [.. history]) { Reference = reference };
    }

    /// <summary>The linear problem about a fit, for questions of resolution.</summary>
    public SparseLeastSquares Linearised(Picks picks, TravelTimeFit fit) =>
        new(Jacobian(fit.Rays), new Misfit(picks, fit.Rays, options.Robust).Weights, PenaltyAt(fit.Smoothing));

    private SparseRows Jacobian(Rays rays) => RatioPenalty is null
        ? rays.CellTimes
        : SparseRows.From(
            Enumerable.Range(0, rays.Times.Length).Select(
                pick => rays.CellTimes.Entries(pick).Concat(rays.VerticalTimes!.Entries(pick).Select(entry => (entry.Column + grid.Count, entry.Value)))),
            2 * grid.Count);

    private Penalty PenaltyAt(double smoothing) => RatioPenalty is null ? roughness.Scaled(smoothing) : roughness.Scaled(smoothing).Join(RatioPenalty);

    /// <summary>Strong enough that the first steps change only the broadest features.</summary>
    private static double FirstSmoothing(Rays rays, Misfit misfit) =>
        1e-3 * rays.Times.Zip(misfit.Weights, (time, weight) => weight * time * time).Sum();

    /// <summary>Fast while far from the target, slowly near it, and never so low that single cells chase bad picks.</summary>
    private double Lowered(double smoothing, Misfit misfit) => Math.Max(
        smoothing * Math.Clamp(Math.Pow(options.TargetChi2 / misfit.InlierChi2, 2), 0.35, 0.6),
        Math.Min(smoothing, LeastSmoothingPerChi2 * misfit.InlierChi2));

    /// <summary>
    /// One step with a line search, and the share by which it lowered the objective. Rays dodge what a step slows down,
    /// so rough steps overshoot; caution is a smoothing of the step alone, which follows how far the last one did.
    /// </summary>
    private (State State, double Gain) Step(State state, Misfit misfit, double[] reference, double smoothing, ref double caution, Work work)
    {
        Penalty penalty = PenaltyAt(smoothing);
        int count = penalty.Damping.Length;
        double[] Departure(double[] model) => [.. Enumerable.Range(0, count).Select(i => model[i] - reference[i])];
        double Objective(State trial) => misfit.Of(trial.Rays) + penalty.Of(Departure(trial.Model));

        SparseRows jacobian = Jacobian(state.Rays);
        double[] descent = new SparseLeastSquares(jacobian, misfit.Weights, penalty).Descent(misfit.Residuals, Departure(state.Model));
        double[] pushed = Moved(state.Model, Array.ConvertAll(descent, value => (double)Math.Sign(value)), 1e-9);
        bool[] atBound = [.. Enumerable.Range(0, count).Select(i => descent[i] != 0 && pushed[i] == state.Model[i])];
        caution = Math.Max(smoothing, caution);
        double[] step = new SparseLeastSquares(jacobian, misfit.Weights, PenaltyAt(caution)) { Frozen = atBound, MostIterations = 40, Tolerance = 0.02 }
            .Solve(descent, work);

        double before = Objective(state), slope = -2 * TensorPrimitives.Dot<double>(descent, step), length = 1;
        for (int attempt = 0; attempt < 4 && slope < 0; attempt++)
        {
            double[] model = Moved(state.Model, step, length);
            var trial = new State(model, Trace(model, work));
            double after = Objective(trial), curvature = after - before - (slope * length);
            length *= curvature > 0 ? Math.Clamp(-slope * length / (2 * curvature), 0.25, 1) : 1;
            if (after < before)
            {
                caution *= Math.Clamp(Math.Pow(WantedLength / length, 2), 0.3, 5);
                return (trial, 1 - (after / before));
            }
        }

        caution *= 5;
        return (state, 0);
    }

    private double[] Moved(double[] model, double[] step, double length) =>
        Bounded([.. model.Select((value, i) => i < step.Length ? value + Math.Clamp(length * step[i], -LargestStep, LargestStep) : value)]);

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
            double limit = robust ? OutlierSpreads * Math.Max(1, Robust.SpreadAboutZero(sizes)) : double.PositiveInfinity;
            foreach ((int i, double size) in usable.Zip(sizes))
            {
                Residuals[i] = picks.Time[i] - rays.Times[i];
                Shares[i] = Math.Min(1, limit / size) * Math.Min(1, Math.Pow(2 * limit / size, 2));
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
