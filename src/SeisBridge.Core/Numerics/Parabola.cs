namespace SeisBridge.Numerics;

internal static class Parabola
{
    /// <summary>Where the parabola through a maximum and its two neighbours peaks, in samples from the maximum; 0 if they are level.</summary>
    public static double PeakShift(double before, double at, double after)
    {
        double bend = (2 * at) - before - after;
        return bend > 0 ? 0.5 * (after - before) / bend : 0;
    }
}
