using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Passive.Arrays;

/// <summary>Between all channels at one frequency: Hermitian matrices by rows, whose mean diagonal is 1.</summary>
/// <param name="Blocks">For successive stretches of time.</param>
/// <param name="Snapshots">About how many independent spectra <paramref name="Whole"/> averages.</param>
/// <param name="Kept">The share of the windows that held no transient.</param>
internal sealed record Coherence(double Frequency, Complex[][] Blocks, Complex[] Whole, double Snapshots, double Kept);

/// <summary>Coherence in blocks of time, an octave at a time, so that memory does not grow with duration.</summary>
internal sealed class CrossSpectra
{
    /// <summary>All arrays share the frequencies 2^(n / this), so their curves can be merged.</summary>
    private const int PerOctave = 12;

    /// <summary>A window holds so many periods, or up to twice that.</summary>
    private const double Periods = 32;

    /// <summary>A frequency takes those within this share of it, under a triangle.</summary>
    private const double HalfWidth = 0.04;

    public const int FewestWindows = 16;

    private const int WindowsPerBlock = 8, FewestBlocks = 4;

    /// <summary>A station's usual level is its median over so many windows, which follows the time of day.</summary>
    private const int Stretch = 32;

    /// <summary>A transient is so many times the usual level: at one station against the rest, or at all.</summary>
    private const double LocalTransient = 3.5, CommonTransient = 5;

    /// <summary>
    /// Frequencies are levelled, and a machine's line is turned down: one so many times the median of so many on each
    /// side. Its source is often too near for a plane wave.
    /// </summary>
    private const int LineHeight = 2, LineBins = 6;

    /// <summary>Overlapping Hann windows and their neighbouring frequencies repeat each other by this factor.</summary>
    private const double Redundancy = 1.8;

    private readonly NoiseRecords records;
    private readonly double[] frequency;
    private readonly float[] taper;
    private readonly (int First, float[] Roots)[] shares;
    private readonly int firstBin, bins, channels, stations;

    private CrossSpectra(NoiseRecords records, double[] frequency, int length)
    {
        (this.records, this.frequency, taper) = (records, frequency, NoiseRecords.Hann(length));
        (channels, stations) = (records.Channels, records.Layout.Count);
        shares = Array.ConvertAll(frequency, hertz =>
        {
            double middle = hertz * length * records.Dt;
            int first = (int)(middle * (1 - HalfWidth)) + 1, end = (int)(middle * (1 + HalfWidth)) + 1;
            return (first, Enumerable.Range(first, end - first)
                .Select(bin => (float)Math.Sqrt(Math.Max(0, 1 - (Math.Abs((bin / middle) - 1) / HalfWidth))))
                .ToArray());
        });
        (firstBin, bins) = (shares[0].First, shares[^1].First + shares[^1].Roots.Length - shares[0].First);
    }

    /// <summary>The shared frequencies within a band, in Hz.</summary>
    public static double[] Frequencies(double low, double high)
    {
        int first = (int)Math.Ceiling(PerOctave * Math.Log2(low)), last = (int)Math.Floor(PerOctave * Math.Log2(high));
        return [.. Enumerable.Range(first, Math.Max(0, last + 1 - first))
            .Select(n => Math.Pow(2, (double)n / PerOctave))];
    }

    /// <summary>The highest frequency that records of this sample interval hold cleanly.</summary>
    public static double Highest(double dt) => 0.4 / dt;

    /// <summary>Octave by octave, rising. Frequencies with too few windows are left out.</summary>
    public static IEnumerable<Coherence[]> Of(NoiseRecords records, double[] frequency, int mostBlocks, Work work)
    {
        int Length(double hertz) => (int)BitOperations.RoundUpToPowerOf2(
            (uint)Math.Min(1 << 30, Math.Ceiling(Periods / (hertz * records.Dt))));
        work.Plan(frequency.Length);
        foreach (IGrouping<int, double> octave in frequency.GroupBy(Length))
        {
            if (records.Windows(octave.Key) is { Count: >= FewestWindows } windows)
            {
                yield return new CrossSpectra(records, [.. octave], octave.Key).Average(windows, mostBlocks, work);
            }

            work.Advance(octave.Count());
        }
    }

    private Coherence[] Average(List<(int Record, int Start)> windows, int mostBlocks, Work work)
    {
        var sums = new Complex[Math.Clamp(windows.Count / WindowsPerBlock, FewestBlocks, mostBlocks)][][];
        int[] kept = new int[sums.Length];
        work.For(sums.Length, () => new RealFourier(taper.Length), (block, fourier) =>
        {
            sums[block] = Array.ConvertAll(frequency, _ => new Complex[channels * channels]);
            foreach (List<(int, int)> stretch in Parts(Part(windows, block, sums.Length)))
            {
                work.ThrowIfCancelled();
                kept[block] += Add(stretch, fourier, sums[block]);
            }
        });
        Complex[][][] used = [.. sums.Where((_, block) => kept[block] > 0)];
        return 2 * kept.Sum() < FewestWindows ? [] : [.. frequency.Select((hertz, f) =>
        {
            var whole = new Complex[channels * channels];
            foreach (Complex[][] block in used)
            {
                TensorPrimitives.Add<Complex>(whole, block[f], whole);
            }

            double[] weights = Array.ConvertAll(shares[f].Roots, root => (double)root * root);
            double each = Math.Pow(weights.Sum(), 2) / weights.Sum(weight => weight * weight) / Redundancy;
            return new Coherence(
                hertz, Array.ConvertAll(used, block => Normalised(block[f])), Normalised(whole), each * kept.Sum(),
                (double)kept.Sum() / windows.Count);
        })];
    }

