using System.Numerics;
using System.Runtime.CompilerServices;
using Lanes = System.Numerics.Vector<float>;

namespace SeisBridge.Signal;

/// <summary>
/// Single-precision transforms of several real traces at once, one in each SIMD lane. Lanes never mix, so a trace's result does
/// not depend on its neighbours. Even and odd samples form one complex series of half the length. One instance serves one thread.
/// </summary>
internal sealed unsafe class LaneFourier
{
    private const int FitsInCache = 128;
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    private readonly int half;
    private readonly int[] reversed;
    private readonly (float Cos, float Sin)[] turns;
    private readonly LaneBuffer buffer;

    public LaneFourier(int minimumLength)
    {
        int length = RealFourier.PaddedLength(minimumLength);
        (half, buffer) = (length / 2, new LaneBuffer(length));
        turns = [.. Enumerable.Range(0, length).Select(k => ((float)double.CosPi(2.0 * k / length), (float)-double.SinPi(2.0 * k / length)))];
        reversed = new int[half + 1];
        for (int k = 1; k < half; k++)
        {
            reversed[k] = (reversed[k / 2] / 2) + (k % 2 * half / 2);
        }
    }

    /// <summary>How many coefficients lie from 0 Hz to Nyquist.</summary>
    public int Frequencies => half + 1;

    /// <summary>Adds the squared spectrum of the tapered, zero-padded traces to <paramref name="power"/>.</summary>
    public void AddPower(LaneBuffer traces, ReadOnlySpan<float> taper, LaneBuffer power)
    {
        Lanes* from = traces.Start, to = buffer.Start, sum = power.Start;
        for (int i = 0; i < taper.Length; i++)
        {
            to[i] = from[i] * taper[i];
        }

        buffer.Span[taper.Length..].Clear();
        Forward((Pair*)to, half);
        for (int k = 0; k <= half / 2; k++)
        {
            (Pair low, Pair high) = Separate(k);
            sum[k] += low.SquaredSize;
            if (2 * k < half)
            {
                sum[half - k] += high.SquaredSize;
            }
        }
    }

    /// <summary>Multiplies the zero-padded traces' spectra by real gains, in place.</summary>
    public void Filter(LaneBuffer traces, LaneBuffer gains)
    {
        traces.Span.CopyTo(buffer.Span);
        buffer.Span[traces.Span.Length..].Clear();
        var series = (Pair*)buffer.Start;
        Forward(series, half);
        float scale = 0.5f / half;
        for (int k = 0; k <= half / 2; k++)
        {
            (Pair low, Pair high) = Separate(k);
            (low, high) = (low.Times(gains.Start[k] * scale), high.Times(gains.Start[half - k] * scale));
            Pair even = low + high, odd = (low - high).TurnedBack(turns[k]).TimesMinusI;
            series[reversed[half - k]] = (even + odd).Conjugate;
            series[reversed[k]] = even - odd;
        }

        Inverse(series, half);
        buffer.Span[..traces.Span.Length].CopyTo(traces.Span);
    }

    /// <summary>Coefficient k of the real traces, and the conjugate of coefficient half − k.</summary>
    [MethodImpl(Inline)]
    private (Pair Low, Pair High) Separate(int k)
    {
        var series = (Pair*)buffer.Start;
        Pair one = series[reversed[k]].Times(new Lanes(0.5f)), other = series[reversed[half - k]].Conjugate.Times(new Lanes(0.5f));
        Pair even = one + other, odd = (one - other).TimesMinusI.Turned(turns[k]);
        return (even + odd, even - odd);
    }

    // Radix 4, decimation in frequency: natural order in, bit-reversed order out.
    private void Forward(Pair* series, int count)
    {
        if (count > FitsInCache)
        {
            Split(series, count, count);
            for (int part = 0; part < 4; part++)
            {
                Forward(series + (part * count / 4), count / 4);
            }

            return;
        }

        int size = count;
        for (; size >= 4; size /= 4)
        {
            Split(series, count, size);
        }

        if (size == 2)
        {
            Halve(series, count);
        }
    }

