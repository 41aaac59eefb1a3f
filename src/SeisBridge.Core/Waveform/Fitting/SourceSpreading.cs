using MathNet.Numerics.LinearAlgebra;

namespace SeisBridge.Waveform.Fitting;

/// <summary>
/// Whether records come from a point source or, as a 2D solver's do, from a line. Spreading goes as a power of the
/// offset and loss as its exponential, so both are fitted to the strength that each short window asks of its source.
/// </summary>
internal static class SourceSpreading
{
    /// <summary>A point source's waves weaken by this power of offset more than a line's.</summary>
    public const double OfPoint = 0.5;

    /// <summary>Field records come from points, so a line is taken only under this power.</summary>
    private const double MostOfLine = 0.28;

    /// <param name="compared">With a model of a point source, in short windows.</param>
    /// <param name="frequency">In Hz: the rows of their spectra.</param>
    public static bool IsOfLine(List<Comparison> compared, double[] frequency)
    {
        Matrix<double> normal = Matrix<double>.Build.Dense(3, 3);
        foreach (Comparison each in compared)
        {
            (Vector<double> Row, double Weight)[] windows = [.. each.Fit.Strengths(each.Motion).Select(window => (
                Vector<double>.Build.Dense(
                    [Math.Log(window.Offset), window.Offset * frequency[each.Fit.Row], Math.Log(window.Strength)]),
                Math.Pow(window.Explained, 4)))];
            double total = windows.Sum(window => window.Weight);
            if (windows.Length > 2 && total > 0)
            {
                Vector<double> mean =
                    windows.Select(window => window.Weight * window.Row).Aggregate((a, b) => a + b) / total;
                normal = windows.Aggregate(normal, (sum, window) =>
                    sum + (window.Weight * (window.Row - mean).OuterProduct(window.Row - mean)));
            }
        }

        double excess = normal.SubMatrix(0, 2, 0, 2).Solve(normal.Column(2, 0, 2))[0];
        return OfPoint - excess < MostOfLine;
    }
}