    private static List<T> Part<T>(List<T> all, int part, int parts) =>
        all[(int)((long)all.Count * part / parts)..(int)((long)all.Count * (part + 1) / parts)];

    private static IEnumerable<List<T>> Parts<T>(List<T> all)
    {
        int parts = (all.Count + Stretch - 1) / Stretch;
        return Enumerable.Range(0, parts).Select(part => Part(all, part, parts));
    }

    /// <summary>Adds to the lower triangles, and returns how many windows were used.</summary>
    private int Add(List<(int Record, int Start)> windows, RealFourier fourier, Complex[][] sums)
    {
        Complex[][] spectra = Spectra(windows, fourier);
        double[][] gains = Gains(spectra, windows.Count);

        double[] level = new double[bins];
        for (int channel = 0; channel < channels; channel++)
        {
            for (int i = 0; i < spectra[channel].Length; i++)
            {
                Complex value = spectra[channel][i] *= gains[i / bins][channel % stations];
                level[i % bins] += (value.Real * value.Real) + (value.Imaginary * value.Imaginary);
            }
        }

        int kept = gains.Count(window => window.Any(gain => gain > 0));
        double[] levelling = [.. level.Select((own, bin) =>
        {
            double usual = Robust.Median(level[Math.Max(0, bin - LineBins)..Math.Min(bins, bin + LineBins + 1)]);
            return own > 0 ? Math.Sqrt(kept / own) * Math.Min(1, LineHeight * usual / own) : 0;
        })];
        foreach ((int f, (int first, float[] roots)) in shares.Index())
        {
            double[] scales = [.. roots.Select((root, i) => root * levelling[first - firstBin + i])];
            AddProducts(spectra, first - firstBin, scales, windows.Count, sums[f]);
        }

        return kept;
    }

    /// <summary>For each channel, on (window, frequency); zero in a gap.</summary>
    private Complex[][] Spectra(List<(int Record, int Start)> windows, RealFourier fourier)
    {
        float[] samples = new float[taper.Length];
        return [.. Enumerable.Range(0, channels).Select(channel =>
        {
            var own = new Complex[windows.Count * bins];
            foreach ((int i, (int record, int start)) in windows.Index())
            {
                if (records.IsWhole(record, channel % stations, start, taper.Length))
                {
                    records.Read(record, channel, start, taper, samples);
                    fourier.Forward(samples).Slice(firstBin, bins).CopyTo(own.AsSpan(i * bins));
                }
            }

            return own;
        })];
    }

    /// <summary>
    /// On (window, station): what makes all stations and windows alike in strength; zero at a transient.
    /// </summary>
    private double[][] Gains(Complex[][] spectra, int windows)
    {
        double Strength(int window, int station) => Math.Sqrt(Enumerable.Range(0, channels / stations).Sum(component =>
            TensorPrimitives.SumOfSquares<double>(MemoryMarshal.Cast<Complex, double>(
                spectra[(component * stations) + station].AsSpan(window * bins, bins))))) is > 0 and var size
            ? size : double.NaN;
        double[][] strengths = [.. Enumerable.Range(0, windows)
            .Select(window => Enumerable.Range(0, stations).Select(station => Strength(window, station)).ToArray())];
        double[] usual =
            [.. Enumerable.Range(0, stations)
                .Select(station => Robust.Median(strengths.Select(each => each[station])))];
        return Array.ConvertAll(strengths, own =>
        {
            double common = Robust.Median(own.Zip(usual, (strength, level) => strength / level));
            double[] gains = [.. own.Zip(usual, (strength, level) =>
                strength < LocalTransient * common * level ? 1 / (common * level) : 0)];
            bool isUsable = common < CommonTransient && gains.Count(gain => gain == 0) <= records.MostMissing;
            return isUsable ? gains : new double[stations];
        });
    }

    private void AddProducts(Complex[][] spectra, int first, double[] scales, int windows, Complex[] sum)
    {
        // Real and imaginary parts alternate, so each part of a product is one dot product.
        var plain = new Array2D<float>(channels, 2 * windows * scales.Length);
        float[] turned = new float[plain.Columns];
        for (int i = 0; i < channels; i++)
        {
            Span<float> own = plain.Row(i);
            for (int at = 0; at < own.Length; at += 2)
            {
                (int window, int bin) = Math.DivRem(at / 2, scales.Length);
                Complex value = spectra[i][(window * bins) + first + bin] * scales[bin];
                (own[at], own[at + 1]) = ((float)value.Real, (float)value.Imaginary);
                (turned[at], turned[at + 1]) = (own[at + 1], -own[at]);
            }

            for (int j = 0; j <= i; j++)
            {
                sum[(i * channels) + j] +=
                    new Complex(TensorPrimitives.Dot(own, plain.Row(j)), TensorPrimitives.Dot(turned, plain.Row(j)));
            }
        }
    }

    /// <summary>In place. A station's horizontals share one scale, which keeps the direction of their motion.</summary>
    private Complex[] Normalised(Complex[] sum)
    {
        double[] scales = [.. Enumerable.Range(0, stations).Select(station => Enumerable.Range(0, channels / stations)
            .Average(component => sum[((component * stations) + station) * (channels + 1)].Real))
            .Select(power => power > 0 ? 1 / Math.Sqrt(power) : 0)];
        for (int i = 0; i < channels; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                Complex value = sum[(i * channels) + j] * (scales[i % stations] * scales[j % stations]);
                value = i > j ? value : scales[i % stations] > 0 ? value.Real : 1;
                (sum[(i * channels) + j], sum[(j * channels) + i]) = (value, Complex.Conjugate(value));
            }
        }

        return sum;
    }
}
