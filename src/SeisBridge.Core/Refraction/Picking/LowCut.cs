using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>
/// Traffic and wind shake the ground more slowly than first arrivals do, and can bury them. A causal filter takes that
/// out and moves no onset, but it weakens the first swing. So it is used only where trial picks show that it pays.
/// </summary>
internal static class LowCut
{
    /// <summary>As a share of the arrivals' frequency, which then keep over 90% of their height.</summary>
    public const double Corner = 0.6;

    /// <summary>The share of all traces whose onsets it must make clear, which chance does not.</summary>
    private const double LeastGain = 0.1;

    /// <summary>The filtered records, or null if they would pick no better.</summary>
    public static Gathers? Try(Gathers gathers, double slowest, double frequency, Work work)
    {
        double ClearShare(Gathers each) => new ShotPicker(each, slowest).ClearShare(1 / frequency, work);
        double needed = ClearShare(gathers) + LeastGain;
        if (needed > 1)
        {
            return null;
        }

        Gathers cut = gathers with { Data = new(gathers.Data.Rows, gathers.Data.Columns) };
        work.For(cut.Data.Rows, i => Filter(gathers.Data.Row(i), Corner * frequency * gathers.Dt, cut.Data.Row(i)));
        return ClearShare(cut) >= needed ? cut : null;
    }

    /// <summary>Butterworth's, of second order, at rest on the first sample.</summary>
    /// <param name="corner">In cycles a sample.</param>
    public static void Filter(ReadOnlySpan<float> samples, double corner, Span<float> filtered)
    {
        double k = Math.Tan(Math.PI * corner), gain = 1 / (1 + (Math.Sqrt(2) * k) + (k * k));
        (double a1, double a2) = (2 * ((k * k) - 1) * gain, (1 - (Math.Sqrt(2) * k) + (k * k)) * gain);
        (double x1, double x2, double y1, double y2) = (samples[0], samples[0], 0, 0);
        for (int i = 0; i < samples.Length; i++)
        {
            double y = (gain * (samples[i] - (2 * x1) + x2)) - (a1 * y1) - (a2 * y2);
            (x1, x2, y1, y2) = (samples[i], x1, y, y1);
            filtered[i] = (float)y;
        }
    }
}
