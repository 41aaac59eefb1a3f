using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>The ground surface: straight between its points, which rise in x, and level beyond them.</summary>
public sealed record Ground(double[] X, double[] Z)
{
    private const double NotchSlope = 1;
    private const double BoreholeSlope = 0.5;

    public double At(double x) => Axis.Interpolate(X, Z, x);

    public double DepthOf(Point point) => At(point.X) - point.Z;

    internal IEnumerable<Point> Points => X.Zip(Z, (x, z) => new Point(x, z));

    /// <summary>Through the highest of the points at each x.</summary>
    public static Ground Through(IEnumerable<Point> points, double sameX = 1e-6)
    {
        List<Point> tops = [];
        foreach (Point point in points.OrderBy(point => point.X))
        {
            InputException.Require(double.IsFinite(point.X + point.Z), "The topography holds a value that is NaN or infinite.");
            if (tops.Count == 0 || point.X - tops[^1].X > sameX)
            {
                tops.Add(point);
            }
            else if (point.Z > tops[^1].Z)
            {
                tops[^1] = point;
            }
        }

        InputException.Require(tops.Count > 0, "The topography has no points.");
        return new([.. tops.Select(point => point.X)], [.. tops.Select(point => point.Z)]);
    }

    /// <summary>Through the sensors, less those that are plainly in a hole.</summary>
    internal static Ground Infer(Picks picks)
    {
        double spacing = picks.Spacing();
        Point[] sensors = [.. picks.Sensors];
        Ground receivers = Through(picks.Receivers, 0.1 * spacing);
        List<Point> tops = [.. Through(sensors, 0.1 * spacing).Points.Where(top => !IsShotHole(top, receivers, spacing))];
        for (int i = tops.Count - 1; i >= 0 && tops.Count > 1; i--)
        {
            Point top = tops[i];
            bool isBorehole = sensors.Any(other => Math.Abs(other.X - top.X) <= 0.1 * spacing && other.Z < top.Z - (0.5 * spacing));
            double[] rises = [.. new[] { i - 1, i + 1 }.Where(k => k >= 0 && k < tops.Count).Select(k => (tops[k].Z - top.Z) / Math.Abs(tops[k].X - top.X))];
            if (isBorehole ? rises.Min() > (rises.Length == 2 ? 0 : BoreholeSlope) : rises.Length == 2 && rises.Min() > NotchSlope)
            {
                tops.RemoveAt(i);
            }
        }

        return Through(tops).RaisedTo(sensors, double.PositiveInfinity);
    }

    /// <summary>The same surface, lifted where a sensor stands above it by no more than the tolerance.</summary>
    internal Ground RaisedTo(IEnumerable<Point> sensors, double tolerance)
    {
        Point[] all = [.. sensors];
        foreach (Point sensor in all.Where(sensor => -DepthOf(sensor) > tolerance))
        {
            throw new InputException(
                $"The sensor at x = {sensor.X:G7} m, z = {sensor.Z:G7} m is {-DepthOf(sensor):G3} m above the ground. "
                + "z is elevation, positive up, on the same datum for sensors, topography and model.");
        }

        return all.All(sensor => DepthOf(sensor) > -1e-9)
            ? this
            : Through(Points.Concat(all.Select(sensor => sensor with { Z = Math.Max(sensor.Z, At(sensor.X)) })));
    }

    /// <summary>The lowest and highest elevation between two places.</summary>
    internal (double Low, double High) Range(double left, double right)
    {
        double low = Math.Min(At(left), At(right)), high = Math.Max(At(left), At(right));
        for (int i = Axis.Interval(X, left); i < X.Length && X[i] < right; i++)
        {
            (low, high) = X[i] > left ? (Math.Min(low, Z[i]), Math.Max(high, Z[i])) : (low, high);
        }

        return (low, high);
    }

    private static bool IsShotHole(Point point, Ground receivers, double spacing)
    {
        int i = Axis.Interval(receivers.X, point.X);
        return point.X > receivers.X[0] && point.X < receivers.X[^1]
            && receivers.X[i + 1] - receivers.X[i] < 2.5 * spacing && receivers.DepthOf(point) > 0.1 * spacing;
    }
}
