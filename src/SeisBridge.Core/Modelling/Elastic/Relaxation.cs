using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling;

/// <summary>
/// Nearly constant Q from three standard linear solids: M(ω) = Mᵤ (1 − y Σ wₗ ωₗ / (ωₗ + iω)). The weights are shared by
/// every cell and flatten Q from an eighth of the reference frequency to three times it; y sets its level.
/// </summary>
internal sealed class Relaxation
{
    public const int Mechanisms = 3;

    private readonly double[] rates;
    private readonly double[] weights;
    private readonly Complex atReference;

    public Relaxation(double referenceFrequency)
    {
        double reference = 2 * Math.PI * referenceFrequency;
        rates = Axis.Geometric(reference / 9, reference * 3.4, Mechanisms);
        double[] band = Axis.Geometric(reference / 8, reference * 3, 40);
        Matrix<double> losses = Matrix<double>.Build.Dense(band.Length, Mechanisms, (i, l) => -Term(l, band[i]).Imaginary);
        weights = [.. losses.QR().Solve(CreateVector.Dense(band.Length, 1.0))];
        atReference = Sum(reference);
    }

    /// <summary>Mᵤ and y·Mᵤ for a wave whose ρv² and Q are given at the reference frequency.</summary>
    public (double Unrelaxed, double Defect) Moduli(double modulus, double q)
    {
        double strength = 1 / (atReference.Real - (q * atReference.Imaginary));
        double slowness = (1 / Complex.Sqrt(1 - (strength * atReference))).Real;
        double unrelaxed = modulus * slowness * slowness;
        return (unrelaxed, strength * unrelaxed);
    }

    /// <summary>The trapezoidal step of one memory variable: r ← Keep·r + Gain·(y Mᵤ × strain increment).</summary>
    public (float Keep, float Gain) Step(int mechanism, double timeStep)
    {
        double half = rates[mechanism] * timeStep / 2;
        return ((float)((1 - half) / (1 + half)), (float)(weights[mechanism] * half / (1 + half)));
    }

    public Complex Sum(double angularFrequency) =>
        Enumerable.Range(0, Mechanisms).Aggregate(Complex.Zero, (sum, l) => sum + (weights[l] * Term(l, angularFrequency)));

    private Complex Term(int mechanism, double angularFrequency) => rates[mechanism] / new Complex(rates[mechanism], angularFrequency);
}
