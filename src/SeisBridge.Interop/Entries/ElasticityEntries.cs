using SeisBridge.RockPhysics;

namespace SeisBridge.Interop.Entries;

internal static class ElasticityEntries
{
    public static ElasticProperties Properties(double[] vp, double[] vs, double[]? density = null) => Elasticity.From(vp, vs, density);
}
