using System.Runtime.CompilerServices;

namespace SeisBridge.Signal;

/// <summary>A complex number in single precision.</summary>
internal readonly record struct Phasor(float Real, float Imaginary)
{
    public float Power => (Real * Real) + (Imaginary * Imaginary);

    public Phasor Conjugate => new(Real, -Imaginary);

    public static Phasor operator +(Phasor a, Phasor b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    public static Phasor operator -(Phasor a, Phasor b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    public static Phasor operator *(Phasor a, float b) => new(a.Real * b, a.Imaginary * b);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Phasor operator *(Phasor a, Phasor b) =>
        new((a.Real * b.Real) - (a.Imaginary * b.Imaginary), (a.Real * b.Imaginary) + (a.Imaginary * b.Real));
}
