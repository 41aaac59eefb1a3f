namespace SeisBridge.Passive.Hv;

/// <summary>The SESAME (2004) criteria: three for a reliable curve, and six for a clear peak.</summary>
internal sealed record Sesame(
    bool WindowLength, bool Cycles, bool CurveScatter,
    bool FallsBelow, bool FallsAbove, bool Height, bool PeakStays, bool FrequencyScatter, bool HeightScatter)
{
    public const double LeastHeight = 2;

    public bool IsReliable => WindowLength && Cycles && CurveScatter;

    /// <summary>For the peak at a point, whose frequency scatters by a share over the windows.</summary>
    public static Sesame Of(MeanCurve curve, int point, double scatter)
    {
        double f0 = curve.Frequency[point], half = curve.Mean[point] - Math.Log(2);
        (double mostScatter, double mostFactor) = f0 switch
        {
            < 0.2 => (0.25, 3.0),
            < 0.5 => (0.20, 2.5),
            < 1 => (0.15, 2.0),
            < 2 => (0.10, 1.78),
            _ => (0.05, 1.58),
        };

        // Only near this peak, since a curve may have others.
        bool Stays(int sign)
        {
            IEnumerable<int> near = curve.Around(point, 1 / Peak.Reach, Peak.Reach);
            int top = near.MaxBy(i => curve.Mean[i] + (sign * curve.Deviation[i]));
            return double.IsFinite(curve.Deviation[top]) && Math.Abs((curve.Frequency[top] / f0) - 1) <= 0.05;
        }

        return new Sesame(
            WindowLength: f0 * curve.Seconds > 10,
            Cycles: f0 * curve.Seconds * curve.Windows > 200,
            CurveScatter: curve.Around(point, 0.5, 2).All(i => curve.Deviation[i] < Math.Log(f0 > 0.5 ? 2 : 3)),
            FallsBelow: curve.Around(point, 0.25, 1).Any(i => curve.Mean[i] < half),
            FallsAbove: curve.Around(point, 1, 4).Any(i => curve.Mean[i] < half),
            Height: curve.Mean[point] > Math.Log(LeastHeight),
            PeakStays: Stays(1) && Stays(-1),
            FrequencyScatter: scatter < mostScatter,
            HeightScatter: curve.Deviation[point] < Math.Log(mostFactor));
    }
}
