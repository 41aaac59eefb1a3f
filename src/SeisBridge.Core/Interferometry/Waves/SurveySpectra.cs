using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interferometry.Waves;

/// <summary>The traces that are fitted by waveform, and their spectra.</summary>
internal sealed class SurveySpectra
{
    /// <summary>The cost grows with each, and more add little to so coarse an image.</summary>
    private const int MostShots = 10, MostReceivers = 96;

    /// <summary>In receiver spacings. Nearer traces clip, and feel the size of the plate.</summary>
    private const double NearestOffset = 1.5;

    /// <summary>In spreads. A shot farther off its end crosses ground that has no nodes.</summary>
    private const double FarthestShot = 0.3;

    /// <summary>The share of the record over which its end fades.</summary>
    private const double EndTaper = 0.1;

    /// <summary>In the shortest period: how long before a pick the window opens, over half of one.</summary>
    private const double Lead = 0.8;

    /// <summary>Either side, among which the earliest pick is taken.</summary>
    private const int Neighbours = 2;

    private readonly WaveLine line;
    private readonly int[][] rows;
    private readonly double[][] quiet;
    private readonly double end;

    /// <param name="onset">For each row, the time in s before which it is quiet in all; NaN if unknown.</param>
    /// <param name="surveys">Their rows correspond; a trace counts if it is live in all.</param>
    public SurveySpectra(WaveLine line, double[] onset, params ShotRecords[] surveys)
    {
        (this.line, ShotRecords records, Spread spread) = (line, surveys[0], line.Spread);
        double margin = FarthestShot * spread.Length;
        int[] live =
        [
            .. Enumerable.Range(0, records.Count).Where(row => !surveys.Any(survey => survey.IsFlat(row))
                && records.Offset(row) >= NearestOffset * spread.Spacing
                && records.Source(row).X > spread.Receivers[0] - margin
                && records.Source(row).X < spread.Receivers[^1] + margin),
        ];
        Shots = Thinned(Spread.Distinct(live.Select(row => records.Source(row).X), spread.Tolerance), MostShots);
        Receivers = Thinned(spread.Receivers, MostReceivers);
        rows = Array.ConvertAll(Shots, _ => Array.ConvertAll(Receivers, _ => -1));
        foreach (int row in live)
        {
            (double from, double to) = (records.Source(row).X, records.Receiver(row).X);
            (int shot, int receiver) = (Axis.Nearest(Shots, from), Axis.Nearest(Receivers, to));
            if (Math.Max(Math.Abs(Shots[shot] - from), Math.Abs(Receivers[receiver] - to)) <= spread.Tolerance)
            {
                rows[shot][receiver] = row;
            }
        }

        quiet = Array.ConvertAll(rows, shot => shot.Select((_, i) => Earliest(shot, i, onset)).ToArray());
        end = surveys.Min(survey => Robust.Median(live.Select(survey.End)));
    }

    public double[] Shots { get; }

    public double[] Receivers { get; }

    /// <summary>For each shot, as (frequency, receiver); zero where there is no trace.</summary>
    public Array2D<Complex>[] Of(ShotRecords records, Work work)
    {
        var spectra = new Array2D<Complex>[Shots.Length];
        work.For(Shots.Length, shot =>
        {
            spectra[shot] = new(line.Omega.Length, Receivers.Length);
            foreach (int receiver in Enumerable.Range(0, Receivers.Length).Where(receiver => rows[shot][receiver] >= 0))
            {
                int row = rows[shot][receiver];
                double[] trace = Windowed(records, row, quiet[shot][receiver]);
                for (int f = 0; f < line.Omega.Length; f++)
                {
                    Complex rate = -Complex.ImaginaryOne * line.Omega[f], sum = 0;
                    Complex turn = Complex.Exp(rate * records.Dt);
                    for (int i = trace.Length - 1; i >= 0; i--)
                    {
                        sum = (sum * turn) + trace[i];
                    }

                    spectra[shot][f, receiver] = sum == 0 ? 0 : sum * Complex.Exp(rate * records.Delay(row));
                }
            }
        });
        return spectra;
    }

    private static double[] Thinned(double[] places, int most) => places.Length <= most
        ? places
        : Array.ConvertAll(Axis.Linear(0, places.Length - 1, most), at => places[(int)Math.Round(at)]);

    /// <summary>Of the picks around a trace, since one may be on a later swing.</summary>
    private static double Earliest(int[] shot, int at, double[] onset) =>
        shot[Math.Max(0, at - Neighbours)..Math.Min(shot.Length, at + Neighbours + 1)]
            .Where(row => row >= 0 && double.IsFinite(onset[row])).Select(row => onset[row]).DefaultIfEmpty().Min();

    /// <summary>From just before the onset, since damping would raise the noise that lies earlier.</summary>
    private double[] Windowed(ShotRecords records, int row, double onset)
    {
        double[] trace = [.. records.Data.Row(row).ToArray().Select(value => (double)value)];
        double mean = trace.Average(), period = 1 / line.Frequency[^1];
        for (int i = 0; i < trace.Length; i++)
        {
            double time = records.Delay(row) + (i * records.Dt);
            trace[i] = (trace[i] - mean) * Taper.Ramp(2 * (Lead + ((time - onset) / period)))
                * Taper.Ramp((1 - (time / end)) / EndTaper);
        }

        return trace;
    }
}
