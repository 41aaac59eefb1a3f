using System.Numerics;
using System.Runtime.CompilerServices;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>A symmetric 2 × 2 matrix: horizontal, mixed and vertical terms.</summary>
internal struct Symmetric<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ComplexLanes<T> Xx, Xz, Zz;
}

/// <summary>
/// One layer under P–SV waves, a wavenumber in each lane. Motion that is even about its mid-plane and motion
/// that is odd each have a 2 × 2 stiffness. With p and q the vertical wavenumbers, and tp and tq the tanh of
/// each times half the thickness, their denominators are (k² tq − pq tp) and (k² tp − pq tq) over (ω/Vs)².
/// Those are formed without cancellation, so single precision holds where waves are far slower than Vs.
/// </summary>
[SkipLocalsInit]
internal struct PlaneLayer<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public ComplexLanes<T> P, Q;

    /// <summary>The stiffness of a face, and that between the top face and the mirrored bottom one.</summary>
    public Symmetric<T> Own, Coupling;

    /// <summary>Minus the mirrored bottom face's motion, for unit motion of the top face along x and along z.</summary>
    public ComplexLanes<T> XFromX, ZFromX, XFromZ, ZFromZ;

    private ComplexLanes<T> rootGap, halfSpaceDenominator, tanhP, tanhQ, tanhGap, even, odd;

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void SetRoots(in ScaledLayer<T> layer, Vector<T> k)
    {
        ComplexLanes<T> compression = layer.Shear * layer.Ratio;
        ComplexLanes<T> p = ComplexLanes<T>.Root((k * k) - compression),
            q = ComplexLanes<T>.Root((k * k) - layer.Shear);
        ComplexLanes<T> inverseSum = ComplexLanes<T>.Inverse(p + q);
        P = p;
        Q = q;
        rootGap = (layer.Shear - compression) * inverseSum;
        halfSpaceDenominator = (p + (layer.Ratio * q)) * inverseSum;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void SetThickness(in ScaledLayer<T> layer)
    {
        ComplexLanes<T> s = ComplexLanes<T>.Decay(Q * layer.Thickness, out ComplexLanes<T> sLessOne);
        ComplexLanes<T>.Decay(rootGap * layer.Thickness, out ComplexLanes<T> gapLessOne);
        ComplexLanes<T> gap = s * gapLessOne, sPlusOne = s + Vector<T>.One;
        ComplexLanes<T> overS = ComplexLanes<T>.Inverse(sPlusOne), overP = ComplexLanes<T>.Inverse(sPlusOne + gap);
        tanhQ = -(sLessOne * overS);
        tanhP = -((sLessOne + gap) * overP);
        tanhGap = (gap + gap) * layer.InverseShear * (overS * overP);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    public void SetStiffness(in ScaledLayer<T> layer, Vector<T> k)
    {
        ComplexLanes<T> cross = P * Q * tanhGap, both = tanhP * tanhQ, half = layer.Rigidity * Lanes.Of<T>(0.5);
        even = ComplexLanes<T>.Inverse((halfSpaceDenominator * tanhQ) + cross);
        odd = ComplexLanes<T>.Inverse((halfSpaceDenominator * tanhP) - cross);
        ComplexLanes<T> e = half * even, o = half * odd, evenBoth = e * both, oddBoth = o * both;
        Own.Xx = P * (evenBoth + o);
        Coupling.Xx = P * (evenBoth - o);
        Own.Zz = Q * (e + oddBoth);
        Coupling.Zz = Q * (e - oddBoth);
        ComplexLanes<T> evenMixed = e * tanhQ, oddMixed = o * tanhP;
        Own.Xz = (evenMixed + oddMixed - layer.Rigidity - layer.Rigidity) * k;
        Coupling.Xz = (evenMixed - oddMixed) * k;
    }

    /// <summary>Makes the layer bottomless, and gives its stiffness.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void SetHalfSpace(in ScaledLayer<T> layer, Vector<T> k, out Symmetric<T> stiffness)
    {
        tanhP = tanhQ = new(Vector<T>.One, Vector<T>.Zero);
        tanhGap = XFromX = ZFromX = XFromZ = ZFromZ = default;
        even = odd = ComplexLanes<T>.Inverse(halfSpaceDenominator);
        ComplexLanes<T> scale = layer.Rigidity * even;
        stiffness.Xx = scale * P;
        stiffness.Xz = (scale - layer.Rigidity - layer.Rigidity) * k;
        stiffness.Zz = scale * Q;
    }

    /// <summary>Turns the stiffness of the ground below the layer into that at its top.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public void Condense(ref Symmetric<T> below)
    {
        ComplexLanes<T> xx = Own.Xx + below.Xx, xz = Own.Xz - below.Xz, zz = Own.Zz + below.Zz;
        ComplexLanes<T> inverse = ComplexLanes<T>.Inverse((xx * zz) - (xz * xz)), shared = xz * Coupling.Xz;
        XFromX = ((zz * Coupling.Xx) - shared) * inverse;
        ZFromX = ((xx * Coupling.Xz) - (xz * Coupling.Xx)) * inverse;
        XFromZ = ((zz * Coupling.Xz) - (xz * Coupling.Zz)) * inverse;
        ZFromZ = ((xx * Coupling.Zz) - shared) * inverse;
        below.Xx = Own.Xx - (Coupling.Xx * XFromX) - (Coupling.Xz * ZFromX);
        below.Xz = Own.Xz - (Coupling.Xx * XFromZ) - (Coupling.Xz * ZFromZ);
        below.Zz = Own.Zz - (Coupling.Xz * XFromZ) - (Coupling.Zz * ZFromZ);
    }

    /// <summary>
    /// Stores −uᵀ (∂K/∂m) u′, the compliance's derivatives by this layer's ln Vs, ln Vp and ln thickness.
    /// </summary>
    /// <param name="evens">Products of the even parts of the two motions; the mixed term is the sum of both.</param>
    /// <param name="odds">Likewise of the odd parts.</param>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public readonly void Differentiate(
        in ScaledLayer<T> layer, Vector<T> k, in Symmetric<T> evens, in Symmetric<T> odds, out Slopes slopes)
    {
        Vector<T> kk = k * k, halfThickness = layer.Thickness * Lanes.Of<T>(0.5);
        ComplexLanes<T> ex = evens.Xx * even, em = evens.Xz * even * k, ez = evens.Zz * even;
        ComplexLanes<T> ox = odds.Xx * odd, om = odds.Xz * odd * k, oz = odds.Zz * odd;
        ComplexLanes<T> pex = P * ex, qoz = Q * oz, shared = pex + qoz;
        ComplexLanes<T> byTanhP = (shared * tanhQ) + om, byTanhQ = (shared * tanhP) + em;
        ComplexLanes<T> fe = (((pex * tanhP) + em) * tanhQ) + (Q * ez), fo = (((qoz * tanhQ) + om) * tanhP) + (P * ox);
        ComplexLanes<T> mixed = (evens.Xz + odds.Xz) * (k + k);
        ComplexLanes<T> byRigidity = ((fe + fo - mixed) * layer.DensityPower) - mixed - mixed;
        (fe, fo) = (fe * even, fo * odd);
        ComplexLanes<T> slopeP = (Vector<T>.One - (tanhP * tanhP)) * halfThickness;
        ComplexLanes<T> slopeQ = (Vector<T>.One - (tanhQ * tanhQ)) * halfThickness;
        ComplexLanes<T> viaP = slopeP * byTanhP, viaQ = slopeQ * byTanhQ, qfe = Q * fe, pfo = P * fo;
        ComplexLanes<T> both = tanhP * tanhQ, mean = (tanhP * fe) + (tanhQ * fo);
        ComplexLanes<T> byP =
            (layer.Shear * ((both * ex) + ox + viaP)) + (Q * mean) + (slopeP * ((P * qfe) - (fo * kk)));
        ComplexLanes<T> byQ =
            (layer.Shear * (ez + (both * oz) + viaQ)) + (P * mean) + (slopeQ * ((Q * pfo) - (fe * kk)));
        ComplexLanes<T> scale = layer.Rigidity * Lanes.Of<T>(-0.5);
        slopes.Vs = scale * ((byQ * ComplexLanes<T>.Inverse(Q)) + byRigidity);
        slopes.Vp = scale * layer.Ratio * (byP * ComplexLanes<T>.Inverse(P));
        ComplexLanes<T> gap = tanhGap * (tanhP + tanhQ) * (kk * halfThickness);
        slopes.Thickness = scale
            * ((P * viaP) + (Q * viaQ) - (qfe * ((layer.Ratio * slopeP) - gap)) - (pfo * (slopeQ + gap)));
    }

    public struct Slopes
    {
        public ComplexLanes<T> Vs, Vp, Thickness;
    }
}
