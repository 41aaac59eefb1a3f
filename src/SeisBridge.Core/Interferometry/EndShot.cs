using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interferometry;

/// <summary>The spectra of one end shot at each receiver, without geometrical spreading, and one mode's wavenumbers.</summary>
internal sealed class EndShot
{
    private const int TrialSteps = 10;
    private const double TrialRange = 0.05;
    private readonly double[] offsets;
    private readonly bool[] live;
    private readonly double spacing;
    private readonly Complex[][] spectra;
    private readonly double[] wavenumbers;

    public EndShot(Spread spread, double source, RealFourier fourier, double dt)
    {
        spacing = spread.Spacing;
        offsets = Array.ConvertAll(spread.Receivers, receiver => Math.Abs(receiver - source));
        live = new bool[offsets.Length];
        wavenumbers = new double[(fourier.Length / 2) + 1];
        spectra = Array.ConvertAll(wavenumbers, _ => new Complex[offsets.Length]);
        FrequencyStep = fourier.FrequencyStep(dt);
    }

    public double FrequencyStep { get; }

    public int LiveCount => live.Count(isLive => isLive);

    /// <summary>Adds a share of a trace's spectrum, whose first sample is at the given time.</summary>
    public void Add(int receiver, ReadOnlySpan<Complex> spectrum, double delay, double share)
    {
        // The trace beside the source is all near field, and usually clipped.
        live[receiver] = offsets[receiver] > 0.75 * spacing;
        double scale = live[receiver] ? share * Math.Sqrt(offsets[receiver]) : 0;
        for (int bin = 0; bin < spectra.Length; bin++)
        {
            spectra[bin][receiver] += spectrum[bin] * Complex.FromPolarCoordinates(scale, -2 * Math.PI * bin * FrequencyStep * delay);
        }
    }

    /// <summary>Takes the curve within its band, and follows the ridge of the spectra outward from there.</summary>
    public void Follow(ModeCurve curve, Work work)
    {
        int first = Math.Clamp((int)Math.Ceiling(curve.Frequency[0] / FrequencyStep), 1, spectra.Length - 1);
        int last = Math.Clamp((int)(curve.Frequency[^1] / FrequencyStep), first, spectra.Length - 1);
        for (int bin = first; bin <= last; bin++)
        {
            wavenumbers[bin] = 2 * Math.PI * bin * FrequencyStep / Axis.Interpolate(curve.Frequency, curve.Velocity, bin * FrequencyStep);
        }

        for (int bin = first - 1; bin >= 1; bin--)
        {
            wavenumbers[bin] = Ridge(bin, wavenumbers[bin + 1] * bin / (bin + 1));
        }

        for (int bin = last + 1; bin < spectra.Length; bin++)
        {
            wavenumbers[bin] = Ridge(bin, wavenumbers[bin - 1] * bin / (bin - 1));
            work.ThrowIfCancelled();
        }
    }

    /// <summary>
    /// The wavefield along the line with only the mode left: flattened by its wavenumber, smoothed over a width in
    /// wavelengths, and restored. A width of 0 only fills dead traces.
    /// </summary>
    public Complex[] Isolated(int bin, double width)
    {
        Complex[] flat = Flattened(bin);
        double deviation = width > 0 ? Math.Max(width * Wavelength(bin), spacing) : spacing;
        var field = new Complex[offsets.Length];
        for (int i = 0; i < field.Length; i++)
        {
            Complex value = width == 0 && live[i] ? flat[i] : Smoothed(flat, offsets[i], deviation);
            field[i] = value * Complex.FromPolarCoordinates(1, -wavenumbers[bin] * offsets[i]);
        }

        return field;
    }

    /// <summary>The source's spectrum: the flattened wavefield carried back from the nearest traces.</summary>
    public Complex Wavelet(int bin) =>
        Smoothed(Flattened(bin), 0, Math.Max(spacing, Math.Clamp(offsets.Min(), Wavelength(bin) / 4, Wavelength(bin))));

    private double Wavelength(int bin) => 2 * Math.PI / wavenumbers[bin];

    private Complex[] Flattened(int bin) =>
        [.. spectra[bin].Select((value, i) => value * Complex.FromPolarCoordinates(1, wavenumbers[bin] * offsets[i]))];

    private Complex Smoothed(Complex[] flat, double centre, double deviation)
    {
        double nearest = double.PositiveInfinity;
        for (int i = 0; i < flat.Length; i++)
        {
            nearest = live[i] ? Math.Min(nearest, Math.Abs(offsets[i] - centre)) : nearest;
        }

        (Complex sum, double total) = (0, 0);
        for (int i = 0; i < flat.Length; i++)
        {
            // Measured from the nearest live trace, so that the weights cannot all vanish.
            double distance = (Math.Abs(offsets[i] - centre) - nearest) / deviation;
            if (live[i] && distance < 4)
            {
                double weight = Math.Exp(-0.5 * distance * distance);
                (sum, total) = (sum + (weight * flat[i]), total + weight);
            }
        }

        return sum / total;
    }

    private double Ridge(int bin, double guess)
    {
        // Within a fraction of the spread's resolution, so that the search cannot hop to another mode.
        double step = Math.Min(TrialRange * guess, 1 / (offsets.Max() - offsets.Min())) / TrialSteps;
        var sums = new Complex[(2 * TrialSteps) + 1];
        for (int i = 0; i < offsets.Length; i++)
        {
            Complex term = spectra[bin][i] * Complex.FromPolarCoordinates(1, (guess - (TrialSteps * step)) * offsets[i]);
            Complex turn = Complex.FromPolarCoordinates(1, step * offsets[i]);
            for (int trial = 0; trial < sums.Length; trial++, term *= turn)
            {
                sums[trial] += term;
            }
        }

        return guess + ((Enumerable.Range(0, sums.Length).MaxBy(trial => sums[trial].Magnitude) - TrialSteps) * step);
    }
}
