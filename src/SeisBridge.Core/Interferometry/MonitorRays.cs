using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

/// <summary>
/// The forward solver of a series. Each survey starts from the image that the last one ended with, so keeping
/// the solver and its last rays halves the work of an update.
/// </summary>
internal sealed class MonitorRays
{
    private static MonitorRays? spare;
    private readonly double[] identity;
    private readonly RayTracer tracer;
    private (double[] Change, Rays Rays)? last;

    private MonitorRays(Medium baseline, Picks pairs, double[] identity)
    {
        this.identity = identity;
        (Grid, tracer, Slowness, _) = baseline.Prepare(pairs);
    }

    public SectionGrid Grid { get; }

    /// <summary>Of the baseline.</summary>
    public double[] Slowness { get; }

    /// <summary>The one that was last put back, if it has the same model and pairs, or else a new one.</summary>
    public static MonitorRays Take(Medium baseline, Picks pairs)
    {
        double[] identity =
        [
            baseline.Divisions ?? 0, .. baseline.Vp.X, .. baseline.Vp.Z, .. baseline.Vp.Values.Values.Span, .. baseline.Ground?.X ?? [], .. baseline.Ground?.Z ?? [],
            .. pairs.Sources.Concat(pairs.Receivers).Select(point => point.X), .. pairs.Sources.Concat(pairs.Receivers).Select(point => point.Z),
        ];
        return Interlocked.Exchange(ref spare, null) is { } kept && kept.identity.AsSpan().SequenceEqual(identity) ? kept : new(baseline, pairs, identity);
    }

    public void PutBack() => spare = this;

    /// <param name="change">Of each cell's ln slowness; further values are ignored.</param>
    public Rays Trace(double[] change, Work work)
    {
        // Rounded, so that an image that has been through a velocity section and back is the same model.
        double[] rounded = [.. Slowness.Select((_, cell) => Math.Round(change[cell], 7))];
        if (last is not { } known || !known.Change.AsSpan().SequenceEqual(rounded))
        {
            last = known = (rounded, tracer.Trace([.. Slowness.Zip(rounded, (before, log) => before * Math.Exp(log))], work));
        }

        return known.Rays;
    }
}
