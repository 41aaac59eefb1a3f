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
    public static ImageAxes Around(Ridge? ridge, double[] searched) => ridge is null
        ? Axes(searched[0], Math.Max(UsualHighest, LeastBand * searched[0]), UsualSlowest, UsualFastest, searched)
        : Around(
            (ridge.First.Frequency, ridge.Last.Frequency),
            (ridge.Slowest.Velocity, ridge.Peaks.Max(peak => peak.Velocity)), searched);

    /// <summary>The same for the extent of some picks.</summary>
    public static ImageAxes Around((double Low, double High) band, (double Low, double High) speeds, double[] all) =>
        Axes(Below * band.Low, Beyond * band.High, Below * speeds.Low, Above * speeds.High, all);

    private static ImageAxes Axes(double lowest, double highest, double slowest, double fastest, double[] searched) =>
        new(Axis.Linear(lowest, Math.Min(highest, searched[^1]), Frequencies),
            Axis.Geometric(slowest, fastest, Velocities));
}
