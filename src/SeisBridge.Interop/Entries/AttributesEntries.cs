using System.Runtime.InteropServices;
using SeisBridge.Attributes;
using SeisBridge.Modelling.Reflection;
using SeisBridge.Numerics;

namespace SeisBridge.Interop.Entries;

internal static class AttributesEntries
{
    public static DispersionOptions Resolve(Array2D<float> traces, double dt, double[] reference, DispersionOptions options) =>
        options.Resolved(traces, dt, reference);

    public static SpectraResult Spwvd(Array2D<float> traces, double dt, DispersionOptions options, Work work) =>
        DispersionAnalysis.Spwvd(traces, dt, options, work);

    public static SpectraResult Balance(Array2D<float> traces, double dt, double[] start, double[] end, DispersionOptions options, Work work) =>
        DispersionAnalysis.Balance(traces, dt, start, end, options, work);

    public static double[] Dispersion(
        Array2D<float> traces, double dt, double[] start, double[] end, DispersionOptions options,
        [Out] Array2D<float> dp, [Out] Array2D<float> dpCentre, Work work) =>
        DispersionAnalysis.Compute(traces, dt, start, end, options, dp, dpCentre, work);

    public static double[] Average(Array2D<float> values, double dt, double[] start, double[] end, bool rootMeanSquare) =>
        Horizons.Average(values, dt, start, end, rootMeanSquare);

    public static int[] Nearest(double[] x, double[] y, double[] pointX, double[] pointY, double reach, Work work) =>
        Horizons.Nearest(x, y, pointX, pointY, reach, work);

    public static FeasibilityResult Assess(Layer[] layers, BedOptions bed, FeasibilityOptions options, Work work) =>
        Feasibility.Assess(layers, bed, options, work);

    public static DetuningResult Detune(
        double[] dp, double[] thickness, double[] referenceFrequency, Layer[] layers, BedOptions bed, bool atCentre, Work work) =>
        Detuning.Apply(dp, thickness, referenceFrequency, layers, bed, atCentre, work);

    public static CalibrationResult Calibrate(double[] attribute, double[] measured, Work work) =>
        BoreholeCalibration.Fit(attribute, measured, work);
}
