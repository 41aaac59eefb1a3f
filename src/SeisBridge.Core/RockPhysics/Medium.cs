using System.Numerics;

namespace SeisBridge.RockPhysics;

/// <summary>A transversely isotropic, viscoelastic solid at one frequency, with its symmetry axis along x3.</summary>
internal readonly record struct Medium(Complex C11, Complex C33, Complex C12, Complex C13, Complex C44, double Density)
{
    public Complex C66 => (C11 - C12) / 2;

    public bool IsStable =>
        C44.Real > 0 && C33.Real > 0 && C66.Real > 0 && (C11.Real + C12.Real) * C33.Real > 2 * C13.Real * C13.Real;

    public Medium Elastic() => new(C11.Real, C33.Real, C12.Real, C13.Real, C44.Real, Density);

    /// <summary>The plane-wave moduli ρv² for a direction with this squared cosine to the axis.</summary>
    public (Complex P, Complex Sv, Complex Sh) Moduli(double along)
    {
        double across = 1 - along;
        Complex sum = (C11 * across) + (C33 * along) + C44, difference = ((C11 - C44) * across) - ((C33 - C44) * along);
        Complex root = Complex.Sqrt((difference * difference) + (4 * across * along * (C13 + C44) * (C13 + C44)));
        return ((sum + root) / 2, (sum - root) / 2, (C66 * across) + (C44 * along));
    }

    public double PhaseVelocity(Complex modulus) => modulus.Real > 0 ? 1 / Complex.Sqrt(Density / modulus).Real : double.NaN;
}
