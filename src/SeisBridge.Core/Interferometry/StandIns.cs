namespace SeisBridge.Interferometry;

/// <summary>Delays by correlation, with differences of picks where the image cannot do without them.</summary>
/// <param name="PickError">In s where picks stand in, and 0 elsewhere.</param>
/// <param name="Alike">The share of the delays that are correlations.</param>
internal sealed record StandIns(double[] Delay, double[] PickError, double Alike)
{
    /// <summary>
    /// Beside a shot, only picks tell a late trigger from slow ground. Farther out they are more often on another
    /// swing than the correlation is, so they count only in a shot whose waveforms are mostly unlike.
    /// </summary>
    public static StandIns Fill(
        double[] sourceX, double[] receiverX, double[] fine, double[] rough, double[] roughError)
    {
        double[] delay = [.. fine], error = new double[fine.Length];
        double Offset(int row) => Math.Abs(receiverX[row] - sourceX[row]);
        var sides = Enumerable.Range(0, fine.Length).GroupBy(row => (sourceX[row], receiverX[row] > sourceX[row]));
        foreach (IGrouping<(double, bool), int> side in sides)
        {
            int[] alike = [.. side.Where(row => double.IsFinite(fine[row]))];
            bool mostly = 2 * alike.Length > side.Count(row => double.IsFinite(rough[row]));
            double reach = mostly ? alike.Min(Offset) : double.PositiveInfinity;
            foreach (int row in side.Except(alike).Where(row => Offset(row) < reach && roughError[row] > 0))
            {
                (delay[row], error[row]) = (rough[row], roughError[row]);
            }
        }

        return new(delay, error, fine.Count(double.IsFinite) / Math.Max(1.0, delay.Count(double.IsFinite)));
    }
}
