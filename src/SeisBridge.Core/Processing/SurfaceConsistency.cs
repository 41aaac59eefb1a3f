using SeisBridge.Numerics;

namespace SeisBridge.Processing;

/// <summary>Terms holds, for each kind in the order given, a factor for each of its labels: NaN for one with no live trace. Misfit is in dB.</summary>
public sealed record ScalarFit(double Level, double[][] Terms, double Misfit);

/// <summary>Fits log RMS with a sum of terms, such as offset, source, receiver and midpoint (Taner and Koehler 1981).</summary>
public static class SurfaceConsistency
{
    private const int MostSweeps = 200;
    private const double Tolerance = 1e-5;

    /// <summary>
    /// Each row of <paramref name="labels"/> numbers the traces for one kind of term. The fit is by Gauss–Seidel sweeps,
    /// so a trend that several kinds could explain goes to the earliest of them.
    /// </summary>
    public static ScalarFit Fit(double[] rms, Array2D<int> labels, Work work)
    {
        int[] live = [.. Enumerable.Range(0, rms.Length).Where(trace => rms[trace] > 0)];
        InputException.Require(live.Length > 0, "Every trace is zero in the window, so there is nothing to fit.");
        double level = live.Average(trace => Math.Log(rms[trace]));
        double[] residual = Array.ConvertAll(live, trace => Math.Log(rms[trace]) - level);
        int[][] label = [.. Enumerable.Range(0, labels.Rows).Select(kind => Array.ConvertAll(live, trace => labels[kind, trace]))];
        double[][] terms = [.. Enumerable.Range(0, labels.Rows).Select(kind => new double[labels.Row(kind).ToArray().Max() + 1])];
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            work.ThrowIfCancelled();
            if (Enumerable.Range(0, terms.Length).Max(kind => Absorb(residual, label[kind], terms[kind])) < Tolerance)
            {
                break;
            }
        }

        double misfit = 20 / Math.Log(10) * Math.Sqrt(residual.Average(value => value * value));
        return new ScalarFit(Math.Exp(level), Array.ConvertAll(terms, term => Array.ConvertAll(term, Math.Exp)), misfit);
    }

    /// <summary>Moves each label's mean residual into its term, and returns the largest change.</summary>
    private static double Absorb(double[] residual, int[] label, double[] term)
    {
        double[] change = new double[term.Length];
        int[] count = new int[term.Length];
        for (int i = 0; i < residual.Length; i++)
        {
            change[label[i]] += residual[i];
            count[label[i]]++;
        }

        for (int k = 0; k < term.Length; k++)
        {
            term[k] += change[k] /= count[k];
        }

        for (int i = 0; i < residual.Length; i++)
        {
            residual[i] -= change[label[i]];
        }

        return change.Where(double.IsFinite).Max(Math.Abs);
    }
}
