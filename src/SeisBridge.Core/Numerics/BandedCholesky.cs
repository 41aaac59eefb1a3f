using System.Numerics.Tensors;

namespace SeisBridge.Numerics;

/// <summary>
/// A symmetric positive definite band matrix that is built, factored and solved in place.
/// It serves normal equations inside hot loops, small dense ones too, without allocating.
/// </summary>
internal sealed class BandedCholesky
{
    private readonly double[] lower;
    private readonly int bandwidth;

    /// <param name="size">Rows and columns.</param>
    /// <param name="bandwidth">How far from the diagonal an entry may lie; size − 1 for a dense matrix.</param>
    public BandedCholesky(int size, int bandwidth)
    {
        Size = size;
        this.bandwidth = Math.Min(bandwidth, Math.Max(0, size - 1));
        lower = new double[checked(size * (this.bandwidth + 1))];
    }

    public int Size { get; }

    /// <summary>An entry on or below the diagonal.</summary>
    public ref double this[int row, int column] => ref lower[Start(row) + column];

    public void Clear() => Array.Clear(lower);

    /// <summary>Becomes another matrix of the same shape, with a value added to its diagonal.</summary>
    public void CopyFrom(BandedCholesky other, double diagonal)
    {
        other.lower.CopyTo(lower, 0);
        for (int row = 0; row < Size; row++)
        {
            this[row, row] += diagonal;
        }
    }

    /// <summary>Adds weight·(x[first] − x[second])² to the quadratic form.</summary>
    public void AddDifference(int first, int second, double weight)
    {
        this[first, first] += weight;
        this[second, second] += weight;
        this[Math.Max(first, second), Math.Min(first, second)] -= weight;
    }

    /// <summary>False if the matrix is not positive definite, or holds NaN.</summary>
    public bool TryFactor()
    {
        for (int row = 0; row < Size; row++)
        {
            int first = Math.Max(0, row - bandwidth);
            for (int column = first; column <= row; column++)
            {
                int shared = column - first;
                double rest = this[row, column]
                    - TensorPrimitives.Dot<double>(lower.AsSpan(Start(row) + first, shared), lower.AsSpan(Start(column) + first, shared));
                if (column == row && !(rest > 0))
                {
                    return false;
                }

                this[row, column] = column == row ? Math.Sqrt(rest) : rest / this[column, column];
            }
        }

        return true;
    }

    /// <summary>Turns the right-hand side into the solution, after <see cref="TryFactor"/>.</summary>
    public void Solve(Span<double> values)
    {
        SolveLower(values);
        SolveUpper(values);
    }

    /// <summary>The natural logarithm of the determinant, after <see cref="TryFactor"/>.</summary>
    public double LogDeterminant() => 2 * Enumerable.Range(0, Size).Sum(row => Math.Log(this[row, row]));

    /// <summary>The product of the lower factor with a vector.</summary>
    public double[] TimesLower(double[] values) => [.. Enumerable.Range(0, Size).Select(row =>
    {
        int first = Math.Max(0, row - bandwidth);
        return TensorPrimitives.Dot<double>(lower.AsSpan(Start(row) + first, row + 1 - first), values.AsSpan(first..(row + 1)));
    })];

    /// <summary>Divides by the lower factor alone.</summary>
    public void SolveLower(Span<double> values)
    {
        for (int row = 0; row < Size; row++)
        {
            int first = Math.Max(0, row - bandwidth);
            values[row] = (values[row] - TensorPrimitives.Dot<double>(lower.AsSpan(Start(row) + first, row - first), values[first..row])) / this[row, row];
        }
    }

    /// <summary>A normal random vector whose covariance is the matrix's inverse, after <see cref="TryFactor"/>.</summary>
    public void Draw(SeededRandom random, Span<double> values)
    {
        foreach (ref double value in values)
        {
            value = random.Normal();
        }

        SolveUpper(values);
    }

    private void SolveUpper(Span<double> values)
    {
        for (int row = Size - 1; row >= 0; row--)
        {
            int first = Math.Max(0, row - bandwidth);
            values[row] /= this[row, row];
            TensorPrimitives.MultiplyAdd<double>(lower.AsSpan(Start(row) + first, row - first), -values[row], values[first..row], values[first..row]);
        }
    }

    private int Start(int row) => (row + 1) * bandwidth;
}