    // The same passes undone in the opposite order, without the factor 1 / count.
    private void Inverse(Pair* series, int count)
    {
        if (count > FitsInCache)
        {
            for (int part = 0; part < 4; part++)
            {
                Inverse(series + (part * count / 4), count / 4);
            }

            Join(series, count, count);
            return;
        }

        bool isOddPower = BitOperations.Log2((uint)count) % 2 == 1;
        if (isOddPower)
        {
            Halve(series, count);
        }

        for (int size = isOddPower ? 8 : 4; size <= count; size *= 4)
        {
            Join(series, count, size);
        }
    }

    private static void Halve(Pair* series, int count)
    {
        for (Pair* at = series; at < series + count; at += 2)
        {
            (at[0], at[1]) = (at[0] + at[1], at[0] - at[1]);
        }
    }

    private void Split(Pair* series, int count, int size)
    {
        int quarter = size / 4, stride = turns.Length / size;
        for (int j = 0; j < quarter; j++)
        {
            (float, float) once = turns[j * stride], twice = turns[2 * j * stride], thrice = turns[3 * j * stride];
            for (Pair* at = series + j; at < series + count; at += size)
            {
                Pair a = at[0], b = at[quarter], c = at[2 * quarter], d = at[3 * quarter];
                Pair evenSum = a + c, evenGap = a - c, oddSum = b + d, oddGap = (b - d).TimesMinusI;
                at[0] = evenSum + oddSum;
                at[quarter] = (evenSum - oddSum).Turned(twice);
                at[2 * quarter] = (evenGap + oddGap).Turned(once);
                at[3 * quarter] = (evenGap - oddGap).Turned(thrice);
            }
        }
    }

    private void Join(Pair* series, int count, int size)
    {
        int quarter = size / 4, stride = turns.Length / size;
        for (int j = 0; j < quarter; j++)
        {
            (float, float) first = turns[j * stride], second = turns[2 * j * stride], third = turns[3 * j * stride];
            for (Pair* at = series + j; at < series + count; at += size)
            {
                Pair a = at[0], b = at[quarter].TurnedBack(second), c = at[2 * quarter].TurnedBack(first), d = at[3 * quarter].TurnedBack(third);
                Pair evenSum = a + b, oddSum = a - b, evenGap = c + d, oddGap = (c - d).TimesMinusI;
                at[0] = evenSum + evenGap;
                at[quarter] = oddSum - oddGap;
                at[2 * quarter] = evenSum - evenGap;
                at[3 * quarter] = oddSum + oddGap;
            }
        }
    }

    /// <summary>One complex number in each lane.</summary>
    private readonly struct Pair(Lanes real, Lanes imaginary)
    {
        private readonly Lanes real = real, imaginary = imaginary;

        public Pair Conjugate { [MethodImpl(Inline)] get => new(real, -imaginary); }

        public Pair TimesMinusI { [MethodImpl(Inline)] get => new(imaginary, -real); }

        public Lanes SquaredSize { [MethodImpl(Inline)] get => (real * real) + (imaginary * imaginary); }

        [MethodImpl(Inline)]
        public static Pair operator +(Pair left, Pair right) => new(left.real + right.real, left.imaginary + right.imaginary);

        [MethodImpl(Inline)]
        public static Pair operator -(Pair left, Pair right) => new(left.real - right.real, left.imaginary - right.imaginary);

        [MethodImpl(Inline)]
        public Pair Times(Lanes gain) => new(real * gain, imaginary * gain);

        [MethodImpl(Inline)]
        public Pair Turned((float Cos, float Sin) turn) => new((real * turn.Cos) - (imaginary * turn.Sin), (imaginary * turn.Cos) + (real * turn.Sin));

        [MethodImpl(Inline)]
        public Pair TurnedBack((float Cos, float Sin) turn) => new((real * turn.Cos) + (imaginary * turn.Sin), (imaginary * turn.Cos) - (real * turn.Sin));
    }
}
