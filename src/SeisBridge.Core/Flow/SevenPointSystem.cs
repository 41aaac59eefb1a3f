using System.Numerics.Tensors;

namespace SeisBridge.Flow;

/// <summary>
/// Linear equations that link each cell to six neighbours, solved by BiCGStab with a diagonal incomplete LU
/// factorisation of each block. Blocks have a fixed size, so the answer does not depend on the threads.
/// </summary>
internal sealed class SevenPointSystem
{
    private const int BlockSize = 8192;
    private const int MostIterations = 400;
    private const int Faces = FlowGrid.Faces;
    private readonly int[] neighbours;
    private readonly Work work;
    private readonly int count;
    private readonly double[] inversePivots;
    private readonly double[] residual;
    private readonly double[] direction;
    private readonly double[] smoothed;
    private readonly double[] image;
    private readonly double[] secondImage;

    public SevenPointSystem(int[] neighbours, Work work)
    {
        (this.neighbours, this.work, count) = (neighbours, work, neighbours.Length / Faces);
        Links = new double[neighbours.Length];
        (Diagonal, Right, Solution) = (new double[count], new double[count], new double[count]);
        (inversePivots, residual, direction) = (new double[count], new double[count], new double[count]);
        (smoothed, image, secondImage) = (new double[count], new double[count], new double[count]);
    }

    public double[] Diagonal { get; }

    public double[] Links { get; }

    public double[] Right { get; }

    public double[] Solution { get; }

    /// <summary>Runs the body on each block's first and past-the-last row.</summary>
    public void ForBlocks(Action<int, int> body) =>
        work.For((count + BlockSize - 1) / BlockSize, block => body(block * BlockSize, Math.Min(count, (block + 1) * BlockSize)));

    /// <summary>Shrinks the residual by the given factor; false if the iteration breaks down.</summary>
    public bool TrySolve(double reduction)
    {
        ForBlocks(Factorise);
        Array.Clear(Solution);
        Right.CopyTo(residual, 0);
        Right.CopyTo(direction, 0);
        double alignment = TensorPrimitives.SumOfSquares<double>(Right);
        double goal = reduction * reduction * alignment;
        for (int iteration = 0; iteration < MostIterations && double.IsFinite(alignment); iteration++)
        {
            Apply(direction, image);
            double first = alignment / TensorPrimitives.Dot<double>(Right, image);
            if (Move(first, image) <= goal)
            {
                return true;
            }

            Apply(residual, secondImage);
            double second = TensorPrimitives.Dot<double>(secondImage, residual) / TensorPrimitives.SumOfSquares<double>(secondImage);
            if (Move(second, secondImage) <= goal)
            {
                return true;
            }

            double next = TensorPrimitives.Dot<double>(Right, residual);
            TensorPrimitives.MultiplyAdd<double>(image, -second, direction, direction);
            TensorPrimitives.MultiplyAdd<double>(direction, next / alignment * first / second, residual, direction);
            alignment = next;
        }

        // A partial solution is still a useful Newton step.
        return TensorPrimitives.SumOfSquares<double>(residual) < 0.25 * TensorPrimitives.SumOfSquares<double>(Right);
    }

    private double Move(double length, double[] change)
    {
        TensorPrimitives.MultiplyAdd<double>(smoothed, length, Solution, Solution);
        TensorPrimitives.MultiplyAdd<double>(change, -length, residual, residual);
        return TensorPrimitives.SumOfSquares<double>(residual);
    }

    private void Apply(double[] vector, double[] product)
    {
        ForBlocks((start, end) => Precondition(vector, start, end));
        ForBlocks((start, end) => Multiply(product, start, end));
    }

    private void Factorise(int start, int end)
    {
        for (int row = start; row < end; row++)
        {
            double pivot = Diagonal[row];
            for (int face = 0; face < FlowGrid.Down; face++)
            {
                int other = neighbours[(Faces * row) + face];
                if (other >= start && other < row)
                {
                    pivot -= Links[(Faces * row) + face] * Links[(Faces * other) + face + FlowGrid.Down] * inversePivots[other];
                }
            }

            inversePivots[row] = 1 / pivot;
        }
    }

    private void Precondition(double[] vector, int start, int end)
    {
        (double[] links, double[] result, int[] others) = (Links, smoothed, neighbours);
        for (int row = start; row < end; row++)
        {
            double sum = vector[row];
            for (int slot = (Faces * row) + 2; slot >= Faces * row; slot--)
            {
                int other = others[slot];
                if ((uint)(other - start) < (uint)(row - start))
                {
                    sum -= links[slot] * result[other];
                }
            }

            result[row] = sum * inversePivots[row];
        }

        for (int row = end - 1; row >= start; row--)
        {
            double sum = 0;
            for (int slot = (Faces * row) + 5; slot >= (Faces * row) + FlowGrid.Down; slot--)
            {
                int other = others[slot];
                if (other < end)
                {
                    sum += links[slot] * result[other];
                }
            }

            result[row] -= sum * inversePivots[row];
        }
    }

    private void Multiply(double[] product, int start, int end)
    {
        double[] x = smoothed;
        for (int row = start; row < end; row++)
        {
            ReadOnlySpan<double> link = Links.AsSpan(Faces * row, Faces);
            ReadOnlySpan<int> other = neighbours.AsSpan(Faces * row, Faces);
            product[row] = (Diagonal[row] * x[row]) + ((link[0] * x[other[0]]) + (link[1] * x[other[1]]) + (link[2] * x[other[2]]))
                + ((link[3] * x[other[3]]) + (link[4] * x[other[4]]) + (link[5] * x[other[5]]));
        }
    }
}
