using SeisBridge.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform.Fitting;

/// <summary>
/// The misfit of first breaks to the rays of a section's Vp. One delay is common to all, since an onset is picked
/// early or late by a part of the wavelet.
/// </summary>
internal sealed class ArrivalTerm : IGradientTerm
{
    /// <summary>Of the rays' cells, in receiver spacings.</summary>
    private const double CellWidth = 1, CellHeight = 0.25;

    private const int Divisions = 1, DelayRounds = 8;

    /// <summary>Rays and the waves' own onsets differ by this share of the time.</summary>
    private const double RayError = 0.02;

    /// <summary>Residuals beyond this many standard errors cost only their logarithm.</summary>
    private const double Knee = 2;

    /// <summary>The χ² of all picks at one receiver. Neighbours err alike, and faint onsets are picked late.</summary>
    private const double WeightPerReceiver = 0.9;

    /// <summary>
    /// The delay is expected within this share of a period, or a fast top layer could hide behind it.
    /// </summary>
    private const double UsualDelay = 0.03;

    /// <summary>
    /// A top that is this much faster than the ground below is a crust. The ray along it soon fades, so a pick must
    /// outrun that ray by this factor too, or it is of a later wave.
    /// </summary>
    private const double Crust = 1.15;

    private const int FewestPicks = 12;

    private readonly GroundGrid grid;
    private readonly RayTracer tracer;
    private readonly SparseRows cells;
    private readonly double[] time, error;
    private readonly double weight, usualDelay;
    private readonly Work work;

    public ArrivalTerm(LineSetting setting, Picks picks, Work work)
    {
        (grid, this.work, time) = (setting.Grid, work, picks.Time);
        double spacing = setting.Line.Spacing;
        Ground ground = grid.Surface.RaisedTo(picks.Sensors, double.PositiveInfinity);
        var section = SectionGrid.Around(picks, ground, CellWidth * spacing, CellHeight * spacing, grid.Depth[^1], 0);
        tracer = new RayTracer(section, picks, Divisions);
        cells = SparseRows.From(
            Enumerable.Range(0, section.Count).Select(section.CentreOf)
            .Select(at => grid.Around(at.X, ground.DepthOf(at))),
            grid.Count);
        error = [.. picks.Error.Zip(time, (own, t) => double.Hypot(own, RayError * t))];
        weight = WeightPerReceiver * Math.Sqrt((double)picks.Receivers.Distinct().Count() / picks.Count);
        usualDelay = UsualDelay / grid.ReferenceFrequency;
    }

    /// <summary>Picked less modelled, in s, for the model that was seen last.</summary>
    public double[] Residuals { get; private set; } = [];

    /// <summary>The typical residual, in standard errors.</summary>
    public double Miss => Robust.SpreadAboutZero(Residuals.Zip(error, (residual, own) => residual / own));

    /// <summary>For the picks that rays through a model could explain; null if they are too few.</summary>
    public static ArrivalTerm? For(LineSetting setting, Picks? picks, double[] model, Work work)
    {
        GroundGrid grid = setting.Grid;
        double[] least = [.. Enumerable.Range(0, grid.Columns).Select(column =>
        {
            double slowest = Enumerable.Range(0, grid.Rows).Min(row => model[(row * grid.Columns) + column]);
            return model[column] - slowest > Math.Log(Crust) ? Crust * Math.Exp(model[grid.Count + column]) : 0;
        })];
        bool IsFirst(int pick)
        {
            (double source, double receiver) = (picks!.Sources[pick].X, picks.Receivers[pick].X);
            (int from, int to) = (Axis.Nearest(grid.X, source), Axis.Nearest(grid.X, receiver));
            double[] path = least[Math.Min(from, to)..(Math.Max(from, to) + 1)];
            return picks.Distance(pick) / picks.Time[pick] > Robust.Median(path);
        }

        return picks?.Where(IsFirst) is { Count: >= FewestPicks } first ? new(setting, first, work) : null;
    }

    public double Evaluate(double[] model, double[] gradient)
    {
        (Rays rays, double delay) = Trace(model);
        Spread(rays, i => 2 * weight * Residuals[i] * Pull(Residuals[i], error[i]), gradient);
        return (weight * Residuals.Zip(error, Cost).Sum()) + Cost(delay, usualDelay);
    }

    /// <summary>As <see cref="WaveformTerm.AddNoise"/>.</summary>
    public void AddNoise(double[] model, double[] gradient, SeededRandom random) =>
        Spread(Trace(model).Rays, i => random.Normal() * Math.Sqrt(weight * Pull(Residuals[i], error[i])), gradient);

    private static double Cost(double miss, double deviation) =>
        Knee * Knee * Math.Log(1 + Math.Pow(miss / (Knee * deviation), 2));

    /// <summary>The derivative of that, over twice the miss.</summary>
    private static double Pull(double miss, double deviation) =>
        1 / ((deviation * deviation) + (miss * miss / (Knee * Knee)));

    private (Rays Rays, double Delay) Trace(double[] model)
    {
        double[] vp = cells.Multiply(grid.Of(model, Property.Vp).ToArray());
        Rays rays = tracer.Trace(Array.ConvertAll(vp, value => Math.Clamp(Math.Exp(-value), 1e-5, 1)), work);
        double[] late = [.. time.Zip(rays.Times, (picked, modelled) => picked - modelled)];
        double delay = Robust.Median(late);
        for (int round = 0; round < DelayRounds; round++)
        {
            (double sum, double total) = (0, Pull(delay, usualDelay) / weight);
            for (int i = 0; i < late.Length; i++)
            {
                double pull = Pull(late[i] - delay, error[i]);
                (sum, total) = (sum + (pull * late[i]), total + pull);
            }

            delay = sum / total;
        }

        Residuals = Array.ConvertAll(late, value => value - delay);
        return (rays, delay);
    }

    /// <summary>Adds each pick's factor times the time that its ray spends near each node.</summary>
    private void Spread(Rays rays, Func<int, double> factor, double[] gradient)
    {
        double[] byCell = new double[cells.Rows];
        for (int i = 0; i < time.Length; i++)
        {
            rays.CellTimes.AddRow(i, factor(i), byCell);
        }

        for (int cell = 0; cell < byCell.Length; cell++)
        {
            cells.AddRow(cell, byCell[cell], grid.Of(gradient, Property.Vp));
        }
    }
}
