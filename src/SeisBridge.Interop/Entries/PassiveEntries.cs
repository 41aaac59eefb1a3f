using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Passive.Arrays;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class PassiveEntries
{
    public static ArrayCurve Pick(
        Array2D<float> data, double dt, Array2D<int> rows, bool areHorizontal, Table places, string[] names,
        Array2D<int> horizontalRows, NoiseOptions options, Work work) => NoiseCurve.Pick(
        new(data, dt, rows, areHorizontal, places, names, work),
        horizontalRows.Rows > 0 ? new(data, dt, horizontalRows, true, places, names, work) : null, options, work);

    public static MergedCurve Merge(double[] frequency, Table velocity, Table uncertainty) =>
        MergedCurve.Of(frequency, velocity, uncertainty);

    public static BeamMap Beam(
        Array2D<float> data, double dt, Array2D<int> rows, bool areHorizontal, Table places, string[] names,
        double frequency, NoiseMethod method, Work work) =>
        ArrayViews.Beam(new(data, dt, rows, areHorizontal, places, names, work), frequency, method, work);

    public static NoiseGathers Gathers(
        Array2D<float> data, double dt, Array2D<int> rows, bool areHorizontal, Table places, string[] names,
        string[] sources, Work work, double? duration = null, double[]? frequencies = null) =>
        NoiseGathers.Of(new(data, dt, rows, areHorizontal, places, names, work), sources, duration, frequencies, work);

    public static ArrayResponse Response(double[] east, double[] north) => ArrayViews.Response(new(east, north));

    /// <summary>Capon's scan alone, of matrices given one a row, to hold against other programs.</summary>
    public static Array2D<float> Scan(
        double[] east, double[] north, Array2D<Complex> matrices, double[] rings, int bearings) => ArrayViews.Power(
        new(east, north), [.. matrices.Values.ToArray().Chunk(matrices.Columns)], rings, bearings, NoiseMethod.Capon);
}
