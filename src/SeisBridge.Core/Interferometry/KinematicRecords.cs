using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interferometry;

/// <summary>The local phase velocity of one mode in m/s, over (x, frequency).</summary>
public sealed record ModeSection(double[] X, double[] Frequency, Array2D<double> Velocity);

/// <summary>Simple records for trying methods out: a pulse at the first arrival, and one surface-wave mode that follows the local ground.</summary>
public static class KinematicRecords
{
    private const double BodyFrequency = 140;
    private const double SurfaceFrequency = 60;
    private const double BodyAmplitude = 0.3;
    private const double Quality = 40;
    private const double FadeRadians = 6;

    /// <param name="trigger">How early each trace's recording started, in s.</param>
    public static void Fill(
        double[] sourceX, double[] receiverX, double[] firstArrival, double[] trigger, ModeSection mode, double dt, Array2D<float> data, Work work)
    {
        InputException.RequirePositive(dt, "dt");
        InputException.RequirePositive(mode.Velocity.Values.Span, "The phase velocity");
        double[][] phaseTimes = [.. mode.Frequency.Select((_, frequency) => PhaseTimes(mode, frequency))];
        work.For(data.Rows, () => new RealFourier(2 * data.Columns), (row, fourier) =>
        {
            double[] delays = Array.ConvertAll(phaseTimes, times => Math.Abs(Axis.Interpolate(mode.X, times, receiverX[row]) - Axis.Interpolate(mode.X, times, sourceX[row])));
            double spreading = 1 / Math.Sqrt(Math.Max(0.25, Math.Abs(receiverX[row] - sourceX[row])));
            Span<Complex> spectrum = fourier.Spectrum;
            for (int bin = 0; bin < spectrum.Length; bin++)
            {
                double frequency = bin * fourier.FrequencyStep(dt), omega = 2 * Math.PI * frequency;
                double delay = Axis.Interpolate(mode.Frequency, delays, frequency);
                spectrum[bin] = Spectrum(frequency, SurfaceFrequency) * Complex.FromPolarCoordinates(Math.Exp(-omega * delay / (2 * Quality)) / dt, -omega * (delay + trigger[row]));
            }

            // One mode alone is not causal, so it is faded in behind the first arrival.
            Span<double> surface = fourier.Inverse();
            Span<float> trace = data.Row(row);
            for (int i = 0; i < trace.Length; i++)
            {
                double phase = 2 * Math.PI * BodyFrequency * Math.Max(0, (i * dt) - trigger[row] - firstArrival[row]);
                double body = BodyAmplitude * phase * Math.Exp(-phase / 2) * Math.Sin(phase);
                trace[i] = (float)(spreading * (body + (surface[i] * (1 - Math.Exp(-Math.Pow(phase / FadeRadians, 2))))));
            }
        });
    }

    /// <summary>The spectrum of ωt·exp(−ωt / 2)·sin ωt from time zero on, which is about 1 high.</summary>
    private static Complex Spectrum(double frequency, double centre)
    {
        var s = new Complex(0.5, frequency / centre);
        Complex poles = (s * s) + 1;
        return 2 * s / (poles * poles * 2 * Math.PI * centre);
    }

    private static double[] PhaseTimes(ModeSection mode, int frequency)
    {
        double[] times = new double[mode.X.Length];
        for (int i = 1; i < times.Length; i++)
        {
            times[i] = times[i - 1] + ((mode.X[i] - mode.X[i - 1]) * ((1 / mode.Velocity[i - 1, frequency]) + (1 / mode.Velocity[i, frequency])) / 2);
        }

        return times;
    }
}
