using SeisBridge.RockPhysics;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class ElasticityEntries
{
    public static ElasticProperties Properties(double[] vp, double[] vs, double[]? density = null) => Elasticity.From(vp, vs, density);

    public static ElasticColumns Average(Table vp, Table vs, Table density, int cells, Work work) => Backus.Average(new(vp, vs, density), cells, work);

    public static ZoneMap Zones(Table values, ZoneLimit[][] zones) => SaturationZones.Classify(values, zones);
}
