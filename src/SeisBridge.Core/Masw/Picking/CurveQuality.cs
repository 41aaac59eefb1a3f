using SeisBridge.Quality;

namespace SeisBridge.Masw.Picking;

/// <summary>One number from 0 to 1 for how strong, long and smooth a curve is.</summary>
internal static class CurveQuality
{
    /// <summary>The octaves of wavelength of a full curve, and the roughness in ln velocity of a ragged one.</summary>
    private const double FullOctaves = 4, Ragged = 0.03;

    /// <summary>Sound field curves have a quality of 0.15 to 0.5, and chance ridges one under 0.03.</summary>
    private const double Poor = 0.08, None = 0.03;

    public static double Of(Ridge ridge)
    {
        double[] smooth = ridge.SmoothLogVelocity();
        double roughness = Math.Sqrt(
            ridge.Peaks.Select((peak, i) => Math.Pow(Math.Log(peak.Velocity) - smooth[i], 2)).Average());
        double octaves =
            Math.Log2(ridge.Peaks.Max(peak => peak.Wavenumber) / ridge.Peaks.Min(peak => peak.Wavenumber));
        return ridge.Strength / (ridge.Last.Row - ridge.First.Row + 1)
            * Math.Min(1, octaves / FullOctaves) * Math.Exp(-roughness / Ragged);
    }

    public static Doubts Judge(double quality, Doubts doubts)
    {
        if (quality < Poor)
        {
            doubts.Add(
                quality < None ? Verdict.Unreliable : Verdict.Doubtful,
                $"The picks are too few, faint or scattered to be sure of (quality {quality:F2}).");
        }

        return doubts;
    }
}
