using System.Numerics.Tensors;

namespace SeisBridge.Numerics;

/// <summary>
/// Regularised least squares by conjugate gradients on the normal equations. The preconditioner is an
/// incomplete Cholesky factor of the penalty plus the data's diagonal, so early iterates are already smooth.
/// </summary>
internal sealed class SparseLeastSquares(SparseRows matrix, double[] weights, Penalty penalty)
{
    public int MostIterations { get; init; } = 200;

    /// <summary>The fall of the preconditioned gradient's norm at which to stop.</summary>
    public double Tolerance { get; init; } = 1e-3;

    /// <summary>Unknowns whose step is held at zero.</summary>
    public bool[]? Frozen { get; init; }

    /// <summary>Minus half the objective's gradient at a step of zero.</summary>
    public double[] Descent(double[] residual, double[] departure)
    {
        double[] descent = new double[matrix.Columns];
        penalty.Apply(departure, descent);
        TensorPrimitives.Negate<double>(descent, descent);
        for (int row = 0; row < matrix.Rows; row++)
        {
            matrix.AddRow(row, weights[row] * residual[row], descent);
        }

        return descent;
    }

    /// <summary>The step that minimises Σ weight (residual − matrix · step)² + penalty(departure + step).</summary>
    public double[] Solve(double[] residual, double[] departure, Work work) => Solve(Descent(residual, departure), work);

    /// <summary>The solution of the normal equations for a given right-hand side.</summary>
    public double[] Solve(double[] rightSide, Work work)
    {
        int count = matrix.Columns;
        double[] descent = [.. rightSide], pivots = InversePivots();
        double[] step = new double[count], direction = new double[count], product = new double[count], smoothed = new double[count];
        double first = 0, last = 1;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            work.ThrowIfCancelled();
            Precondition(pivots, descent, smoothed);
            double size = TensorPrimitives.Dot<double>(descent, smoothed);
            first = iteration == 0 ? size : first;
            if (!(size > Tolerance * Tolerance * first))
            {
                break;
            }

            TensorPrimitives.MultiplyAdd<double>(direction, size / last, smoothed, direction);
            ApplyNormal(direction, product);
            double length = size / TensorPrimitives.Dot<double>(direction, product);
            if (!(length > 0 && double.IsFinite(length)))
            {
                break;
            }

            TensorPrimitives.MultiplyAdd<double>(direction, length, step, step);
            TensorPrimitives.MultiplyAdd<double>(product, -length, descent, descent);
            last = size;
        }

        return step;
    }

    private void ApplyNormal(double[] x, double[] product)
    {
        penalty.Apply(x, product);
        for (int row = 0; row < matrix.Rows; row++)
        {
            matrix.AddRow(row, weights[row] * matrix.Dot(row, x), product);
        }
    }

    private double[] InversePivots()
    {
        double[] pivots = [.. penalty.Damping];
        for (int row = 0; row < matrix.Rows; row++)
        {
            for (int k = matrix.Starts[row]; k < matrix.Starts[row + 1]; k++)
            {
                pivots[matrix.Indices[k]] += weights[row] * matrix.Values[k] * matrix.Values[k];
            }
        }

        foreach (Link link in penalty.Links)
        {
            pivots[link.Low] += link.Weight;
            pivots[link.High] += link.Weight;
        }

        foreach (Link link in penalty.Links)
        {
            pivots[link.High] -= pivots[link.Low] > 0 ? link.Weight * link.Weight / pivots[link.Low] : 0;
        }

        for (int i = 0; i < pivots.Length; i++)
        {
            pivots[i] = pivots[i] > 0 && Frozen?[i] != true ? 1 / pivots[i] : 0;
        }

        return pivots;
    }

    private void Precondition(double[] inversePivots, double[] vector, double[] result)
    {
        Link[] links = penalty.Links;
        TensorPrimitives.Multiply<double>(vector, inversePivots, result);
        foreach (Link link in links)
        {
            result[link.High] += link.Weight * inversePivots[link.High] * result[link.Low];
        }

        for (int k = links.Length - 1; k >= 0; k--)
        {
            Link link = links[k];
            result[link.Low] += link.Weight * inversePivots[link.Low] * result[link.High];
        }
    }
}
