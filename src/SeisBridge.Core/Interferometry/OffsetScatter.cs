using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>The root mean square of misfits at about the same offset.</summary>
internal sealed class OffsetScatter
{
    private const int Neighbours = 16;
    private readonly double[] offsets;
    private readonly double[] runningSquares;

    public OffsetScatter(IEnumerable<(double Offset, double Misfit)> samples)
    {
        (double Offset, double Misfit)[] known = [.. samples.Where(sample => !double.IsNaN(sample.Misfit)).OrderBy(sample => sample.Offset)];
        offsets = Array.ConvertAll(known, sample => sample.Offset);
        runningSquares = new double[known.Length + 1];
        for (int i = 0; i < known.Length; i++)
        {
            runningSquares[i + 1] = runningSquares[i] + (known[i].Misfit * known[i].Misfit);
        }
    }

    /// <summary>Zero where there are no samples.</summary>
    public double At(double offset)
    {
        int centre = Axis.Interval(offsets, offset);
        (int first, int end) = (Math.Max(0, centre - Neighbours), Math.Min(offsets.Length, centre + Neighbours + 1));
        return end > first ? Math.Sqrt((runningSquares[end] - runningSquares[first]) / (end - first)) : 0;
    }
}
