using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Refraction.Verdicts;

namespace SeisBridge.Refraction;

/// <summary>Values at cell centres as (z, x), with both axes rising and NaN in the air.</summary>
public sealed record Section(double[] X, double[] Z, Array2D<double> Values);

/// <summary>Sections are (z, x) and NaN in the air. Vp is the vertical velocity.</summary>
public sealed record Tomogram(
    double[] X,
    double[] Z,
    Ground Ground,
    Array2D<double> Vp,
    Array2D<double> Coverage,
    Array2D<double> Gradient,
    double[] Predicted,
    double[] Error,
    double[] Weight,
    double Chi2,
    double[] History,
    TomographyOptions Settings)
{
    public Verdict Verdict { get; init; }

    /// <summary>The reasons for a verdict that is not good.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];
}

/// <summary>First-arrival traveltime tomography.</summary>
public static class Tomography
{
    private const double TellingChi2 = 10;

    /// <param name="ground">Null runs it through the sensors.</param>
    /// <param name="start">Velocities to start from and to smooth towards; null fits a profile to the picks.</param>
    public static Tomogram Invert(Picks picks, Ground? ground, Section? start, TomographyOptions options, Work work)
    {
        (SectionGrid grid, double[] model) = Prepare(picks, ground, start, options);
        work.Plan(Math.Min(options.Iterations, 15));
        options = options with { Sharpen = options.Sharpen ?? start is null };
        return Describe(grid, picks, Fit(grid, new(grid, picks, options.Divisions), picks, model, options, work), options, work);
    }

    /// <summary>A rough fit shows where the interfaces are; the sharpened model is then the start and the reference.</summary>
    internal static TravelTimeFit Fit(SectionGrid grid, RayTracer tracer, Picks picks, double[] start, TomographyOptions options, Work work)
    {
        if (options.Sharpen == false || options.Iterations < 2)
        {
            return new TravelTimeInversion(grid, tracer, options).Run(picks, start, start, work);
        }

        TomographyOptions roughly = options with { TargetChi2 = 1.25 * options.TargetChi2, Iterations = Math.Min(5, options.Iterations / 2) };
        TravelTimeFit rough = new TravelTimeInversion(grid, tracer, roughly).Run(picks, start, start, work);
        int left = options.Iterations + 1 - rough.History.Length;
        TravelTimeInversion For(int steps) => new(grid, tracer, options with { Iterations = steps });
        double[] coverage = rough.Rays.Lengths.ColumnSums();
        if (Interfaces.Sharpen(grid, rough.Model, coverage) is not { } graded)
        {
            TravelTimeFit smooth = For(left).Run(picks, rough.Model, start, work, rough.Rays, rough.Smoothing);
            return smooth with { History = [.. rough.History, .. smooth.History[1..]] };
        }

        // The layer above the interface is taken as uniform, unless one step from each shows that a graded one fits better.
        TravelTimeFit Trial(double[] sharp) => For(1).Run(picks, sharp, sharp, work, firstSmoothing: rough.Smoothing);
        TravelTimeFit uniform = Trial(Interfaces.Sharpen(grid, rough.Model, coverage, keptAbove: 0)!), other = Trial(graded);
        TravelTimeFit first = other.Chi2 < uniform.Chi2 * (1 - (TellingChi2 / picks.Usable().Length)) ? other : uniform;
        TravelTimeFit fit = For(left - 1).Run(picks, first.Model, first.Reference, work, first.Rays, first.Smoothing);
        return fit with { History = [.. rough.History, .. fit.History] };
    }

    /// <summary>Checks the input, and makes the grid and the start model (ln slowness).</summary>
    internal static (SectionGrid Grid, double[] Model) Prepare(
        Picks picks, Ground? ground, Section? start, TomographyOptions options)
    {
        options.Check();
        CheckPicks(picks, options);
        ground = ground?.RaisedTo(picks.Sensors, picks.Spacing()) ?? Ground.Infer(picks);
        Func<double, double> profile = StartModel.Fit(picks, ground, out double deepest);
        SectionGrid grid = SectionGrid.Around(picks, ground, options.CellWidth, options.CellHeight, options.Depth, 1.2 * deepest);
        if (start is null)
        {
            return (grid, TravelTimeInversion.ModelOf(grid.Model(centre => profile(ground.DepthOf(centre)))));
        }

        SectionGrid given = SectionGrid.Of(start.X, start.Z, start.Values, ground, []);
        double[] values = given.Model(start.Values), velocity = grid.Model(centre => given.Sample(values, centre));
        InputException.Require(velocity.All(value => value > 0 && double.IsFinite(value)), "start must hold positive velocities in every column.");
        return (grid, TravelTimeInversion.ModelOf(velocity));
    }

    internal static Tomogram Describe(SectionGrid grid, Picks picks, TravelTimeFit fit, TomographyOptions options, Work work)
    {
        double[] vp = [.. Enumerable.Range(0, grid.Count).Select(i => Math.Exp(-fit.Model[i] - fit.Model.ElementAtOrDefault(grid.Count + i)))];
        double[] coverage = fit.Rays.Lengths.ColumnSums(picks.Usable());
        double bottom = Enumerable.Range(0, grid.Columns)
            .Average(column => grid.UnknownAt(0, column) is >= 0 and int i && coverage[i] > 0 ? 1 : 0);
        Doubts doubts = TomogramVerdict.Judge(picks, fit.Rays.Times, vp, coverage, bottom, options);
        doubts.Reasons.ToList().ForEach(work.Warn);
        TomographyOptions used = options with
        {
            CellWidth = grid.CellWidth,
            CellHeight = grid.CellHeight,
            Depth = options.Depth ?? (grid.Ground.Range(grid.X[0], grid.X[^1]).Low - grid.ZEdges[0]),
            Smoothing = fit.Smoothing,
        };
        return new(
            grid.X, grid.Z, grid.Ground, grid.Section(vp), grid.Section(coverage), grid.Section(Gradient(grid, vp)),
            fit.Rays.Times, picks.Error, fit.Weights, fit.Chi2, fit.History, used)
        {
            Verdict = doubts.Verdict,
            Doubts = doubts.Reasons,
        };
    }

    private static void CheckPicks(Picks picks, TomographyOptions options)
    {
        picks.RequireEnoughToInvert();
        double typical = picks.TypicalVelocity();
        InputException.Require(
            typical > options.MinimumVelocity / 2 && typical < 2 * options.MaximumVelocity,
            $"The picks' median offset over time is {typical:G3} m/s, far outside the bounds of {options.MinimumVelocity:G6} to "
            + $"{options.MaximumVelocity:G6} m/s. Times must be in s and positions in m.");
    }

    /// <summary>The rise of velocity with depth, in 1/s.</summary>
    private static double[] Gradient(SectionGrid grid, double[] vp) =>
    [
        .. Enumerable.Range(0, grid.Count).Select(i =>
        {
            (int row, int column) = grid.PlaceOf(i);
            int above = grid.UnknownAt(row + 1, column) < 0 ? i : i + 1, below = grid.UnknownAt(row - 1, column) < 0 ? i : i - 1;
            return (vp[below] - vp[above]) / (grid.CentreOf(above).Z - grid.CentreOf(below).Z);
        }),
    ];
}
