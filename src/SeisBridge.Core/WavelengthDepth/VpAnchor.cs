using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.Numerics;

namespace SeisBridge.WavelengthDepth;

/// <param name="VpAverage">On (station, depth), in m/s.</param>
/// <param name="AnchorDepth">For each station, how deep in m its anchor is known and in like ground.</param>
public sealed record AnchoredVp(Array2D<double> VpAverage, double[] AnchorDepth);

/// <summary>
/// Carries measured Vp to stations that have none. In dry ground Vp scales with Vs. In saturated soil
/// the water sets most of it, so only the frame's share of the modulus follows Vs (as in Gassmann's relation).
/// </summary>
public static class VpAnchor
{
    private const double FrameVpOverVs = 1.8;
    private const double LeastWetVp = 1400, MostWetVp = 2000, LeastWetVpOverVs = 3;

    /// <summary>Where Vs departs from the anchor's by this ratio more than above, one of them has met rock.</summary>
    private const double OtherGround = 1.25;

    /// <param name="curves">Gives the stations' places.</param>
    /// <param name="anchor">The measured Vp. One profile for all stations is paired with their median Vs.</param>
    /// <param name="depth">In m, rising.</param>
    /// <param name="vs">Interval Vs on (station, depth).</param>
    /// <param name="work">Threads and cancelling.</param>
    public static AnchoredVp Carry(CurveSet curves, StationProfiles anchor, double[] depth, Array2D<double> vs, Work work)
    {
        Axis.RequireDepths(depth, "depth");
        InputException.RequireLength(vs.Values.Length, curves.Count * depth.Length, "vs");
        VelocityLog?[] logs = anchor.Logs(curves.Count, "anchor");
        int[] nearest = curves.Nearest([.. Enumerable.Range(0, curves.Count).Where(station => logs[station] is not null)], work);
        double[] median = [.. Enumerable.Range(0, depth.Length).Select(i => Robust.Median(Enumerable.Range(0, curves.Count).Select(station => vs[station, i])))];
        var carried = new AnchoredVp(Array2D.Unknown(curves.Count, depth.Length), new double[curves.Count]);
        work.For(curves.Count, station =>
        {
            int source = nearest[station];
            bool isPaired = !anchor.IsShared && double.IsFinite(vs[source, 0]);
            Span<double> anchorVs = isPaired ? vs.Row(source) : median;
            carried.AnchorDepth[station] = Math.Min(
                logs[source]!.IsUniform ? double.PositiveInfinity : logs[source]!.DeepestSample,
                SharedDepth(depth, anchorVs, vs.Row(station)));
            Carry(logs[source]!, depth, anchorVs, vs.Row(station), carried.VpAverage.Row(station));
        });
        return carried;
    }

    /// <summary>Below this depth, the anchor's interfaces would be copied to where they are not.</summary>
    private static double SharedDepth(double[] depth, ReadOnlySpan<double> anchorVs, ReadOnlySpan<double> vs)
    {
        double sum = 0;
        for (int i = 0; i < depth.Length && Math.Log(vs[i] / anchorVs[i]) is var excess && !double.IsNaN(excess); i++)
        {
            if (i > 0 && Math.Abs(excess - (sum / i)) > Math.Log(OtherGround))
            {
                return depth[i - 1];
            }

            sum += excess;
        }

        return double.PositiveInfinity;
    }

    private static void Carry(VelocityLog log, double[] depth, ReadOnlySpan<double> anchorVs, ReadOnlySpan<double> vs, Span<double> average)
    {
        double time = 0, shearTime = 0, anchorShearTime = 0, wetVp = double.NaN, there = anchorVs[0];
        for (int i = depth[0] > 0 ? 0 : 1; i < depth.Length && double.IsFinite(vs[i]); i++)
        {
            double top = i > 0 ? depth[i - 1] : 0, thickness = depth[i] - top, vp = log.Average(top, depth[i]);
            there = double.IsFinite(anchorVs[i]) ? anchorVs[i] : there;
            wetVp = double.IsNaN(wetVp) && vp is >= LeastWetVp and <= MostWetVp && vp > LeastWetVpOverVs * there ? vp : wetVp;
            if (double.IsNaN(wetVp))
            {
                // Whole times are scaled, since they are far better known than the Vs of one cell.
                (shearTime, anchorShearTime) = (shearTime + (thickness / vs[i]), anchorShearTime + (thickness / there));
                time = depth[i] / log.Average(0, depth[i]) * shearTime / anchorShearTime;
            }
            else
            {
                double square = (vp * vp) + (FrameVpOverVs * FrameVpOverVs * ((vs[i] * vs[i]) - (there * there)));
                time += thickness / Math.Sqrt(Math.Max(square, Math.Pow(Math.Min(vp, wetVp), 2)));
            }

            average[i] = depth[i] / time;
        }
    }
}
