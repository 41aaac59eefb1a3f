using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics;
using SeisBridge.Signal;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Masw.Imaging;

/// <summary>The phase factors that undo the travel of a wave to each offset, for a set of wavenumbers.</summary>
internal sealed class Steering(int wavenumbers)
{
    // Per offset and vector of wavenumbers: cosine, then sine.
    private Vector<float>[] factors = [];

    /// <summary>The vectors that hold one value a wavenumber; always an even number.</summary>
    public int Vectors { get; } = VectorsFor(wavenumbers);

    public static int VectorsFor(int wavenumbers) => 2 * ((wavenumbers + (2 * Vector<float>.Count) - 1) / (2 * Vector<float>.Count));

    /// <summary>Values in vectors of the length that <see cref="Aim"/> takes.</summary>
    public static Vector<float>[] Pack(double[] values)
    {
        var packed = new Vector<float>[VectorsFor(values.Length)];
        System.Numerics.Tensors.TensorPrimitives.ConvertTruncating<double, float>(values, Floats(packed));
        return packed;
    }

    public static Span<float> Floats(Span<Vector<float>> vectors) => MemoryMarshal.Cast<Vector<float>, float>(vectors);

    /// <summary>Aims at the inverse wavelengths scale × <paramref name="pattern"/>.</summary>
    /// <param name="offsets">In m.</param>
    /// <param name="pattern">From <see cref="Pack"/>: slownesses, say.</param>
    /// <param name="scale">The frequency, say.</param>
    /// <param name="cylindrical">Whether the wave spreads from a point, and so has the phase of a Hankel function.</param>
    public void Aim(ReadOnlySpan<double> offsets, ReadOnlySpan<Vector<float>> pattern, double scale, bool cylindrical)
    {
        if (factors.Length < 2 * Vectors * offsets.Length)
        {
            factors = new Vector<float>[2 * Vectors * offsets.Length];
        }

        for (int j = 0; j < offsets.Length; j++)
        {
            Span<Vector<float>> row = factors.AsSpan(2 * Vectors * j, 2 * Vectors);
            float distance = (float)(scale * (cylindrical ? offsets[j] : offsets[j] - offsets[0]));
            for (int v = 0; v < pattern.Length; v++)
            {
                Vector<float> turns = pattern[v] * distance;
                row[2 * v] = CosSinOfTurns(cylindrical ? turns + NearField.Lag(turns) : turns, out row[(2 * v) + 1]);
            }
        }
    }

    /// <summary>Adds weight·|Σ spectrum·factor|² at each wavenumber.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void AddPower(ReadOnlySpan<Phasor> spectrum, float weight, Span<Vector<float>> power)
    {
        int stride = 2 * Vectors;
        ref Vector<float> first = ref MemoryMarshal.GetReference(factors.AsSpan(0, stride * spectrum.Length));
        for (int v = 0; v < Vectors; v += 2)
        {
            // Eight independent sums keep the multipliers busy.
            Vector<float> ac = default, bd = default, ad = default, bc = default, ac2 = default, bd2 = default, ad2 = default, bc2 = default;
            nint at = 2 * v;
            for (int j = 0; j < spectrum.Length; j++, at += stride)
            {
                Vector<float> a = Vector.Create(spectrum[j].Real), b = Vector.Create(spectrum[j].Imaginary);
                Vector<float> c = Unsafe.Add(ref first, at), d = Unsafe.Add(ref first, at + 1), c2 = Unsafe.Add(ref first, at + 2), d2 = Unsafe.Add(ref first, at + 3);
                ac = Fma(a, c, ac);
                bd = Fma(b, d, bd);
                ad = Fma(a, d, ad);
                bc = Fma(b, c, bc);
                ac2 = Fma(a, c2, ac2);
                bd2 = Fma(b, d2, bd2);
                ad2 = Fma(a, d2, ad2);
                bc2 = Fma(b, c2, bc2);
            }

            power[v] = Fma(Power(ac - bd, ad + bc), Vector.Create(weight), power[v]);
            power[v + 1] = Fma(Power(ac2 - bd2, ad2 + bc2), Vector.Create(weight), power[v + 1]);
        }
    }

