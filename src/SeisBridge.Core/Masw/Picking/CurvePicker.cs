using SeisBridge.Masw.Imaging;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Picking;

public sealed record ImageAxes(double[] Frequency, double[] Velocity);

/// <summary>One dispersion curve from all the records of a spread, or from its image.</summary>
public static class CurvePicker
{
    internal const int FewestTraces = 6;

    public static Curve Pick(ShotRecords records, PickOptions options, Work work)
    {
        PeakMap map = Scan(records, options, FewestTraces, work);
        Point[] receivers = [.. Enumerable.Range(0, records.Count).Select(records.Receiver)];
        double extent = double.Hypot(receivers.Max(at => at.X) - receivers.Min(at => at.X), receivers.Max(at => at.Y) - receivers.Min(at => at.Y));
        if (extent > 3 * map.Spread.Aperture)
        {
            work.Warn($"The receivers cover {extent:G4} m, but a shot only {map.Spread.Aperture:G3} m, so this one curve averages different ground. For a line, use sb.masw.pick_line or `seisbridge section`.");
        }

        return Report(new CurveBuilder(map, options).Build(), work);
    }

    /// <param name="frequency">In Hz, rising.</param>
    /// <param name="velocity">In m/s, rising.</param>
    /// <param name="image">Power on (frequency, velocity).</param>
    /// <param name="spread">What made the image; if null, it is judged from the width of the peaks.</param>
    /// <param name="options">Limits on the picks.</param>
    /// <param name="work">Takes the warnings.</param>
    public static Curve Pick(double[] frequency, double[] velocity, Array2D<double> image, Spread? spread, PickOptions options, Work work)
    {
        options.Check();
        return Report(new CurveBuilder(new GivenImage(frequency, velocity, image).Peaks(spread, options), options).Build(), work);
    }

    /// <summary>Axes that frame the ridges of the records.</summary>
    public static ImageAxes ChooseAxes(ShotRecords records, Work work)
    {
        var options = new PickOptions();
        PeakMap map = Scan(records, options, DispersionImage.FewestTraces, work);
        var limits = new PickLimits(map, options);
        var labels = new ModeLabels(new RidgeTracer(map, limits).Trace(), limits);
        double[] searched = map.Grid.Frequency;
        (double lowest, double highest, double slowest, double fastest) = labels.Fundamental is { } ridge
            ? (ridge.First.Frequency / 2, 1.7 * ridge.Last.Frequency, ridge.Peaks.Min(peak => peak.Velocity) / 2, 2.5 * ridge.Peaks.Max(peak => peak.Velocity))
            : (searched[0], Math.Min(searched[^1], Math.Max(100, 10 * searched[0])), 50, 1500);
        return new ImageAxes(Axis.Linear(lowest, Math.Min(highest, searched[^1]), 200), Axis.Geometric(slowest, fastest, 400));
    }

    private static PeakMap Scan(ShotRecords records, PickOptions options, int fewestTraces, Work work)
    {
        options.Check();
        List<Gather> gathers = Gather.Require(records, fewestTraces);

        // The short side of a split spread would only blur the peaks.
        int fullest = gathers.Max(gather => gather.Count);
        gathers.RemoveAll(gather => 3 * gather.Count < fullest);
        var grid = SearchGrid.For(Spread.Of(gathers.ConvertAll(gather => gather.Offsets)), records, options);
        var transform = new TraceSpectra(grid.Frequency, records.Dt);
        var balanced = new BalancedGather[gathers.Count];
        work.For(gathers.Count, i => balanced[i] = BalancedGather.Of(records, gathers[i], transform));
        Member[] everything = [.. gathers.Select((gather, i) => new Member(i, 0, gather.Count))];
        return new PeakScan(grid, balanced, [everything]).Run(cylindrical: true, work)[0];
    }

    private static Curve Report(Curve curve, Work work)
    {
        if (Array.IndexOf(curve.Reason, Gap.None) < 0)
        {
            work.Warn("No surface wave could be followed across frequency, so nothing was picked. Check the geometry and look at the dispersion image.");
        }

        foreach (string doubt in curve.Doubts)
        {
            work.Warn($"{doubt} Check the picks on the dispersion image.");
        }

        return curve;
    }
}
