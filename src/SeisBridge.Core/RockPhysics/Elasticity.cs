namespace SeisBridge.RockPhysics;

/// <summary>Density in kg/m³ and moduli in Pa. Poisson's ratio and the bulk and Young's moduli are NaN where Vp/Vs is too low for any solid.</summary>
public sealed record ElasticProperties(double[] VpVs, double[] Poisson, double[] Density, double[] ShearModulus, double[] BulkModulus, double[] YoungModulus);

/// <summary>The small-strain properties of an isotropic solid, from its velocities.</summary>
public static class Elasticity
{
    /// <param name="density">Null takes Gardner's 310 Vp^¼.</param>
    public static ElasticProperties From(double[] vp, double[] vs, double[]? density = null)
    {
        density ??= Array.ConvertAll(vp, value => 310 * Math.Pow(value, 0.25));
        foreach ((double[] values, string name) in new[] { (vp, "vp"), (vs, "vs"), (density, "density") })
        {
            InputException.RequireLength(values.Length, vp.Length, name);
            foreach (double value in values.Where(value => !double.IsNaN(value)))
            {
                InputException.RequirePositive(value, name);
            }
        }

        double[] ratio = [.. vp.Zip(vs, (p, s) => p / s)];
        double[] poisson = Array.ConvertAll(ratio, value => IsStable(value, 1) ? PoissonRatio.FromVpOverVs(value) : double.NaN);
        double[] shear = [.. density.Zip(vs, (rho, s) => rho * s * s)], young = [.. shear.Zip(poisson, (g, nu) => 2 * g * (1 + nu))];
        return new(ratio, poisson, density, shear, [.. young.Zip(poisson, (e, nu) => e / (3 * (1 - (2 * nu))))], young);
    }

    /// <summary>Whether the bulk modulus is positive, which takes a Vs under 0.866 Vp.</summary>
    internal static bool IsStable(double vp, double vs) => 3 * vp * vp > 4 * vs * vs;
}
