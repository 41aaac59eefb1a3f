using System.Numerics;
using System.Runtime.CompilerServices;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Dispersion;

/// <summary>
/// A function of phase velocity that is zero at each mode and has no poles, and with it the
/// Wittrick–Williams count: how many modes have a lower frequency at this wavenumber.
/// </summary>
internal static class PeriodFunction
{
    public static Vector<double> Evaluate(Wave wave, ModelLanes models, Vector<double> omega, Vector<double> velocity, out Vector<double> count) =>
        wave == Wave.Love ? Love(models.Layers, omega, velocity, out count)
            : models.HasWater ? Rayleigh<Seabed>(models, omega, velocity, out count)
            : Rayleigh<FreeSurface>(models, omega, velocity, out count);

    /// <summary>Three short passes, so that the processor overlaps the layers' long chains of roots and divisions.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<double> Rayleigh<TTop>(
        ModelLanes models, Vector<double> omega, Vector<double> velocity, out Vector<double> count)
        where TTop : struct
    {
        (LayerLanes[] layers, LayerTerms[] terms) = (models.Layers, models.Terms);
        Vector<double> slowness = Vector<double>.One / velocity;
        Vector<double> wavenumber = omega * slowness;
        Vector<double> velocitySquared = velocity * velocity;
        for (int i = 0; i < terms.Length; i++)
        {
            ref readonly LayerLanes layer = ref layers[i];
            ref LayerTerms term = ref terms[i];
            Vector<double> s2 = Vector<double>.One - (velocitySquared * layer.SSlownessSquared);
            Vector<double> kh = wavenumber * layer.Thickness;
            term.Parts = VerticalTerms.Split(ref kh, s2);
            term.P = new VerticalTerms(kh, Fma(-velocitySquared, layer.PSlownessSquared, Vector<double>.One));
            term.S = new VerticalTerms(kh, s2);
        }

        for (int i = 0; i < terms.Length; i++)
        {
            ref readonly LayerLanes layer = ref layers[i];
            ref LayerTerms term = ref terms[i];
            Vector<double> r2 = Fma(-velocitySquared, layer.PSlownessSquared, Vector<double>.One);
            term.Stiffness = new LayerStiffness(layer.Rigidity, velocitySquared * layer.SSlownessSquared, r2, term.P, term.S);
        }

        Vector<double> twiceSlownessSquared = slowness * slowness * 2.0;
        Vector<double> negatives = Vector<double>.Zero;
        Vector<double> product = Vector<double>.One;
        Impedance below = Impedance.OfHalfSpace(layers[^1], velocitySquared);
        for (int i = terms.Length - 1; i >= 0; i--)
        {
            ref readonly LayerStiffness stiffness = ref terms[i].Stiffness;
            int parts = terms[i].Parts;

            // Dividing each pivot by the determinant of the coupling block removes the poles, whatever the split.
            Vector<double> inverseInertia = twiceSlownessSquared * layers[i].InverseDensity;
            Vector<double> inverseCoupling = stiffness.Clamped * inverseInertia * inverseInertia;
            do
            {
                Impedance pivot = stiffness.Pivot(below);
                Vector<double> determinant = pivot.Determinant();
                negatives += pivot.NegativeEigenvalues(determinant);
                product *= determinant * inverseCoupling;
                below = stiffness.Condense(pivot, determinant);
            }
            while (--parts > 0);
        }

        if (typeof(TTop) == typeof(Seabed))
        {
            product *= new WaterLoad(models.Water, omega, velocity).Determinant(below, out count);
            count += negatives;
            return product;
        }

        Vector<double> surface = below.Determinant();
        count = negatives + below.NegativeEigenvalues(surface);
        return product * surface;
    }

    /// <summary>The scalar case: the negative pivots are the sign changes of the displacement.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector<double> Love(LayerLanes[] layers, Vector<double> omega, Vector<double> velocity, out Vector<double> count)
    {
        Vector<double> wavenumber = omega / velocity;
        Vector<double> velocitySquared = velocity * velocity;
        Vector<double> negatives = Vector<double>.Zero;
        Vector<double> displacement = Vector<double>.One;
        Vector<double> stress = layers[^1].Rigidity
            * Vector.SquareRoot(Vector.MaxNative(Fma(-velocitySquared, layers[^1].SSlownessSquared, Vector<double>.One), Vector<double>.Zero));
        for (int i = layers.Length - 2; i >= 0; i--)
        {
            ref readonly LayerLanes layer = ref layers[i];
            Vector<double> s2 = Fma(-velocitySquared, layer.SSlownessSquared, Vector<double>.One);
            Vector<double> kh = wavenumber * layer.Thickness;
            int parts = VerticalTerms.Split(ref kh, s2);
            var terms = new VerticalTerms(kh, s2);
            Vector<double> cosh = terms.CoshLessOne + terms.Scale;
            Vector<double> compliance = terms.SinhOverRoot * layer.InverseDensity * layer.SSlownessSquared;
            Vector<double> stiffness = terms.SinhOverRoot * s2 * layer.Rigidity;
            do
            {
                Vector<double> above = Fma(cosh, displacement, compliance * stress);
                stress = Fma(cosh, stress, stiffness * displacement);
                negatives += SignsDiffer(above, displacement);
                displacement = above;
            }
            while (--parts > 0);
        }

        count = negatives + SignsDiffer(stress, displacement);
        return stress;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector<double> SignsDiffer(Vector<double> a, Vector<double> b) =>
        Vector.ConditionalSelect(Vector.LessThan(Vector.AsVectorInt64(a ^ b), Vector<long>.Zero), Vector<double>.One, Vector<double>.Zero);

    // As type arguments these give each case its own compiled code. A test at run time costs dry models 5%.
    private readonly struct FreeSurface;

    private readonly struct Seabed;
}
