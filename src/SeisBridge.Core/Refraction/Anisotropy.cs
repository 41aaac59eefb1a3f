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
    private const int MostPasses = 6;
    private const double Probe = 0.9;

    /// <summary>Of ln Vx/Vz: what cells and smoothing leave, however good the picks.</summary>
    private const double LeastSpread = 0.01;

    public static AnisotropyResult Invert(Picks picks, Ground? ground, TomographyOptions inversion, AnisotropyOptions options, Work work)
    {
        InputException.RequireWithin(options.Prior, 0.5, 2, "prior");
        InputException.RequireWithin(options.PriorSpread, 1e-3, 1, "prior_spread");
        InputException.RequireWithin(options.Variation, 0, 1, "variation");
        (SectionGrid plain, double[] start) = Tomography.Prepare(picks, ground, null, inversion, work);
        inversion = inversion with { CellWidth = plain.CellWidth, CellHeight = plain.CellHeight, Sharpen = inversion.Sharpen ?? true };
        work.Plan(MostPasses);
        Work inner = work.Inner(work.Threads);
        Picks all = options.Interfaces.Length + options.Logs.Length == 0 ? picks : CheckShots.Append(
            picks, plain, Tomography.Fit(plain, new(plain, picks, inversion.Divisions), picks, start, inversion, inner), options.Interfaces, options.Logs);

        double log = Math.Log(options.Prior), belief = Math.Pow(options.PriorSpread, -2);
        Stretched best = new(all, plain.Ground, log, inversion, inner);
        for (int pass = 1; pass < MostPasses && best.Information > 0; pass++)
        {
            double change = (best.Pull - (belief * (log - Math.Log(options.Prior)))) / (best.Information + belief);
            if (Math.Abs(change) < LeastSpread / 3)
            {
                break;
            }

            log = Math.Clamp(log + Math.Clamp(change, -0.25, 0.25), -0.9, 0.9);
            best = new(all, plain.Ground, log, inversion, inner);
            work.Advance();
        }

        double spread = 1 / Math.Sqrt(best.Information + belief), ratio = Math.Exp(log);
        bool resolved = spread <= options.PriorSpread / 2;
        SectionGrid grid = SectionGrid.Around(all, plain.Ground, inversion.CellWidth, inversion.CellHeight, inversion.Depth);
        (TravelTimeFit fit, double[] resolution) = PerCell(grid, all, best, log, inversion, resolved ? options.Variation : 0, inner);
        double[] ratios = Array.ConvertAll(fit.Model[grid.Count..], Math.Exp), coverage = fit.Rays.Lengths.ColumnSums();
        double uniform = 1 - (belief * spread * spread);
        resolution = [.. coverage.Select((length, i) => length == 0 ? 0 : resolution.Length > 0 ? Math.Clamp(resolution[i], 0, 1) : Math.Max(0, uniform))];
        Tomogram tomogram = Tomography.Describe(grid, picks, fit, inversion, work) with
        {
            Predicted = fit.Rays.Times[..picks.Count],
            Weight = fit.Weights[..picks.Count],
            Chi2 = picks.Usable().Average(i => Math.Pow((picks.Time[i] - fit.Rays.Times[i]) / picks.Error[i], 2)),
        };
        return new(tomogram, grid.Section(ratios), grid.Section(resolution), ratio, ratio * (resolved ? double.Hypot(spread, LeastSpread) : spread), resolved, options);
    }

    /// <summary>Moves the stretched model back to true depth and fits it there. The resolution is empty if the ratio is held.</summary>
    private static (TravelTimeFit Fit, double[] Resolution) PerCell(
        SectionGrid grid, Picks picks, Stretched uniform, double log, TomographyOptions options, double variation, Work work)
    {
        double[] start = [.. grid.Model(uniform.ModelAt), .. Enumerable.Repeat(log, grid.Count)];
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
        private readonly double ratio;

        public Stretched(Picks picks, Ground ground, double log, TomographyOptions options, Work work)
        {
            ratio = Math.Exp(log);
            picks = Moved(picks, point => point with { Z = ratio * point.Z });
            ground = ground with { Z = Array.ConvertAll(ground.Z, z => ratio * z) };
            (grid, double[] start) = Tomography.Prepare(picks, ground, null, options with { CellHeight = ratio * options.CellHeight, Depth = ratio * options.Depth }, work);
            var tracer = new RayTracer(grid, picks, options.Divisions);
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
            foreach (int i in picks.Usable())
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

        public TravelTimeFit Fit { get; }

        /// <summary>The derivative of each time by ln ratio.</summary>
        public double[] Sensitivity { get; }

        /// <summary>The inverse variance of ln ratio, with the velocities free.</summary>
        public double Information { get; }

        /// <summary>The Gauss–Newton change of ln ratio, times the information.</summary>
        public double Pull { get; }

        public double ModelAt(Point point) => grid.Sample(Fit.Model, point with { Z = ratio * point.Z });

        private static Picks Moved(Picks picks, Converter<Point, Point> move) =>
            picks with { Sources = Array.ConvertAll(picks.Sources, move), Receivers = Array.ConvertAll(picks.Receivers, move) };
    }
}
