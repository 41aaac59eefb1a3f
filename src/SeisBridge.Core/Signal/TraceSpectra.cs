using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Signal;

/// <summary>
/// The Fourier transform, with kernel exp(−iωt), at any frequencies. For the hundred or so that an image
/// needs, a matrix product is exact off the FFT's grid and faster than the FFT. Threads may share it.
/// </summary>
internal sealed class TraceSpectra
{
    private const int Block = 256;
    private const int Together = 4;

    private readonly double[] frequency;
    private readonly double dt;
    private readonly double damping;
    private readonly int vectors;

    // Per vector of frequencies: cos and −sin at each sample of a block, then those of a whole block.
    private readonly Vector<float>[] table;

    /// <param name="frequency">In Hz.</param>
    /// <param name="dt">In s.</param>
    /// <param name="damping">In 1/s: traces are multiplied by exp(−damping · t), as for complex frequencies.</param>
    public TraceSpectra(double[] frequency, double dt, double damping = 0)
    {
        (this.frequency, this.dt, this.damping) = (frequency, dt, damping);
        vectors = (frequency.Length + Vector<float>.Count - 1) / Vector<float>.Count;
        table = new Vector<float>[vectors * 2 * (Block + 1)];
        Span<float> flat = MemoryMarshal.Cast<Vector<float>, float>(table.AsSpan());
        for (int f = 0; f < frequency.Length; f++)
        {
            Complex turn = Complex.Exp(-dt * new Complex(damping, 2 * Math.PI * frequency[f])), phasor = 1;
            int at = (f / Vector<float>.Count * 2 * (Block + 1) * Vector<float>.Count) + (f % Vector<float>.Count);
            for (int n = 0; n <= Block; n++, phasor *= turn, at += 2 * Vector<float>.Count)
            {
                (flat[at], flat[at + Vector<float>.Count]) = ((float)phasor.Real, (float)phasor.Imaginary);
            }
        }
    }

    /// <summary>
    /// Spectra of the traces between two times after the shot, without their means, as (frequency, trace).
    /// All share one arbitrary scale; a trace that is flat there gives zeros.
    /// </summary>
    public Phasor[] Transform(ShotRecords records, ReadOnlySpan<int> traces, double start, double end)
    {
        var spectra = new Phasor[frequency.Length * traces.Length];
        int stride = (records.Data.Columns + Block - 1) / Block * Block;
        float[] buffer = System.Buffers.ArrayPool<float>.Shared.Rent(Together * stride);
        float scale = 0;
        for (int first = 0; first < traces.Length; first += Together)
        {
            int count = Math.Min(Together, traces.Length - first), longest = 0;
            buffer.AsSpan(0, Together * stride).Clear();
            for (int i = 0; i < count; i++)
            {
                ReadOnlySpan<float> samples = Between(records, traces[first + i], start, end, out _);
                Centre(samples, buffer.AsSpan(i * stride, samples.Length), ref scale);
                longest = Math.Max(longest, samples.Length);
            }

            for (int vector = 0; vector < vectors; vector++)
            {
                Sums sums = Multiply(buffer, stride, longest, vector);
                for (int i = 0; i < count; i++)
                {
                    for (int lane = 0, f = vector * Vector<float>.Count; lane < Vector<float>.Count && f < frequency.Length; lane++, f++)
                    {
                        spectra[(f * traces.Length) + first + i] = new Phasor(sums[2 * i][lane], sums[(2 * i) + 1][lane]);
                    }
                }
            }
        }

        System.Buffers.ArrayPool<float>.Shared.Return(buffer);
        AlignInTime(records, traces, start, end, spectra);
        return spectra;
    }

    private static ReadOnlySpan<float> Between(ShotRecords records, int trace, double start, double end, out double firstTime)
    {
        int first = (int)Math.Clamp(Math.Ceiling(((start - records.Delay(trace)) / records.Dt) - 1e-6), 0, records.Data.Columns);
        int last = (int)Math.Clamp(Math.Floor((end - records.Delay(trace)) / records.Dt) + 1, first, records.Data.Columns);
        firstTime = records.Delay(trace) + (first * records.Dt);
        return records.Data.Row(trace)[first..last];
    }

