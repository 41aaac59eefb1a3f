using SeisBridge.Modelling.Reflection;

namespace SeisBridge.Interop.Entries;

internal static class ReflectivityEntries
{
    public static ReflectivityResult Coefficients(Layer[] layers, double[] frequency, double[] angle, double azimuth, Work work) =>
        Reflectivity.Coefficients(layers, frequency, angle, azimuth, work);

    public static SeismogramResult AngleGather(Layer[] layers, double[] angle, SeismogramOptions options, Work work) =>
        Seismograms.AngleGather(layers, angle, options, work);

    public static SeismogramResult VaryingBed(Layer[] layers, int? target, double[] thickness, double[] saturation, SeismogramOptions options, Work work) =>
        Seismograms.VaryingBed(layers, target, thickness, saturation, options, work);
}
