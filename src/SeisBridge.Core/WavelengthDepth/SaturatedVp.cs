using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.WavelengthDepth;

/// <summary>On (station, depth), with speeds in m/s; NaN where there is no Vs.</summary>
internal sealed record VpSection(Array2D<double> Vp, Array2D<double> VpAverage, Array2D<double> Poisson);

/// <summary>What a water table implies, with the least and the most that it allows.</summary>
internal sealed record VpSpan(VpSection Usual, VpSection Low, VpSection High);

/// <summary>
/// Vp under a known water table. The apparent Poisson's ratio cannot give it: it lags far behind the step at the table.
/// </summary>
internal static class SaturatedVp
{
    /// <summary>In m/s: cold water in mud, and dense gravel before its frame's stiffness is added.</summary>
    private const double SlowestWet = 1450, FastestWet = 1800;

    /// <summary>As the references' inversions assume: the dry ground's Vp, but no less than water's below.</summary>
    /// <param name="poisson">The least, the assumed and the greatest ratio of the dry ground.</param>
    public static VpSpan Assumed(double[] depth, Array2D<double> vs, double table, double[] poisson)
    {
        VpSection Of(double ratio, Func<double, double> wet) =>
            Section(depth, vs, table, (row, i) => PoissonRatio.ToVpOverVs(ratio) * vs[row, i], wet);
        return new VpSpan(
            Of(poisson[1], dry => Math.Max(dry, GroundOptions.WaterVp)),
            Of(poisson[0], dry => Math.Max(dry, SlowestWet)),
            Of(poisson[2], dry => double.Hypot(dry, FastestWet)));
    }

    /// <summary>A measured Vp, raised below the table where it is too slow, as a smooth tomogram is.</summary>
    public static VpSection Raised(double[] depth, Array2D<double> vs, double table, Array2D<double> vp)
    {
        InputException.RequireLength(vp.Values.Length, vs.Values.Length, "vp");
        return Section(depth, vs, table, (row, i) => vp[row, i], given => Math.Max(given, SlowestWet));
    }

    private static VpSection Section(
        double[] depth, Array2D<double> vs, double table, Func<int, int, double> dry, Func<double, double> wet)
    {
        Axis.RequireDepths(depth, "depth");
        InputException.RequireLength(vs.Columns, depth.Length, "A row of vs");
        Array2D<double> Table() => Array2D.Unknown(vs.Rows, depth.Length);
        var section = new VpSection(Table(), Table(), Table());
        for (int row = 0; row < vs.Rows; row++)
        {
            double time = 0;
            for (int i = 0; i < depth.Length && !double.IsNaN(dry(row, i)); i++)
            {
                double top = i > 0 ? depth[i - 1] : 0, split = Math.Clamp(table, top, depth[i]);
                double cell = 2 / ((1 / dry(row, Math.Max(0, i - 1))) + (1 / dry(row, i)));
                time += ((split - top) / cell) + ((depth[i] - split) / wet(cell));
                section.Vp[row, i] = depth[i] >= table ? wet(dry(row, i)) : dry(row, i);
                section.VpAverage[row, i] = depth[i] > 0 ? depth[i] / time : double.NaN;
                section.Poisson[row, i] = PoissonRatio.FromVpOverVs(section.Vp[row, i] / vs[row, i]);
            }
        }

        return section;
    }
}
