using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Sections;

/// <summary>One value for each row of a table of profiles. Depths are in m and rising, and velocities in m/s; NaN is passed over.</summary>
public static class SiteMeasures
{
    /// <summary>A profile that ends above 30 m is continued with its last value.</summary>
    public static double[] Vs30(double[] depth, Array2D<double> vs) =>
        [.. Enumerable.Range(0, vs.Rows).Select(row => LayeredModel.FromSamples(depth, vs.Row(row).ToArray())?.AverageVs(SiteClass.Depth) ?? double.NaN)];

    /// <summary>The depth below which the ground stays at least as fast as the limit; NaN if the profile ends slower.</summary>
    public static double[] BedrockDepth(Array2D<double> depth, Array2D<double> velocity, double limit)
    {
        InputException.RequireWithin(limit, 10, 15_000, "The velocity of bedrock, in m/s,");
        InputException.RequireLength(depth.Values.Length, velocity.Values.Length, "depth");
        return [.. Enumerable.Range(0, velocity.Rows).Select(row => LastCrossing(depth.Row(row), velocity.Row(row), limit))];
    }

    private static double LastCrossing(ReadOnlySpan<double> depth, ReadOnlySpan<double> velocity, double limit)
    {
        int fast = -1;
        for (int i = velocity.Length - 1; i >= 0; i--)
        {
            if (velocity[i] < limit)
            {
                return fast < 0 ? double.NaN : double.Lerp(depth[i], depth[fast], (limit - velocity[i]) / (velocity[fast] - velocity[i]));
            }

            fast = double.IsNaN(velocity[i]) ? fast : i;
        }

        return fast < 0 ? double.NaN : 0;
    }
}
