using System.Numerics;
using System.Runtime.CompilerServices;

namespace SeisBridge.Numerics;

/// <summary>Vector functions for kernels that are written once for floats and doubles.</summary>
internal static class Lanes
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    // Adding it rounds to a whole number, which lands in the low bits as an IEEE exponent.
    private const float RoundingShift = 12582912f + 127;

    [MethodImpl(Inline)]
    public static Vector<T> Of<T>(double value) => typeof(T) == typeof(float)
        ? Vector.Create((float)value).As<float, T>()
        : Vector.Create(value).As<double, T>();

    [MethodImpl(Inline)]
    public static Vector<T> Fma<T>(Vector<T> a, Vector<T> b, Vector<T> c) => typeof(T) == typeof(float)
        ? Vector.MultiplyAddEstimate(a.As<T, float>(), b.As<T, float>(), c.As<T, float>()).As<float, T>()
        : Vector.MultiplyAddEstimate(a.As<T, double>(), b.As<T, double>(), c.As<T, double>()).As<double, T>();

    /// <summary>exp(−x) and 1 − exp(−x), with x held where products of the result stay normal numbers.</summary>
    [MethodImpl(Inline)]
    public static Vector<T> Decay<T>(Vector<T> x, out Vector<T> complement)
    {
        Vector<T> limit = Of<T>(typeof(T) == typeof(float) ? 30 : 250);
        x = Vector.MaxNative(Vector.MinNative(x, limit), -limit);
        if (typeof(T) == typeof(double))
        {
            Vector<double> exact = VectorMath.Decay(x.As<T, double>(), out Vector<double> exactComplement);
            complement = exactComplement.As<double, T>();
            return exact.As<double, T>();
        }

        Vector<T> shifted = Fma(x, Of<T>(-1 / 0.6931471805599453), Of<T>(RoundingShift));
        Vector<T> t = Fma(shifted - Of<T>(RoundingShift), Of<T>(-0.6931471805599453), -x);
        Vector<T> power = (shifted.As<T, int>() << 23).As<int, T>();
        Vector<T> high = Fma(Fma(t, Of<T>(1.0 / 720), Of<T>(1.0 / 120)), t, Of<T>(1.0 / 24));
        Vector<T> rest = Fma(Fma(Fma(high, t, Of<T>(1.0 / 6)), t, Of<T>(0.5)), t, Vector<T>.One) * (t * power);
        complement = Vector<T>.One - power - rest;
        return power + rest;
    }

    /// <summary>sin x and 1 − cos x, from the half angle, which needs no quadrants.</summary>
    [MethodImpl(Inline)]
    public static Vector<T> Sine<T>(Vector<T> x, out Vector<T> versine)
    {
        Vector<T> shift = Of<T>(typeof(T) == typeof(float) ? 12582912.0 : 6755399441055744.0);
        Vector<T> turns = Fma(x, Of<T>(0.5 / Math.PI), shift) - shift;
        Vector<T> half = Fma(turns, Of<T>(-Math.PI), x * Of<T>(0.5)), square = half * half, sine, cosine;
        if (typeof(T) == typeof(double))
        {
            sine = half * VectorMath.Sinc(square.As<T, double>(), out Vector<double> exact).As<double, T>();
            cosine = exact.As<double, T>();
        }
        else
        {
            sine = Fma(Fma(square, Of<T>(-1 / 39916800.0), Of<T>(1 / 362880.0)), square, Of<T>(-1 / 5040.0));
            sine = Fma(Fma(Fma(sine, square, Of<T>(1 / 120.0)), square, Of<T>(-1 / 6.0)), square * half, half);
            cosine = Fma(Fma(square, Of<T>(-1 / 3628800.0), Of<T>(1 / 40320.0)), square, Of<T>(-1 / 720.0));
            cosine = Fma(Fma(Fma(cosine, square, Of<T>(1 / 24.0)), square, Of<T>(-0.5)), square, Vector<T>.One);
        }

        Vector<T> twice = sine + sine;
        versine = twice * sine;
        return twice * cosine;
    }

    /// <summary>The least multiple of a block that holds a count.</summary>
    public static int Padded(int count, int block) => (count + block - 1) / block * block;
}
