using System.Runtime.CompilerServices;

namespace SeisBridge.Signal;

/// <summary>A complex number in single precision.</summary>
internal readonly record struct Phasor(float Real, float Imaginary)
{
    public float Power => (Real * Real) + (Imaginary * Imaginary);

    public Phasor Conjugate => new(Real, -Imaginary);

    /// <summary>Of size 1; zero stays zero.</summary>
    public Phasor Unit => Power > 0 ? this * (1 / MathF.Sqrt(Power)) : default;

    public static Phasor OfAngle(double radians) => new((float)Math.Cos(radians), (float)Math.Sin(radians));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasor operator +(Phasor a, Phasor b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasor operator -(Phasor a, Phasor b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasor operator *(Phasor a, float b) => new(a.Real * b, a.Imaginary * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasor operator *(Phasor a, Phasor b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));
}
