namespace SeisBridge.Refraction;

/// <summary>Times in s and, if asked for, the corners of all rays end to end, each from its source.</summary>
public sealed record TravelTimeResult(double[] Times, int[] Pick, double[] X, double[] Z);

/// <summary>First arrivals through a given section.</summary>
public static class TravelTimes
{
    public static TravelTimeResult Compute(Medium medium, Picks picks, bool keepPaths, Work work)
    {
        (_, RayTracer tracer, double[] slowness, double[]? ratio) = medium.Prepare(picks);
        Rays rays = tracer.Trace(slowness, work, ratio, keepPaths);
        Point[][] paths = [.. (rays.Paths ?? []).Select((path, pick) => path[0].DistanceTo(picks.Sources[pick]) < 1e-6 ? path : [.. path.Reverse()])];
        return new(
            rays.Times,
            [.. paths.SelectMany((path, pick) => path.Select(_ => pick))],
            [.. paths.SelectMany(path => path.Select(point => point.X))],
            [.. paths.SelectMany(path => path.Select(point => point.Z))]);
    }
}
