using SeisBridge.Numerics;

namespace SeisBridge.Masw.Picking;

/// <summary>Peaks that continue each other, by rising frequency.</summary>
internal sealed class Ridge(List<Peak> peaks)
{
    /// <summary>The range of phase over group velocity that a surface wave can have.</summary>
    public const double LeastSteepness = 0.6, MostSteepness = 7;

    /// <summary>Enough to even out the jitter, and few enough to follow a bend.</summary>
    private const int FittedPeaks = 6;

    /// <summary>A ridge is carried on as if it sped up no more than this steepness implies.</summary>
    private const double LeastSteepnessAhead = 0.85;

    /// <summary>In m/s: sound in air from −15 to 45 °C.</summary>
    private const double ColdAir = 322, HotAir = 358;

    /// <summary>The share of its peaks that an air wave keeps within this of one speed, as no soil does.</summary>
    private const double SteadyShare = 0.8, SteadySpeed = 0.025;

    /// <summary>In ln frequency: a few peaks wide.</summary>
    private const double SmoothingWidth = 0.1;

    public List<Peak> Peaks => peaks;

    public Peak First => peaks[0];

    public Peak Last => peaks[^1];

    public double Strength => peaks.Sum(peak => peak.Power);

    public int DominantPeaks => peaks.Count(peak => peak.IsStrongest);

    /// <summary>Phase over group velocity, from end to end.</summary>
    public double Steepness => Math.Log(Last.Wavenumber / First.Wavenumber) / Math.Log(Last.Frequency / First.Frequency);

    /// <summary>Sound in air: the same speed, of about 340 m/s, at every frequency.</summary>
    public bool IsAirWave => Robust.Median(peaks.ConvertAll(peak => peak.Velocity)) is var speed
        && IsSpeedOfSound(speed)
        && Robust.Quantile(peaks.ConvertAll(peak => Math.Abs((peak.Velocity / speed) - 1)), SteadyShare) < SteadySpeed;

    public Peak Slowest => peaks.MinBy(peak => peak.Velocity)!;

    public static bool IsSpeedOfSound(double speed) => speed is > ColdAir and < HotAir;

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

        double slope = count > 1
            ? Math.Clamp((fk - (f * k)) / (ff - (f * f)), LeastSteepnessAhead * k / f, MostSteepness * k / f) : k / f;
        return k + (slope * (frequency - f));
    }

    /// <summary>The median of this ridge's wavenumber over another's, where they share frequencies; otherwise NaN.</summary>
    public double SlownessOver(Ridge other) => Robust.Median(peaks.ConvertAll(peak =>
        peak.Row >= other.First.Row && peak.Row <= other.Last.Row ? peak.Wavenumber / other.WavenumberAt(peak.Frequency) : double.NaN));

    /// <summary>Log velocity at each peak, without the jitter.</summary>
    public double[] SmoothLogVelocity() =>
        Smoothing.LocalQuadratic([.. peaks.ConvertAll(peak => Math.Log(peak.Frequency))],
            [.. peaks.ConvertAll(peak => Math.Log(peak.Velocity))], SmoothingWidth);
}
