using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// How much the ground changes along the spread. The best ground is made faster and slower as a whole, and each
/// stretch of the receivers chooses its own factor, for long waves and for short ones.
/// </summary>
internal static class Unevenness
{
    private const int Stretches = 3, Bands = 2;

    /// <summary>Windows this many wavelengths from middle to edge see their own stretch only.</summary>
    private const double Reach = 1;

    /// <summary>
    /// A stretch has a say if it holds this share of its band, and its best factor explains this much.
    /// </summary>
    private const double LeastShare = 0.1, LeastExplained = 0.5;

    private static readonly double[] LogFactors = Axis.Linear(-0.3, 0.3, 11);

    /// <summary>The largest difference of ln velocity between two stretches.</summary>
    public static double Of(RecordSet set, ViscoelasticGround best, Work work)
    {
        var records = new WindowedRecords(set, Reach);
        IEnumerable<double> places = records.Windows.SelectMany(windows => windows).Select(window => window.Place);
        (double first, double length) = (places.Min(), (1.001 * (places.Max() - places.Min())) + double.Epsilon);
        int Cell(int f, Window window) =>
            (f * Bands / records.Windows.Length * Stretches) + (int)(Stretches * (window.Place - first) / length);
        var explained = new Array2D<double>(Bands * Stretches, LogFactors.Length);
        work.For(LogFactors.Length, () => new WavefieldMisfit(records, best.Elastic.Layers, false), (i, misfit) =>
        {
            double[] Scaled(double[] speeds) => Array.ConvertAll(speeds, speed => speed * Math.Exp(LogFactors[i]));
            misfit.Observer = (f, window, left) =>
                explained[Cell(f, window), i] += window.Share * (1 - left.Sum(value => value.Power));
            var elastic = best.Elastic with { Vs = Scaled(best.Elastic.Vs), Vp = Scaled(best.Elastic.Vp) };
            misfit.Of(best with { Elastic = elastic });
        });
        double[] shares = new double[explained.Rows];
        foreach ((int f, Window[] windows) in records.Windows.Index())
        {
            Array.ForEach(windows, window => shares[Cell(f, window)] += window.Share);
        }

        return shares.Select((share, cell) => Peak(explained.Row(cell).ToArray(), share)).Chunk(Stretches)
            .Select(band => band.Where(double.IsFinite).DefaultIfEmpty()).Max(band => band.Max() - band.Min());
    }

    private static double Peak(double[] explained, double share)
    {
        // A best factor at the end of the range is another mode's, or noise.
        int peak = Array.IndexOf(explained, explained.Max());
        bool isAtEnd = peak == 0 || peak == explained.Length - 1;
        if (isAtEnd || share * Bands < LeastShare || explained[peak] < LeastExplained * share)
        {
            return double.NaN;
        }

        double shift = Parabola.PeakShift(explained[peak - 1], explained[peak], explained[peak + 1]);
        return LogFactors[peak] + (shift * (LogFactors[1] - LogFactors[0]));
    }
}
