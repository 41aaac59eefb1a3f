using SeisBridge.Numerics;

namespace SeisBridge.Masw.Picking;

/// <summary>Peaks that continue each other, by rising frequency.</summary>
internal sealed class Ridge(List<Peak> peaks)
{
    /// <summary>The range of phase over group velocity that a surface wave can have.</summary>
    public const double LeastSteepness = 0.6, MostSteepness = 7;

    private const int FittedPeaks = 6;

    public List<Peak> Peaks => peaks;

    public Peak First => peaks[0];

    public Peak Last => peaks[^1];

    public double Strength => peaks.Sum(peak => peak.Power);

    public int DominantPeaks => peaks.Count(peak => peak.IsStrongest);

    /// <summary>Phase over group velocity, from end to end.</summary>
    public double Steepness => Math.Log(Last.Wavenumber / First.Wavenumber) / Math.Log(Last.Frequency / First.Frequency);

    /// <summary>Sound in air: the same speed, of about 340 m/s, at every frequency.</summary>
    public bool IsAirWave => Robust.Median(peaks.ConvertAll(peak => peak.Velocity)) is > 322 and < 358 and var speed
        && Robust.Quantile(peaks.ConvertAll(peak => Math.Abs((peak.Velocity / speed) - 1)), 0.8) < 0.025;

    /// <summary>Between its peaks; beyond them, on a line through the nearest few.</summary>
    public double WavenumberAt(double frequency)
    {
        if (frequency > First.Frequency && frequency < Last.Frequency)
        {
            int after = peaks.FindIndex(peak => peak.Frequency >= frequency);
            (Peak low, Peak high) = (peaks[after - 1], peaks[after]);
            return double.Lerp(low.Wavenumber, high.Wavenumber, (frequency - low.Frequency) / (high.Frequency - low.Frequency));
        }

        int count = Math.Min(FittedPeaks, peaks.Count), first = frequency <= First.Frequency ? 0 : peaks.Count - count;
        double f = 0, k = 0, ff = 0, fk = 0;
        for (int i = first; i < first + count; i++)
        {
            (double x, double y) = (peaks[i].Frequency, peaks[i].Wavenumber);
            (f, k, ff, fk) = (f + (x / count), k + (y / count), ff + (x * x / count), fk + (x * y / count));
        }

        double slope = count > 1 ? Math.Clamp((fk - (f * k)) / (ff - (f * f)), 0.85 * k / f, MostSteepness * k / f) : k / f;
        return k + (slope * (frequency - f));
    }

    /// <summary>The median of this ridge's wavenumber over another's, where they share frequencies; otherwise NaN.</summary>
    public double SlownessOver(Ridge other) => Robust.Median(peaks.ConvertAll(peak =>
        peak.Row >= other.First.Row && peak.Row <= other.Last.Row ? peak.Wavenumber / other.WavenumberAt(peak.Frequency) : double.NaN));

    /// <summary>Log velocity at each peak, without the jitter.</summary>
    public double[] SmoothLogVelocity() =>
        Smoothing.LocalQuadratic([.. peaks.ConvertAll(peak => Math.Log(peak.Frequency))], [.. peaks.ConvertAll(peak => Math.Log(peak.Velocity))], 0.1);
}
