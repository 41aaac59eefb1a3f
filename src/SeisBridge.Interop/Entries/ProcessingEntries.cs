using System.Runtime.InteropServices;
using SeisBridge.Numerics;
using SeisBridge.Processing;

namespace SeisBridge.Interop.Entries;

internal static class ProcessingEntries
{
    public static double[] Rms(Array2D<float> data, double dt, double[] delay, double[] start, double[] end, Work work) =>
        TraceLevels.Rms(new(data, dt, delay), start, end, work);

    public static EditResult FindBad(Array2D<float> data, double dt, double[] delay, int[] shot, int[] order, double[] offset, EditOptions options, Work work) =>
        TraceLevels.FindBad(new(data, dt, delay), shot, order, offset, options, work);

    public static DivergenceOptions Divergence(
        Array2D<float> data, double dt, double[] delay, double[] times, double[] velocity, DivergenceOptions options, [Out] Array2D<float> result, Work work) =>
        TraceLevels.Divergence(new(data, dt, delay), new(times, velocity), options, result, work);

    public static MuteOptions Mute(Array2D<float> data, double dt, double[] delay, double[] start, double[] end, MuteOptions options, [Out] Array2D<float> result, Work work) =>
        TraceLevels.Mute(new(data, dt, delay), start, end, options, result, work);

    public static BandPassOptions Band(Array2D<float> data, double dt, double[] delay, BandPassOptions options, [Out] Array2D<float> result, Work work) =>
        BandPass.Apply(new(data, dt, delay), options, result, work);

    public static DeconvolutionOptions Deconvolve(
        Array2D<float> data, double dt, double[] delay, double[] gap, double[] start, double[] end, DeconvolutionOptions options, [Out] Array2D<float> result, Work work) =>
        GapDeconvolution.Apply(new(data, dt, delay), gap, start, end, options, result, work);

    public static FkSpectrum Spectrum(Array2D<float> data, double dt, double[] delay, double[] position, Work work) =>
        FrequencyWavenumber.Spectrum(new(data, dt, delay), position, work);

    public static FanOptions Fan(Array2D<float> data, double dt, double[] delay, int[] shot, double[] position, FanOptions options, [Out] Array2D<float> result, Work work) =>
        FrequencyWavenumber.Reject(new(data, dt, delay), shot, position, options, result, work);

    public static void Shift(Array2D<float> data, double dt, double[] delay, double[] shift, [Out] Array2D<float> result, Work work) =>
        Moveout.Shift(new(data, dt, delay), shift, result, work);

    public static LayerMoveout LayerMoveout(double[] thickness, double[] velocity) =>
        Moveout.ThroughLayers(thickness, velocity);

    public static MoveoutOptions Nmo(
        Array2D<float> data, double dt, double[] delay, double[] offset, double[] times, double[] velocity, MoveoutOptions options, [Out] Array2D<float> result, Work work) =>
        Moveout.Normal(new(data, dt, delay), offset, new(times, velocity), options, result, work);

    public static int[] Stack(Array2D<float> data, int[] bin, [Out] Array2D<float> result, Work work) => Moveout.Stack(data, bin, result, work);

    public static ScalarFit Scalars(double[] rms, Array2D<int> labels, Work work) => SurfaceConsistency.Fit(rms, labels, work);
}
