using SeisBridge.Numerics;

namespace SeisBridge.Attributes;

/// <summary>Finding a horizon's points on a survey, and reading values along it.</summary>
public static class Horizons
{
    /// <summary>
    /// The mean, or the root mean square, of each row between two times from its first sample.
    /// NaN where the interval is unknown, leaves the trace or meets a NaN.
    /// </summary>
    public static double[] Average(Array2D<float> values, double dt, double[] from, double[] to, bool rootMeanSquare)
    {
        InputException.RequireLength(from.Length, values.Rows, "horizon");
        InputException.RequireLength(to.Length, values.Rows, "horizon");
        return [.. from.Select((start, row) => Average(values.Row(row), start / dt, to[row] / dt, rootMeanSquare))];
    }

    /// <summary>For each place, the index of the nearest point no farther than `reach`, or −1.</summary>
    public static int[] Nearest(double[] x, double[] y, double[] pointX, double[] pointY, double reach, Work work)
    {
        InputException.RequirePositive(reach, "reach");
        (long, long) Cell(double east, double north) => ((long)Math.Floor(east / reach), (long)Math.Floor(north / reach));
        ILookup<(long, long), int> cells = Enumerable.Range(0, pointX.Length).ToLookup(i => Cell(pointX[i], pointY[i]));
        int[] nearest = new int[x.Length];
        work.For(x.Length, place =>
        {
            (long column, long row) = Cell(x[place], y[place]);
            (double best, nearest[place]) = (reach, -1);
            for (int neighbour = 0; neighbour < 9; neighbour++)
            {
                foreach (int point in cells[(column + (neighbour % 3) - 1, row + (neighbour / 3) - 1)])
                {
                    double distance = double.Hypot(pointX[point] - x[place], pointY[point] - y[place]);
                    (best, nearest[place]) = distance <= best ? (distance, point) : (best, nearest[place]);
                }
            }
        });
        return nearest;
    }

    /// <summary>Integrates the straight lines between samples, so that a map does not jump where its horizon crosses one.</summary>
    internal static double Average(ReadOnlySpan<float> values, double from, double to, bool rootMeanSquare = false)
    {
        (from, to) = (Math.Round(from, 6), Math.Round(to, 6));
        if (!(from >= 0 && to >= from && to <= values.Length - 1))
        {
            return double.NaN;
        }

        double sum = 0;
        for (int i = (int)from; i == (int)from || i < to; i++)
        {
            (double start, double end) = (Math.Max(from, i), Math.Min(to, i + 1));
            (double share, int power) = (((start + end) / 2) - i, rootMeanSquare ? 2 : 1);
            double middle = share == 0 ? Math.Pow(values[i], power) : double.Lerp(Math.Pow(values[i], power), Math.Pow(values[i + 1], power), share);
            sum += middle * (to > from ? (end - start) / (to - from) : 1);
        }

        return rootMeanSquare ? Math.Sqrt(sum) : sum;
    }
}
