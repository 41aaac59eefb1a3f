using System.Numerics;
using MathNet.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Amplification;

public sealed record ClassifyOptions
{
    /// <summary>Stations more than this many metres above the floor are on a dune.</summary>
    public double Height { get; init; } = 2;

    /// <summary>Stations whose static is more than this many seconds below the sabkha's are on a dune.</summary>
    public double Static { get; init; } = 0.004;
}

public sealed record Classification(bool[] OnDune, double Floor, double Threshold);

/// <summary>Amplitude is (band, station); the line through each band is amplitude = Intercept + Slope · static.</summary>
public sealed record BandRegression(Array2D<double> Amplitude, double[] Slope, double[] Intercept, double[] RSquared);

/// <summary>What tells a dune from the sabkha, and what a dune should do to a wave.</summary>
public static class DuneDiagnostics
{
    private const double LowShare = 0.05;

    /// <summary>
    /// <paramref name="rise"/> is each station's elevation, or minus its static. Without a floor, the level under which 5% of the
    /// stations marked <paramref name="setsFloor"/> lie is taken.
    /// </summary>
    public static Classification Classify(double[] rise, bool[] setsFloor, double? floor, bool byStatics, ClassifyOptions options)
    {
        double threshold = byStatics ? options.Static : options.Height;
        InputException.Require(threshold >= 0 && double.IsFinite(threshold), $"threshold must be 0 or more, not {threshold}.");
        double level = floor ?? Robust.Quantile(rise.Where((_, station) => setsFloor[station]), LowShare);
        return new Classification(Array.ConvertAll(rise, value => value - level > threshold), level, threshold);
    }

    /// <summary>Of particle motion, at normal incidence from the first medium into the second.</summary>
    public static double Transmission(double fromDensity, double fromVelocity, double intoDensity, double intoVelocity)
    {
        InputException.RequirePositive([fromDensity, fromVelocity, intoDensity, intoVelocity], "the densities and velocities");
        return 2 / (1 + (intoDensity * intoVelocity / (fromDensity * fromVelocity)));
    }

    /// <summary>
    /// Surface motion on a layer over that on bare ground, for a vertical wave: 1 / (cos θ + i α sin θ), θ = ωt (1 − i / 2Q).
    /// The impedance ratio α is 0 for a rigid base.
    /// </summary>
    public static Complex LayerResponse(double frequency, double time, double impedanceRatio, double q)
    {
        InputException.Require(time >= 0 && impedanceRatio >= 0 && q > 0, "time and impedance_ratio must be 0 or more, and q above 0.");
        Complex phase = 2 * Math.PI * frequency * time * new Complex(1, -0.5 / q);
        Complex decay = Complex.Exp(-Complex.ImaginaryOne * phase);
        return 2 * decay / (1 + impedanceRatio + ((1 - impedanceRatio) * decay * decay));
    }

    public static double Resonance(double time) => time > 0 ? 1 / (4 * time) : double.NaN;

    /// <summary>
    /// The lowest clear peak of a spectrum between two frequencies: the first local maximum at least 70% as high as the highest.
    /// Overtones can be as strong as the fundamental. NaN if there is no maximum inside the band.
    /// </summary>
    public static double Peak(double[] frequency, ReadOnlySpan<double> amplitude, double low, double high)
    {
        var peaks = new List<(double Frequency, double Height)>();
        for (int k = 1; k < frequency.Length - 1; k++)
        {
            if (frequency[k] >= low && frequency[k] <= high && amplitude[k] > amplitude[k - 1] && amplitude[k] >= amplitude[k + 1])
            {
                double shift = Parabola.PeakShift(amplitude[k - 1], amplitude[k], amplitude[k + 1]);
                peaks.Add((frequency[k] + ((frequency[k + 1] - frequency[k]) * shift), amplitude[k]));
            }
        }

        double highest = peaks.Select(peak => peak.Height).DefaultIfEmpty().Max();
        return peaks.Count == 0 ? double.NaN : peaks.First(peak => peak.Height >= 0.7 * highest).Frequency;
    }

    /// <summary>Each row of <paramref name="bands"/> is a lowest and a highest frequency. Stations with NaN are left out.</summary>
    public static BandRegression Regress(double[] frequency, Array2D<double> spectra, double[] statics, Array2D<double> bands)
    {
        var result = new BandRegression(new(bands.Rows, spectra.Rows), new double[bands.Rows], new double[bands.Rows], new double[bands.Rows]);
        for (int band = 0; band < bands.Rows; band++)
        {
            (double low, double high) = (bands[band, 0], bands[band, 1]);
            int[] inside = [.. Enumerable.Range(0, frequency.Length).Where(k => frequency[k] >= low && frequency[k] <= high)];
            InputException.Require(inside.Length > 0, $"The band from {low:G6} to {high:G6} Hz holds none of the spectra's frequencies.");
            double[] means = [.. Enumerable.Range(0, spectra.Rows).Select(station => inside.Average(k => spectra[station, k]))];
            means.CopyTo(result.Amplitude.Row(band));
            int[] known = [.. Enumerable.Range(0, means.Length).Where(station => double.IsFinite(means[station] + statics[station]))];
            double[] x = Array.ConvertAll(known, station => statics[station]), y = Array.ConvertAll(known, station => means[station]);
            InputException.Require(x.Distinct().Count() >= 2, "A regression needs stations with at least two different statics.");
            (double intercept, double slope) = Fit.Line(x, y);
            (result.Intercept[band], result.Slope[band]) = (intercept, slope);
            result.RSquared[band] = GoodnessOfFit.CoefficientOfDetermination(x.Select(value => intercept + (slope * value)), y);
        }

        return result;
    }
}
