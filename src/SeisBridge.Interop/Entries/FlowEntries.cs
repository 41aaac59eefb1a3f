using System.Runtime.InteropServices;
using SeisBridge.Flow;
using SeisBridge.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.Interop.Entries;

internal static class FlowEntries
{
    public static InfiltrationResult Infiltrate(
        double[] x,
        double[] y,
        double[] z,
        ReadOnlyMemory<double> porosity,
        ReadOnlyMemory<double> permeability,
        ReadOnlyMemory<double> capillaryRise,
        ReadOnlyMemory<double> residualSaturation,
        ReadOnlyMemory<double> poreSizeIndex,
        Injection[] injections,
        double[] times,
        InfiltrationOptions options,
        [Out] Array2D<float> saturation,
        [Out] Array2D<float> pressureHead,
        Work work) =>
        Infiltration.Simulate(
            new SoilBlock(x, y, z, porosity, permeability, capillaryRise, residualSaturation, poreSizeIndex), injections, times, options, saturation, pressureHead, work);

    public static int[] Layers(double[] x, double[] y, double[] z, double[] thickness, double dip, double direction, double cellHeight, Work work) =>
        DippingLayers.At(x, y, z, thickness, dip, direction, cellHeight, work);

    public static GrainStatistics Grains(double[] size, double[] passing) => GrainSizes.Describe(size, passing);

    public static WetSandResult Velocities(double[] saturation, double[] stress, double[] porosity, WetSandOptions options, Work work) =>
        WetSand.Velocities(saturation, stress, porosity, options, work);

    public static Array2D<double> Stress(
        Array2D<double> saturation, Array2D<double> pressureHead, Array2D<double> porosity, Array2D<double> residualSaturation, double height, WetSandOptions options) =>
        WetSand.EffectiveStress(saturation, pressureHead, porosity, residualSaturation, height, options);
}
