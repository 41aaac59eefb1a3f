using System.Numerics;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Dispersion;

/// <summary>The water above the seabed, of as many models as a vector has lanes.</summary>
internal struct WaterLanes
{
    public Vector<double> Depth;
    public Vector<double> SlownessSquared;
    public Vector<double> Density;
}

/// <summary>
/// What water with a free surface adds to the seabed's vertical stiffness: −ρω² tanh(krH)/(kr) with r² = 1 − c²/V²,
/// less the common factor 2k. It is kept as a fraction, since it has a pole wherever the water resonates on a rigid
/// bed.
/// </summary>
internal readonly struct WaterLoad
{
    /// <summary>Beyond this argument, tanh is 1 in double precision.</summary>
    private const double MostDecay = 20;

    /// <summary>Keeps tanh(krH)/r and the stiffness finite where they would divide by zero.</summary>
    private const double Tiny = 1e-30;

    private readonly Vector<double> numerator;

    /// <summary>Positive: its changes of sign are kept in <see cref="resonances"/>.</summary>
    private readonly Vector<double> denominator;

    /// <summary>The modes of the water on a rigid bed that are slower, as the mode count requires.</summary>
    private readonly Vector<double> resonances;

    public WaterLoad(in WaterLanes water, Vector<double> omega, Vector<double> velocity)
    {
        Vector<double> one = Vector<double>.One;
        Vector<double> velocitySquared = velocity * velocity;
        Vector<double> rootSquared = Fma(-velocitySquared, water.SlownessSquared, one);
        Vector<double> root = Vector.SquareRoot(Vector.MaxNative(Vector.Abs(rootSquared), Vector.Create(Tiny)));
        Vector<double> phase = omega / velocity * water.Depth * root;
        Vector<double> decay = Decay(Vector.MinNative(phase, Vector.Create(MostDecay)) * 2.0, out Vector<double> rise);

        // One rounding gives both the count and the branch of the tangent, so they cannot disagree at a pole.
        Vector<double> halfTurns = Vector.Round(phase / Math.PI);
        Vector<double> angle = Fma(halfTurns, Vector.Create(-Math.PI), phase);
        Vector<double> sine = angle * Sinc(angle * angle, out Vector<double> cosine);

        Vector<long> oscillates = Vector.LessThan(rootSquared, Vector<double>.Zero);
        Vector<double> lessHalfInertia = water.Density * velocitySquared * -0.5;
        numerator = lessHalfInertia * Vector.ConditionalSelect(oscillates, sine, rise / (one + decay)) / root;
        denominator = Vector.ConditionalSelect(oscillates, Vector.Max(cosine, Vector.Create(Tiny)), one);
        resonances = Vector.ConditionalSelect(oscillates, halfTurns, Vector<double>.Zero);
    }

    /// <summary>The stiffness of the seabed with the water on it.</summary>
    public Impedance On(Impedance seabed) => new(seabed.Xx, seabed.Xz, seabed.Zz + (numerator / denominator));

    /// <summary>The determinant of <see cref="On"/> without its poles, and what it adds to the mode count.</summary>
    public Vector<double> Determinant(Impedance seabed, out Vector<double> count)
    {
        Vector<double> determinant = Fma(seabed.Determinant(), denominator, seabed.Xx * numerator);
        count = resonances + seabed.NegativeEigenvalues(determinant);
        Vector<double> odd = resonances - (Vector.Floor(resonances * 0.5) * 2.0);
        return determinant * (Vector<double>.One - (odd * 2.0));
    }
}
