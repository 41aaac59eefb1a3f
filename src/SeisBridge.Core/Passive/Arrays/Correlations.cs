using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// Cross-correlations of whitened noise. Only phase is kept, so a transient counts as any other window.
/// </summary>
internal static class Correlations
{
    /// <summary>Windows are summed in so many parts, whatever the number of threads.</summary>
    private const int Parts = 4;

    /// <summary>The band is tapered over this factor of frequency beyond each end.</summary>
    private const double Skirt = 1.25;

    /// <summary>
    /// For each pair, in the order of a transform: a wave that reaches the second station later is at a positive lag.
    /// </summary>
    /// <param name="band">In Hz.</param>
    public static IEnumerable<double[]> Of(
        NoiseRecords records, (int First, int Second)[] pairs, List<(int Record, int Start)> windows, int length,
        (double Low, double High) band, Work work)
    {
        int bins = (int)Math.Min(length / 2, Skirt * band.High * length * records.Dt);
        var sums = new Array2D<Phasor>[Parts];
        float[] taper = NoiseRecords.Hann(length);
        work.Plan(windows.Count);
        work.For(Parts, () => new RealFourier(length), (part, fourier) =>
        {
            sums[part] = new(pairs.Length, bins);
            var phases = new Array2D<Phasor>(records.Layout.Count, bins);
            float[] samples = new float[length];
            foreach ((int record, int start) in windows.Where((_, i) => i % Parts == part))
            {
                phases.Values.Span.Clear();
                for (int station = 0; station < phases.Rows; station++)
                {
                    if (records.IsWhole(record, station, start, length))
                    {
                        records.Read(record, station, start, taper, samples);
                        Whiten(fourier.Forward(samples), phases.Row(station));
                    }
                }

                foreach ((int row, (int first, int second)) in pairs.Index())
                {
                    AddProduct(phases.Row(first), phases.Row(second), sums[part].Row(row));
                }

                work.Advance();
            }
        });
        double Edge(double ratio) => Math.Pow(Math.Cos(Math.PI / 2 * Math.Clamp(Math.Log(ratio, Skirt), 0, 1)), 2);
        double[] gains = [.. Enumerable.Range(0, bins).Select(bin => bin / (length * records.Dt))
            .Select(hertz => hertz > 0 ? Edge(band.Low / hertz) * Edge(hertz / band.High) : 0)];
        double scale = length / (2 * gains.Sum() * windows.Count);
        var inverse = new RealFourier(length);
        return pairs.Select((_, row) =>
        {
            inverse.Spectrum.Clear();
            foreach (Array2D<Phasor> part in sums)
            {
                Span<Phasor> own = part.Row(row);
                for (int bin = 0; bin < bins; bin++)
                {
                    inverse.Spectrum[bin] += scale * gains[bin] * new Complex(own[bin].Real, own[bin].Imaginary);
                }
            }

            return inverse.Inverse().ToArray();
        });
    }

    private static void Whiten(Span<Complex> spectrum, Span<Phasor> phases)
    {
        for (int bin = 0; bin < phases.Length; bin++)
        {
            (double re, double im) = (spectrum[bin].Real, spectrum[bin].Imaginary);
            double scale = 1 / Math.Sqrt((re * re) + (im * im) + 1e-300);
            phases[bin] = new((float)(re * scale), (float)(im * scale));
        }
    }

    private static void AddProduct(Span<Phasor> first, Span<Phasor> second, Span<Phasor> sum)
    {
        for (int bin = 0; bin < sum.Length; bin++)
        {
            sum[bin] += first[bin].Conjugate * second[bin];
        }
    }
}
