using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

public sealed record AnisotropyOptions
{
    /// <summary>The Vx/Vz expected before the picks are seen.</summary>
    public double Prior { get; init; } = 1;

    /// <summary>The standard deviation of ln Vx/Vz about the prior.</summary>
    public double PriorSpread { get; init; } = 0.2;

    /// <summary>How much ln Vx/Vz may vary from place to place; 0 keeps it uniform.</summary>
    public double Variation { get; init; } = 0.03;

    public KnownInterface[] Interfaces { get; init; } = [];

    public VelocityLog[] Logs { get; init; } = [];
}

/// <param name="Ratio">Vx/Vz as (z, x).</param>
/// <param name="Resolution">The share of a change in Vx/Vz that the data would recover in each cell.</param>
/// <param name="Mean">The best uniform Vx/Vz.</param>
/// <param name="Uncertainty">Its standard deviation.</param>
/// <param name="Resolved">Whether the data at least halve the prior's spread.</param>
public sealed record AnisotropyResult(
    Tomogram Tomogram, Array2D<double> Ratio, Array2D<double> Resolution, double Mean, double Uncertainty, bool Resolved, AnisotropyOptions Settings);

/// <summary>
/// Tomography of an elliptical medium. A uniform Vx/Vz gives exactly the times of an isotropic medium stretched in
/// depth by that ratio, so all that the picks know of it comes from how the stretch moves buried sensors.
/// </summary>
public static class Anisotropy
{
    private const int MostPasses = 10;
    private const double Probe = 0.9;

    /// <summary>Of ln Vx/Vz: what cells and smoothing leave, however good the picks.</summary>
    private const double LeastSpread = 0.015;

    /// <summary>Of ln Vx/Vz: an error this small adds 3% to <see cref="LeastSpread"/>.</summary>
    private const double NegligibleStep = LeastSpread / 4;

    /// <summary>The least share of an error in ln Vx/Vz that a fit is taken to show.</summary>
    private const double LeastShown = 0.1;

    /// <summary>An earlier fit this near stands in for a trial: under half their spacing, so for only one.</summary>
    private const double TrialLeeway = 0.012;

    /// <summary>Where fits are tried about the search's result, in ln Vx/Vz.</summary>
    private static readonly double[] Trials = [-0.08, -0.05, -0.025, 0.025, 0.05, 0.08];

    public static AnisotropyResult Invert(Picks picks, Ground? ground, TomographyOptions inversion, AnisotropyOptions options, Work work)
    {
        InputException.RequireWithin(options.Prior, 0.5, 2, "prior");
        InputException.RequireWithin(options.PriorSpread, 1e-3, 1, "prior_spread");
        InputException.RequireWithin(options.Variation, 0, 1, "variation");
        SectionGrid grid = Tomography.Prepare(picks, ground, null, inversion).Grid;
        inversion = inversion with { CellWidth = grid.CellWidth, CellHeight = grid.CellHeight, Sharpen = inversion.Sharpen ?? true };
        work.Plan(MostPasses + Trials.Length);
        Work inner = work.Inner(work.Threads);
        List<Stretched> tried = [];
        Stretched FitAt(double log)
        {
            work.Advance();
            tried.Add(new(picks, grid.Ground, log, inversion, inner));
            return tried[^1];
        }

        Stretched FitNear(double log, double within)
        {
            Stretched nearest = tried.MinBy(fit => Math.Abs(fit.Log - log))!;
            return Math.Abs(nearest.Log - log) < within ? nearest : FitAt(log);
        }

        double belief = Math.Pow(options.PriorSpread, -2);
        Stretched best = Search(FitAt, Math.Log(options.Prior), belief);
        double information = best.Information;
        if (IsStrong(information, belief))
        {
            Stretched[] fits = [best, .. Trials.Select(offset => FitNear(best.Log + offset, TrialLeeway))];
            (double log, information) = Crossing(fits);
            double weighed = ((information * log) + (belief * Math.Log(options.Prior))) / (information + belief);
            best = FitNear(weighed, NegligibleStep);
        }

        double total = belief + information;
        if (options.Logs.Length + options.Interfaces.Length > 0)
        {
            BoreholeRatios holes = best.Boreholes(inner);
            (double Log, double Spread)[] found = [.. options.Logs.Select(holes.From), .. options.Interfaces.Select(holes.From)];

            // Holes share the tomogram's errors, so several count as one.
            double mean = found.Sum(hole => hole.Log / (hole.Spread * hole.Spread)) / found.Sum(hole => Math.Pow(hole.Spread, -2));
            double weight = found.Max(hole => Math.Pow(hole.Spread, -2));
            best = FitAt(((total * best.Log) + (weight * mean)) / (total + weight));
            total += weight;
        }

        double spread = 1 / Math.Sqrt(total), ratio = Math.Exp(best.Log), uniform = Math.Max(0, 1 - (belief / total));
        bool resolved = spread <= options.PriorSpread / 2;
        double variation = IsStrong(information, belief) ? options.Variation : 0;
        (TravelTimeFit fit, double[] local) = PerCell(grid, picks, best, inversion, variation, inner);
        Tomogram tomogram = Tomography.Describe(grid, picks, fit, inversion, work);
        double[] resolution = [.. grid.Model(tomogram.Coverage).Select((length, i) => length == 0 ? 0 : local.Length > 0 ? Math.Clamp(local[i], 0, 1) : uniform)];
        return new(
            tomogram, grid.Section(Array.ConvertAll(fit.Model[grid.Count..], Math.Exp)), grid.Section(resolution),
            ratio, ratio * (resolved ? double.Hypot(spread, LeastSpread) : spread), resolved, options);
    }

