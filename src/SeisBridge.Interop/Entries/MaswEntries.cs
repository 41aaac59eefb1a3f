using System.Runtime.InteropServices;
using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interop.Entries;

internal static class MaswEntries
{
    public static Spread Image(
        Array2D<float> data, double dt, Array2D<double> geometry, ImageMethod method, double[] frequency, double[] velocity, [Out] Array2D<double> image, Work work) =>
        DispersionImage.Compute(new ShotRecords(data, dt, geometry), method, frequency, velocity, image, work);

    public static ImageAxes ImageAxes(Array2D<float> data, double dt, Array2D<double> geometry, Work work) =>
        CurvePicker.ChooseAxes(new ShotRecords(data, dt, geometry), work);

    public static Curve Pick(Array2D<float> data, double dt, Array2D<double> geometry, PickOptions options, Work work) =>
        CurvePicker.Pick(new ShotRecords(data, dt, geometry), options, work);

    public static Curve PickImage(double[] frequency, double[] velocity, Array2D<double> image, PickOptions options, Work work, Spread? spread = null) =>
        CurvePicker.Pick(frequency, velocity, image, spread, options, work);

    public static LineCurves[] PickLines(Array2D<float> data, double dt, Array2D<double> geometry, LinePickOptions options, Work work) =>
        LinePicker.Pick(new ShotRecords(data, dt, geometry), options, work);

    public static Gap[] Gaps() => Enum.GetValues<Gap>();

    public static Profile Invert(ObservedMode[] modes, InversionOptions options, Work work, double[]? vpDepth = null, double[]? vp = null) =>
        CurveInversion.Invert(modes, options, vp is null ? null : new VpLog(vpDepth, vp), work);
}
