using SeisBridge.Numerics;

namespace SeisBridge.Masw.Picking;

/// <summary>The axes of an image that is made to be looked at.</summary>
internal static class ImageFrame
{
    /// <summary>About one a pixel of a panel.</summary>
    private const int Frequencies = 200, Velocities = 400;

    /// <summary>Multiples of the ridge's ends: room to see why it ends there, and the higher modes above it.</summary>
    private const double Below = 0.5, Beyond = 1.7, Above = 2.5;

    /// <summary>
    /// Without a ridge: what a hammer gives on soil, in Hz and m/s, and at least this ratio of frequencies.
    /// </summary>
    private const double UsualHighest = 100, UsualSlowest = 50, UsualFastest = 1500, LeastBand = 10;

    /// <param name="searched">The frequencies that the records can hold, in Hz.</param>
    public static ImageAxes Around(Ridge? ridge, double[] searched)
    {
        (double lowest, double highest, double slowest, double fastest) = ridge is null
            ? (searched[0], Math.Max(UsualHighest, LeastBand * searched[0]), UsualSlowest, UsualFastest)
            : (Below * ridge.First.Frequency, Beyond * ridge.Last.Frequency, Below * ridge.Slowest.Velocity,
                Above * ridge.Peaks.Max(peak => peak.Velocity));
        return new ImageAxes(
            Axis.Linear(lowest, Math.Min(highest, searched[^1]), Frequencies),
            Axis.Geometric(slowest, fastest, Velocities));
    }
}
