namespace SeisBridge.Numerics;

/// <summary>Rows laid end to end, in memory that may belong to the caller.</summary>
public readonly struct Array2D<T>
    where T : unmanaged
{
    public Array2D(int rows, int columns)
        : this(new T[checked(rows * columns)], rows, columns)
    {
    }

    public Array2D(Memory<T> values, int rows, int columns)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, (long)rows * columns);
        (Values, Rows, Columns) = (values, rows, columns);
    }

    public Memory<T> Values { get; }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>Convenient but slow: hot loops take a <see cref="Row"/>.</summary>
    public ref T this[int row, int column] => ref Row(row)[column];

    public Span<T> Row(int row) => Values.Span.Slice(row * Columns, Columns);
}

internal static class Array2D
{
    /// <summary>A table of NaN, for results that only some cells will get.</summary>
    public static Array2D<double> Unknown(int rows, int columns)
    {
        var table = new Array2D<double>(rows, columns);
        table.Values.Span.Fill(double.NaN);
        return table;
    }
}
