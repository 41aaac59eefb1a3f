using System.Numerics;
using System.Runtime.InteropServices;
using SeisBridge.Amplification;
using SeisBridge.Numerics;

namespace SeisBridge.Interop.Entries;

internal static class AmplificationEntries
{
    public static TraceGroups Assign(
        bool[] onDune, int[] line, string[] lineNames, ReadOnlyMemory<int> source, ReadOnlyMemory<int> receiver, ReadOnlyMemory<double> offset, AmplificationOptions options, Work work) =>
        TraceGroups.Assign(new DuneLayout(onDune, line, lineNames, source, receiver, offset), options, work);

    public static SpectrumSums Sum(Array2D<float> data, double dt, int[] group, int groups, SpectrumOptions options, Work work) =>
        GroupSpectra.Sum(data, dt, group, groups, options, work);

    public static DuneFactors Factors(
        bool[] onDune, int[] line, string[] lineNames, ReadOnlyMemory<int> source, ReadOnlyMemory<int> receiver, ReadOnlyMemory<double> offset,
        int[] group, int[] reference, int bins, AmplificationOptions options, Array2D<double> sums, ReadOnlyMemory<bool> live, bool logarithmic, Work work) =>
        DuneFactors.From(
            new DuneLayout(onDune, line, lineNames, source, receiver, offset),
            new TraceGroups(group, reference, bins, bins * lineNames.Length, options), sums, live.Span, logarithmic, work);

    public static void Correct(Array2D<float> data, double dt, double[] frequency, Array2D<float> factors, int[] source, int[] receiver, [Out] Array2D<float> corrected, Work work) =>
        DuneCorrection.Apply(data, dt, frequency, factors, source, receiver, corrected, work);

    public static Classification Classify(double[] rise, bool[] setsFloor, double? floor, bool byStatics, ClassifyOptions options) =>
        DuneDiagnostics.Classify(rise, setsFloor, floor, byStatics, options);

    public static double[] Transmission(Array2D<double> media) =>
        [.. Enumerable.Range(0, media.Rows).Select(i => DuneDiagnostics.Transmission(media[i, 0], media[i, 1], media[i, 2], media[i, 3]))];

    public static Complex[] LayerResponse(double[] frequency, double[] time, double impedanceRatio = 0, double q = double.PositiveInfinity) =>
        [.. frequency.Select((value, i) => DuneDiagnostics.LayerResponse(value, time[i], impedanceRatio, q))];

    public static double[] Peaks(double[] frequency, Array2D<double> spectra, double low, double high) =>
        [.. Enumerable.Range(0, spectra.Rows).Select(station => DuneDiagnostics.Peak(frequency, spectra.Row(station), low, high))];

    public static BandRegression Regress(double[] frequency, Array2D<double> spectra, double[] statics, Array2D<double> bands) =>
        DuneDiagnostics.Regress(frequency, spectra, statics, bands);

    public static double[] SandTimes(SandCurve curve, double[] thickness) => curve.Times(thickness);

    public static double[] SandResonance(SandCurve curve, double[] thickness) => Array.ConvertAll(curve.Times(thickness), DuneDiagnostics.Resonance);

    public static double[] SandStatics(SandCurve curve, double[] thickness, double replacementVelocity = double.PositiveInfinity) =>
        curve.Statics(thickness, replacementVelocity);

    public static SandCurveFit FitUpholes(double[] thickness, double[] time) => SandCurve.FitUpholes(thickness, time);

    public static SandCurveFit FitFirstBreaks(double[] offset, double[] sourceThickness, double[] receiverThickness, double[] time) =>
        SandCurve.FitFirstBreaks(offset, sourceThickness, receiverThickness, time);

    public static void Line(double[] offset, double[] sourceTime, double[] receiverTime, DuneLineSettings line, [Out] Array2D<float> data, Work work) =>
        DuneLine.Fill(offset, sourceTime, receiverTime, line, data, work);
}
