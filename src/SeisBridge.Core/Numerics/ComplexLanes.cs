using System.Numerics;
using System.Runtime.CompilerServices;

namespace SeisBridge.Numerics;

/// <summary>A complex number in each lane of a vector of floats or doubles.</summary>
[method: MethodImpl(MethodImplOptions.AggressiveInlining)]
internal readonly struct ComplexLanes<T>(Vector<T> real, Vector<T> imaginary)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const MethodImplOptions Inline = MethodImplOptions.AggressiveInlining;

    public readonly Vector<T> Re = real;
    public readonly Vector<T> Im = imaginary;

    public ComplexLanes(Complex value)
        : this(Lanes.Of<T>(value.Real), Lanes.Of<T>(value.Imaginary))
    {
    }

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator +(ComplexLanes<T> a, Vector<T> b) => new(a.Re + b, a.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a, ComplexLanes<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator -(Vector<T> a, ComplexLanes<T> b) => new(a - b.Re, -b.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator -(ComplexLanes<T> a) => new(-a.Re, -a.Im);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, Vector<T> b) => new(a.Re * b, a.Im * b);

    [MethodImpl(Inline)]
    public static ComplexLanes<T> operator *(ComplexLanes<T> a, ComplexLanes<T> b) =>
        new((a.Re * b.Re) - (a.Im * b.Im), Lanes.Fma(a.Re, b.Im, a.Im * b.Re));

    [MethodImpl(Inline)]
    public static ComplexLanes<T> Inverse(ComplexLanes<T> a)
    {
        Vector<T> scale = Vector<T>.One / Lanes.Fma(a.Re, a.Re, a.Im * a.Im);
        return new(a.Re * scale, -(a.Im * scale));
    }

    /// <summary>The root whose real part is not negative.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Root(ComplexLanes<T> a)
    {
        Vector<T> half = Lanes.Of<T>(0.5), size = Vector.SquareRoot(Lanes.Fma(a.Re, a.Re, a.Im * a.Im));
        Vector<T> large = Vector.SquareRoot((size + Vector.Abs(a.Re)) * half), small = a.Im * half / large;
        Vector<T> isPositive = Vector.GreaterThan(a.Re, Vector<T>.Zero), sign = a.Im & Lanes.Of<T>(-0.0);
        return new(
            Vector.ConditionalSelect(isPositive, large, small ^ sign),
            Vector.ConditionalSelect(isPositive, small, large ^ sign));
    }

    /// <summary>exp(−a), and exp(−a) − 1 without cancellation. Decay past the precision is cut short.</summary>
    [MethodImpl(Inline)]
    public static ComplexLanes<T> Decay(ComplexLanes<T> a, out ComplexLanes<T> lessOne)
    {
        Vector<T> size = Lanes.Decay(a.Re, out Vector<T> complement);
        Vector<T> sine = Lanes.Sine(a.Im, out Vector<T> versine);
        Vector<T> lost = size * versine, imaginary = -(size * sine);
        lessOne = new(-(complement + lost), imaginary);
        return new(size - lost, imaginary);
    }
}
