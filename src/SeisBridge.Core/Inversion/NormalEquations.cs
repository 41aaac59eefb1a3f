using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Inversion;

/// <summary>The Gauss–Newton equations, Matrix · step = Descent.</summary>
/// <param name="size">The number of unknowns.</param>
/// <param name="bandwidth">How far apart two coupled unknowns may be; size − 1 where all are coupled.</param>
internal sealed class NormalEquations(int size, int bandwidth)
{
    /// <summary>Half the curvature of the misfit, which is the inverse covariance of the unknowns.</summary>
    public BandedCholesky Matrix { get; } = new(size, bandwidth);

    /// <summary>Half the gradient of the misfit, negated.</summary>
    public double[] Descent { get; } = new double[size];

    public void Clear()
    {
        Matrix.Clear();
        Array.Clear(Descent);
    }

    /// <summary>Adds the squares of independent residuals, observed less predicted.</summary>
    /// <param name="jacobian">Derivatives of the predictions, as (unknown, residual).</param>
    /// <param name="residuals">In standard deviations.</param>
    /// <param name="weight">A factor on all the squares.</param>
    /// <param name="first">The unknown that the first row belongs to.</param>
    public void AddSquares(Array2D<double> jacobian, ReadOnlySpan<double> residuals, double weight, int first = 0)
    {
        for (int j = 0; j < jacobian.Rows; j++)
        {
            ReadOnlySpan<double> row = jacobian.Row(j);
            Descent[first + j] += weight * TensorPrimitives.Dot(row, residuals);
            for (int k = 0; k <= j; k++)
            {
                Matrix[first + j, first + k] +=
                    weight * TensorPrimitives.Dot(row, jacobian.Row(k));
            }
        }
    }

    /// <summary>
    /// The same with a weight that depends on each residual, for a robust loss. It scales the jacobian.
    /// </summary>
    public void AddSquares(
        Array2D<double> jacobian, double[] residuals, Func<double, double> weightOf, double weight = 1, int first = 0)
    {
        double[] roots = Array.ConvertAll(residuals, residual => Math.Sqrt(weightOf(residual)));
        for (int j = 0; j < jacobian.Rows; j++)
        {
            TensorPrimitives.Multiply(jacobian.Row(j), roots, jacobian.Row(j));
        }

        TensorPrimitives.Multiply(roots, residuals, roots);
        AddSquares(jacobian, roots, weight, first);
    }
}
