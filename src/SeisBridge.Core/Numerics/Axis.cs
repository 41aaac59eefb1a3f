namespace SeisBridge.Numerics;

/// <summary>Making, searching and interpolating along rising coordinates.</summary>
internal static class Axis
{
    public static double[] Linear(double first, double last, int count) =>
        MathNet.Numerics.Generate.LinearSpaced(count, first, last);

    public static double[] Geometric(double first, double last, int count) =>
        MathNet.Numerics.Generate.LogSpaced(count, Math.Log10(first), Math.Log10(last));

    /// <summary>The nearest of 1, 2, 2.5 and 5 times a power of ten.</summary>
    public static double RoundStep(double step)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * ((step / power) switch { < 1.42 => 1, < 2.24 => 2, < 3.54 => 2.5, < 7.08 => 5, _ => 10 });
    }

    /// <summary>Whether every value is finite and above the one before.</summary>
    public static bool IsRising(ReadOnlySpan<double> values)
    {
        for (int i = 0; i < values.Length; i++)
        {
            if (!double.IsFinite(values[i]) || (i > 0 && values[i] <= values[i - 1]))
            {
                return false;
            }
        }

        return true;
    }

    public static void RequireDepths(ReadOnlySpan<double> depth, string name) =>
        InputException.Require(depth is [>= 0, ..] && IsRising(depth), $"{name} must hold depths in m below the surface, rising and without repeats.");

    /// <summary>The step from each value to the next.</summary>
    public static double[] Gaps(ReadOnlySpan<double> values)
    {
        double[] gaps = new double[Math.Max(0, values.Length - 1)];
        for (int i = 0; i < gaps.Length; i++)
        {
            gaps[i] = values[i + 1] - values[i];
        }

        return gaps;
    }

    /// <summary>The index of the interval that holds x, or of the end interval nearest to it.</summary>
    public static int Interval(ReadOnlySpan<double> axis, double x)
    {
        int found = axis.BinarySearch(x);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Math.Max(0, axis.Length - 2));
    }

    /// <summary>The index of the value nearest to x; the lower of two that are as near.</summary>
    public static int Nearest(ReadOnlySpan<double> axis, double x)
    {
        int i = Interval(axis, x);
        return i + 1 < axis.Length && axis[i + 1] - x < x - axis[i] ? i + 1 : i;
    }

    /// <summary>The ends of the <see cref="Interval"/>, and how far x lies from the first to the second, from 0 to 1.</summary>
    public static (int First, int Second, double Share) Bracket(ReadOnlySpan<double> axis, double x)
    {
        int first = Interval(axis, x), second = Math.Min(first + 1, axis.Length - 1);
        return (first, second, axis[second] > axis[first] ? Math.Clamp((x - axis[first]) / (axis[second] - axis[first]), 0, 1) : 0);
    }

    /// <summary>Linear interpolation that holds the end values beyond the axis.</summary>
    public static double Interpolate(ReadOnlySpan<double> axis, ReadOnlySpan<double> values, double x)
    {
        if (x <= axis[0] || x >= axis[^1])
        {
            return x <= axis[0] ? values[0] : values[^1];
        }

        int i = Interval(axis, x);
        return double.Lerp(values[i], values[i + 1], (x - axis[i]) / (axis[i + 1] - axis[i]));
    }

    /// <summary>Linear interpolation that gives NaN beyond the axis.</summary>
    public static double InterpolateInside(ReadOnlySpan<double> axis, ReadOnlySpan<double> values, double x) =>
        axis.Length > 0 && x >= axis[0] && x <= axis[^1] ? Interpolate(axis, values, x) : double.NaN;
}
