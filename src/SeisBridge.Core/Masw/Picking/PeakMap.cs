using SeisBridge.Masw.Imaging;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Picking;

/// <summary>A maximum of beam power that stands above noise and side lobes.</summary>
/// <param name="Row">Its index in the grid's frequencies.</param>
/// <param name="Frequency">In Hz.</param>
/// <param name="Wavenumber">In cycles a metre.</param>
/// <param name="Power">From 0 to 1.</param>
/// <param name="IsStrongest">Whether nothing is stronger at this frequency.</param>
internal sealed record Peak(int Row, double Frequency, double Wavenumber, double Power, bool IsStrongest)
{
    public double Velocity => Frequency / Wavenumber;

    /// <summary>The standard deviation of the single shots' peaks, as a share of the wavenumber.</summary>
    public double Scatter { get; set; }

    /// <summary>The share of the shots that have a peak here.</summary>
    public double Support { get; set; } = 1;

    /// <summary>The near traces that it comes from; null if it is from all.</summary>
    public Spread? NearSpread { get; init; }
}

/// <summary>All that is kept of one image: its peaks, strongest first at each frequency.</summary>
internal sealed class PeakMap(SearchGrid grid, Spread spread, float[] sideLobes)
{
    /// <summary>The fundamental, two higher modes and the air wave.</summary>
    private const int MostPeaks = 4;

    /// <summary>Of the strongest peak: about the first side lobe of an even spread.</summary>
    private const double WeakestShare = 0.05;

    /// <summary>A peak must be this many times what stronger ones leak to it, which adds in amplitude.</summary>
    private const double OverLeakage = 2;

    /// <summary>
    /// Even a clean record has this share of its power outside the strongest wave, as far as noise goes.
    /// </summary>
    private const double LeastNoise = 0.4;

    /// <summary>The deviations by which a peak must top the mean noise, for about one false peak a frequency.</summary>
    private const double NoiseDeviations = 2.8;

    /// <summary>More gathers than this share their noise, which then evens out no further.</summary>
    private const int IndependentGathers = 5;

    public SearchGrid Grid => grid;

    public Spread Spread { get; set; } = spread;

    /// <summary>How many times narrower the peaks are than the spread alone would make them.</summary>
    public double Sharpness { get; set; } = 1;

    public Peak[][] Rows { get; } = new Peak[grid.Frequency.Length][];

    /// <summary>A quarter of a peak's width from null to null, in grid steps.</summary>
    public int HalfLobe => Math.Max(1, (int)Math.Round(0.5 / (Spread.Aperture * grid.WavenumberStep)));

    /// <summary>The position of a maximum, between the samples.</summary>
    public static double Refine(ReadOnlySpan<float> power, int i) => i + Parabola.PeakShift(power[i - 1], power[i], power[i + 1]);

    /// <summary>Keeps the peaks of one frequency's beam power.</summary>
    public Peak[] Add(int row, ReadOnlySpan<float> power)
    {
        Span<int> maxima = stackalloc int[MostPeaks + 2];
        int count = StrongestMaxima(power, Threshold(power), maxima);
        var peaks = new List<Peak>(MostPeaks);
        for (int i = 0; i < count && peaks.Count < MostPeaks; i++)
        {
            // Power at wavenumber zero is common noise, whose side lobes count like any other's.
            double leakage = maxima[i] > 2 * HalfLobe && !float.IsNaN(power[0]) ? power[0] * sideLobes[maxima[i]] : 0;
            for (int stronger = 0; stronger < i; stronger++)
            {
                leakage += power[maxima[stronger]] * sideLobes[Math.Abs(maxima[i] - maxima[stronger])];
            }

            if (power[maxima[i]] > OverLeakage * leakage)
            {
                peaks.Add(new Peak(row, grid.Frequency[row], Refine(power, maxima[i]) * grid.WavenumberStep, power[maxima[i]], i == 0));
            }
        }

        return Rows[row] = [.. peaks];
    }

    private static int StrongestMaxima(ReadOnlySpan<float> power, float threshold, Span<int> maxima)
    {
        int count = 0;
        for (int i = 1; i < power.Length - 1; i++)
        {
            if (power[i] > threshold && power[i] > power[i - 1] && power[i] >= power[i + 1] && (count < maxima.Length || power[i] > power[maxima[^1]]))
            {
                count = Math.Min(count + 1, maxima.Length);
                int place = count - 1;
                for (; place > 0 && power[maxima[place - 1]] < power[i]; place--)
                {
                    maxima[place] = maxima[place - 1];
                }

                maxima[place] = i;
            }
        }

        return count;
    }

    /// <summary>Noise spreads what the strongest wave leaves over as many cells as there are traces; stacking evens it out.</summary>
    private float Threshold(ReadOnlySpan<float> power)
    {
        // A given image is NaN beyond its velocity axis.
        int first = Math.Max(0, power.IndexOfAnyExcept(float.NaN));
        float strongest = System.Numerics.Tensors.TensorPrimitives.Max(power[first..Math.Max(first + 1, power.LastIndexOfAnyExcept(float.NaN) + 1)]);
        double noise = Math.Max(LeastNoise, 1 - strongest) / Spread.Traces;
        double deviation = noise / Math.Sqrt(Math.Min(Spread.Gathers, IndependentGathers));
        return (float)Math.Max(WeakestShare * strongest, noise + (NoiseDeviations * deviation));
    }
}
