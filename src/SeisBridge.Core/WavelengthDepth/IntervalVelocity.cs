using SeisBridge.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.WavelengthDepth;

/// <summary>On (station, depth); NaN below the deepest time average.</summary>
public sealed record Intervals(Array2D<double> Vs, Array2D<double> Vp, Array2D<double> Poisson);

/// <summary>
/// Interval velocities from time averages, with total variation. Vp is solved as its ratio to the
/// finished Vs, within bounds, so that Poisson's ratio is always physical.
/// </summary>
public static class IntervalVelocity
{
    /// <summary>Vs/Vp for Poisson's ratios of 0.495 and 0.05.</summary>
    private const double LeastRatio = 0.09951, MostRatio = 0.688;

    private const double FastestVp = 6000;

    /// <param name="depth">In m, rising.</param>
    /// <param name="vsAverage">On (station, depth) in m/s; NaN where it is unknown.</param>
    /// <param name="vpAverage">Likewise.</param>
    /// <param name="smoothing">A factor on the weight of total variation; 0 gives plain Δz/Δt.</param>
    /// <param name="work">Threads and cancelling.</param>
    public static Intervals Solve(double[] depth, Array2D<double> vsAverage, Array2D<double> vpAverage, double smoothing, Work work)
    {
        Axis.RequireDepths(depth, "depth");
        InputException.RequireLength(vsAverage.Columns, depth.Length, "A row of vs_average");
        InputException.RequireLength(vpAverage.Values.Length, vsAverage.Values.Length, "vp_average");
        InputException.RequireWithin(smoothing, 0, 1e4, "smoothing");
        Array2D<double> Table() => Array2D.Unknown(vsAverage.Rows, depth.Length);
        var intervals = new Intervals(Table(), Table(), Table());
        int first = depth[0] > 0 ? 0 : 1;
        work.For(vsAverage.Rows, station =>
        {
            int end = 1 + vsAverage.Row(station).LastIndexOfAnyExcept(double.NaN);
            if (end <= first)
            {
                return;
            }

            double[] bottoms = depth[first..end];
            double[] shear = new BlockySlowness(bottoms, vsAverage.Row(station)[first..end], 0.02, 10 * smoothing).Run(new double[bottoms.Length], null);
            Write(shear, first, intervals.Vs.Row(station));
            if (vpAverage.Row(station)[first..end].ContainsAnyExcept(double.NaN))
            {
                (double, double)[] bounds = Array.ConvertAll(shear, logSlowness => (Math.Log(Math.Clamp(Math.Exp(-logSlowness) / FastestVp, LeastRatio, MostRatio)), Math.Log(MostRatio)));
                Write(new BlockySlowness(bottoms, vpAverage.Row(station)[first..end], 0.03, 0.5 * smoothing).Run(shear, bounds), first, intervals.Vp.Row(station));
            }

            for (int i = 0; i < end; i++)
            {
                intervals.Poisson[station, i] = PoissonRatio.FromVpOverVs(intervals.Vp[station, i] / intervals.Vs[station, i]);
            }
        });
        return intervals;
    }

    /// <summary>The cells lie between the depths, so each depth gets the mean slowness of the two that meet there.</summary>
    private static void Write(double[] logSlowness, int first, Span<double> velocity)
    {
        for (int cell = -first; cell < logSlowness.Length; cell++)
        {
            velocity[first + cell] = 2 / (Math.Exp(logSlowness[Math.Max(cell, 0)]) + Math.Exp(logSlowness[Math.Min(cell + 1, logSlowness.Length - 1)]));
        }
    }
}
