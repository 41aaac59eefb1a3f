using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>The SH twin of <see cref="PlaneCompliance{T}"/>: in each layer, a wave going down and its echo.</summary>
internal sealed class ShearCompliance<T>(ScaledLayers<T> ground)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Term[] terms = new Term[ground.Layers.Length];

    public void Solve(Vector<T> k, bool withSlopes, ComplianceTable<T> table, int first)
    {
        ScaledLayer<T>[] layers = ground.Layers;
        int last = 0;
        for (Vector<T> decay = default; ; last++)
        {
            terms[last].Q = ComplexLanes<T>.Root((k * k) - layers[last].Shear);
            decay += terms[last].Q.Re * layers[last].Thickness;
            if (last == layers.Length - 1 || Vector.GreaterThanAll(decay, ScaledLayers<T>.HiddenDecay))
            {
                break;
            }
        }

        terms[last].Passage = terms[last].Reflection = default;
        ComplexLanes<T> stiffness = layers[last].Rigidity * terms[last].Q;
        for (int i = last - 1; i >= 0; i--)
        {
            ref Term term = ref terms[i];
            ComplexLanes<T> own = layers[i].Rigidity * term.Q;
            term.Passage = ComplexLanes<T>.Decay(term.Q * layers[i].Thickness, out _);
            term.Reflection = (own - stiffness) * ComplexLanes<T>.Inverse(own + stiffness);
            ComplexLanes<T> echo = term.Reflection * term.Passage * term.Passage;
            stiffness = own * (Vector<T>.One - echo) * ComplexLanes<T>.Inverse(echo + Vector<T>.One);
        }

        ComplexLanes<T> motion = ComplexLanes<T>.Inverse(stiffness);
        table.Reach(0, first);
        table.Store(0, 0, first, motion);
        for (int i = 0; withSlopes && i <= last; i++)
        {
            table.Reach(1 + i, first);
            Differentiate(layers[i], terms[i], k, ref motion, out ComplexLanes<T> vs, out ComplexLanes<T> thickness);
            table.Store(1 + i, ComplianceTable<T>.Vs, first, vs);
            table.Store(1 + i, ComplianceTable<T>.Vp, first, default);
            table.Store(1 + i, ComplianceTable<T>.Thickness, first, thickness);
        }
    }

    /// <summary>From the layer's strain energy. The motion is carried from its top to its bottom.</summary>
    private static void Differentiate(
        in ScaledLayer<T> layer, in Term term, Vector<T> k, ref ComplexLanes<T> motion,
        out ComplexLanes<T> byVs, out ComplexLanes<T> byThickness)
    {
        ComplexLanes<T> twice = term.Passage * term.Passage, echo = term.Reflection * twice, square = term.Q * term.Q;
        ComplexLanes<T> down = motion * ComplexLanes<T>.Inverse(echo + Vector<T>.One);
        ComplexLanes<T> scale = -(layer.Rigidity * down * down), standing = echo * (layer.Thickness * Lanes.Of<T>(4));
        ComplexLanes<T> running = (Vector<T>.One - twice) * ((echo * term.Reflection) + Vector<T>.One);
        byVs = scale * (((square + (k * k)) * running * ComplexLanes<T>.Inverse(term.Q)) + (layer.Shear * standing));
        byVs += scale * term.Q * running * layer.DensityPower;
        byThickness = scale * square * standing;
        motion = down * term.Passage * (term.Reflection + Vector<T>.One);
    }

    private struct Term
    {
        public ComplexLanes<T> Q, Passage, Reflection;
    }
}
