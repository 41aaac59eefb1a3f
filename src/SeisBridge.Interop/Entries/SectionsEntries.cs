using System.Runtime.InteropServices;
using SeisBridge.Masw.Sections;
using SeisBridge.Numerics;
using SeisBridge.RockPhysics;
using SeisBridge.Signal;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class SectionsEntries
{
    public static Point Direction(Table places) => Point.MainDirection(MemoryMarshal.Cast<double, Point>(places.Values.Span));

    public static GridPlan Plan(Table places, double reach, int depths, Work work, double? spacing = null) => Gridding.Plan(places, reach, depths, spacing, work);

    public static void Interpolate(Array2D<int> stations, Table weights, Table values, bool logarithmic, [Out] Table gridded, Work work) =>
        Gridding.Interpolate(stations, weights, values, logarithmic, gridded, work);

    public static double[] Vs30(double[] depth, Table vs) => SiteMeasures.Vs30(depth, vs);

    public static double[] Bedrock(Table depth, Table velocity, double limit) => SiteMeasures.BedrockDepth(depth, velocity, limit);

    public static ConeVelocities Cone(double[] depth, double[] qc, double[] fs, double[] u2, ConeOptions options) => ConePenetration.ToVs(depth, qc, fs, u2, options);
}