    /// <summary>The first live trace sets the scale, which keeps squares within single precision in any units.</summary>
    private static void Centre(ReadOnlySpan<float> samples, Span<float> centred, ref float scale)
    {
        if (samples.IsEmpty || samples.IndexOfAnyExcept(samples[0]) < 0)
        {
            return;
        }

        scale = scale > 0 ? scale : 1 / Math.Max(1e-30f, Math.Abs(TensorPrimitives.MaxMagnitude(samples)));
        TensorPrimitives.Multiply(samples, scale, centred);
        float mean = TensorPrimitives.Sum(centred) / centred.Length;
        InputException.Require(float.IsFinite(mean), "The traces hold NaN or infinite samples.");
        TensorPrimitives.Subtract(centred, mean, centred);
    }

    /// <summary>Horner's rule over blocks, from the last: the table covers one block and stays in cache.</summary>
    private Sums Multiply(float[] buffer, int stride, int samples, int vector)
    {
        ReadOnlySpan<Vector<float>> phasors = table.AsSpan(vector * 2 * (Block + 1), 2 * (Block + 1));
        Sums sums = default;
        for (int block = (samples - 1) / Block * Block; block >= 0 && samples > 0; block -= Block)
        {
            for (int i = 0; i < 2 * Together; i += 2)
            {
                (sums[i], sums[i + 1]) = ((sums[i] * phasors[^2]) - (sums[i + 1] * phasors[^1]), (sums[i] * phasors[^1]) + (sums[i + 1] * phasors[^2]));
            }

            AddBlock(ref buffer[block], stride, ref MemoryMarshal.GetReference(phasors), Math.Min(Block, samples - block), ref sums);
        }

        return sums;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void AddBlock(ref float samples, nint stride, ref Vector<float> phasors, nint count, ref Sums sums)
    {
        Vector<float> r0 = sums[0], i0 = sums[1], r1 = sums[2], i1 = sums[3], r2 = sums[4], i2 = sums[5], r3 = sums[6], i3 = sums[7];
        ref float second = ref Unsafe.Add(ref samples, stride), third = ref Unsafe.Add(ref second, stride), fourth = ref Unsafe.Add(ref third, stride);
        for (nint n = 0; n < count; n++)
        {
            Vector<float> cosine = Unsafe.Add(ref phasors, 2 * n), sine = Unsafe.Add(ref phasors, (2 * n) + 1);
            Vector<float> a = Vector.Create(Unsafe.Add(ref samples, n)), b = Vector.Create(Unsafe.Add(ref second, n));
            Vector<float> c = Vector.Create(Unsafe.Add(ref third, n)), d = Vector.Create(Unsafe.Add(ref fourth, n));
            r0 = Fma(a, cosine, r0);
            i0 = Fma(a, sine, i0);
            r1 = Fma(b, cosine, r1);
            i1 = Fma(b, sine, i1);
            r2 = Fma(c, cosine, r2);
            i2 = Fma(c, sine, i2);
            r3 = Fma(d, cosine, r3);
            i3 = Fma(d, sine, i3);
        }

        (sums[0], sums[1], sums[2], sums[3], sums[4], sums[5], sums[6], sums[7]) = (r0, i0, r1, i1, r2, i2, r3, i3);
    }

    /// <summary>Refers every trace's phase to the time of the first one's first sample.</summary>
    private void AlignInTime(ShotRecords records, ReadOnlySpan<int> traces, double start, double end, Phasor[] spectra)
    {
        Between(records, traces[0], start, end, out double reference);
        for (int i = 1; i < traces.Length; i++)
        {
            Between(records, traces[i], start, end, out double time);
            for (int f = 0; f < frequency.Length && Math.Abs(time - reference) > 1e-6 * dt; f++)
            {
                (double sine, double cosine) = Math.SinCos(-2 * Math.PI * frequency[f] * (time - reference));
                spectra[(f * traces.Length) + i] *= new Phasor((float)cosine, (float)sine)
                    * (float)Math.Exp(-damping * (time - reference));
            }
        }
    }

    [InlineArray(2 * Together)]
    private struct Sums
    {
        private Vector<float> first;
    }
}
