using MathNet.Numerics.LinearAlgebra;
using SeisBridge.Numerics;

namespace SeisBridge.Formats;

/// <summary>Turns the components of one sensor to north, east and, if there are three, up.</summary>
internal static class SensorAxes
{
    /// <summary>The volume that the axes must span: 1 at right angles, and 0.5 for two that are 30° apart.</summary>
    private const double LeastVolume = 0.5;

    /// <summary>
    /// In place. Azimuths are degrees clockwise from north, and dips degrees down from level.
    /// False, with nothing changed, if the axes are too nearly parallel to be true.
    /// </summary>
    public static bool TryTurn(Array2D<float> traces, double[] azimuth, double[] dip)
    {
        int count = traces.Rows;
        InputException.RequireWithin(count, 2, 3, "The number of components");
        InputException.RequireLength(azimuth.Length, count, "azimuth");
        InputException.RequireLength(dip.Length, count, "dip");
        var axes = Matrix<double>.Build.Dense(count, count, (row, axis) => Cosine(azimuth[row], dip[row], axis));
        if (!(Math.Abs(axes.Determinant()) >= LeastVolume))
        {
            return false;
        }

        Mix(traces, axes.Inverse().ToRowMajorArray());
        return true;
    }

    private static double Cosine(double azimuth, double dip, int axis) => axis switch
    {
        0 => double.CosPi(dip / 180) * double.CosPi(azimuth / 180),
        1 => double.CosPi(dip / 180) * double.SinPi(azimuth / 180),
        _ => -double.SinPi(dip / 180),
    };

    /// <summary>A gap, which is a run of zeros, in one component is a gap in all that are made from it.</summary>
    private static void Mix(Array2D<float> traces, double[] weights)
    {
        int count = traces.Rows, length = traces.Columns;
        Span<float> values = traces.Values.Span, now = stackalloc float[count];
        Span<bool> isGap = stackalloc bool[count];
        now.Fill(1);
        for (int i = 0; i < length; i++)
        {
            for (int row = 0, at = i; row < count; row++, at += length)
            {
                isGap[row] = values[at] == 0 && (now[row] == 0 || (i + 1 < length && values[at + 1] == 0));
                now[row] = values[at];
            }

            for (int axis = 0; axis < count; axis++)
            {
                double sum = 0;
                bool isLost = false;
                for (int row = 0; row < count; row++)
                {
                    double weight = weights[(axis * count) + row];
                    sum += weight * now[row];
                    isLost |= isGap[row] && weight != 0;
                }

                values[(axis * length) + i] = isLost ? 0 : (float)sum;
            }
        }
    }
}
