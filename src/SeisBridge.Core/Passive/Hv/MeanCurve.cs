using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Hv;

/// <summary>The mean and standard deviation of ln H/V over so many windows of so many seconds.</summary>
internal sealed record MeanCurve(double[] Frequency, double[] Mean, double[] Deviation, int Windows, double Seconds)
{
    public const int Azimuths = 12;

    /// <summary>Where the spectra hold an undamped line.</summary>
    public bool[] HasLine { get; init; } = new bool[Frequency.Length];

    public static MeanCurve Of(WindowRatios[] windows, double[] frequency, double seconds)
    {
        double[] mean = WindowRatios.Mean(windows, window => window.Ratio), squares = new double[frequency.Length];
        foreach (WindowRatios window in windows)
        {
            ReadOnlySpan<float> ratio = window.Ratio;
            for (int i = 0; i < ratio.Length; i++)
            {
                squares[i] += (ratio[i] - mean[i]) * (ratio[i] - mean[i]);
            }
        }

        double[] deviation = Array.ConvertAll(squares, sum => Math.Sqrt(sum / (windows.Length - 1)));
        var curve = new MeanCurve(frequency, mean, deviation, windows.Length, seconds);
        return curve with { HasLine = MachineLines.Find(windows, curve) };
    }

    /// <summary>Mean ln H/V along azimuths over half a turn, from the first horizontal towards the second.</summary>
    public static Array2D<double> ByAzimuth(WindowRatios[] windows)
    {
        // Motion along one line has no power across it, and rounding may then leave less than none.
        const float Rounding = 1e-6f;
        int points = windows[0].Ratio.Length;
        var mean = new Array2D<double>(Azimuths, points);
        float[] power = new float[points];
        double[] logarithm = new double[points];
        for (int azimuth = 0; azimuth < Azimuths; azimuth++)
        {
            (float sin, float cos) = float.SinCosPi((float)azimuth / Azimuths);
            float floor = Rounding * Math.Abs(sin * cos);
            foreach (WindowRatios window in windows)
            {
                TensorPrimitives.Multiply(window.Cross, sin * cos, power);
                TensorPrimitives.MultiplyAdd(window.First, (cos * cos) + floor, power, power);
                TensorPrimitives.MultiplyAdd(window.Second, (sin * sin) + floor, power, power);
                TensorPrimitives.MaxNumber(power, 1e-30f, power);
                TensorPrimitives.Log(power, power);
                TensorPrimitives.ConvertChecked<float, double>(power, logarithm);
                TensorPrimitives.MultiplyAdd(logarithm, 0.5 / windows.Length, mean.Row(azimuth), mean.Row(azimuth));
            }
        }

        return mean;
    }

    /// <summary>The indices of the frequencies from one multiple of a point's to another.</summary>
    public IEnumerable<int> Around(int point, double from, double to)
    {
        (int first, int last) = Ends(point, from, to);
        return Enumerable.Range(first, last - first + 1);
    }

    /// <summary>The first and last of them. They always include the point.</summary>
    public (int First, int Last) Ends(int point, double from, double to)
    {
        int low = Array.BinarySearch(Frequency, from * Frequency[point]);
        int high = Array.BinarySearch(Frequency, to * Frequency[point]);
        return (low < 0 ? ~low : low, high < 0 ? ~high - 1 : high);
    }

    /// <summary>The frequency of a maximum, between the points.</summary>
    public double Summit(int point, Func<int, double> height)
    {
        if (point == 0 || point == Frequency.Length - 1)
        {
            return Frequency[point];
        }

        double shift = Math.Clamp(Parabola.PeakShift(height(point - 1), height(point), height(point + 1)), -0.5, 0.5);
        return Frequency[point] * Math.Pow(Frequency[point + 1] / Frequency[point - 1], shift / 2);
    }
}
