using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Modelling.Modal;

public sealed record ModalOptions
{
    /// <summary>Of the Ricker source, in Hz.</summary>
    public double PeakFrequency { get; init; } = 30;

    /// <summary>The frequency in Hz above which the first higher mode is the stronger one.</summary>
    public double Crossover { get; init; } = 45;

    /// <summary>The standard deviation of white noise, as a share of the median trace's peak.</summary>
    public double Noise { get; init; } = 0.03;

    public long Seed { get; init; }
}

/// <summary>
/// Records of the two lowest Rayleigh modes on ground that changes slowly along a line: each mode gathers
/// the phase of its local wavenumber. The modes' strengths are prescribed, and there are no body waves.
/// </summary>
public static class ModalRecords
{
    private const double QualityFactor = 40;
    private const double StrongestHigherMode = 2;

    /// <param name="models">The ground below each position.</param>
    /// <param name="position">Along the line in m, rising.</param>
    /// <param name="source">The source's position for each trace.</param>
    /// <param name="receiver">The receiver's position for each trace.</param>
    /// <param name="dt">In s.</param>
    /// <param name="options">The source and the noise.</param>
    /// <param name="data">Receives one trace a row.</param>
    /// <param name="work">Threads and cancelling.</param>
    public static void Compute(ModelBatch models, double[] position, double[] source, double[] receiver, double dt, ModalOptions options, Array2D<float> data, Work work)
    {
        InputException.RequirePositive(dt, "dt");
        InputException.RequireWithin(options.PeakFrequency, 1, 0.125 / dt, "peak_frequency, in Hz,");
        InputException.RequirePositive(options.Crossover, "crossover");
        InputException.RequireWithin(options.Noise, 0, 100, "noise");
        models.RequireDry();
        InputException.RequireLength(position.Length, models.Count, "position");
        InputException.RequireLength(source.Length, data.Rows, "source");
        InputException.RequireLength(receiver.Length, data.Rows, "receiver");
        double step = new RealFourier(2 * data.Columns).FrequencyStep(dt);
        double[] frequency = [.. Enumerable.Range(1, Math.Max(1, (int)(3.5 * options.PeakFrequency / step))).Select(i => i * step)];
        Mode[] modes = [.. Enumerable.Range(0, 2).Select(mode => new Mode(models, position, frequency, mode, work))];
        Complex[] wavelet = Array.ConvertAll(frequency, f => Complex.FromPolarCoordinates(Ricker.Spectrum(f, options.PeakFrequency) / dt, -3 * Math.PI * f / options.PeakFrequency));
        double[] higher = Array.ConvertAll(frequency, f => StrongestHigherMode / (1 + ((StrongestHigherMode - 1) * Math.Pow(options.Crossover / f, 6))));
        double[] peaks = new double[data.Rows];
        work.For(data.Rows, () => new RealFourier(2 * data.Columns), (trace, fourier) =>
        {
            Span<Complex> spectrum = fourier.Spectrum;
            spectrum.Clear();
            modes[0].Add(source[trace], receiver[trace], null, spectrum[1..]);
            modes[1].Add(source[trace], receiver[trace], higher, spectrum[1..]);
            for (int f = 0; f < wavelet.Length; f++)
            {
                spectrum[f + 1] *= wavelet[f];
            }

            fourier.Inverse(data.Row(trace));
            peaks[trace] = Math.Abs(TensorPrimitives.MaxMagnitude<float>(data.Row(trace)));
        });
        WhiteNoise.Add(data, options.Noise * Robust.Median(peaks), options.Seed, work);
    }

    /// <summary>One mode's slowness along the line, integrated from its start, as (position, frequency).</summary>
    private sealed class Mode
    {
        private readonly double[] position;
        private readonly double[] frequency;
        private readonly Array2D<double> slowness;
        private readonly Array2D<double> time;

        /// <summary>Counts the positions so far at which the mode is cut off.</summary>
        private readonly Array2D<int> breaks;

        public Mode(ModelBatch models, double[] position, double[] frequency, int mode, Work work)
        {
            (this.position, this.frequency) = (position, frequency);
            (slowness, time, breaks) = (new(position.Length, frequency.Length), new(position.Length, frequency.Length), new(position.Length + 1, frequency.Length));
            SurfaceWaves.PhaseVelocity(models, frequency, Wave.Rayleigh, mode, slowness, work.Inner(work.Threads));
            for (int i = 0; i < position.Length; i++)
            {
                for (int f = 0; f < frequency.Length; f++)
                {
                    bool isCutOff = double.IsNaN(slowness[i, f]);
                    breaks[i + 1, f] = breaks[i, f] + (isCutOff ? 1 : 0);
                    slowness[i, f] = isCutOff ? 0 : 1 / slowness[i, f];
                    time[i, f] = i == 0 ? 0 : time[i - 1, f] + ((slowness[i, f] + slowness[i - 1, f]) * (position[i] - position[i - 1]) / 2);
                }
            }
        }

        public void Add(double from, double to, double[]? strength, Span<Complex> spectrum)
        {
            (double left, double right) = (Math.Min(from, to), Math.Max(from, to));
            (int first, int last) = (Axis.Nearest(position, left), Axis.Nearest(position, right));
            Span<double> firstTime = time.Row(first), lastTime = time.Row(last), firstSlowness = slowness.Row(first), lastSlowness = slowness.Row(last);
            Span<int> before = breaks.Row(first), after = breaks.Row(last + 1);
            for (int f = 0; f < frequency.Length; f++)
            {
                if (before[f] == after[f])
                {
                    double travel = lastTime[f] + (lastSlowness[f] * (right - position[last])) - firstTime[f] - (firstSlowness[f] * (left - position[first]));
                    double phase = 2 * Math.PI * frequency[f] * travel;

                    // Near the source a cylindrical wave lags its far-field phase, by π/4 at most.
                    double lag = 1 / ((8 * phase) + (4 / Math.PI));
                    double amplitude = (strength?[f] ?? 1) * Math.Exp(-phase / (2 * QualityFactor)) / Math.Sqrt(right - left + 0.5);
                    spectrum[f] += Complex.FromPolarCoordinates(amplitude, lag + (Math.PI / 4) - phase);
                }
            }
        }
    }
}
