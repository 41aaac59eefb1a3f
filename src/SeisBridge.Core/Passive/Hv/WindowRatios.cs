namespace SeisBridge.Passive.Hv;

/// <summary>What is kept of one window, on the station's frequencies.</summary>
internal sealed class WindowRatios(Memory<float> values)
{
    /// <summary>The values are so many series end to end, in the order of the properties.</summary>
    public const int Parts = 7;

    private readonly int frequencies = values.Length / Parts;

    public bool IsClipped { get; set; }

    /// <summary>The RMS of its loudest second over that of its usual one, on the worst component.</summary>
    public double Burst { get; set; }

    /// <summary>ln H/V.</summary>
    public Span<float> Ratio => Part(0);

    /// <summary>The power of the first horizontal over the vertical's.</summary>
    public Span<float> First => Part(1);

    public Span<float> Second => Part(2);

    /// <summary>The same for twice the real part of their cross-spectrum.</summary>
    public Span<float> Cross => Part(3);

    /// <summary>RMS over mean of the horizontal amplitudes in the smoothing window. A line raises it.</summary>
    public Span<float> HorizontalCrest => Part(4);

    public Span<float> VerticalCrest => Part(5);

    /// <summary>ln V, but for a constant.</summary>
    public Span<float> Vertical => Part(6);

    public static double[] Mean(WindowRatios[] windows, Func<WindowRatios, Span<float>> part)
    {
        double[] sum = new double[part(windows[0]).Length];
        foreach (WindowRatios window in windows)
        {
            Span<float> each = part(window);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += each[i];
            }
        }

        return Array.ConvertAll(sum, total => total / windows.Length);
    }

    private Span<float> Part(int index) => values.Span.Slice(index * frequencies, frequencies);
}
