namespace SeisBridge.Formats;

internal sealed record MapPlaces(double[] East, double[] North);

/// <summary>
/// Latitude and longitude on WGS 84 as metres in the plane that touches the earth at the points' centre.
/// Within 90 km of it, distances are right to 1 part in 10,000.
/// </summary>
internal static class LocalMap
{
    private const double EquatorialRadius = 6378137, Flattening = 1 / 298.257223563;
    private const double EccentricitySquared = Flattening * (2 - Flattening);

    public static MapPlaces Project(double[] latitude, double[] longitude)
    {
        InputException.RequireLength(longitude.Length, latitude.Length, "longitude");
        var points = latitude.Zip(longitude, FromEarthsCentre).ToArray();

        // A mean in space, unlike one of longitudes, holds across the date line.
        double x = points.Average(p => p.X), y = points.Average(p => p.Y), z = points.Average(p => p.Z);
        var (sinLon, cosLon) = Math.SinCos(Math.Atan2(y, x));
        var (sinLat, cosLat) = Math.SinCos(Math.Atan2(z, (1 - EccentricitySquared) * double.Hypot(x, y)));
        return new MapPlaces(
            [.. points.Select(p => (cosLon * (p.Y - y)) - (sinLon * (p.X - x)))],
            [.. points.Select(p => (cosLat * (p.Z - z)) - (sinLat * ((cosLon * (p.X - x)) + (sinLon * (p.Y - y)))))]);
    }

    private static (double X, double Y, double Z) FromEarthsCentre(double latitude, double longitude)
    {
        var (sinLat, cosLat) = double.SinCosPi(latitude / 180);
        var (sinLon, cosLon) = double.SinCosPi(longitude / 180);
        double radius = EquatorialRadius / Math.Sqrt(1 - (EccentricitySquared * sinLat * sinLat));
        return (radius * cosLat * cosLon, radius * cosLat * sinLon, radius * (1 - EccentricitySquared) * sinLat);
    }
}
