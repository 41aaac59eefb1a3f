namespace SeisBridge.RockPhysics;

public sealed record ConeOptions
{
    /// <summary>Its depth in m; null for dry ground.</summary>
    public double? WaterTable { get; init; }

    /// <summary>Of the soil, in kg/m³.</summary>
    public double Density { get; init; } = 1900;

    /// <summary>The cone's net area ratio.</summary>
    public double AreaRatio { get; init; } = 0.8;
}

/// <summary>NaN where the readings are outside the correlation's reach.</summary>
/// <param name="Vs">In m/s.</param>
/// <param name="BehaviourIndex">The soil behaviour type index Ic.</param>
/// <param name="Settings">As they were used.</param>
public sealed record ConeVelocities(double[] Vs, double[] BehaviourIndex, ConeOptions Settings);

/// <summary>Vs of uncemented soil from a cone penetration test (Robertson, 2009).</summary>
public static class ConePenetration
{
    private const double Atmosphere = 1e5;

    /// <param name="depth">In m.</param>
    /// <param name="tip">Cone resistance qc in Pa.</param>
    /// <param name="sleeve">Sleeve friction fs in Pa.</param>
    /// <param name="porePressure">u₂ in Pa; NaN where it was not measured.</param>
    /// <param name="options">The ground and the cone.</param>
    public static ConeVelocities ToVs(double[] depth, double[] tip, double[] sleeve, double[] porePressure, ConeOptions options)
    {
        InputException.Require(tip.Length == depth.Length && sleeve.Length == depth.Length && porePressure.Length == depth.Length, "A CPT needs qc, fs and u2 at each depth.");
        InputException.RequireWithin(options.WaterTable ?? 0, 0, 1e5, "water_table, a depth in m,");
        InputException.RequireWithin(options.Density, 1010, 3000, "density, in kg/m³,");
        InputException.RequireWithin(options.AreaRatio, 0.1, 1, "area_ratio");
        var result = new ConeVelocities(new double[depth.Length], new double[depth.Length], options);
        for (int i = 0; i < depth.Length; i++)
        {
            double total = options.Density * Water.Gravity * depth[i];
            double effective = total - (Water.UnitWeight * Math.Max(0, depth[i] - (options.WaterTable ?? double.PositiveInfinity)));
            double net = tip[i] + (double.IsNaN(porePressure[i]) ? 0 : porePressure[i] * (1 - options.AreaRatio)) - total;
            double index = sleeve[i] > 0 && effective > 0 && net > 0 ? BehaviourIndex(net, sleeve[i], effective) : double.NaN;
            (result.BehaviourIndex[i], result.Vs[i]) = (index, Math.Sqrt(Math.Pow(10, (0.55 * index) + 1.68) * net / Atmosphere));
        }

        return result;
    }

    /// <summary>The stress exponent depends on the index, so the two are iterated. The stress factor is capped at 1.7, as is usual.</summary>
    private static double BehaviourIndex(double net, double sleeve, double effective)
    {
        double exponent = 1, index = double.NaN;
        for (int iteration = 0; iteration < 50; iteration++)
        {
            double normalised = net / Atmosphere * Math.Min(1.7, Math.Pow(Atmosphere / effective, exponent));
            index = double.Hypot(3.47 - Math.Log10(normalised), Math.Log10(100 * sleeve / net) + 1.22);
            exponent = Math.Min(1, (0.381 * index) + (0.05 * effective / Atmosphere) - 0.15);
        }

        return index;
    }
}
