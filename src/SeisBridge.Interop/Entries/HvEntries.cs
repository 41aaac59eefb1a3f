using SeisBridge.Numerics;
using SeisBridge.Passive.Hv;

namespace SeisBridge.Interop.Entries;

internal static class HvEntries
{
    public static StationRatios Compute(
        Array2D<float> data, double dt, int[] station, Array2D<int> rows, Array2D<double> delays,
        HvOptions options, Work work) =>
        SpectralRatio.Compute(data, dt, station, rows, delays, options, work);

    public static StationRatio Judge(double[] frequency, double[] hv, double[] low, double[] high, StatedPeak stated) =>
        StatedCurve.Judge(frequency, hv, low, high, stated);
}
