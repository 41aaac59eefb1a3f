using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>Carries onsets from trace to trace by their waveforms, out to where they are buried in noise.</summary>
internal sealed class OnsetAlignment(OnsetTrace[] traces, double[] distances)
{
    private const int Steps = OnsetTrace.Steps;

    /// <summary>The steps compared: from before the onset to the end of its first swing.</summary>
    private const int Before = Steps / 4, Length = Steps * 17 / 20;

    /// <summary>The largest lag: well short of the half period at which the next swing would match.</summary>
    private const int Reach = Steps * 3 / 10;

    /// <summary>The second pass matches the waveforms about the first one's onsets.</summary>
    private const int Passes = 2;

    /// <summary>How many nearer traces each is tied to, so that one bad trace does not break the chain.</summary>
    private const int Links = 2, Pilots = 3;

    /// <summary>Nearer the source than this many traces, the curve bends too much to be extended.</summary>
    private const int FirstTracked = 6;

    /// <summary>An onset later than expected by this many steps may be the second swing's.</summary>
    private const double Slip = 0.15 * Steps;

    /// <summary>Correlations that show the same wave; a fading one is followed on less.</summary>
    private const double LeastLikeness = 0.7, LeastTrackedLikeness = 0.6;

    /// <summary>Beyond this ratio of distances the waveform changes too much for its lag to be the onset's.</summary>
    private const double WidestRatio = 1.5;

    /// <summary>Signal over noise at which a trace needs no help from its neighbours.</summary>
    private const double Strong = 30;

    /// <summary>In periods: the error of a lone onset that is clear, and what noise as strong as it adds.</summary>
    private const double OnsetError = 0.03, NoiseError = 1.5;

    /// <summary>The strength of an onset that was only tracked, which keeps the equations regular.</summary>
    private const double LeastStrength = 0.1;

    /// <summary>
    /// In periods squared: the variance of a lag between equal waveforms, and between unrelated ones.
    /// </summary>
    private const double LagVariance = 0.0004, UnlikeVariance = 0.03;

    /// <summary>
    /// Least squares on each trace's own onset, which is good where it is strong, and on the lags that match the
    /// waveforms of neighbours.
    /// </summary>
    public double[] Align(double[] onsets, double[]? guide)
    {
        int[] live = [.. Enumerable.Range(0, traces.Length).Where(i => !double.IsNaN(onsets[i]))];
        double[] current = [.. onsets];
        double[] strength = Array.ConvertAll(live, i => traces[i].SignalToNoise(onsets[i]));
        TrackOutwards(live, current, strength, guide);
        double[] anchors = [.. current];
        for (int pass = 0; pass < Passes && live.Length > 1; pass++)
        {
            var normal = new BandedCholesky(live.Length, Links);
            double[] sums = new double[live.Length];
            for (int a = 0; a < live.Length; a++)
            {
                int i = live[a];
                double own = Math.Pow(double.Hypot(OnsetError, NoiseError / Math.Max(LeastStrength, strength[a])), -2);
                normal[a, a] += own;
                sums[a] += own * anchors[i];
                for (int b = Math.Max(0, a - Links); b < a; b++)
                {
                    int k = live[b];
                    (double step, double likeness) = Match(traces[i], current[i], traces[k], current[k]);
                    if (likeness > LeastLikeness && distances[i] < WidestRatio * distances[k])
                    {
                        double weight = 1 / (LagVariance + (UnlikeVariance * (1 - (likeness * likeness))));
                        normal.AddDifference(a, b, weight);
                        sums[a] += weight * (step - current[k]);
                        sums[b] -= weight * (step - current[k]);
                    }
                }
            }

            if (normal.TryFactor())
            {
                normal.Solve(sums);
                for (int a = 0; a < live.Length; a++)
                {
                    current[live[a]] = sums[a];
                }
            }

            strength = [.. live.Select((i, a) => Math.Min(strength[a], traces[i].SignalToNoise(current[i])))];
        }

        return current;
    }

    /// <summary>
    /// Where the first swing fades, the threshold slips to a later one. This follows the waveform instead.
    /// </summary>
    private void TrackOutwards(int[] live, double[] onsets, double[] strength, double[]? guide)
    {
        for (int a = FirstTracked; a < live.Length; a++)
        {
            int i = live[a];
            int[] before = live[(a - Pilots - 1)..a];
            double slope = Robust.Median(before.Zip(
                before.Skip(1), (near, far) => (onsets[far] - onsets[near]) / (distances[far] - distances[near])));
            double ahead = onsets[before[^1]] + (Math.Max(0, slope) * (distances[i] - distances[before[^1]]));
            bool isLate = onsets[i] > guide?[i] + Slip;
            ahead = isLate ? guide![i] : ahead;
            if (isLate || (onsets[i] > ahead + Slip && strength[a] < Strong))
            {
                double matched = Robust.Median(before.Skip(1).Select(k => Match(traces[i], ahead, traces[k], onsets[k]))
                    .Where(match => match.Likeness > LeastTrackedLikeness).Select(match => match.Step));
                if (matched < onsets[i])
                {
                    (onsets[i], strength[a]) = (matched, 0);
                }
            }
        }
    }

    private static (double Step, double Likeness) Match(OnsetTrace trace, double near, OnsetTrace other, double onset)
    {
        double[] pilot = [.. Enumerable.Range(-Before, Length).Select(k => other.At(onset + k))];
        double[] values = [.. Enumerable.Range(-Before - Reach, Length + (2 * Reach)).Select(k => trace.At(near + k))];
        TensorPrimitives.Subtract(pilot, pilot.Average(), pilot);
        double[] centred = new double[Length];
        double[] likeness = [.. Enumerable.Range(0, (2 * Reach) + 1).Select(lag =>
        {
            Span<double> part = values.AsSpan(lag, Length);
            TensorPrimitives.Subtract(part, TensorPrimitives.Average<double>(part), centred);
            return TensorPrimitives.CosineSimilarity<double>(pilot, centred);
        })];
        int best = Array.IndexOf(likeness, likeness.Max());
        if (best <= 0 || best == 2 * Reach)
        {
            return (near, 0);
        }

        double shift = Parabola.PeakShift(likeness[best - 1], likeness[best], likeness[best + 1]);
        return (near + best - Reach + shift, likeness[best]);
    }
}
