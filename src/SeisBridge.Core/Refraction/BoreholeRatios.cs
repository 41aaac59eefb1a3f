using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>An interface of known depth at one place. Velocity is the tomogram's contour that marks it; NaN takes the steepest rise.</summary>
public sealed record KnownInterface(double X, double Depth, double Velocity = double.NaN);

/// <summary>Vertical velocity at one place.</summary>
public sealed record VelocityLog(double X, double[] Depth, double[] Velocity);

/// <summary>
/// Measures ln Vx/Vz by comparing boreholes with an isotropic tomogram, which holds Vx at depths stretched by Vx/Vz.
/// It holds it only where rays run level: a layer that they merely cross may be thick and fast, or thin and slow.
/// </summary>
internal sealed class BoreholeRatios
{
    private const double LargestRatio = 1.6;
    private const double LevelShare = 0.9;
    private const double LogSpread = 0.015;
    private const double InterfaceSpread = 0.03;

    private readonly SectionGrid grid;
    private readonly double[] model;
    private readonly double stretch;

    /// <summary>For each cell, the sum over level rays of the share of their time spent in it.</summary>
    private readonly double[] seen;

    /// <param name="rays">Traced with vertical times.</param>
    /// <param name="stretch">By which the grid's depths are already multiplied.</param>
    public BoreholeRatios(SectionGrid grid, double[] model, Rays rays, int[] usable, double stretch)
    {
        (this.grid, this.model, this.stretch, seen) = (grid, model, stretch, new double[grid.Count]);
        foreach (int pick in usable)
        {
            for (int k = rays.CellTimes.Starts[pick]; k < rays.CellTimes.Starts[pick + 1]; k++)
            {
                double time = rays.CellTimes.Values[k];
                seen[rays.CellTimes.Indices[k]] += rays.VerticalTimes!.Values[k] < (1 - LevelShare) * time ? time / rays.Times[pick] : 0;
            }
        }
    }

    public (double Log, double Spread) From(VelocityLog log)
    {
        InputException.RequireLength(log.Velocity.Length, log.Depth.Length, "The log's vp");
        InputException.RequirePositive(log.Velocity, "The log's vp");
        InputException.Require(
            log.Depth.Length > 1 && log.Depth[0] >= 0 && Axis.Gaps(log.Depth).All(gap => gap >= 0),
            "A log needs two or more depths, rising from 0 or more.");

        // A blocky log gives the depth of each boundary twice.
        log = log with { Depth = [.. log.Depth.Select((depth, i) => depth + (1e-9 * i))] };
        double margin = grid.CellHeight / 2;
        int[] cells = [.. Near(log.X).Where(i => DepthOf(i) >= log.Depth[0] - margin && DepthOf(i) <= log.Depth[^1] + margin)];
        InputException.Require(cells.Length > 0, $"No ray runs level past the log at x = {log.X:G6} m, so there is no Vx to compare it with.");
        double Gap(int i, double trial) => -model[i] - trial - Math.Log(Axis.Interpolate(log.Depth, log.Velocity, DepthOf(i) * stretch / Math.Exp(trial)));

        // Bounded, so that an interface a little out of place cannot outweigh the layers.
        double Cost(double trial) => cells.Sum(i => seen[i] * Math.Min(0.02, Math.Pow(Gap(i, trial), 2))) / cells.Sum(i => seen[i]);
        double best = Axis.Linear(-Math.Log(LargestRatio), Math.Log(LargestRatio), 401).MinBy(Cost);
        double slope = Math.Sqrt(Math.Max(1e-12, Cost(best - 0.05) + Cost(best + 0.05) - (2 * Cost(best))) / (2 * 0.05 * 0.05));
        return (best, double.Hypot(LogSpread, Math.Sqrt(Cost(best)) / 3) / Math.Min(1, slope));
    }

