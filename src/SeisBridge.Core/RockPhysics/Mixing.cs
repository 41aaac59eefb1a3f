namespace SeisBridge.RockPhysics;

/// <summary>The mineral that stands for a mixture of minerals.</summary>
public sealed record Mineral(double BulkModulus, double ShearModulus, double Density);

/// <summary>Averages of minerals and of pore fluids, in SI.</summary>
public static class Mixing
{
    private const double FractionTolerance = 0.005;

    /// <summary>Hill's mean of the Voigt and Reuss bounds, with the mean density.</summary>
    public static Mineral VoigtReussHill(double[] fractions, double[] bulkModulus, double[] shearModulus, double[] density)
    {
        InputException.RequireLength(bulkModulus.Length, fractions.Length, "bulk_modulus");
        InputException.RequireLength(shearModulus.Length, fractions.Length, "shear_modulus");
        InputException.RequireLength(density.Length, fractions.Length, "density");
        for (int i = 0; i < fractions.Length; i++)
        {
            Plausible.Fraction(fractions[i], "fractions");
            Plausible.SolidModulus(bulkModulus[i], "bulk_modulus");
            Plausible.SolidModulus(shearModulus[i], "shear_modulus");
            Plausible.SolidDensity(density[i], "density");
        }

        double total = fractions.Sum();
        InputException.Require(Math.Abs(total - 1) <= FractionTolerance, $"fractions must add up to 1, not {total:G6}.");

        double Mean(IEnumerable<double> values) => fractions.Zip(values, (share, value) => share * value).Sum() / total;
        double Hill(double[] moduli) => (Mean(moduli) + (1 / Mean(moduli.Select(modulus => 1 / modulus)))) / 2;
        return new Mineral(Hill(bulkModulus), Hill(shearModulus), Mean(density));
    }

    /// <summary>Wood's bulk modulus of water and gas mixed finely enough to share one pressure.</summary>
    public static double Wood(double saturation, double waterModulus, double gasModulus)
    {
        Plausible.Fraction(saturation, "saturation");
        Plausible.FluidModulus(waterModulus, "The water's bulk modulus");
        Plausible.FluidModulus(gasModulus, "The gas's bulk modulus");
        return saturation switch
        {
            0 => gasModulus,
            1 => waterModulus,
            _ => 1 / ((saturation / waterModulus) + ((1 - saturation) / gasModulus)),
        };
    }
}
