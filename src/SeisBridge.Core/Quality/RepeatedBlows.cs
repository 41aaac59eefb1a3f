using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>Blows from one place into the same geophones, each compared with the others.</summary>
internal sealed class RepeatedBlows
{
    /// <summary>With fewer, it cannot be said which is the odd one.</summary>
    public const int Quorum = 3;

    /// <summary>Each blow is compared with this many others at most.</summary>
    private const int MostPartners = 6;

    /// <summary>A blow is noisy if it is this much less coherent than the best. Sound ones reach over 0.7.</summary>
    private const double Noisy = 0.55;

    /// <summary>Below this no two blows are alike, so that there is nothing to go by.</summary>
    private const double Unlike = 0.35;

    /// <summary>In periods. A sound trigger and a hammer's own scatter keep within about half of it.</summary>
    private const double Mistimed = 0.1;

    /// <summary>A delay must explain this share of two blows' coherence, or they differ in more than timing.</summary>
    private const double ExplainedByDelay = 0.7;

    private const int StepsPerPeriod = 16, Width = PhaseSpectra.Frequencies;

    /// <summary>Onsets are compared on this many traces, where they reach this share of their peaks.</summary>
    private const int NearTraces = 3;

    private const float Moving = 0.1f;

    private readonly PhaseSpectra spectra;

    /// <param name="blows">The traces of each blow, in the same order of geophones.</param>
    public RepeatedBlows(ShotRecords records, List<int[]> blows, PhaseSpectra spectra)
    {
        (this.spectra, Blows) = (spectra, blows);
        List<Array2D<Phasor>> phases = blows.ConvertAll(spectra.Of);
        int count = blows.Count, reach = Math.Min(count / 2, MostPartners / 2);
        var pairs = new Dictionary<int, double>[count];
        for (int b = 0; b < count; b++)
        {
            pairs[b] = [];
        }

        for (int b = 0; b < count; b++)
        {
            for (int other = (b + 1) % count, n = 0; n < reach && !pairs[b].ContainsKey(other); n++)
            {
                pairs[b][other] = pairs[other][b] = Coherence(phases[b], phases[other]);
                other = (other + 1) % count;
            }
        }

        double[] likeness = Array.ConvertAll(pairs, own => own.Values.Max());
        double best = likeness.Max();
        AreAlike = best > Unlike;
        IsNoisy = Array.ConvertAll(likeness, own => AreAlike && own < Noisy * best);
        Lateness = new double[count];
        int[] near =
            [.. Enumerable.Range(0, blows[0].Length).OrderBy(j => records.Offset(blows[0][j])).Take(NearTraces)];
        List<double[]> onsets =
            blows.ConvertAll(blow => Array.ConvertAll(near, j => TraceShape.Onset(records, blow[j], Moving)));
        for (int b = 0; b < count && AreAlike; b++)
        {
            int[] others = [.. pairs[b].Keys.Where(other => !IsNoisy[other])];
            double[] lags = Array.ConvertAll(others, other => OnsetLag(onsets[b], onsets[other]));
            double lag = Robust.Median(count < Quorum ? lags : [0, .. lags]);

            // Noise can move an onset, but not the waves with it.
            bool isOff = !IsNoisy[b] && Math.Abs(lag) * spectra.Middle > Mistimed
                && others.Any(other => Math.Abs(WaveLag(phases[b], phases[other]) - lag) < Math.Abs(lag) / 2);
            Lateness[b] = isOff ? lag : 0;
        }
    }

    public List<int[]> Blows { get; }

    public bool AreAlike { get; }

    public bool[] IsNoisy { get; }

    /// <summary>Of each blow against the others, in s; zero for one that is on time.</summary>
    public double[] Lateness { get; }

    /// <summary>The sets of two or more shots with one source position and the same geophones.</summary>
    public static List<List<int[]>> Find(ShotRecords records, List<List<int>> shots)
    {
        var sets = new List<List<int[]>>();
        var bySource = new Dictionary<Point, List<List<int[]>>>();
        foreach (List<int> shot in shots)
        {
            bySource.TryAdd(records.Source(shot[0]), []);
            List<List<int[]>> here = bySource[records.Source(shot[0])];
            List<int[]>? same = here.Find(set => set[0].Length == shot.Count
                && set[0].Zip(shot).All(pair => records.Receiver(pair.First) == records.Receiver(pair.Second)));
            if (same is null)
            {
                here.Add(same = []);
                sets.Add(same);
            }

            same.Add([.. shot]);
        }

        return sets.FindAll(set => set.Count > 1);
    }

    /// <summary>A softer blow has its ground roll later too, but only a late trigger moves its start.</summary>
    private static double OnsetLag(double[] own, double[] other) => Robust.Median(own.Zip(other, (a, b) => a - b));

    private static Phasor[] CrossSpectrum(Array2D<Phasor> first, Array2D<Phasor> second)
    {
        var cross = new Phasor[Width];
        for (int trace = 0; trace < first.Rows; trace++)
        {
            Span<Phasor> a = first.Row(trace), b = second.Row(trace);
            for (int f = 0; f < Width; f++)
            {
                cross[f] += a[f] * b[f].Conjugate;
            }
        }

        return cross;
    }

    /// <summary>How alike two blows are, whatever their sources' phase.</summary>
    private static double Coherence(Array2D<Phasor> first, Array2D<Phasor> second)
    {
        int live = Enumerable.Range(0, first.Rows).Count(trace => first[trace, 0].Power * second[trace, 0].Power > 0);
        return CrossSpectrum(first, second).Sum(sum => Math.Sqrt(sum.Power)) / Math.Max(1, live * Width);
    }

    /// <summary>How much later the waves of the first are; NaN if no delay explains the difference.</summary>
    private double WaveLag(Array2D<Phasor> first, Array2D<Phasor> second)
    {
        Phasor[] cross = CrossSpectrum(first, second);
        double power = cross.Sum(sum => sum.Power);
        cross = Array.ConvertAll(cross, sum => sum * MathF.Sqrt(sum.Power));

        // A strike from the other side is the same wave turned over, and no delay.
        double step = 1 / (StepsPerPeriod * spectra.Middle), spacing = spectra.Frequency[1] - spectra.Frequency[0];
        double Fit(double lag)
        {
            Phasor sum = default, turn = Phasor.OfAngle(2 * Math.PI * spacing * lag);
            for (int f = Width - 1; f >= 0; f--)
            {
                sum = (sum * turn) + cross[f];
            }

            return Math.Abs((sum * Phasor.OfAngle(2 * Math.PI * spectra.Frequency[0] * lag)).Real);
        }

        (double best, double most) = (0, 0);
        for (double lag = -0.5 / spacing; lag < 0.5 / spacing; lag += step)
        {
            (best, most) = Fit(lag) is var fit && fit > most ? (lag, fit) : (best, most);
        }

        best += step * Parabola.PeakShift(Fit(best - step), most, Fit(best + step));
        return most > ExplainedByDelay * power ? best : double.NaN;
    }
}
