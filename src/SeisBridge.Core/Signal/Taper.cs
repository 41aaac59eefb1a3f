namespace SeisBridge.Signal;

internal static class Taper
{
    /// <summary>Rises from 0 to 1 along half a cosine as its argument does.</summary>
    public static double Ramp(double share) => share <= 0 ? 0 : share >= 1 ? 1 : (1 - double.CosPi(share)) / 2;
}
