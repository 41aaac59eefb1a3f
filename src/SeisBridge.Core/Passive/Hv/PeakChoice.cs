using SeisBridge.Quality;

namespace SeisBridge.Passive.Hv;

/// <summary>The peaks of a curve, and which is f0: the lowest clear one, unless a lower one may be real.</summary>
/// <param name="Peaks">Those above 2, by rising frequency.</param>
/// <param name="Candidate">The peak at f0 or, if none is clear, the one that came nearest.</param>
/// <param name="IsClear">Whether the candidate is f0.</param>
/// <param name="Reason">Why it is, or is not.</param>
internal sealed record PeakChoice(Peak[] Peaks, Peak? Candidate, bool IsClear, string Reason)
{
    // A uniform layer's first overtone lies at three times its fundamental; these factors leave room around that.
    private const double NearestOvertone = 2.7, FarthestOvertone = 3.4;

    public static PeakChoice None(string reason) => new([], null, false, reason);

    public static PeakChoice Of(MeanCurve curve, Func<int, WindowPeaks> windowPeaks, double[]? search, Doubts doubts)
    {
        Peak[] all = [.. Maxima(curve, search).Select(i => Peak.At(curve, i, windowPeaks(i), search is not null))];
        Peak[] peaks = [.. all.Where(peak => peak.Flaw != Flaw.Low)];
        if (peaks.Length == 0)
        {
            string where = search is null
                ? $"{curve.Frequency[0]:G3} to {curve.Frequency[^1]:G3}"
                : $"{search[0]:G3} to {search[1]:G3}";
            string flat = $"H/V has no peak above {Sesame.LeastHeight} from {where} Hz.";
            return new PeakChoice(peaks, all.MaxBy(peak => peak.Amplitude), false, flat);
        }

        PeakChoice Unclear(Peak candidate, string reason)
        {
            doubts.Add(Verdict.Doubtful, reason);
            return new PeakChoice(peaks, candidate, false, reason);
        }

        Peak[] real = [.. peaks.Where(peak => StandsOut(curve, peak))];
        if (Array.Find(peaks, peak => peak.Flaw == Flaw.None) is not { } clear)
        {
            Peak best = Array.Find(real, peak => !IsLikeWind(peak) && !IsAtTop(peak))
                ?? peaks.MaxBy(peak => (peak.Flaw != Flaw.LowEdge, !IsAtTop(peak), peak.Amplitude))!;
            return Unclear(best, $"{Named(best)} {best.Objection}.");
        }

        Peak[] lower = [.. real.Where(peak => peak.Frequency < clear.Frequency)];
        bool MayBeFundamental(Peak peak) =>
            !IsLikeWind(peak) || FarthestOvertone * peak.Frequency > clear.Frequency;
        if (Array.Find(lower, MayBeFundamental) is { } rival)
        {
            return Unclear(
                rival,
                $"{Named(clear)} is clear but may not be the fundamental, since that at {rival.Frequency:G3} Hz " +
                $"{rival.Objection}. Choose between them with search.");
        }

        if (search is null && CouldHideFundamental(curve, clear))
        {
            return Unclear(
                clear,
                $"{Named(clear)} is clear but may be an overtone, since wind or a machine hides the curve near " +
                $"{clear.Frequency / 3:G2} Hz. If it is not, ask for it with search.");
        }

        foreach (Peak passed in lower.Where(peak => peak.Flaw != Flaw.LowEdge))
        {
            doubts.Add(Verdict.Doubtful, $"{Named(passed)} is not taken for f0, since it {passed.Objection}.");
        }

        if (!clear.Sesame.PeakStays && !clear.Sesame.FrequencyScatter)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"{Named(clear)} has no sharp summit, and meets only four of SESAME's six criteria of clarity.");
        }

        string[] others = [.. peaks.Where(p => p.Flaw == Flaw.None).Skip(1).Select(p => $"{p.Frequency:G3}")];
        string sought = search is null ? "" : " in the range of the search";
        string why = others.Length == 0
            ? $"{Named(clear)} is the only clear one{sought}."
            : $"{Named(clear)} is the lowest clear one{sought}; overtones or shallower layers give " +
                $"{string.Join(" and ", others)} Hz.";
        return new PeakChoice(peaks, clear, true, why);
    }

    private static string Named(Peak peak) => $"The peak at {peak.Frequency:G3} Hz";

    private static bool IsAtTop(Peak peak) => peak.Flaw is Flaw.HighEdge or Flaw.SensorSeating;

    private static bool IsLikeWind(Peak peak) => peak.Flaw is Flaw.LowEdge or Flaw.ShortWindows or Flaw.Unsteady;

    /// <summary>A fundamental is higher than its overtone, so only a curve that is higher still can hide it.</summary>
    private static bool CouldHideFundamental(MeanCurve curve, Peak peak) =>
        curve.Around(peak.Point, 1 / FarthestOvertone, 1).Any(i =>
            curve.HasLine[i]
                ? NearestOvertone * curve.Frequency[i] < peak.Frequency
                : curve.Mean[i] > curve.Mean[peak.Point]);

    /// <summary>Whether H/V exceeds 2 there by two standard errors, other than on a machine's line.</summary>
    private static bool StandsOut(MeanCurve curve, Peak peak) =>
        curve.Around(peak.Point, 1 / Peak.Reach, Peak.Reach).Any(i =>
            !curve.HasLine[i]
            && curve.Mean[i] - (2 * curve.Deviation[i] / Math.Sqrt(curve.Windows)) > Math.Log(Sesame.LeastHeight));

    private static IEnumerable<int> Maxima(MeanCurve curve, double[]? search)
    {
        double[] mean = curve.Mean;
        for (int i = 0; i < mean.Length; i++)
        {
            bool isSummit = (i == 0 || mean[i] > mean[i - 1]) && (i == mean.Length - 1 || mean[i] >= mean[i + 1]);
            bool isSought = search is null || (curve.Frequency[i] >= search[0] && curve.Frequency[i] <= search[1]);
            if (isSummit && isSought && curve.Around(i, 1 / Peak.Reach, Peak.Reach).MaxBy(k => mean[k]) == i)
            {
                yield return i;
            }
        }
    }
}
