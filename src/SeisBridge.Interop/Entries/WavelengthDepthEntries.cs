using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.WavelengthDepth;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class WavelengthDepthEntries
{
    public static Clusters Cluster(Wave wave, double[] frequency, Table velocity, Table uncertainty, Table places, double[] quality, ClusterOptions options, Work work) =>
        CurveClustering.Cluster(new CurveSet(wave, frequency, velocity, uncertainty, places), quality, options, work);

    public static double[] Depths(double longestWavelength) => Relationship.DepthAxis(longestWavelength);

    public static Relationship Relate(
        ObservedMode curve, double[] profileDepth, double[] vs, double[] depth, Work work) =>
        Relationship.Of(curve, profileDepth, vs, depth, work);

    public static TimeAverages Average(
        Wave wave, double[] frequency, Table velocity, Table uncertainty, Table places, int[] cluster, double[] depth, Table wavelength, Table gain, Table poisson, Work work) =>
        Relationship.Apply(new CurveSet(wave, frequency, velocity, uncertainty, places), cluster, depth, wavelength, gain, poisson, work);

    public static TimeAverages Blend(
        Wave wave, double[] frequency, Table velocity, Table uncertainty, Table places, int[] cluster, int[] reference,
        double[] depth, Table wavelength, Table gain, Table poisson, Work work) =>
        ReferenceBlend.Apply(
            new CurveSet(wave, frequency, velocity, uncertainty, places), cluster, reference, depth, wavelength, gain,
            poisson, work);

    public static VpSpan Saturated(double[] depth, Table vs, double waterTable, double[] poisson) =>
        SaturatedVp.Assumed(depth, vs, waterTable, poisson);

    public static VpSection Raised(double[] depth, Table vs, double waterTable, Table vp) =>
        SaturatedVp.Raised(depth, vs, waterTable, vp);

    public static Intervals Interval(double[] depth, Table vsAverage, Table vpAverage, double smoothing, Work work) =>
        IntervalVelocity.Solve(depth, vsAverage, vpAverage, smoothing, work);

    public static AnchoredVp Anchor(Wave wave, double[] frequency, Table velocity, Table uncertainty, Table places, double[] anchorDepth, Table anchor, double[] depth, Table vs, Work work) =>
        VpAnchor.Carry(new CurveSet(wave, frequency, velocity, uncertainty, places), new StationProfiles(anchorDepth, anchor), depth, vs, work);
}
