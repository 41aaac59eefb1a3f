using System.Runtime.InteropServices;
using SeisBridge.Formats;
using SeisBridge.Numerics;

namespace SeisBridge.Interop.Entries;

internal static class StationsEntries
{
    public static void Regrid(ReadOnlyMemory<float> samples, double first, double step, Memory<float> trace) =>
        Regridding.Add(samples.Span, first, step, trace.Span);

    public static MapPlaces Project(double[] latitude, double[] longitude) => LocalMap.Project(latitude, longitude);

    public static bool Turn([Out] Array2D<float> traces, double[] azimuth, double[] dip) =>
        SensorAxes.TryTurn(traces, azimuth, dip);
}
