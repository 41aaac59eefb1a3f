using System.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>The strongest wave that travels away from the sources at one frequency.</summary>
/// <param name="Wavenumber">In cycles a metre; NaN if noise could have made it.</param>
/// <param name="Power">From 0 to 1.</param>
/// <param name="IsSharp">Whether it is short enough to be resolved and too long to be an alias.</param>
internal readonly record struct BeamPeak(double Wavenumber, double Power, bool IsSharp)
{
    /// <summary>
    /// The traces of each gather that are scanned: many for long waves, then the few that short ones reach.
    /// </summary>
    private const int MostTraces = 32, NearTraces = 12;

    private const int StepsPerLobe = 6;

    /// <summary>The standard normal score of a beam that noise reaches at about one frequency in twenty.</summary>
    private const double Significance = 3.1;

    /// <summary>A peak under this share of the strongest may be its side lobe.</summary>
    private const double SideLobe = 0.4;

    /// <summary>Peaks nearer than this to one cycle a spacing are long waves that wrapped round.</summary>
    private const double LastCycle = 0.88;

    /// <param name="f">The row of the spectra.</param>
    /// <param name="spacing">Of the receivers, in m.</param>
    /// <param name="longest">The longest wavelength that counts.</param>
    public static BeamPeak Of(List<BalancedSpectra> gathers, int f, double spacing, double longest)
    {
        foreach (int traces in (int[])[MostTraces, NearTraces])
        {
            double aperture =
                gathers.Max(gather => gather.Offsets[Math.Min(traces, gather.Count) - 1] - gather.Offsets[0]);
            double[] beam = new double[(int)Math.Clamp(StepsPerLobe * aperture / spacing, 32, 1024)];
            double step = 1 / (spacing * beam.Length),
                count = gathers.Average(gather => Math.Min(traces, gather.Count));
            gathers.ForEach(gather => AddBeam(gather, f, Math.Min(traces, gather.Count), step, beam));
            int first = (int)Math.Ceiling(1 / (longest * step)), stacked = gathers.Count;
            int peak = Enumerable.Range(first, Math.Max(0, (int)(LastCycle * beam.Length) - first))
                .Where(i => beam[i] >= beam[i - 1] && beam[i] >= beam[i + 1]).DefaultIfEmpty().MaxBy(i => beam[i]);

            // The mean of several beams of noise has a gamma distribution (Wilson and Hilferty's quantile).
            double chance = Math.Pow(1 - (1.0 / (9 * stacked)) + (Significance / Math.Sqrt(9 * stacked)), 3);
            if (peak > 0
                && beam[peak] > Math.Max(SideLobe * beam.Max(), stacked * (1 - Math.Exp(-chance / (count - 1)))))
            {
                return new(peak * step, beam[peak] / stacked, peak * step * aperture >= 1 && 2 * peak <= beam.Length);
            }
        }

        return new(double.NaN, 0, false);
    }

    private static void AddBeam(BalancedSpectra gather, int f, int traces, double step, double[] beam)
    {
        var sums = new Complex[beam.Length];
        double power = 0;
        for (int j = 0; j < traces; j++)
        {
            Complex value = gather.Data[f, j];
            var turn = Complex.FromPolarCoordinates(1, 2 * Math.PI * step * gather.Offsets[j]);
            power += BlowStack.Power(value);
            for (int i = 0; i < sums.Length; i++, value *= turn)
            {
                sums[i] += value;
            }
        }

        for (int i = 0; i < sums.Length && power > 0; i++)
        {
            beam[i] += BlowStack.Power(sums[i]) / (traces * power);
        }
    }
}
