using System.Runtime.InteropServices;
using SeisBridge.Masw.Records;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;
using SeisBridge.Waveform;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class WaveformEntries
{
    public static WaveformOutcome Invert(
        Array2D<float> data, double dt, Table geometry, Table positions, Table breaks, double[] time, double[] error,
        double[] x, double[] depth, Table vs, Table vp, Table qs, WaveformOptions options, bool pauses, Work work,
        double[]? models = null, double[]? shares = null) => WaveformInversion.Invert(
            new ShotRecords(data, dt, geometry),
            Picks.From(positions),
            time is [] ? null : Picks.From(breaks, time, error),
            x is [] ? null : new GivenSection(x, depth, [vs, vp, qs]),
            options,
            models is null ? null : new WaveformState(models, shares!),
            pauses,
            work);

    public static void Model(
        Array2D<float> data, double dt, Table geometry, Table positions, double[] x, double[] depth, Table vs, Table vp,
        Table qs, double referenceFrequency, FittedPart part, [Out] Array2D<float> modelled,
        Work work) => ModelledLine.Compute(
            new ShotRecords(data, dt, geometry), Picks.From(positions), new GivenSection(x, depth, [vs, vp, qs]),
            referenceFrequency, part, modelled, work);

    public static void InBand(Array2D<float> data, double dt, FittedPart part, [Out] Array2D<float> passed) =>
        ModelledLine.InBand(data, dt, part, passed);
}
