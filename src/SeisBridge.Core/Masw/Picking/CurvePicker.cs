using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Lines;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Picking;

public sealed record ImageAxes(double[] Frequency, double[] Velocity);

/// <summary>One dispersion curve from all the records of a spread, or from its image.</summary>
public static class CurvePicker
{
    internal const int FewestTraces = 6;

    /// <summary>A split spread covers two apertures; records that cover more than this are a line.</summary>
    internal const double MostApertures = 3;

    /// <summary>
    /// The side of a split spread that is this many times shorter than the longest would blur the peaks.
    /// </summary>
    private const int ShortSide = 3;

    public static Curve Pick(ShotRecords records, PickOptions options, Work work)
    {
        options.Check();
        (Curve curve, Spread spread) = OfGathers(records, Gather.Require(records, FewestTraces), options, work);
        Point[] receivers = [.. Enumerable.Range(0, records.Count).Select(records.Receiver)];
        double extent = double.Hypot(receivers.Max(at => at.X) - receivers.Min(at => at.X), receivers.Max(at => at.Y) - receivers.Min(at => at.Y));
        if (curve.Modes.Count > 1)
        {
            curve = BranchNumbers.OfWhole(curve, LinePicker.SomeWindows(records, options, work));
        }

        if (extent > MostApertures * spread.Aperture)
        {
            curve = curve.Doubted(
                Verdict.Doubtful,
                $"The receivers cover {extent:G4} m, but a shot only {spread.Aperture:G3} m, so this one curve "
                + "averages different ground. For a line, use sb.masw.pick_line or `seisbridge section`.");
        }

        return Report(curve, work);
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
        PeakMap map = Scan(records, Long(Gather.Require(records, DispersionImage.FewestTraces)), options, work);
        var limits = new PickLimits(map, options);
        var labels = new ModeLabels(new RidgeTracer(map, limits).Trace(), limits);
        return ImageFrame.Around(labels.Fundamental, map.Grid.Frequency);
    }

    /// <summary>The curve of some gathers, and their spread as it was laid out.</summary>
    internal static (Curve Curve, Spread Spread) OfGathers(
        ShotRecords records, List<Gather> gathers, PickOptions options, Work work)
    {
        gathers = Long(gathers);
        Passage passage = Passage.Of(records, gathers);
        PeakMap map = Scan(records, Long(passage.Within(gathers)), options, work);
        Curve curve =
            new CurveBuilder(map, options, FirstArrivals.For(records, gathers, passage, options, work)).Build();
        return (curve, Spread.Of(gathers.ConvertAll(gather => gather.Offsets)));
    }

    private static List<Gather> Long(List<Gather> gathers)
    {
        int fullest = gathers.Max(gather => gather.Count);
        return gathers.FindAll(gather => ShortSide * gather.Count >= fullest);
    }

    private static PeakMap Scan(ShotRecords records, List<Gather> gathers, PickOptions options, Work work)
    {
        var grid = SearchGrid.For(Spread.Of(gathers.ConvertAll(gather => gather.Offsets)), records, options);
        var transform = new TraceSpectra(grid.Frequency, records.Dt);
        var balanced = new BalancedGather[gathers.Count];
        work.For(gathers.Count, i => balanced[i] = BalancedGather.Of(records, gathers[i], transform));
        return OffsetChoice.Scan(grid, balanced, options, work);
    }

    private static Curve Report(Curve curve, Work work)
    {
        foreach (string doubt in curve.Doubts)
        {
            work.Warn($"{doubt} Look at the dispersion image.");
        }

        return curve;
    }
}
