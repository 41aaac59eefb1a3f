using System.Runtime.InteropServices;
using SeisBridge.Dispersion;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class DispersionEntries
{
    public static void PhaseVelocity(double[] frequency, Table thickness, Table vp, Table vs, Table density, Wave wave, int mode, [Out] Table curves, Work work) =>
        SurfaceWaves.PhaseVelocity(new ModelBatch(thickness, vp, vs, density), frequency, wave, mode, curves, work);

    public static void GroupVelocity(double[] frequency, Table thickness, Table vp, Table vs, Table density, Wave wave, int mode, [Out] Table curves, Work work) =>
        SurfaceWaves.GroupVelocity(new ModelBatch(thickness, vp, vs, density), frequency, wave, mode, curves, work);

    public static void Ellipticity(double[] frequency, Table thickness, Table vp, Table vs, Table density, int mode, [Out] Table curves, Work work) =>
        SurfaceWaves.Ellipticity(new ModelBatch(thickness, vp, vs, density), frequency, mode, curves, work);

    public static void Sensitivity(
        double[] frequency, Table thickness, Table vp, Table vs, Table density, Wave wave, int mode, [Out] Table curves, [Out] Table derivatives, Work work) =>
        SurfaceWaves.Sensitivity(new ModelBatch(thickness, vp, vs, density), frequency, wave, mode, curves, derivatives, work);
}
