using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Attributes;

/// <summary>
/// The smoothed pseudo Wigner–Ville distribution with Gaussian windows, in single precision on a trace
/// scaled to unit height. SIMD lanes run along time. One instance serves one thread.
/// </summary>
internal sealed class WignerVille
{
    private const double WindowReach = 4;
    private const double MostCells = 2e8;

    // Products of smaller values would be subnormal, and slow.
    private const double Negligible = 1e-12;

    private readonly int samples, lags, reach, channels;
    private readonly RealFourier fourier;
    private readonly double[] scaled;
    private readonly float[] real, imaginary, realProduct, imaginaryProduct, smoother, basis;
    private readonly Memory<float> kernel, energy;

    public WignerVille(int samples, double dt, double[] frequency, double lagWidth, double timeWidth)
    {
        this.samples = samples;
        lags = Math.Min((int)((WindowReach * lagWidth / (2 * dt)) + 1e-9), samples / 2);
        reach = (int)((WindowReach * timeWidth / dt) + 1e-9);
        channels = 2 * (lags + 1);
        Stride = (samples + Tile - 1) / Tile * Tile;
        InputException.Require(
            (double)Stride * (channels + frequency.Length) <= MostCells,
            $"A trace of {samples} samples with {lags} lags and {frequency.Length} frequencies needs over {MostCells:G1} cells. Cut or resample it.");
        fourier = new RealFourier(2 * samples);
        scaled = new double[samples];
        (real, imaginary) = (new float[Stride + (2 * (lags + reach)) + Tile], new float[Stride + (2 * (lags + reach)) + Tile]);
        (realProduct, imaginaryProduct) = (new float[Stride + (2 * reach) + Tile], new float[Stride + (2 * reach) + Tile]);
        double[] window = [.. Enumerable.Range(-reach, (2 * reach) + 1).Select(u => u == 0 ? 1 : Gaussian(u * dt / timeWidth))];
        double total = window.Sum();
        smoother = Array.ConvertAll(window, weight => (float)(weight / total));
        int rows = (frequency.Length + 1) / 2 * 2;
        (basis, kernel, energy) = (new float[rows * channels], Aligned.Allocate<float>(Stride * channels), Aligned.Allocate<float>(rows * Stride));
        for (int entry = 0; entry < frequency.Length * (lags + 1); entry++)
        {
            (int row, int lag) = Math.DivRem(entry, lags + 1);
            (double sin, double cos) = double.SinCosPi(4 * frequency[row] * lag * dt);

            // A negative lag is the conjugate of its positive twin, so it only doubles it.
            double weight = (lag == 0 ? 2 : 4) * dt * Gaussian(2 * lag * dt / lagWidth);
            (basis[2 * entry], basis[(2 * entry) + 1]) = ((float)(weight * cos), (float)(weight * sin));
        }
    }

    /// <summary>The length of a row: the samples, rounded up to whole tiles of four vectors.</summary>
    public int Stride { get; }

    /// <summary>One row a frequency, clipped at zero, for the last trace scaled to unit height.</summary>
    public Span<float> Energy => energy.Span;

    /// <summary>What turns <see cref="Energy"/> into that of the trace as given.</summary>
    public double Gain { get; private set; }

    private static int Tile => 4 * Vector<float>.Count;

    public Span<float> Row(int frequency) => Energy.Slice(frequency * Stride, samples);

    /// <summary>Samples that are not finite count as zero.</summary>
    public void Transform(ReadOnlySpan<float> trace)
    {
        MakeAnalytic(trace);
        for (int lag = 0; lag <= lags; lag++)
        {
            Correlate(lag);
            for (int start = 0; start < Stride; start += Tile)
            {
                Smooth(start, lag);
            }
        }

        for (int start = 0; start < Stride; start += Tile)
        {
            for (int row = 0; row * channels < basis.Length; row += 2)
            {
                Project(start, row);
            }
        }
    }

    private static double Gaussian(double deviations) => Math.Exp(-deviations * deviations / 2);

    private void MakeAnalytic(ReadOnlySpan<float> trace)
    {
        for (int i = 0; i < samples; i++)
        {
            scaled[i] = float.IsFinite(trace[i]) ? trace[i] : 0;
        }

        double height = Math.Abs(TensorPrimitives.MaxMagnitude<double>(scaled));
        Gain = height * height;
        TensorPrimitives.Multiply(scaled, height > 0 ? 1 / height : 0, scaled.AsSpan());
        Span<Complex> spectrum = fourier.Forward(scaled);
        (spectrum[0], spectrum[^1]) = (0, 0);
        foreach (ref Complex value in spectrum)
        {
            value = new Complex(value.Imaginary, -value.Real);
        }

        ReadOnlySpan<double> quadrature = fourier.Inverse();
        for (int i = 0, at = lags + reach; i < samples; i++, at++)
        {
            real[at] = Math.Abs(scaled[i]) < Negligible ? 0 : (float)scaled[i];
            imaginary[at] = Math.Abs(quadrature[i]) < Negligible ? 0 : (float)quadrature[i];
        }
    }