    /// <summary>Running sums of spectrum·factor: row j + 1 holds the first j + 1 traces, so any window is one difference.</summary>
    public void Accumulate(ReadOnlySpan<Phasor> spectrum, Span<Vector<float>> sums)
    {
        int stride = 2 * Vectors;
        sums[..stride].Clear();
        for (int j = 0; j < spectrum.Length; j++)
        {
            Vector<float> a = Vector.Create(spectrum[j].Real), b = Vector.Create(spectrum[j].Imaginary);
            ReadOnlySpan<Vector<float>> row = factors.AsSpan(j * stride, stride), before = sums.Slice(j * stride, stride);
            Span<Vector<float>> after = sums.Slice((j + 1) * stride, stride);
            for (int v = 0; v < row.Length - 1; v += 2)
            {
                after[v] = Fma(a, row[v], Fma(-b, row[v + 1], before[v]));
                after[v + 1] = Fma(a, row[v + 1], Fma(b, row[v], before[v + 1]));
            }
        }
    }

    /// <summary>weight·|sum over traces first to end − 1|², from the rows that <see cref="Accumulate"/> wrote.</summary>
    public static void WindowPower(ReadOnlySpan<Vector<float>> sums, int first, int end, float weight, Span<Vector<float>> power)
    {
        int stride = 2 * power.Length;
        ReadOnlySpan<Vector<float>> before = sums.Slice(first * stride, stride), after = sums.Slice(end * stride, stride);
        for (int v = 0; v < power.Length; v++)
        {
            power[v] = Power(after[2 * v] - before[2 * v], after[(2 * v) + 1] - before[(2 * v) + 1]) * weight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> Power(Vector<float> real, Vector<float> imaginary) => Fma(real, real, imaginary * imaginary);

    /// <summary>From Taylor series of the half angle, to 3·10⁻⁷.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<float> CosSinOfTurns(Vector<float> turns, out Vector<float> sine)
    {
        Vector<float> x = (turns - Vector.Round(turns)) * MathF.PI;
        Vector<float> q = x * x;
        Vector<float> s = Fma(q, Vector.Create(-1f / 39916800), Vector.Create(1f / 362880));
        Vector<float> c = Fma(q, Vector.Create(-0.98f / 3628800), Vector.Create(1f / 40320));
        s = Fma(Fma(Fma(s, q, Vector.Create(-1f / 5040)), q, Vector.Create(1f / 120)), q, Vector.Create(-1f / 6));
        c = Fma(Fma(Fma(c, q, Vector.Create(-1f / 720)), q, Vector.Create(1f / 24)), q, Vector.Create(-0.5f));
        s = Fma(s * q, x, x);
        Vector<float> twice = s + s;
        sine = Fma(c * q, twice, twice);
        return Fma(-twice, s, Vector<float>.One);
    }

    /// <summary>How far the phase of the Hankel function H₀ lags its far-field value, tabulated on n / (n + 0.1) for n wavelengths.</summary>
    private static class NearField
    {
        private const int Steps = 128;
        private const float Knee = 0.1f;
        private static readonly float[] Turns = Tabulate();

        public static Vector<float> Lag(Vector<float> wavelengths)
        {
            Span<float> lag = stackalloc float[Vector<float>.Count];
            (wavelengths * Steps / (wavelengths + Vector.Create(Knee))).CopyTo(lag);
            foreach (ref float position in lag)
            {
                int i = Math.Min((int)position, Steps - 1);
                position = float.Lerp(Turns[i], Turns[i + 1], position - i);
            }

            return new Vector<float>(lag);
        }

        private static float[] Tabulate()
        {
            float[] turns = new float[Steps + 1];
            turns[0] = -0.125f;
            for (int i = 1; i < Steps; i++)
            {
                double x = 2 * Math.PI * Knee * i / (Steps - i);
                double phase = Math.Atan2(SpecialFunctions.BesselY(0, x), SpecialFunctions.BesselJ(0, x));
                turns[i] = (float)Math.IEEERemainder((phase - x + (Math.PI / 4)) / (2 * Math.PI), 1);
            }

            return turns;
        }
    }
}
