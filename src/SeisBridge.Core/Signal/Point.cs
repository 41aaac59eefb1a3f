namespace SeisBridge.Signal;

/// <summary>A map position in m.</summary>
public readonly record struct Point(double X, double Y)
{
    internal double DistanceTo(Point other) => double.Hypot(X - other.X, Y - other.Y);

    internal Point Towards(Point other, double share) => new(double.Lerp(X, other.X, share), double.Lerp(Y, other.Y, share));

    internal double Along(Point direction) => (X * direction.X) + (Y * direction.Y);

    /// <summary>The unit vector along which the points spread most, pointing east or north, whichever it is nearer to.</summary>
    public static Point MainDirection(ReadOnlySpan<Point> points)
    {
        double x = 0, y = 0, xx = 0, xy = 0, yy = 0;
        foreach (Point point in points)
        {
            (double dx, double dy) = (point.X - points[0].X, point.Y - points[0].Y);
            (x, y, xx, xy, yy) = (x + dx, y + dy, xx + (dx * dx), xy + (dx * dy), yy + (dy * dy));
        }

        int n = points.Length;
        double angle = 0.5 * Math.Atan2(2 * (xy - (x * y / n)), xx - (x * x / n) - yy + (y * y / n));

        // Turning round at due north would let a centimetre of scatter reverse a north-south line.
        angle += angle < -Math.PI / 4 ? Math.PI : 0;
        return new Point(Math.Cos(angle), Math.Sin(angle));
    }
}