    /// <summary>z[n + lag] z*[n − lag], from `reach` samples before the trace to as many after it.</summary>
    private void Correlate(int lag)
    {
        ref float re = ref real[0], im = ref imaginary[0], productRe = ref realProduct[0], productIm = ref imaginaryProduct[0];
        nuint late = (nuint)(lags + lag), early = (nuint)(lags - lag), end = (nuint)(Stride + (2 * reach));
        for (nuint i = 0; i < end; i += (nuint)Vector<float>.Count)
        {
            Vector<float> a = Vector.LoadUnsafe(ref re, i + late), b = Vector.LoadUnsafe(ref im, i + late);
            Vector<float> c = Vector.LoadUnsafe(ref re, i + early), d = Vector.LoadUnsafe(ref im, i + early);
            ((a * c) + (b * d)).StoreUnsafe(ref productRe, i);
            ((b * c) - (a * d)).StoreUnsafe(ref productIm, i);
        }
    }

    /// <summary>
    /// Smooths one tile of both products in time. Taps are taken a vector's width apart, so that each load
    /// serves four sums. The kernel is stored tile by tile, for <see cref="Project"/> to read in order.
    /// </summary>
    private void Smooth(int start, int lag)
    {
        nuint width = (nuint)Vector<float>.Count, taps = (nuint)smoother.Length;
        Span<float> tiles = kernel.Span;
        ref float re = ref realProduct[start], im = ref imaginaryProduct[start], weights = ref smoother[0];
        Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        for (nuint phase = 0; phase < width; phase++)
        {
            Vector<float> re0 = Vector.LoadUnsafe(ref re, phase), re1 = Vector.LoadUnsafe(ref re, phase + width), re2 = Vector.LoadUnsafe(ref re, phase + (2 * width));
            Vector<float> im0 = Vector.LoadUnsafe(ref im, phase), im1 = Vector.LoadUnsafe(ref im, phase + width), im2 = Vector.LoadUnsafe(ref im, phase + (2 * width));
            for (nuint tap = phase; tap < taps; tap += width)
            {
                var weight = new Vector<float>(Unsafe.Add(ref weights, tap));
                a = Vector.MultiplyAddEstimate(re0, weight, a);
                b = Vector.MultiplyAddEstimate(re0 = re1, weight, b);
                c = Vector.MultiplyAddEstimate(re1 = re2, weight, c);
                d = Vector.MultiplyAddEstimate(re2 = Vector.LoadUnsafe(ref re, tap + (3 * width)), weight, d);
                e = Vector.MultiplyAddEstimate(im0, weight, e);
                f = Vector.MultiplyAddEstimate(im0 = im1, weight, f);
                g = Vector.MultiplyAddEstimate(im1 = im2, weight, g);
                h = Vector.MultiplyAddEstimate(im2 = Vector.LoadUnsafe(ref im, tap + (3 * width)), weight, h);
            }
        }

        Store(tiles, (start * channels) + (2 * lag * Tile), a, b, c, d);
        Store(tiles, (start * channels) + (((2 * lag) + 1) * Tile), e, f, g, h);
    }

    /// <summary>The Fourier sum over lags, for one tile and two frequencies.</summary>
    private void Project(int start, int row)
    {
        nuint width = (nuint)Vector<float>.Count;
        ReadOnlySpan<float> lower = basis.AsSpan(row * channels, channels), upper = basis.AsSpan((row + 1) * channels, channels);
        Span<float> rows = Energy;
        ref float source = ref kernel.Span[start * channels];
        Vector<float> a = default, b = default, c = default, d = default, e = default, f = default, g = default, h = default;
        for (int channel = 0; channel < lower.Length; channel++)
        {
            Vector<float> first = new(lower[channel]), second = new(upper[channel]), value = Vector.LoadUnsafe(ref source);
            a = Vector.MultiplyAddEstimate(value, first, a);
            e = Vector.MultiplyAddEstimate(value, second, e);
            value = Vector.LoadUnsafe(ref source, width);
            b = Vector.MultiplyAddEstimate(value, first, b);
            f = Vector.MultiplyAddEstimate(value, second, f);
            value = Vector.LoadUnsafe(ref source, 2 * width);
            c = Vector.MultiplyAddEstimate(value, first, c);
            g = Vector.MultiplyAddEstimate(value, second, g);
            value = Vector.LoadUnsafe(ref source, 3 * width);
            d = Vector.MultiplyAddEstimate(value, first, d);
            h = Vector.MultiplyAddEstimate(value, second, h);
            source = ref Unsafe.Add(ref source, Tile);
        }

        Store(rows, (row * Stride) + start, Clipped(a), Clipped(b), Clipped(c), Clipped(d));
        Store(rows, ((row + 1) * Stride) + start, Clipped(e), Clipped(f), Clipped(g), Clipped(h));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Clipped(Vector<float> value) => Vector.MaxNative(value, Vector<float>.Zero);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Store(Span<float> destination, int at, Vector<float> a, Vector<float> b, Vector<float> c, Vector<float> d)
    {
        Span<Vector<float>> tile = MemoryMarshal.Cast<float, Vector<float>>(destination.Slice(at, Tile));
        (tile[0], tile[1], tile[2], tile[3]) = (a, b, c, d);
    }
}
