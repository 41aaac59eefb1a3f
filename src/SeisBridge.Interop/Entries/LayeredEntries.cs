using SeisBridge.Dispersion;
using SeisBridge.Modelling.Layered;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class LayeredEntries
{
    public static LayeredTraces Records(
        Table thickness, Table vp, Table vs, Table density, double[] qs, double[] qp, double[] offsets,
        LayeredOptions options, Work work, double[]? wavelet = null) =>
        LayeredRecords.Compute(new ModelBatch(thickness, vp, vs, density), qs, qp, offsets, wavelet, options, work);

    public static NoiseTraces Noise(
        Table thickness, Table vp, Table vs, Table density, double[] qs, double[] x, double[] y, double[] frequency,
        NoiseFieldOptions options, Work work) =>
        NoiseField.Compute(new ModelBatch(thickness, vp, vs, density), qs, x, y, frequency, options, work);

    public static KernelTrial Trial(
        Table thickness, Table vp, Table vs, Table density, double[] qs, double[] qp, double referenceFrequency,
        WaveLimits limits, double[] frequency, double[] offsets, bool withSlopes, int repeats) =>
        KernelTrial.Run(
            ViscoelasticGround.Of(new ModelBatch(thickness, vp, vs, density), qs, qp, referenceFrequency),
            limits, frequency, offsets, withSlopes, repeats);
}
