namespace SeisBridge.RockPhysics;

/// <summary>Poisson's ratio and Vp/Vs of an isotropic solid, each from the other.</summary>
internal static class PoissonRatio
{
    public static double ToVpOverVs(double poisson) => Math.Sqrt((2 - (2 * poisson)) / (1 - (2 * poisson)));

    public static double FromVpOverVs(double ratio) => ((ratio * ratio) - 2) / (2 * ((ratio * ratio) - 1));
}
