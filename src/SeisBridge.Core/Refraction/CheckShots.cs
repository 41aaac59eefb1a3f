using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>An interface of known depth at one place. Velocity is the tomogram's contour that marks it; NaN takes the steepest rise.</summary>
public sealed record KnownInterface(double X, double Depth, double Velocity = double.NaN);

/// <summary>Vertical velocity at one place, each value holding halfway to the next depth.</summary>
public sealed record VelocityLog(double X, double[] Depth, double[] Velocity);

/// <summary>
/// Turns what is known from boreholes into vertical times from the surface to known depths. An isotropic tomogram
/// has the right vertical time to each feature, though not its depth.
/// </summary>
internal static class CheckShots
{
    private const double LogError = 0.02;
    private const double InterfaceError = 0.02;
    private const int ShotsPerLog = 6;
    private const double LargestRatio = 1.6;

    public static Picks Append(Picks picks, SectionGrid grid, TravelTimeFit isotropic, KnownInterface[] interfaces, VelocityLog[] logs)
    {
        double[] coverage = isotropic.Rays.Lengths.ColumnSums();
        double reach = Robust.Quantile(grid.Model(grid.Ground.DepthOf).Where((_, i) => coverage[i] > 0), 0.9);
        (double X, double Depth, double Time, double Share)[] shots =
        [
            .. interfaces.Select(known => (known.X, known.Depth, TimeTo(known, grid, isotropic.Model), InterfaceError)),
            .. logs.SelectMany(log => Times(log, reach).Select(shot => (log.X, shot.Depth, shot.Time, LogError))),
        ];
        foreach (var shot in shots)
        {
            InputException.RequireWithin(shot.X, grid.XEdges[0], grid.XEdges[^1], "The x of a log or interface");
        }

        return new(
            [.. picks.Sources, .. shots.Select(shot => new Point(shot.X, grid.Ground.At(shot.X)))],
            [.. picks.Receivers, .. shots.Select(shot => new Point(shot.X, grid.Ground.At(shot.X) - shot.Depth))],
            [.. picks.Time, .. shots.Select(shot => shot.Time)],
            [.. picks.Error, .. shots.Select(shot => shot.Share * shot.Time)]);
    }

    /// <summary>Below the rays there is no horizontal velocity to compare a log with.</summary>
    private static IEnumerable<(double Depth, double Time)> Times(VelocityLog log, double reach)
    {
        InputException.RequireLength(log.Velocity.Length, log.Depth.Length, "The log's vp");
        InputException.RequirePositive(log.Velocity, "The log's vp");
        InputException.Require(
            log.Depth.Length > 1 && log.Depth[0] >= 0 && log.Depth.Zip(log.Depth.Skip(1), (a, b) => b >= a).All(rises => rises) && log.Depth[^1] > log.Depth[0],
            "A log needs two or more depths, rising from 0 or more.");
        double bottom = Math.Min(reach, log.Depth[^1]);
        InputException.Require(log.Depth[0] <= 0.25 * bottom, $"The log starts at {log.Depth[0]:G4} m. It must start near the surface, within {0.25 * bottom:G3} m.");
        double[] edges = [0, .. log.Depth.Zip(log.Depth.Skip(1), (a, b) => (a + b) / 2), log.Depth[^1]];
        return Axis.Linear(bottom / 3, bottom, ShotsPerLog)
            .Select(depth => (depth, log.Velocity.Select((velocity, i) => Math.Max(0, Math.Min(depth, edges[i + 1]) - edges[i]) / velocity).Sum()));
    }

    private static double TimeTo(KnownInterface known, SectionGrid grid, double[] model)
    {
        const int Levels = 200;
        InputException.RequireWithin(known.Depth, 2 * grid.CellHeight, grid.Ground.At(known.X) - grid.ZEdges[0], "The depth of an interface");
        double step = LargestRatio * known.Depth / Levels;
        double[] slowness = [.. Enumerable.Range(0, Levels).Select(i => Math.Exp(grid.Sample(model, new(known.X, grid.Ground.At(known.X) - ((i + 0.5) * step)))))];
        double contour = 1 / known.Velocity;
        if (double.IsNaN(contour))
        {
            // Halfway through the largest fall of slowness over a short span.
            int half = Math.Clamp((int)(1.5 * grid.CellHeight / step), Levels / 12, Levels / 4), first = (int)(Levels / (LargestRatio * LargestRatio));
            double Above(int i) => slowness[i - half];
            double Below(int i) => slowness[Math.Min(Levels - 1, i + half)];
            int steepest = Enumerable.Range(first, Levels - first).MaxBy(i => Above(i) / Below(i));
            InputException.Require(
                Above(steepest) > 1.3 * Below(steepest),
                $"The tomogram shows no interface near {known.Depth:G4} m at x = {known.X:G6} m. Give the vp that marks it.");
            contour = (Above(steepest) + Below(steepest)) / 2;
        }

        int level = Array.FindIndex(slowness, value => value <= contour);
        InputException.Require(
            level > Levels / (LargestRatio * LargestRatio),
            $"At x = {known.X:G6} m the tomogram does not reach {1 / contour:G4} m/s anywhere near the interface's depth of {known.Depth:G4} m.");
        return step * slowness.Take(level).Sum();
    }
}
