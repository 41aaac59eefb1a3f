namespace SeisBridge.Inversion;

/// <summary>A loss that is a residual's square up to a knee, and only its logarithm beyond.</summary>
internal static class Cauchy
{
    public static double Cost(double residual, double knee) => knee * knee * Math.Log(1 + Math.Pow(residual / knee, 2));

    /// <summary>The weight under which the plain square pulls as hard.</summary>
    public static double Weight(double residual, double knee) => 1 / (1 + Math.Pow(residual / knee, 2));
}
