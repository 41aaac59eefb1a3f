using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>Delays by correlation, with differences of picks where the image cannot do without them.</summary>
/// <param name="PickError">In s where picks stand in, and 0 elsewhere.</param>
/// <param name="Alike">The share of the delays that are correlations.</param>
internal sealed record StandIns(double[] Delay, double[] PickError, double Alike)
{
    /// <summary>In trigger errors. Another blow moves picks and correlations unequally, by less than this.</summary>
    private const double ClearShift = 2;

    /// <summary>
    /// Beside a shot, only picks tell whether a clear shift is the trigger or the ground. Farther out they are more
    /// often on another swing than the correlation, so they count only if the waveforms are mostly unlike.
    /// </summary>
    public static StandIns Fill(
        double[] sourceX, double[] receiverX, double[] time, double[] fine, double[] rough, double[] roughError)
    {
        double[] delay = [.. fine], error = new double[fine.Length];
        double clear = ClearShift * DelayScale.TriggerError(time);
        double Offset(int row) => Math.Abs(receiverX[row] - sourceX[row]);
        foreach (IGrouping<double, int> shot in Enumerable.Range(0, fine.Length).GroupBy(row => sourceX[row]))
        {
            int[] alike = [.. shot.Where(row => double.IsFinite(fine[row]))];
            bool mostly = 2 * alike.Length > shot.Count(row => double.IsFinite(rough[row]));
            if (mostly && Math.Abs(Robust.Median(alike.Select(row => fine[row]))) < clear)
            {
                continue;
            }

            double reach = mostly ? alike.Min(Offset) : double.PositiveInfinity;
            foreach (int row in shot.Except(alike).Where(row => Offset(row) < reach && roughError[row] > 0))
            {
                (delay[row], error[row]) = (rough[row], roughError[row]);
            }
        }

        return new(delay, error, fine.Count(double.IsFinite) / Math.Max(1.0, delay.Count(double.IsFinite)));
    }
}
