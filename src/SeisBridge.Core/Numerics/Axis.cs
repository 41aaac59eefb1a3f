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

    public static void RequireDepths(ReadOnlySpan<double> depth, string name)
    {
        bool isRising = depth.Length > 0 && depth[0] >= 0 && double.IsFinite(depth[^1]);
        for (int i = 1; i < depth.Length; i++)
        {
            isRising &= depth[i] > depth[i - 1];
        }

        InputException.Require(isRising, $"{name} must hold depths in m below the surface, rising and without repeats.");
    }

    /// <summary>The index of the interval that holds x, or of the end interval nearest to it.</summary>
    public static int Interval(ReadOnlySpan<double> axis, double x)
    {
        int found = axis.BinarySearch(x);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, Math.Max(0, axis.Length - 2));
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
