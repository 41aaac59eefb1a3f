using System.Numerics.Tensors;

namespace SeisBridge.Numerics;

/// <summary>
/// Least squares with no negative unknown, on normal equations (Lawson and Hanson, 1974). The Cholesky factor of the
/// unknowns in use is updated as they join and leave.
/// </summary>
internal sealed class NonNegative
{
    /// <summary>An unknown joins only if it is pulled by this share of the strongest first pull.</summary>
    private const double Tolerance = 1e-4;

    /// <summary>Added to a unit diagonal, since neighbouring columns may be nearly alike.</summary>
    private const double Ridge = 1e-9;

    private readonly Func<int, double[]> column;
    private readonly double[] b, x;
    private readonly List<Member> active = [];

    private NonNegative(Func<int, double[]> column, double[] b, double[] x) =>
        (this.column, this.b, this.x) = (column, b, x);

    /// <summary>Minimises xᵀGx − 2bᵀx.</summary>
    /// <param name="column">Of G, whose diagonal is 1. It is asked only for unknowns in use.</param>
    /// <param name="x">A start with no negative value, which becomes the solution.</param>
    /// <returns>By how much the sum of squares has fallen from that of x = 0.</returns>
    public static double Solve(Func<int, double[]> column, double[] b, double[] x) =>
        new NonNegative(column, b, x).Run();

    private double Run()
    {
        for (int i = 0; i < x.Length; i++)
        {
            x[i] = x[i] > 0 && TryJoin(i) ? x[i] : 0;
        }

        double least = Tolerance * TensorPrimitives.Max<double>(b);
        double[] pull = new double[b.Length];
        for (int round = 0; ; round++)
        {
            Settle();
            b.CopyTo(pull, 0);
            active.ForEach(member => TensorPrimitives.MultiplyAdd(member.Column, -x[member.Index], pull, pull));
            int strongest = TensorPrimitives.IndexOfMax<double>(pull);
            if (!(pull[strongest] > least) || x[strongest] > 0 || round == 2 * b.Length || !TryJoin(strongest))
            {
                return active.Sum(member => x[member.Index] * (b[member.Index] + pull[member.Index]));
            }
        }
    }

    private bool TryJoin(int index)
    {
        double[] own = column(index), row = [.. active.Select(member => own[member.Index]), 0];
        DivideByLower(row);
        double rest = own[index] + Ridge - TensorPrimitives.SumOfSquares<double>(row);
        if (rest > 0)
        {
            row[^1] = Math.Sqrt(rest);
            active.Add(new(index, own, row));
        }

        return rest > 0;
    }

    /// <summary>The rows below are then one too long, and rotations of pairs of columns shorten them.</summary>
    private void Leave(int place)
    {
        x[active[place].Index] = 0;
        active.RemoveAt(place);
        for (int i = place; i < active.Count; i++)
        {
            double size = double.Hypot(active[i].Row[i], active[i].Row[i + 1]);
            (double cosine, double sine) = (active[i].Row[i] / size, active[i].Row[i + 1] / size);
            for (int j = i; j < active.Count; j++)
            {
                double[] row = active[j].Row;
                (row[i], row[i + 1]) =
                    ((cosine * row[i]) + (sine * row[i + 1]), (cosine * row[i + 1]) - (sine * row[i]));
            }
        }
    }

    /// <summary>Moves towards the free solution of the unknowns in use, dropping each that reaches zero.</summary>
    private void Settle()
    {
        for (int blocking = 0; blocking >= 0;)
        {
            double[] free = [.. active.Select(member => b[member.Index])];
            DivideByLower(free);
            (double step, blocking) = (1, -1);
            for (int i = free.Length - 1; i >= 0; i--)
            {
                free[i] /= active[i].Row[i];
                TensorPrimitives.MultiplyAdd(active[i].Row.AsSpan(0, i), -free[i], free.AsSpan(0, i), free);
                double now = x[active[i].Index], room = free[i] < 0 ? now / (now - free[i]) : 1;
                (step, blocking) = room < step ? (room, i) : (step, blocking);
            }

            for (int i = 0; i < free.Length; i++)
            {
                x[active[i].Index] = Math.Max(0, double.Lerp(x[active[i].Index], free[i], step));
            }

            if (blocking >= 0)
            {
                Leave(blocking);
            }
        }
    }

    private void DivideByLower(Span<double> values)
    {
        for (int i = 0; i < active.Count; i++)
        {
            double[] row = active[i].Row;
            values[i] = (values[i] - TensorPrimitives.Dot<double>(row.AsSpan(0, i), values[..i])) / row[i];
        }
    }

    /// <param name="Column">Of G.</param>
    /// <param name="Row">Of the lower factor.</param>
    private sealed record Member(int Index, double[] Column, double[] Row);
}
