using System.Runtime.InteropServices;
using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Modal;
using SeisBridge.Numerics;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class ModalEntries
{
    public static void Records(
        Table thickness, Table vp, Table vs, Table density, double[] position, double[] source, double[] receiver, double dt, ModalOptions options, [Out] Array2D<float> data, Work work) =>
        ModalRecords.Compute(new ModelBatch(thickness, vp, vs, density), position, source, receiver, dt, options, data, work);

    public static SampledModels Sample(Table thickness, Table vp, Table vs, Table density, double[] depth) =>
        SampledModels.Of(new ModelBatch(thickness, vp, vs, density), depth);
}
