using System.Numerics;
using System.Runtime.CompilerServices;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Dispersion;

/// <summary>
/// How one wave type varies across a layer: with r² = 1 − c²/V², the terms cosh(khr) − 1 and sinh(khr)/r.
/// Both are multiplied by <see cref="Scale"/> = exp(−khr) where r is real, so thick layers cannot overflow.
/// </summary>
internal readonly struct VerticalTerms
{
    /// <summary>The largest vertical phase across a part of a layer. Below π, a clamped part cannot resonate.</summary>
    private const double MostPhase = 3;
    private const double MostDecay = 150;

    public readonly Vector<double> Scale;
    public readonly Vector<double> CoshLessOne;
    public readonly Vector<double> SinhOverRoot;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public VerticalTerms(Vector<double> kh, Vector<double> rootSquared)
    {
        Vector<double> root = Vector.SquareRoot(Vector.MaxNative(rootSquared, Vector.Create(1e-30)));
        Vector<double> scale = Decay(Vector.MinNative(kh * root, Vector.Create(MostDecay)), out Vector<double> complement);
        Vector<double> half = complement * 0.5;
        Vector<double> cosh = half * complement;
        Vector<double> sinh = Fma(half, scale, half) * (Vector<double>.One / root);
        if (Vector.LessThanAny(rootSquared, Vector<double>.Zero))
        {
            Vector<long> oscillates = Vector.LessThan(rootSquared, Vector<double>.Zero);
            Vector<double> halfPhaseSquared = kh * kh * -0.25 * rootSquared;
            Vector<double> sinc = Sinc(halfPhaseSquared, out Vector<double> cosine);
            scale = Vector.ConditionalSelect(oscillates, Vector<double>.One, scale);
            cosh = Vector.ConditionalSelect(oscillates, halfPhaseSquared * -2.0 * sinc * sinc, cosh);
            sinh = Vector.ConditionalSelect(oscillates, kh * sinc * cosine, sinh);
        }

        Scale = scale;
        CoshLessOne = cosh;
        SinhOverRoot = sinh;
    }

    /// <summary>Splits a layer into equal parts that cannot resonate, as the mode count requires.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static int Split(ref Vector<double> kh, Vector<double> shearRootSquared)
    {
        Vector<double> lessPhaseSquared = kh * kh * shearRootSquared;
        if (!Vector.LessThanAny(lessPhaseSquared, Vector.Create(-MostPhase * MostPhase)))
        {
            return 1;
        }

        int parts = 2;
        while (Vector.LessThanAny(lessPhaseSquared, Vector.Create(-MostPhase * MostPhase * parts * parts)) && parts < 1 << 20)
        {
            parts += 1 + (parts >> 3);
        }

        kh /= parts;
        return parts;
    }
}

/// <summary>A symmetric 2 × 2 stiffness in each lane: horizontal, mixed and vertical terms.</summary>
internal readonly struct Impedance(Vector<double> xx, Vector<double> xz, Vector<double> zz)
{
    public readonly Vector<double> Xx = xx;
    public readonly Vector<double> Xz = xz;
    public readonly Vector<double> Zz = zz;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Impedance OfHalfSpace(in LayerLanes layer, Vector<double> velocitySquared)
    {
        Vector<double> shear = velocitySquared * layer.SSlownessSquared;
        Vector<double> compression = velocitySquared * layer.PSlownessSquared;
        Vector<double> r = Vector.SquareRoot(Vector<double>.One - compression);
        Vector<double> s = Vector.SquareRoot(Vector.MaxNative(Vector<double>.One - shear, Vector<double>.Zero));

        // (1 − s²) / (2(1 − rs)), without the cancellation at low velocity.
        Vector<double> gamma = layer.Rigidity * shear * 0.5 * Fma(r, s, Vector<double>.One) / (shear + compression - (shear * compression));
        return new Impedance(gamma * r, gamma - layer.Rigidity, gamma * s);
    }

    /// <summary>Never exactly zero, so that it can divide.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> Determinant()
    {
        Vector<double> cross = Xz * Xz;
        Vector<double> determinant = Fma(Xx, Zz, -cross);
        return Vector.ConditionalSelect(Vector.Equals(determinant, Vector<double>.Zero), cross * 1e-16, determinant);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Vector<double> NegativeEigenvalues(Vector<double> determinant) => Vector.ConditionalSelect(
        Vector.LessThan(determinant, Vector<double>.Zero),
        Vector<double>.One,
        Vector.ConditionalSelect(Vector.LessThan(Xx, Vector<double>.Zero), Vector.Create(2.0), Vector<double>.Zero));
}

/// <summary>
/// A layer's P–SV stiffness (Kausel and Roësset, 1981), less a common factor 2k:
/// [A B; B D] at its top, [A −B; −B D] at its bottom, and [U V; −V X] between them.
/// </summary>
internal readonly struct LayerStiffness
{
    public readonly Vector<double> A;
    public readonly Vector<double> B;
    public readonly Vector<double> D;
    public readonly Vector<double> U;
    public readonly Vector<double> V;
    public readonly Vector<double> X;

    /// <summary>The scaled determinant of the clamped layer, which divides every term above.</summary>
    public readonly Vector<double> Clamped;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public LayerStiffness(Vector<double> rigidity, Vector<double> shear, Vector<double> r2, in VerticalTerms p, in VerticalTerms s)
    {
        Vector<double> cr = p.CoshLessOne + p.Scale;
        Vector<double> cs = s.CoshLessOne + s.Scale;
        Vector<double> yr = r2 * p.SinhOverRoot;
        Vector<double> ys = (Vector<double>.One - shear) * s.SinhOverRoot;
        Vector<double> coshProductLessOne = Fma(p.CoshLessOne, cs, s.CoshLessOne * p.Scale);
        Vector<double> mixed = Fma(yr, ys, -coshProductLessOne);
        Vector<double> halfInertia = rigidity * shear * 0.5;
        Clamped = Fma(p.SinhOverRoot, s.SinhOverRoot, mixed - coshProductLessOne);
        Vector<double> g = halfInertia / Clamped;
        A = g * Fma(cr, s.SinhOverRoot, -cs * yr);
        B = Fma(-g, mixed, halfInertia - rigidity);
        D = g * Fma(cs, p.SinhOverRoot, -cr * ys);
        U = g * Fma(yr, s.Scale, -s.SinhOverRoot * p.Scale);
        V = g * Fma(s.CoshLessOne, p.Scale, -p.CoshLessOne * s.Scale);
        X = g * Fma(ys, p.Scale, -p.SinhOverRoot * s.Scale);
    }

    /// <summary>The stiffness of the layer's bottom face together with all that lies below.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Impedance Pivot(in Impedance below) => new(A + below.Xx, below.Xz - B, D + below.Zz);

    /// <summary>The stiffness at the layer's top, once its bottom face is eliminated.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Impedance Condense(in Impedance pivot, Vector<double> determinant)
    {
        Vector<double> inverse = Vector.Create(-1.0) / determinant;
        Vector<double> firstX = Fma(U, pivot.Zz, -V * pivot.Xz);
        Vector<double> firstZ = Fma(V, pivot.Xx, -U * pivot.Xz);
        Vector<double> lessSecondX = Fma(V, pivot.Zz, X * pivot.Xz);
        Vector<double> secondZ = Fma(V, pivot.Xz, X * pivot.Xx);
        return new Impedance(
            Fma(Fma(firstX, U, firstZ * V), inverse, A),
            Fma(Fma(firstZ, X, -firstX * V), inverse, B),
            Fma(Fma(lessSecondX, V, secondZ * X), inverse, D));
    }
}