    /// <summary>Whether the picks alone more than halve the prior's spread, which is to quarter its variance.</summary>
    private static bool IsStrong(double information, double belief) => information > 3 * belief;

    /// <summary>Gauss–Newton on ln ratio. Each fit adapts to its ratio and hides part of the error, so steps lengthen until one overshoots.</summary>
    private static Stretched Search(Func<double, Stretched> fitAt, double prior, double belief)
    {
        Stretched best = fitAt(prior);
        (double stride, double last, bool hasTurned) = (1, 0, false);
        for (int pass = 1; pass < MostPasses && best.Information > 0; pass++)
        {
            double change = (best.Pull - (belief * (best.Log - prior))) / (best.Information + belief);
            stride = pass == 1 ? 1 : change * last > 0 ? Math.Min(hasTurned ? 1 : 3, 1.7 * stride) : stride / 3;
            (hasTurned, last) = (hasTurned || change * last < 0, change);

            // Strong evidence goes on to the line fit, which needs only a rough centre.
            if (Math.Abs(stride * change) < (IsStrong(best.Information, belief) ? LeastSpread : NegligibleStep))
            {
                break;
            }

            best = fitAt(Math.Clamp(best.Log + Math.Clamp(stride * change, -0.2, 0.2), -0.9, 0.9));
        }

        return best;
    }

    /// <summary>
    /// The ln ratio at which a line through the fits' Gauss–Newton steps crosses zero, and its inverse variance. A fit that
    /// places a refractor scatters, and shows only a share of its error: the line's slope. The spread grows by its inverse.
    /// </summary>
    private static (double Log, double Information) Crossing(Stretched[] fits)
    {
        double information = fits.Average(fit => fit.Information);
        double[] logs = [.. fits.Select(fit => fit.Log)], steps = [.. fits.Select(fit => fit.Information > 0 ? fit.Pull / fit.Information : 0)];
        double shown = Math.Clamp(-MathNet.Numerics.Fit.Line(logs, steps).B, LeastShown, 1);
        return (Math.Clamp(logs.Average() + (steps.Average() / shown), logs.Min(), logs.Max()), information * shown * shown);
    }

    /// <summary>Moves the stretched model back to true depth and fits it there. The resolution is empty if the ratio is held.</summary>
    private static (TravelTimeFit Fit, double[] Resolution) PerCell(
        SectionGrid grid, Picks picks, Stretched uniform, TomographyOptions options, double variation, Work work)
    {
        double[] start = [.. grid.Model(uniform.ModelAt), .. Enumerable.Repeat(uniform.Log, grid.Count)];
        double length = Math.Max(grid.XEdges[^1] - grid.XEdges[0], grid.ZEdges[^1] - grid.ZEdges[0]) / 4;
        var inversion = new TravelTimeInversion(grid, new(grid, picks, options.Divisions), options with { Smoothing = uniform.Fit.Smoothing, Iterations = Math.Min(4, options.Iterations) })
        {
            RatioPenalty = variation > 0 ? grid.Roughness(0.5, grid.CellWidth * grid.CellHeight / (length * length)).Scaled(1 / (variation * variation)) : null,
        };
        TravelTimeFit fit = inversion.Run(picks, start, start, work);
        return (
            fit with { History = [.. uniform.Fit.History, .. fit.History[1..]] },
            variation > 0 ? inversion.Linearised(picks, fit).Solve(uniform.Sensitivity, new double[start.Length], work)[grid.Count..] : []);
    }

