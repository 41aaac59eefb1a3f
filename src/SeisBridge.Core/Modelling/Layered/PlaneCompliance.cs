using System.Numerics;
using System.Runtime.CompilerServices;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>Which surface motion under which surface traction: x is along the wave, y across it and z down.</summary>
internal enum Response
{
    Zz,
    Xz,
    Xx,
    Yy,
}

/// <summary>
/// The P–SV motion of the surface under a traction of one wavenumber, by condensing the layers' stiffness
/// upward. The system is symmetric, so one pass back down gives every derivative. One instance serves one thread.
/// </summary>
[SkipLocalsInit]
internal sealed class PlaneCompliance<T>(ScaledLayers<T> ground)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly PlaneLayer<T>[] terms = new PlaneLayer<T>[ground.Layers.Length];

    /// <summary>Fills the table from <paramref name="first"/> on, for one vector of scaled wavenumbers.</summary>
    public void Solve(Response response, Vector<T> k, bool withSlopes, ComplianceTable<T> table, int first)
    {
        ScaledLayer<T>[] layers = ground.Layers;
        int last = 0;
        for (Vector<T> decay = default; ; last++)
        {
            terms[last].SetRoots(layers[last], k);
            decay += terms[last].Q.Re * layers[last].Thickness;
            if (last == layers.Length - 1 || IsHidden(decay, last))
            {
                break;
            }
        }

        for (int i = 0; i < last; i++)
        {
            terms[i].SetThickness(layers[i]);
        }

        for (int i = 0; i < last; i++)
        {
            terms[i].SetStiffness(layers[i], k);
        }

        terms[last].SetHalfSpace(layers[last], k, out Symmetric<T> surface);
        for (int i = last - 1; i >= 0; i--)
        {
            terms[i].Condense(ref surface);
        }

        if (ground.HasWater)
        {
            surface.Zz += WaterLoad(ground.Water, k);
        }

        Invert(surface, out Motion pushed, out Motion pulled);
        table.Reach(0, first);
        table.Store(0, 0, first, response == Response.Zz ? pushed.Z : response == Response.Xz ? pushed.X : pulled.X);
        if (withSlopes)
        {
            Motion source = response == Response.Xx ? pulled : pushed;
            Differentiate(source, response == Response.Xz ? pulled : null, k, last, table, first);
        }
    }

    /// <summary>P waves outlast S waves in lossy ground, so they too must have died away.</summary>
    private bool IsHidden(Vector<T> shearDecay, int last)
    {
        if (!Vector.GreaterThanAll(shearDecay, ScaledLayers<T>.HiddenDecay))
        {
            return false;
        }

        Vector<T> decay = default;
        for (int i = 0; i <= last; i++)
        {
            decay += terms[i].P.Re * ground.Layers[i].Thickness;
        }

        return Vector.GreaterThanAll(decay, ScaledLayers<T>.HiddenDecay);
    }

    /// <summary>−ρω² tanh(pH)/p, under a free surface.</summary>
    private static ComplexLanes<T> WaterLoad(in ScaledLayer<T> water, Vector<T> k)
    {
        ComplexLanes<T> p = ComplexLanes<T>.Root((k * k) - water.Shear);
        ComplexLanes<T> echo = ComplexLanes<T>.Decay(p * (water.Thickness + water.Thickness), out var lessOne);
        return -(water.Rigidity * lessOne * ComplexLanes<T>.Inverse(p * (echo + Vector<T>.One)));
    }

    private static void Invert(in Symmetric<T> stiffness, out Motion pushed, out Motion pulled)
    {
        ComplexLanes<T> inverse =
            ComplexLanes<T>.Inverse((stiffness.Xx * stiffness.Zz) - (stiffness.Xz * stiffness.Xz));
        pushed.X = pulled.Z = -(stiffness.Xz * inverse);
        pushed.Z = stiffness.Xx * inverse;
        pulled.X = stiffness.Zz * inverse;
    }

    /// <param name="receiver">The motion under a traction along the recorded direction, if that is another.</param>
    private void Differentiate(
        Motion source, Motion? receiver, Vector<T> k, int last, ComplianceTable<T> table, int first)
    {
        Motion other = receiver.GetValueOrDefault();
        for (int i = 0; i <= last; i++)
        {
            Symmetric<T> evens, odds;
            Descend(terms[i], ref source, out Motion even, out Motion odd);
            if (receiver is null)
            {
                Square(even, out evens);
                Square(odd, out odds);
            }
            else
            {
                Descend(terms[i], ref other, out Motion otherEven, out Motion otherOdd);
                Multiply(even, otherEven, out evens);
                Multiply(odd, otherOdd, out odds);
            }

            terms[i].Differentiate(ground.Layers[i], k, evens, odds, out PlaneLayer<T>.Slopes slopes);
            table.Reach(1 + i, first);
            table.Store(1 + i, ComplianceTable<T>.Vs, first, slopes.Vs);
            table.Store(1 + i, ComplianceTable<T>.Vp, first, slopes.Vp);
            table.Store(1 + i, ComplianceTable<T>.Thickness, first, slopes.Thickness);
        }
    }

    /// <summary>Carries a motion from a layer's top to its bottom, and gives twice its even and odd parts.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Descend(in PlaneLayer<T> layer, ref Motion motion, out Motion even, out Motion odd)
    {
        ComplexLanes<T> x = (layer.XFromX * motion.X) + (layer.XFromZ * motion.Z);
        ComplexLanes<T> z = (layer.ZFromX * motion.X) + (layer.ZFromZ * motion.Z);
        even.X = motion.X - x;
        even.Z = motion.Z - z;
        odd.X = motion.X + x;
        odd.Z = motion.Z + z;
        motion.X = -x;
        motion.Z = z;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void Multiply(in Motion a, in Motion b, out Symmetric<T> product)
    {
        product.Xx = a.X * b.X;
        product.Xz = (a.X * b.Z) + (a.Z * b.X);
        product.Zz = a.Z * b.Z;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Square(in Motion a, out Symmetric<T> product)
    {
        product.Xx = a.X * a.X;
        product.Xz = a.X * (a.Z + a.Z);
        product.Zz = a.Z * a.Z;
    }

    private struct Motion
    {
        public ComplexLanes<T> X, Z;
    }
}
