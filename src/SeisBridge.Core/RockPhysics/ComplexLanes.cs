using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace SeisBridge.RockPhysics;

/// <summary>One complex number in each SIMD lane.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct ComplexLanes(Vector<double> real, Vector<double> imaginary)
{
    public readonly Vector<double> Real = real;
    public readonly Vector<double> Imaginary = imaginary;

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, ComplexLanes b) => new(a.Real + b.Real, a.Imaginary + b.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator +(ComplexLanes a, Vector<double> b) => new(a.Real + b, a.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator -(ComplexLanes a, ComplexLanes b) => new(a.Real - b.Real, a.Imaginary - b.Imaginary);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, Vector<double> b) => new(a.Real * b, a.Imaginary * b);

    [MethodImpl(AggressiveInlining)]
    public static ComplexLanes operator *(ComplexLanes a, ComplexLanes b) =>
        new(Vector.MultiplyAddEstimate(a.Real, b.Real, -(a.Imaginary * b.Imaginary)), Vector.MultiplyAddEstimate(a.Real, b.Imaginary, a.Imaginary * b.Real));

    /// <summary>This plus a × b, fused, which the compiler would not do by itself.</summary>
    [MethodImpl(AggressiveInlining)]
    public ComplexLanes Plus(ComplexLanes a, Vector<double> b) =>
        new(Vector.MultiplyAddEstimate(a.Real, b, Real), Vector.MultiplyAddEstimate(a.Imaginary, b, Imaginary));

    [MethodImpl(AggressiveInlining)]
    public ComplexLanes Reciprocal()
    {
        Vector<double> scale = Vector<double>.One / Vector.MultiplyAddEstimate(Real, Real, Imaginary * Imaginary);
        return new(Real * scale, -Imaginary * scale);
    }

    /// <summary>For a modulus M, the phase velocity 1 / Re √(ρ/M) = |M| √(2 / (ρ(|M| + Re M))); NaN unless Re M is positive.</summary>
    [MethodImpl(AggressiveInlining)]
    public Vector<double> PhaseVelocity(Vector<double> density)
    {
        Vector<double> square = Vector.MultiplyAddEstimate(Real, Real, Imaginary * Imaginary);
        Vector<double> velocity = Vector.SquareRoot(2 * square / (density * (Vector.SquareRoot(square) + Real)));
        return Vector.ConditionalSelect(Vector.GreaterThan(Real, Vector<double>.Zero), velocity, new Vector<double>(double.NaN));
    }
}
