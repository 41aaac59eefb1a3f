namespace SeisBridge.RockPhysics;

/// <summary>
/// Pore fluids at depth, from the fits of Batzle and Wang (1992). Temperature is in °C and all else in SI.
/// Without a relaxation time, one is scaled by viscosity from 20 µs at 0.66 mPa·s.
/// </summary>
public static class BatzleWang
{
    private const double RelaxationPerViscosity = 2e-5 / 6.6e-4;

    // Rows are powers of temperature, columns powers of pressure.
    private static readonly double[][] WaterVelocity =
    [
        [1402.85, 1.524, 3.437e-3, -1.197e-5],
        [4.871, -0.0111, 1.739e-4, -1.628e-6],
        [-0.04783, 2.747e-4, -2.135e-6, 1.237e-8],
        [1.487e-4, -6.503e-7, -1.455e-8, 1.327e-10],
        [-2.197e-7, 7.987e-10, 5.23e-11, -4.614e-13],
    ];

    /// <summary>Sodium chloride brine; salinity is a weight fraction.</summary>
    public static Fluid Brine(double temperature, double pressure, double salinity, double? relaxationTime)
    {
        (double t, double p, double s) = (temperature, Megapascals(temperature, pressure), salinity);
        InputException.RequireWithin(s, 0, 0.35, "salinity, a weight fraction (35,000 ppm is 0.035),");
        double fresh = 1 + (1e-6 * ((-80 * t) - (3.3 * t * t) + (0.00175 * t * t * t) + (489 * p) - (2 * t * p) + (0.016 * t * t * p)
            - (1.3e-5 * t * t * t * p) - (0.333 * p * p) - (0.002 * t * p * p)));
        double warmth = t * (80 + (3 * t) - (3300 * s) - (13 * p) + (47 * p * s));
        double density = 1000 * (fresh + (s * (0.668 + (0.44 * s) + (1e-6 * ((300 * p) - (2400 * p * s) + warmth)))));
        double velocity = WaterVelocity.Select((row, power) => Math.Pow(t, power) * MathNet.Numerics.Polynomial.Evaluate(p, row)).Sum()
            + (s * (1170 - (9.6 * t) + (0.055 * t * t) - (8.5e-5 * t * t * t) + (2.6 * p) - (0.0029 * t * p) - (0.0476 * p * p)))
            + (Math.Pow(s, 1.5) * (780 - (10 * p) + (0.16 * p * p))) - (820 * s * s);
        double decay = ((0.42 * Math.Pow(Math.Pow(s, 0.8) - 0.17, 2)) + 0.045) * Math.Pow(t, 0.8);
        double viscosity = 1e-3 * (0.1 + (0.333 * s) + ((1.65 + (91.9 * s * s * s)) * Math.Exp(-decay)));
        return Described(density * velocity * velocity, density, viscosity, relaxationTime);
    }

    /// <summary>Hydrocarbon gas whose density is `gravity` times that of air. Viscosity follows Lee, Gonzalez and Eakin (1966).</summary>
    public static Fluid Gas(double temperature, double pressure, double gravity, double? relaxationTime)
    {
        (double kelvin, double p) = (temperature + 273.15, Megapascals(temperature, pressure));
        InputException.RequireWithin(gravity, 0.55, 1.8, "gravity");
        double pr = p / (4.892 - (0.4048 * gravity)), tr = kelvin / (94.72 + (170.75 * gravity));
        InputException.Require(tr > 1.05, $"Gas of gravity {gravity:G3} is close to condensing at {temperature:G4} °C, where the fit does not hold.");
        double slope = 0.03 + (0.00527 * Math.Pow(3.5 - tr, 3)), rate = (0.45 + (8 * Math.Pow(0.56 - (1 / tr), 2))) / tr;
        double bump = 0.109 * Math.Pow(3.85 - tr, 2) * Math.Exp(-rate * Math.Pow(pr, 1.2));
        double z = (slope * pr) + (0.642 * tr) - (0.007 * Math.Pow(tr, 4)) - 0.52 + bump;
        double zPerPressure = slope - (1.2 * rate * Math.Pow(pr, 0.2) * bump);
        double heatRatio = 0.85 + (5.6 / (pr + 2)) + (27.1 / Math.Pow(pr + 3.5, 2)) - (8.7 * Math.Exp(-0.65 * (pr + 1)));
        double molarMass = 28.8 * gravity, gramsPerCc = molarMass * p / (8.3145 * z * kelvin), rankine = 1.8 * kelvin;

        double dilute = 1e-7 * (9.4 + (0.02 * molarMass)) * Math.Pow(rankine, 1.5) / (209 + (19 * molarMass) + rankine);
        double exponent = 3.5 + (986 / rankine) + (0.01 * molarMass);
        double viscosity = dilute * Math.Exp(exponent * Math.Pow(gramsPerCc, 2.4 - (0.2 * exponent)));
        return Described(pressure * heatRatio / (1 - (pr / z * zPerPressure)), 1000 * gramsPerCc, viscosity, relaxationTime);
    }

    private static double Megapascals(double temperature, double pressure)
    {
        InputException.RequireWithin(temperature, 0, 250, "temperature, in °C,");
        InputException.RequireWithin(pressure, 1e4, 1e8, "pressure, in Pa (10 MPa is 10e6),");
        return pressure / 1e6;
    }

    private static Fluid Described(double modulus, double density, double viscosity, double? relaxationTime)
    {
        InputException.Require(modulus > 0 && density > 0, "The fit of Batzle and Wang does not hold at this temperature and pressure.");
        InputException.RequireNotNegative(relaxationTime ?? 0, "relaxation_time");
        return new Fluid(modulus, density, viscosity, relaxationTime ?? (RelaxationPerViscosity * viscosity));
    }
}
