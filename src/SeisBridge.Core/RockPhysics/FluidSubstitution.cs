namespace SeisBridge.RockPhysics;

/// <summary>A dry frame filled with fluid, at frequencies low enough for pore pressure to even out.</summary>
public static class FluidSubstitution
{
    /// <summary>Gassmann's saturated bulk modulus in Pa. The shear modulus does not change.</summary>
    public static double Gassmann(double dryModulus, double mineralModulus, double fluidModulus, double porosity)
    {
        Plausible.FluidModulus(dryModulus, "dry_modulus");
        double biot = 1 - (dryModulus / mineralModulus);
        double pore = BiotModulus(dryModulus, mineralModulus, fluidModulus, porosity);
        return dryModulus + (biot * biot * pore);
    }

    /// <summary>Brown and Korringa's saturated 6 × 6 stiffness, row by row, for an isotropic mineral.</summary>
    public static double[] BrownKorringa(double[] dry, double mineralModulus, double fluidModulus, double porosity)
    {
        InputException.RequireLength(dry.Length, 36, "dry");
        InputException.Require(Array.TrueForAll(dry, double.IsFinite), "The dry stiffness holds NaN or infinite values.");
        Plausible.FluidModulus(dry.Max(), "The largest dry stiffness");
        double[] biot = new double[6];
        double voigtModulus = 0;
        for (int row = 0; row < 6; row++)
        {
            double sum = dry[6 * row] + dry[(6 * row) + 1] + dry[(6 * row) + 2];
            biot[row] = (row < 3 ? 1 : 0) - (sum / (3 * mineralModulus));
            voigtModulus += row < 3 ? sum / 9 : 0;
        }

        double pore = BiotModulus(voigtModulus, mineralModulus, fluidModulus, porosity);
        return [.. dry.Select((stiffness, i) => stiffness + (biot[i / 6] * biot[i % 6] * pore))];
    }

    private static double BiotModulus(double dryModulus, double mineralModulus, double fluidModulus, double porosity)
    {
        Plausible.SolidModulus(mineralModulus, "mineral_modulus");
        Plausible.FluidModulus(fluidModulus, "fluid_modulus");
        Plausible.Fraction(porosity, "porosity");
        if (dryModulus > mineralModulus)
        {
            throw new InputException($"The dry frame ({dryModulus:G4} Pa) cannot be stiffer than its mineral ({mineralModulus:G4} Pa).");
        }

        double storage = (porosity / fluidModulus) + ((1 - porosity - (dryModulus / mineralModulus)) / mineralModulus);
        return fluidModulus == 0 || storage == 0 ? 0 : 1 / storage;
    }
}
