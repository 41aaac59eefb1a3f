using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace SeisBridge.Numerics;

/// <summary>Short inlined forms for narrow ranges. For any other range, use Vector.Exp and Vector.SinCos.</summary>
internal static class VectorMath
{
    // Adding it rounds to a whole number, which lands in the low bits as an IEEE exponent.
    private const double RoundingShift = 6755399441055744.0 + 1023;

    /// <summary>a·b + c, fused where the CPU can.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Fma(Vector<double> a, Vector<double> b, Vector<double> c) => Vector.MultiplyAddEstimate(a, b, c);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<float> Fma(Vector<float> a, Vector<float> b, Vector<float> c) => Vector.MultiplyAddEstimate(a, b, c);

    /// <summary>exp(−x) and 1 − exp(−x) for 0 ≤ x ≤ 700, each to a relative 10⁻¹⁵·max(1, x).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Decay(Vector<double> x, out Vector<double> complement)
    {
        Vector<double> shifted = Fma(x, Vector.Create(-1 / 0.6931471805599453), Vector.Create(RoundingShift));
        Vector<double> t = Fma(shifted - Vector.Create(RoundingShift), Vector.Create(-0.6931471805599453), -x);
        Vector<double> power = Vector.AsVectorDouble(Vector.AsVectorInt64(shifted) << 52);
        Vector<double> t2 = t * t;
        Vector<double> t4 = t2 * t2;
        Vector<double> low = Cubic(t, t2, 1, 1.0 / 2, 1.0 / 6, 1.0 / 24);
        Vector<double> middle = Cubic(t, t2, 1.0 / 120, 1.0 / 720, 1.0 / 5040, 1.0 / 40320);
        Vector<double> high = Cubic(t, t2, 1.0 / 362880, 1.0 / 3628800, 1.0 / 39916800, 1.0 / 479001600);
        Vector<double> rest = Fma(Fma(high, t4, middle), t4, low) * (t * power);
        complement = (Vector<double>.One - power) - rest;
        return power + rest;
    }

    /// <summary>sin(x)/x and cos(x) from x², for x² ≤ 2.5, to 10⁻¹⁵.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Sinc(Vector<double> square, out Vector<double> cosine)
    {
        Vector<double> q2 = square * square;
        Vector<double> q4 = q2 * q2;
        Vector<double> high = Cubic(square, q2, 1 / 20922789888000.0, -1 / 6402373705728000.0, 1 / 2432902008176640000.0, 0);
        Vector<double> middle = Cubic(square, q2, 1 / 40320.0, -1 / 3628800.0, 1 / 479001600.0, -1 / 87178291200.0);
        cosine = Fma(Fma(high, q4, middle), q4, Cubic(square, q2, 1, -1 / 2.0, 1 / 24.0, -1 / 720.0));
        high = Fma(square, Vector.Create(-1 / 121645100408832000.0), Vector.Create(1 / 355687428096000.0));
        middle = Cubic(square, q2, 1 / 362880.0, -1 / 39916800.0, 1 / 6227020800.0, -1 / 1307674368000.0);
        return Fma(Fma(high, q4, middle), q4, Cubic(square, q2, 1, -1 / 6.0, 1 / 120.0, -1 / 5040.0));
    }

    /// <summary>Lane <paramref name="lane"/> of a vector, to write to.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref double Lane(ref Vector<double> vector, int lane) => ref Unsafe.Add(ref Unsafe.As<Vector<double>, double>(ref vector), lane);

    /// <summary>The values from <paramref name="start"/> on; the last one fills the lanes past the end.</summary>
    public static Vector<double> LoadPadded(ReadOnlySpan<double> values, int start)
    {
        if (start + Vector<double>.Count <= values.Length)
        {
            return new Vector<double>(values[start..]);
        }

        Vector<double> padded = Vector.Create(values[^1]);
        values[start..].CopyTo(MemoryMarshal.CreateSpan(ref Lane(ref padded, 0), Vector<double>.Count));
        return padded;
    }

    /// <summary>Stores as many lanes as fit from <paramref name="start"/> on.</summary>
    public static void StoreClipped(Vector<double> vector, Span<double> values, int start)
    {
        int count = Math.Min(Vector<double>.Count, values.Length - start);
        MemoryMarshal.CreateSpan(ref Lane(ref vector, 0), count).CopyTo(values[start..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> Cubic(Vector<double> x, Vector<double> x2, double c0, double c1, double c2, double c3) =>
        Vector.MultiplyAddEstimate(
            Vector.MultiplyAddEstimate(x, Vector.Create(c3), Vector.Create(c2)),
            x2,
            Vector.MultiplyAddEstimate(x, Vector.Create(c1), Vector.Create(c0)));
}
