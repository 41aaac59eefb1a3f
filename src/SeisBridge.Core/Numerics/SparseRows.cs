using System.Runtime.CompilerServices;

namespace SeisBridge.Numerics;

/// <summary>A sparse matrix stored by rows. Entries of a row need no order, and repeated ones add up.</summary>
internal sealed record SparseRows(int[] Starts, int[] Indices, double[] Values, int Columns)
{
    public int Rows => Starts.Length - 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ReadOnlySpan<int> IndicesOf(int row) => Indices.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<double> ValuesOf(int row) => Values.AsSpan(Starts[row], Starts[row + 1] - Starts[row]);

    public static SparseRows From(IEnumerable<IEnumerable<(int Column, double Value)>> rows, int columns)
    {
        List<int> starts = [0], indices = [];
        List<double> values = [];
        foreach (var row in rows)
        {
            foreach ((int column, double value) in row)
            {
                indices.Add(column);
                values.Add(value);
            }

            starts.Add(indices.Count);
        }

        return new([.. starts], [.. indices], [.. values], columns);
    }

    public IEnumerable<(int Column, double Value)> Entries(int row)
    {
        for (int k = Starts[row]; k < Starts[row + 1]; k++)
        {
            yield return (Indices[k], Values[k]);
        }
    }

    public double Dot(int row, ReadOnlySpan<double> vector)
    {
        ReadOnlySpan<int> indices = IndicesOf(row);
        ReadOnlySpan<double> values = ValuesOf(row);
        double even = 0, odd = 0;
        int k = 0;
        for (; k + 1 < indices.Length; k += 2)
        {
            even += values[k] * vector[indices[k]];
            odd += values[k + 1] * vector[indices[k + 1]];
        }

        return even + odd + (k < indices.Length ? values[k] * vector[indices[k]] : 0);
    }

    /// <summary>Adds factor times one row to the sum.</summary>
    public void AddRow(int row, double factor, Span<double> sum)
    {
        ReadOnlySpan<int> indices = IndicesOf(row);
        ReadOnlySpan<double> values = ValuesOf(row);
        for (int k = 0; k < indices.Length; k++)
        {
            sum[indices[k]] += factor * values[k];
        }
    }

    public double[] Multiply(double[] vector) => [.. Enumerable.Range(0, Rows).Select(row => Dot(row, vector))];

    /// <summary>Over the given rows, or all of them.</summary>
    public double[] ColumnSums(IEnumerable<int>? rows = null)
    {
        double[] sums = new double[Columns];
        foreach (int row in rows ?? Enumerable.Range(0, Rows))
        {
            AddRow(row, 1, sums);
        }

        return sums;
    }
}
