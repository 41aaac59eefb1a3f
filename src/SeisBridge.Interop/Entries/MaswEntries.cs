using System.Runtime.InteropServices;
using SeisBridge.Dispersion;
using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.Masw.Picking;
using SeisBridge.Masw.Records;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Signal;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class MaswEntries
{
    public static Spread Image(
        Array2D<float> data, double dt, Table geometry, ImageMethod method, double[] frequency, double[] velocity, [Out] Table image, Work work) =>
        DispersionImage.Compute(new ShotRecords(data, dt, geometry), method, frequency, velocity, image, work);

    public static ImageAxes ImageAxes(Array2D<float> data, double dt, Table geometry, Work work) =>
        CurvePicker.ChooseAxes(new ShotRecords(data, dt, geometry), work);

    public static Curve Pick(Array2D<float> data, double dt, Table geometry, PickOptions options, Work work) =>
        CurvePicker.Pick(new ShotRecords(data, dt, geometry), options, work);

    public static Curve PickImage(double[] frequency, double[] velocity, Table image, PickOptions options, Work work, Spread? spread = null) =>
        CurvePicker.Pick(frequency, velocity, image, spread, options, work);

    public static LineCurves[] PickLines(Array2D<float> data, double dt, Table geometry, LinePickOptions options, Work work) =>
        LinePicker.Pick(new ShotRecords(data, dt, geometry), options, work);

    public static int[][] SplitLines(Table geometry, LinePickOptions options) => LinePicker.Split(geometry, options);

    public static StationImage ImageStation(
        Array2D<float> data, double dt, Table geometry, double x, double y, double[] frequency, double[] velocity,
        LinePickOptions options, Work work) =>
        StationImage.Of(new ShotRecords(data, dt, geometry), new Point(x, y), frequency, velocity, options, work);

    public static MidpointTraces Correlate(
        Array2D<float> data, double dt, Table geometry, Table places, LinePickOptions options, Work work) =>
        MidpointTraces.Of(new ShotRecords(data, dt, geometry), places, options, work);

    public static double LeastVpOverVs() => GroundOptions.LeastVpOverVs;

    public static Gap[] Gaps() => Enum.GetValues<Gap>();

    public static double PoorMisfit() => CurveInversion.PoorMisfit;

    public static IReadOnlyList<double> DefaultPoisson(double? waterTable) => GroundOptions.DefaultPoisson(waterTable);

    public static JointProfile Invert(
        ObservedMode[] modes, string[] names, double[] peaks, double[] peakErrors, InversionOptions options, Work work,
        double[]? vpDepth = null, double[]? vp = null) =>
        JointProfile.Invert(modes, names, Peak(peaks, peakErrors, work), options, Log(vpDepth, vp, "vp"), work);

    public static RecordProfile InvertRecords(
        Array2D<float> data, double dt, Table geometry, RecordOptions options, InversionOptions constraints,
        ObservedMode[] curves, string[] names, double[] peaks, double[] peakErrors, bool picksAreDoubted, Work work,
        ObservedMode? picks = null, double[]? vpDepth = null,
        double[]? vp = null, double[]? startDepth = null, double[]? startVs = null, double[]? startVp = null)
    {
        var known = new SiteKnowledge(
            picks, picksAreDoubted, curves, Log(vpDepth, vp, "vp"), Log(startDepth, startVs, "start"),
            Log(startDepth, startVp, "start"))
        {
            CurveNames = names,
            Peak = Peak(peaks, peakErrors, work),
        };
        return RecordInversion.Invert(new ShotRecords(data, dt, geometry), options, constraints, known, work);
    }

    public static void ModelRecords(
        Array2D<float> data, double dt, Table geometry, Table thickness, Table vp, Table vs, Table density,
        double[] qs, double[] qp, double referenceFrequency, FittedPart part, [Out] Array2D<float> modelled, Work work)
    {
        var ground = ViscoelasticGround.Of(new ModelBatch(thickness, vp, vs, density), qs, qp, referenceFrequency);
        ModelledRecords.Compute(new ShotRecords(data, dt, geometry), ground, part, modelled, work);
    }

    public static LinePlan PlanLines(
        Wave wave, double[] frequency, Table velocity, Table uncertainty, Table places, double[] vpDepth, Table vp, double[] startDepth, Table start, LineInversionOptions options, Work work) =>
        LineInversion.Plan(new CurveSet(wave, frequency, velocity, uncertainty, places), options, Profiles(vpDepth, vp), Profiles(startDepth, start), work);

    public static LineSection InvertLines(
        Wave wave, double[] frequency, Table velocity, Table uncertainty, Table places, double[] vpDepth, Table vp, double[] startDepth, Table start, LineInversionOptions options, Work work,
        Table rockDepth, Table rockVs, double[]? depth = null) =>
        LineInversion.Invert(
            new CurveSet(wave, frequency, velocity, uncertainty, places), options, Profiles(vpDepth, vp),
            Profiles(startDepth, start), new KnownRock(rockDepth, rockVs), work, depth);

    public static double WidestBand() => Investigation.WidestBand;

    internal static StationProfiles? Profiles(double[] depth, Table velocity) => depth.Length > 0 ? new StationProfiles(depth, velocity) : null;

    private static Resonance? Peak(double[] peaks, double[] errors, Work work) =>
        peaks.Length > 0 ? Resonance.Of(peaks, errors, work) : null;

    private static VelocityLog? Log(double[]? depth, double[]? velocity, string name) =>
        velocity is null ? null : new VelocityLog(depth, velocity, name);
}
