using System.Runtime.InteropServices;
using SeisBridge.Interferometry;
using SeisBridge.Interferometry.Waves;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;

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

    public static void Reciprocity(double[] sourceX, double[] receiverX, double[] time, double[] error, Work work) =>
        VpChange.CheckReciprocity(sourceX, receiverX, time, error, work);

    public static double[] Delays(Array2D<float> baseline, Array2D<float> monitor, double[] onset, double[] unchanged, double[] picked, double[] groundRoll, Work work) =>
        OnsetDelays.Measure(baseline, monitor, onset, unchanged, picked, groundRoll, work);

    public static StandIns StandIns(
        double[] sourceX, double[] receiverX, double[] time, double[] fine, double[] rough, double[] roughError) =>
        Interferometry.StandIns.Fill(sourceX, receiverX, time, fine, rough, roughError);

    public static double TriggerError(double[] time) => DelayScale.TriggerError(time);

    public static VpChangeResult Update(
        double[] x,
        double[] z,
        Array2D<double> vp,
        Array2D<double>? ground,
        int? divisions,
        Array2D<double> positions,
        double[] time,
        double[] error,
        double[] delay,
        double[] pickError,
        Array2D<double> start,
        VpChangeOptions options,
        Work work,
        double[]? times = null,
        double[]? levels = null,
        double[]? deviation = null,
        int picked = 0) =>
        VpChange.Invert(
            new(new(x, z, vp), RefractionEntries.GroundOf(ground), null, divisions),
            Picks.From(positions, time, error),
            delay,
            pickError,
            start,
            times is null ? null : new(times, levels!, deviation!, picked),
            options,
            work);

    public static VsChangeResult BaselineVs(
        BaselineLine line, Array2D<double> vp, Array2D<float> data, double dt, Array2D<double> geometry,
        VsChangeOptions options, Work work) => line.ByWavenumbers(vp).Baseline(new(data, dt, geometry), options, work);

    public static VsChangeResult UpdateVs(
        BaselineLine line, Array2D<double> vp, Array2D<float> data, double dt, Array2D<double> geometry,
        Array2D<float> monitorData, double monitorDt, Array2D<double> monitorGeometry, Array2D<double> monitorVp,
        Array2D<double> vpFloor, double[] baselineVs, double[] start, VsChangeOptions options, Work work) =>
        line.ByWavenumbers(vp).Monitor(
            new(data, dt, geometry), new(monitorData, monitorDt, monitorGeometry), baselineVs, start,
            (monitorVp, vpFloor), options, work);

    public static WaveBaseline BaselineWaves(
        BaselineLine line, Array2D<double> vp, Array2D<float> data, double dt, Array2D<double> geometry,
        double[] onset, Array2D<double> vs, Work work) =>
        line.ByWaveforms(vp).Baseline(new(data, dt, geometry), onset, vs, work);

    public static WaveImage? UpdateWaves(
        BaselineLine line, Array2D<double> vp, Array2D<float> data, double dt, Array2D<double> geometry,
        Array2D<float> monitorData, double monitorDt, Array2D<double> monitorGeometry, double[] onset, double[] model,
        double explained, double[] last, Array2D<double> rayVp, Work work) =>
        line.ByWaveforms(vp).Monitor(
            new(data, dt, geometry), new(monitorData, monitorDt, monitorGeometry), onset, new(model, explained, []),
            last, rayVp, work);

    public static void Records(
        double[] sourceX,
        double[] receiverX,
        double[] firstArrival,
        double[] trigger,
        double[] x,
        double[] frequency,
        Array2D<double> velocity,
        double dt,
        [Out] Array2D<float> data,
        Work work) =>
        KinematicRecords.Fill(sourceX, receiverX, firstArrival, trigger, new(x, frequency, velocity), dt, data, work);

    /// <summary>A tomogram's axes and ground, and the spread and curve of its records.</summary>
    internal sealed record BaselineLine(double[] X, double[] Z, double[] Surface, double[] ReceiverX, ModeCurve Curve)
    {
        public VsChange ByWavenumbers(Array2D<double> vp) => new(new(X, Z, vp), new(X, Surface), ReceiverX, Curve);

        public WaveChange ByWaveforms(Array2D<double> vp) => new(new(X, Z, vp), new(X, Surface), ReceiverX, Curve);
    }
}
