namespace SeisBridge.RockPhysics;

/// <summary>Range checks whose messages name the unit slip that most likely caused the value.</summary>
internal static class Plausible
{
    private const double LeastSolidModulus = 1e6;
    private const double LeastFluidModulus = 1e3;
    private const double LeastSolidDensity = 100;
    private const double GreatestModulus = 1e13;
    private const double GreatestDensity = 3e4;

    public static void Fraction(double value, string name)
    {
        if (!(value >= 0 && value <= 1))
        {
            string hint = value is > 1 and <= 100 ? " Give a fraction, not a percentage." : "";
            throw new InputException($"{name} must lie between 0 and 1, not {value:G9}.{hint}");
        }
    }

    public static void SolidModulus(double value, string name) => Modulus(value, LeastSolidModulus, name);

    /// <summary>Zero stands for empty pores, or for a frame without strength.</summary>
    public static void FluidModulus(double value, string name)
    {
        if (value != 0)
        {
            Modulus(value, LeastFluidModulus, name);
        }
    }

    public static void SolidDensity(double value, string name)
    {
        if (value is > 0 and < LeastSolidDensity)
        {
            throw new InputException($"{name} is {value:G6}, which looks like g/cm³. Give it in kg/m³: {value * 1e3:G6}.");
        }

        InputException.RequireWithin(value, LeastSolidDensity, GreatestDensity, name);
    }

    private static void Modulus(double value, double least, string name)
    {
        InputException.RequirePositive(value, name);
        if (value < least)
        {
            throw new InputException($"{name} is {value:G6}, which looks like GPa or MPa. Give moduli in Pa: {value:G6} GPa is {value:G6}e9.");
        }

        InputException.RequireWithin(value, least, GreatestModulus, name);
    }
}
