using SeisBridge.Masw.Lines;
using SeisBridge.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.WavelengthDepth;

/// <summary>
/// Reads each curve through all references, weighted by its likeness to each. With one reference a cluster, the
/// ground would seem to step at every border between clusters.
/// </summary>
internal static class ReferenceBlend
{
    /// <summary>Curves that differ by less, in RMS log velocity, count as the same.</summary>
    private const double Alike = 0.005;

    /// <summary>Of the weight: a depth gets a value where references that hold this much reach it.</summary>
    private const double LeastReached = 0.5;

    /// <param name="reference">The station of each row of the tables.</param>
    /// <remarks>The other arguments are those of <see cref="Relationship.Apply"/>.</remarks>
    public static TimeAverages Apply(
        CurveSet curves, int[] cluster, int[] reference, double[] depth, Array2D<double> wavelength,
        Array2D<double> gain, Array2D<double> poisson, Work work)
    {
        Relationship.Check(curves, cluster, depth, wavelength, gain, poisson);
        InputException.RequireLength(reference.Length, wavelength.Rows, "reference_station");
        SmoothCurve?[] smooth = CurveClustering.Smooth(curves, work);
        InputException.Require(
            Array.TrueForAll(reference, station => smooth.ElementAtOrDefault(station) is not null),
            "clusters was made from other curves: a reference station has no picks.");

        // A reference that dropped out at some depth would leave a step there, so each is carried on to all depths.
        double[][] Carried(Array2D<double> table, Func<double, int, double> of) =>
            [.. Enumerable.Range(0, table.Rows).Select(row => Filled(depth, table, row, of))];
        double[][] logRatios = Carried(wavelength, (value, i) => Math.Log(value / depth[i]));
        double[][] gains = Carried(gain, (value, _) => value), ratios = Carried(poisson, (value, _) => value);
        double[][] reached = Carried(wavelength, (value, _) => double.IsNaN(value) ? 0 : 1);
        Array2D<double> Table() => Array2D.Unknown(curves.Count, depth.Length);
        var averages = new TimeAverages(Table(), Table(), new bool[curves.Count]);
        work.For(curves.Count, station =>
        {
            if (smooth[station] is not { } curve || cluster[station] < 0)
            {
                return;
            }

            double[] weights = Array.ConvertAll(reference, at => Math.Pow(curve.DistanceTo(smooth[at]!) + Alike, -2));
            averages.HasReversal[station] = curve.HasReversal;
            for (int i = 0; i < depth.Length && 2 * depth[i] <= Math.Exp(curve.LogWavelength[^1]); i++)
            {
                if (Mean(reached, weights, i) >= LeastReached)
                {
                    double vs = curve.VelocityAt(depth[i] * Math.Exp(Mean(logRatios, weights, i)));
                    averages.Vs[station, i] = vs *= Mean(gains, weights, i);
                    averages.Vp[station, i] = vs * PoissonRatio.ToVpOverVs(Mean(ratios, weights, i));
                }
            }
        });
        return averages;
    }

    /// <summary>A function of a row, interpolated where it is not finite; all NaN if it nowhere is.</summary>
    private static double[] Filled(double[] depth, Array2D<double> table, int row, Func<double, int, double> of)
    {
        double[] values = [.. depth.Select((_, i) => of(table[row, i], i))];
        int[] known = [.. Enumerable.Range(0, depth.Length).Where(i => double.IsFinite(values[i]))];
        (double[] at, double[] found) = ([.. known.Select(i => depth[i])], [.. known.Select(i => values[i])]);
        return Array.ConvertAll(depth, z => known.Length > 0 ? Axis.Interpolate(at, found, z) : double.NaN);
    }

    private static double Mean(double[][] rows, double[] weights, int column)
    {
        double sum = 0, total = 0;
        for (int row = 0; row < rows.Length; row++)
        {
            if (!double.IsNaN(rows[row][column]))
            {
                (sum, total) = (sum + (weights[row] * rows[row][column]), total + weights[row]);
            }
        }

        return sum / total;
    }
}
