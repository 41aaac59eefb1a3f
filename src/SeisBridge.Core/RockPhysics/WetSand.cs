using SeisBridge.Numerics;

namespace SeisBridge.RockPhysics;

public enum PoreMixing
{
    /// <summary>Water and air share one pressure as the wave passes: the lower bound on Vp.</summary>
    Uniform,

    /// <summary>Wet and dry patches are too large for that: the upper bound.</summary>
    Patchy,
}

/// <summary>In SI. The defaults describe loose quartz sand.</summary>
public sealed record WetSandOptions
{
    public PoreMixing Mixing { get; init; } = PoreMixing.Uniform;

    public double GrainBulkModulus { get; init; } = 37e9;

    public double GrainShearModulus { get; init; } = 44e9;

    public double GrainDensity { get; init; } = 2650;

    /// <summary>How many others each grain touches.</summary>
    public double Contacts { get; init; } = 6;

    /// <summary>The share of the contacts that do not slip.</summary>
    public double NoSlip { get; init; } = 0.3;
}

public sealed record WetSandResult(double[] Vp, double[] Vs, double[] Density, WetSandOptions Settings);

/// <summary>Velocities of partly saturated sand: a Hertz-Mindlin frame, filled by Gassmann's equation.</summary>
public static class WetSand
{
    private const double AirModulus = 0.14e6;

    // Where pore pressure lifts the sand it is a slurry, which no grain-contact model describes.
    private const double LeastStress = 10;

    /// <summary>The dry moduli in Pa of a pack of spheres under an effective stress in Pa.</summary>
    public static (double Bulk, double Shear) HertzMindlin(double stress, double porosity, WetSandOptions grains)
    {
        (double bulk, double shear, double stuck) = (grains.GrainBulkModulus, grains.GrainShearModulus, grains.NoSlip);
        double poisson = ((3 * bulk) - (2 * shear)) / (2 * ((3 * bulk) + shear));
        double contact = grains.Contacts * (1 - porosity) * shear / (Math.PI * (1 - poisson));
        double dry = Math.Cbrt(contact * contact * stress / 18);
        return (dry, 3 * dry * (2 + (3 * stuck) - (poisson * (1 + (3 * stuck)))) / (5 * (2 - poisson)));
    }

    /// <summary>NaN in gives NaN out.</summary>
    public static WetSandResult Velocities(double[] saturation, double[] stress, double[] porosity, WetSandOptions options, Work work)
    {
        InputException.RequireLength(stress.Length, saturation.Length, "stress");
        InputException.RequireLength(porosity.Length, saturation.Length, "porosity");
        Check(options);
        var result = new WetSandResult(new double[saturation.Length], new double[saturation.Length], new double[saturation.Length], options);
        const int Block = 4096;
        work.For((saturation.Length + Block - 1) / Block, block =>
        {
            for (int i = block * Block; i < Math.Min(saturation.Length, (block + 1) * Block); i++)
            {
                (result.Vp[i], result.Vs[i], result.Density[i]) = double.IsNaN(saturation[i] + stress[i] + porosity[i])
                    ? (double.NaN, double.NaN, double.NaN)
                    : At(saturation[i], stress[i], porosity[i], options);
            }
        });
        return result;
    }

    /// <summary>
    /// Bishop's effective stress in Pa: the weight above, less the pore pressure times the effective saturation.
    /// Each row is one column of cells of the given height, from the bottom up; NaN is air.
    /// </summary>
    public static Array2D<double> EffectiveStress(
        Array2D<double> saturation, Array2D<double> pressureHead, Array2D<double> porosity, Array2D<double> residual, double height, WetSandOptions options)
    {
        Check(options);
        var stress = new Array2D<double>(saturation.Rows, saturation.Columns);
        for (int column = 0; column < saturation.Rows; column++)
        {
            double above = 0;
            for (int cell = saturation.Columns - 1; cell >= 0; cell--)
            {
                double weight = Density(saturation[column, cell], porosity[column, cell], options) * Water.Gravity * height;
                double effective = (saturation[column, cell] - residual[column, cell]) / (1 - residual[column, cell]);
                stress[column, cell] = Math.Max(LeastStress, above + (weight / 2) - (effective * Water.UnitWeight * pressureHead[column, cell]));
                above += double.IsNaN(weight) ? 0 : weight;
            }
        }

        return stress;
    }

    private static void Check(WetSandOptions options)
    {
        Plausible.SolidModulus(options.GrainBulkModulus, "grain_bulk_modulus");
        Plausible.SolidModulus(options.GrainShearModulus, "grain_shear_modulus");
        Plausible.SolidDensity(options.GrainDensity, "grain_density");
        InputException.RequireWithin(options.Contacts, 1, 30, "contacts");
        Plausible.Fraction(options.NoSlip, "no_slip");
    }

    private static double Density(double saturation, double porosity, WetSandOptions options) =>
        (options.GrainDensity * (1 - porosity)) + (Water.Density * porosity * saturation);

    private static (double Vp, double Vs, double Density) At(double saturation, double stress, double porosity, WetSandOptions options)
    {
        Plausible.Fraction(saturation, "saturation");
        InputException.RequireWithin(porosity, 1e-3, 0.99, "porosity (a fraction)");
        InputException.RequireWithin(stress, 1, 1e9, "stress (in Pa)");
        (double bulk, double shear) = HertzMindlin(stress, porosity, options);
        double Filled(double fluid) => FluidSubstitution.Gassmann(bulk, options.GrainBulkModulus, fluid, porosity) + (4 * shear / 3);
        double modulus = options.Mixing == PoreMixing.Uniform
            ? Filled(Mixing.Wood(saturation, Water.BulkModulus, AirModulus))
            : 1 / ((saturation / Filled(Water.BulkModulus)) + ((1 - saturation) / Filled(AirModulus)));
        double density = Density(saturation, porosity, options);
        return (Math.Sqrt(modulus / density), Math.Sqrt(shear / density), density);
    }
}
