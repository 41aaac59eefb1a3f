using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Amplification;

/// <summary>Reflectors are rows of two-way time, RMS velocity and strength.</summary>
public sealed record DuneLineSettings(double Dt, double Frequency, double ImpedanceRatio, double Q, double Noise, long Seed, double[][] Reflectors);

/// <summary>A convolutional line: hyperbolic reflections and noise, passed through a layer of sand at each end.</summary>
public static class DuneLine
{
    /// <summary>The sand times are one-way, in s. Noise is a share of the first reflection's height, and the same with or without sand.</summary>
    public static void Fill(double[] offset, double[] sourceTime, double[] receiverTime, DuneLineSettings line, Array2D<float> data, Work work)
    {
        int length = RealFourier.PaddedLength(2 * data.Columns);
        double step = 1 / (length * line.Dt);
        double[] frequency = [.. Enumerable.Range(0, length / 2).Select(k => k * step).Where(value => value < 4 * line.Frequency)];
        double[] wavelet = Array.ConvertAll(frequency, value => Ricker.Spectrum(value, line.Frequency) / line.Dt);
        double noise = line.Noise * Math.Abs(line.Reflectors[0][2]) / line.Reflectors[0][0] * length / (2 * Math.Sqrt(wavelet.Sum(value => value * value)));
        Dictionary<double, Complex[]> sand = sourceTime.Concat(receiverTime).Distinct()
            .ToDictionary(time => time, time => Array.ConvertAll(frequency, value => DuneDiagnostics.LayerResponse(value, time, line.ImpedanceRatio, line.Q)));
        work.For(data.Rows, () => new RealFourier(length), (trace, fourier) =>
        {
            Span<Complex> spectrum = fourier.Spectrum;
            spectrum.Clear();
            foreach (double[] reflector in line.Reflectors)
            {
                double time = double.Hypot(reflector[0], offset[trace] / reflector[1]);
                Complex turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * step * time), term = time < length * line.Dt ? reflector[2] / time : 0;
                for (int k = 0; k < frequency.Length; k++, term *= turn)
                {
                    spectrum[k] += term;
                }
            }

            var random = new SeededRandom(line.Seed, trace);
            (Complex[] down, Complex[] up) = (sand[sourceTime[trace]], sand[receiverTime[trace]]);
            for (int k = 0; k < frequency.Length; k++)
            {
                Complex scatter = Math.Sqrt(3) * noise * new Complex(random.Uniform(-1, 1), random.Uniform(-1, 1));
                spectrum[k] = (spectrum[k] + scatter) * wavelet[k] * down[k] * up[k];
            }

            fourier.Inverse(data.Row(trace));
        });
    }
}
