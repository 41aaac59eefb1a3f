using System.Runtime.InteropServices;
using SeisBridge.Interferometry;
using SeisBridge.Numerics;

namespace SeisBridge.Interop.Entries;

internal static class InterferometryEntries
{
    public static VirtualTimeResult Times(double[] sourceX, double[] receiverX, double[] time, double[] error, VirtualTimeOptions options, Work work) =>
        VirtualTimes.Compute(sourceX, receiverX, time, error, options, work);

    public static SpreadLayout Layout(double[] sourceX, double[] receiverX, double[]? ends = null) => VirtualGathers.Layout(sourceX, receiverX, ends);

    public static VirtualGatherOptions Gathers(
        Array2D<float> data,
        double dt,
        double[] sourceX,
        double[] receiverX,
        double[] delay,
        ModeCurve firstCurve,
        ModeCurve lastCurve,
        int[] sources,
        double start,
        VirtualGatherOptions options,
        [Out] Array2D<float> gathers,
        Work work) =>
        VirtualGathers.Compute(new LineRecords(data, dt, sourceX, receiverX, delay), firstCurve, lastCurve, sources, start, options, gathers, work);
}
