using System.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// The inverse of a coherence matrix's Cholesky factor, which makes its channels independent. Math.NET's complex
/// factorisation takes longer than the scan that follows it.
/// </summary>
internal sealed class Whitening
{
    private readonly Complex[] inverse;
    private readonly int size;

    /// <param name="loading">Added to the diagonal, which also keeps the matrix positive.</param>
    public Whitening(Complex[] matrix, double loading)
    {
        size = (int)Math.Sqrt(matrix.Length);
        var lower = new Complex[matrix.Length];
        inverse = new Complex[matrix.Length];
        for (int i = 0, row = 0; i < size; i++, row += size)
        {
            for (int j = 0; j <= i; j++)
            {
                Complex rest = matrix[row + j];
                for (int k = 0; k < j; k++)
                {
                    rest -= lower[row + k] * Complex.Conjugate(lower[(j * size) + k]);
                }

                lower[row + j] = i == j ? Math.Sqrt(rest.Real + loading) : rest / lower[(j * size) + j].Real;
            }

            inverse[row + i] = 1 / lower[row + i].Real;
            for (int k = 0; k < i; k++)
            {
                Complex factor = lower[row + k] * inverse[row + i].Real;
                for (int j = 0; j <= k; j++)
                {
                    inverse[row + j] -= factor * inverse[(k * size) + j];
                }
            }
        }
    }

    /// <summary>Zero above the diagonal.</summary>
    public Complex this[int row, int column] => inverse[(row * size) + column];

    /// <summary>Of the loaded matrix. Only its lower triangle is filled in.</summary>
    public Complex[] Inverse()
    {
        var product = new Complex[inverse.Length];
        for (int k = 0; k < size; k++)
        {
            for (int i = 0; i <= k; i++)
            {
                Complex factor = Complex.Conjugate(inverse[(k * size) + i]);
                for (int j = 0; j <= i; j++)
                {
                    product[(i * size) + j] += factor * inverse[(k * size) + j];
                }
            }
        }

        return product;
    }
}