    /// <summary>The isotropic fit with all elevations multiplied by one ratio, and what it says about a better one.</summary>
    private sealed class Stretched
    {
        private readonly SectionGrid grid;
        private readonly RayTracer tracer;
        private readonly int[] usable;
        private readonly double ratio;

        public Stretched(Picks picks, Ground ground, double log, TomographyOptions options, Work work)
        {
            (Log, ratio, usable) = (log, Math.Exp(log), picks.Usable());
            picks = Moved(picks, point => point with { Z = ratio * point.Z });
            ground = ground with { Z = Array.ConvertAll(ground.Z, z => ratio * z) };
            (grid, double[] start) = Tomography.Prepare(
                picks, ground, null,
                options with { CellHeight = ratio * options.CellHeight, Depth = ratio * options.Depth });
            tracer = new RayTracer(grid, picks, options.Divisions);
            Fit = Tomography.Fit(grid, tracer, picks, start, options, work);
            Sensitivity = new double[picks.Count];

            // A sensor within the top cell is too shallow for the grid to tell its depth.
            bool IsBuried(Point point) => grid.Ground.DepthOf(point) > grid.CellHeight;
            if (!picks.Sensors.Any(IsBuried))
            {
                return;
            }

            Picks raised = Moved(picks, point => IsBuried(point) ? point with { Z = point.Z + ((1 - Probe) * grid.Ground.DepthOf(point)) } : point);
            double[] times = new RayTracer(grid, raised, options.Divisions).Trace(Array.ConvertAll(Fit.Model, Math.Exp), work).Times;
            double[] weights = new double[picks.Count], residuals = new double[picks.Count];
            foreach (int i in usable)
            {
                Sensitivity[i] = IsBuried(picks.Sources[i]) || IsBuried(picks.Receivers[i]) ? (Fit.Rays.Times[i] - times[i]) / (1 - Probe) : 0;
                (weights[i], residuals[i]) = (Fit.Weights[i] / (picks.Error[i] * picks.Error[i] * Math.Max(1, Fit.Chi2)), picks.Time[i] - Fit.Rays.Times[i]);
            }

            // Only the part of the sensitivity that no smooth change of velocity can mimic is information.
            double[] mimic = new TravelTimeInversion(grid, tracer, options).Linearised(picks, Fit).Solve(Sensitivity, new double[grid.Count], work);
            double[] unique = Fit.Rays.CellTimes.Multiply(mimic), weighted = new double[picks.Count];
            TensorPrimitives.Subtract<double>(Sensitivity, unique, unique);
            TensorPrimitives.Multiply<double>(Sensitivity, weights, weighted);
            Information = Math.Max(0, TensorPrimitives.Dot<double>(weighted, unique));
            Penalty roughness = grid.Roughness(options.VerticalWeight).Scaled(Fit.Smoothing / Math.Max(1, Fit.Chi2));
            double[] strain = new double[grid.Count];
            roughness.Apply([.. Fit.Model.Zip(Fit.Reference, (value, reference) => value - reference)], strain);
            Pull = Enumerable.Range(0, picks.Count).Sum(i => unique[i] * weights[i] * residuals[i]) + TensorPrimitives.Dot<double>(mimic, strain);
        }

        public double Log { get; }

        public TravelTimeFit Fit { get; }

        /// <summary>The derivative of each time by ln ratio.</summary>
        public double[] Sensitivity { get; }

        /// <summary>The inverse variance of ln ratio, with the velocities free.</summary>
        public double Information { get; }

        /// <summary>The Gauss–Newton change of ln ratio, times the information.</summary>
        public double Pull { get; }

        public BoreholeRatios Boreholes(Work work) =>
            new(grid, Fit.Model, tracer.Trace(Array.ConvertAll(Fit.Model, Math.Exp), work, Array.ConvertAll(Fit.Model, _ => 1.0)), usable, ratio);

        public double ModelAt(Point point) => grid.Sample(Fit.Model, point with { Z = ratio * point.Z });

        private static Picks Moved(Picks picks, Converter<Point, Point> move) =>
            picks with { Sources = Array.ConvertAll(picks.Sources, move), Receivers = Array.ConvertAll(picks.Receivers, move) };
    }
}
