using System.Numerics;
using System.Runtime.InteropServices;
using SeisBridge.Numerics;
using SeisBridge.RockPhysics;
using Column = System.ReadOnlyMemory<double>;

namespace SeisBridge.Interop.Entries;

internal static class RockPhysicsEntries
{
    public static Mineral VoigtReussHill(double[] fractions, double[] bulkModulus, double[] shearModulus, double[] density) =>
        Mixing.VoigtReussHill(fractions, bulkModulus, shearModulus, density);

    public static double[] Wood(double[] saturation, double[] waterModulus, double[] gasModulus) =>
        [.. saturation.Select((wet, i) => Mixing.Wood(wet, waterModulus[i], gasModulus[i]))];

    public static double[] Gassmann(double[] dryModulus, double[] mineralModulus, double[] fluidModulus, double[] porosity) =>
        [.. dryModulus.Select((dry, i) => FluidSubstitution.Gassmann(dry, mineralModulus[i], fluidModulus[i], porosity[i]))];

    public static double[] BrownKorringa(double[] dry, double mineralModulus, double fluidModulus, double porosity) =>
        FluidSubstitution.BrownKorringa(dry, mineralModulus, fluidModulus, porosity);

    public static Fluid Brine(double temperature, double pressure, double salinity, double? relaxationTime) =>
        BatzleWang.Brine(temperature, pressure, salinity, relaxationTime);

    public static Fluid Gas(double temperature, double pressure, double gravity, double? relaxationTime) =>
        BatzleWang.Gas(temperature, pressure, gravity, relaxationTime);

    // One array a parameter, so that a million rocks cross without being copied into a table.
    public static ChapmanOptions Stiffness(
        Column bulkModulus, Column shearModulus, Column density, Column porosity, Column crackDensity, Column fractureDensity,
        Column fractureSize, Column aspectRatio, Column grainSize,
        Column waterBulkModulus, Column waterDensity, Column waterViscosity, Column waterRelaxationTime,
        Column gasBulkModulus, Column gasDensity, Column gasViscosity, Column gasRelaxationTime, Column saturation, Column frequency,
        ChapmanOptions options, [Out] Array2D<Complex> stiffness, [Out] Array2D<double> vertical, Memory<bool> physical, Work work)
    {
        var inputs = new ChapmanInputs(
        [
            bulkModulus, shearModulus, density, porosity, crackDensity, fractureDensity, fractureSize, aspectRatio, grainSize,
            waterBulkModulus, waterDensity, waterViscosity, waterRelaxationTime,
            gasBulkModulus, gasDensity, gasViscosity, gasRelaxationTime, saturation, frequency,
        ]);
        Chapman.Evaluate(inputs, options, new ChapmanOutputs(stiffness, vertical, physical), work);
        return options;
    }

    public static SobolResult Sobol(
        Rock rock, Fluid water, Fluid gas, double saturation, double[] frequency, ParameterRange[] ranges, SobolOptions options, Work work) =>
        ChapmanSensitivity.Sobol(ChapmanInputs.Of(rock, water, gas, saturation, frequency), ranges, options, work);

    public static void Velocities(
        Array2D<Complex> stiffness, double[] density, double[] angle, double[] azimuth, double dip, [Out] Array2D<double> waves, Work work) =>
        Anisotropy.Velocities(stiffness, density, angle, azimuth, dip, waves, work);

    public static void Thomsen(Array2D<Complex> stiffness, [Out] Array2D<double> parameters) => Anisotropy.Thomsen(stiffness, parameters);

    public static void Matrices(Array2D<Complex> stiffness, [Out] Array2D<Complex> matrices) => VoigtMatrix.Expand(stiffness, matrices);

    public static void Rotate(Array2D<Complex> matrices, double dip, double azimuth, [Out] Array2D<Complex> rotated, Work work) =>
        Anisotropy.Rotate(matrices, dip, azimuth, rotated, work);
}