    /// <summary>Unless a contour is given, below the last level ray the cover is taken to be uniform, as in the delay-time method.</summary>
    public (double Log, double Spread) From(KnownInterface known)
    {
        const int Levels = 200;
        InputException.RequireWithin(known.Depth, 2 * grid.CellHeight, (grid.Ground.At(known.X) - grid.ZEdges[0]) / stretch, "The depth of an interface");
        int[] cells = Near(known.X);
        double step = 1.25 * LargestRatio * known.Depth / Levels;
        double[] places = [.. Axis.Linear(known.X - (known.Depth / 2), known.X + (known.Depth / 2), 5)];
        double[] slowness = [.. Enumerable.Range(0, Levels).Select(
            i => places.Average(x => Math.Exp(grid.Sample(model, new(x, grid.Ground.At(x) - ((i + 0.5) * step * stretch))))))];
        int level = LevelOf(known, slowness, step);
        if (!double.IsNaN(known.Velocity))
        {
            return (Math.Log(stretch * level * step / known.Depth), double.Hypot(InterfaceSpread, grid.CellHeight / known.Depth));
        }

        double cover = DepthHolding(cells.Where(i => DepthOf(i) < 0.7 * level * step), 0.9), floor = DepthHolding(cells.Where(i => DepthOf(i) > level * step), 0.5);
        InputException.Require(cover + floor > 0, $"At x = {known.X:G6} m, rays do not run both above and below the interface, so its depth cannot be compared.");
        int last = (int)(cover / step), foot = Math.Min(Levels - 1, (int)(floor / step));
        double Delay(int i) => Math.Sqrt(Math.Max(0, (slowness[i] * slowness[i]) - (slowness[foot] * slowness[foot])));
        InputException.Require(Delay(last) > 0, $"At x = {known.X:G6} m, the ground below the interface is no faster than that above.");
        double apparent = step * (last + (Enumerable.Range(last, foot - last).Sum(Delay) / Delay(last)));
        return (Math.Log(stretch * apparent / known.Depth), double.Hypot(InterfaceSpread, Math.Log(level * step / apparent) / 3));
    }

    private double DepthOf(int cell) => grid.Ground.DepthOf(grid.CentreOf(cell)) / stretch;

    private int[] Near(double x)
    {
        InputException.RequireWithin(x, grid.XEdges[0], grid.XEdges[^1], "The x of a log or interface");
        double reach = Math.Max(3 * grid.CellWidth, (grid.XEdges[^1] - grid.XEdges[0]) / 16);
        return [.. Enumerable.Range(0, grid.Count).Where(i => seen[i] > 0 && Math.Abs(grid.CentreOf(i).X - x) <= reach)];
    }

    /// <summary>The depth above which this share of the level rays run; NaN if there are none.</summary>
    private double DepthHolding(IEnumerable<int> cells, double share)
    {
        int[] downwards = [.. cells.OrderBy(DepthOf)];
        double left = share * downwards.Sum(i => seen[i]);
        return downwards.SkipWhile(i => (left -= seen[i]) > 0).Select(DepthOf).FirstOrDefault(double.NaN);
    }

    private int LevelOf(KnownInterface known, double[] slowness, double step)
    {
        int first = (int)(known.Depth / LargestRatio / step), count = slowness.Length;
        double contour = 1 / known.Velocity;
        if (double.IsNaN(contour))
        {
            int half = Math.Clamp((int)(1.5 * grid.CellHeight / step), count / 15, first);
            double Above(int i) => slowness[i - half];
            double Below(int i) => slowness[Math.Min(count - 1, i + half)];
            int steepest = Enumerable.Range(first, count - first).MaxBy(i => Above(i) / Below(i));
            InputException.Require(
                Above(steepest) > 1.3 * Below(steepest),
                $"The tomogram shows no interface near {known.Depth:G4} m at x = {known.X:G6} m. Give the vp that marks it.");
            contour = (Above(steepest) + Below(steepest)) / 2;
        }

        int level = Array.FindIndex(slowness, value => value <= contour);
        InputException.Require(
            level >= first, $"At x = {known.X:G6} m the tomogram does not reach {1 / contour:G4} m/s anywhere near the interface's depth of {known.Depth:G4} m.");
        return level;
    }
}
