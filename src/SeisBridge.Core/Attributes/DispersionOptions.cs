using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Attributes;

public enum Balancing
{
    /// <summary>Amplitudes against effective frequency, which estimates the reflection coefficient.</summary>
    Calibrated,

    /// <summary>Energies, as in Yu et al. (2026). The result scales with gain squared.</summary>
    Published,
}

/// <summary>
/// Settings of the spectral decomposition and of Dp, in Hz and s. What is left null takes its value for a
/// 45 Hz wavelet, scaled to <see cref="Frequency"/>.
/// </summary>
public sealed record DispersionOptions
{
    private const double Published = 45;
    private const double UsableShareOfNyquist = 0.9;
    private const double Rounding = 1e-9;
    private const int MostFrequencies = 2000;

    /// <summary>The dominant frequency; by default it is placed in the band, or else measured.</summary>
    public double? Frequency { get; init; }

    public double[]? Band { get; init; }

    public double? Step { get; init; }

    /// <summary>The lowest and highest frequency at which a slope is fitted.</summary>
    public double[]? Scan { get; init; }

    public double? FitHalfWidth { get; init; }

    /// <summary>The standard deviation of the lag window.</summary>
    public double? LagWidth { get; init; }

    /// <summary>The standard deviation of the time window; half the lag window's by default.</summary>
    public double? TimeWidth { get; init; }

    /// <summary>How far either side of a reference horizon its energy is sought.</summary>
    public double? ReferenceHalfWidth { get; init; }

    public Balancing Balancing { get; init; } = Balancing.Calibrated;

    /// <summary>The reference's reflection coefficient. Left out, Dp is relative to it.</summary>
    public double? ReferenceCoefficient { get; init; }

    /// <summary>The sign of the target's reflection coefficient; +1 by default.</summary>
    public int? Polarity { get; init; }

    /// <summary>The ridge term, in Hz².</summary>
    public double Damping { get; init; }

    /// <summary>Fills in every default from some traces and their reference times (NaN where there is none).</summary>
    public DispersionOptions Resolved(Array2D<float> traces, double dt, double[] reference) =>
        Resolved(dt, () => Measured(traces, dt, reference));

    internal DispersionOptions Resolved(double dt, Func<double> dominant)
    {
        InputException.RequireWithin(dt, 1e-9, 0.5, "dt, in s,");
        CheckPair(Band, "band", dt);
        CheckPair(Scan, "scan", dt);
        InputException.Require(Band is null || Band[0] < Band[1], "band must be (low, high) in Hz, with two different frequencies.");
        double frequency = Frequency ?? ((Band ?? Scan) is [double from, double to] ? Between(from, to, Band is null ? 15.0 / 40 : 25.0 / 70) : dominant());
        InputException.RequirePositive(frequency, "frequency");
        InputException.Require(frequency < 0.5 / dt, $"frequency ({frequency:G6} Hz) is above the Nyquist frequency, {0.5 / dt:G6} Hz.");
        double scale = frequency / Published, halfWidth = FitHalfWidth ?? (5 * scale), lagWidth = LagWidth ?? (0.02 / scale);
        double[] band = Band ??
        [
            Math.Max(0, Math.Min(20 * scale, Scan?[0] - halfWidth ?? frequency)),
            Math.Max(Math.Min(90 * scale, UsableShareOfNyquist * 0.5 / dt), Math.Min(0.5 / dt, (Scan?[1] ?? frequency) + halfWidth)),
        ];
        DispersionOptions resolved = this with
        {
            Frequency = frequency,
            Band = band,
            Step = Step ?? scale,
            Scan = Scan ?? [Math.Min(frequency, Math.Max(30 * scale, band[0] + halfWidth)), Math.Max(frequency, Math.Min(70 * scale, band[1] - halfWidth))],
            FitHalfWidth = halfWidth,
            LagWidth = lagWidth,
            TimeWidth = TimeWidth ?? (lagWidth / 2),
            ReferenceHalfWidth = ReferenceHalfWidth ?? (0.01 / scale),
            ReferenceCoefficient = ReferenceCoefficient ?? 1,
            Polarity = Polarity ?? 1,
        };
        resolved.Check(dt);
        return resolved;
    }

    /// <summary>Steps from the dominant frequency, within the band and within these limits.</summary>
    internal double[] Frequencies(double low = 0, double high = double.MaxValue)
    {
        (double centre, double step) = (Frequency!.Value, Step!.Value);
        int first = (int)Math.Ceiling(((Math.Max(low, Band![0]) - centre) / step) - Rounding);
        int last = (int)Math.Floor(((Math.Min(high, Band[1]) - centre) / step) + Rounding);
        return [.. Enumerable.Range(first, Math.Max(0, last - first + 1)).Select(i => centre + (i * step))];
    }

    private static double Between(double from, double to, double share) => Math.Round(double.Lerp(from, to, share), 9);

    private void Check(double dt)
    {
        InputException.RequireWithin(Frequency!.Value, Band![0], Band[1], "frequency, which must be in the band,");
        InputException.RequireWithin(Step!.Value, (Band[1] - Band[0]) / MostFrequencies, (Band[1] - Band[0]) / 2, "step, in Hz,");
        InputException.RequireWithin(FitHalfWidth!.Value, Step.Value, 1e12, "fit_half_width, in Hz,");
        InputException.Require(
            Scan![0] >= Band[0] && Scan[1] <= Band[1] && Frequencies(Scan[0], Scan[1]).Length > 0,
            $"scan ({Scan[0]:G6} to {Scan[1]:G6} Hz) must lie in the band ({Band[0]:G6} to {Band[1]:G6} Hz) and hold one of its steps.");
        InputException.RequireWithin(LagWidth!.Value, dt, Math.Max(dt, Math.Min(2000 * dt, 50 / Frequency.Value)), "lag_width, in s,");
        InputException.RequireWithin(TimeWidth!.Value, 0, Math.Min(2000 * dt, 50 / Frequency.Value), "time_width, in s,");
        InputException.RequireWithin(ReferenceHalfWidth!.Value, 0, 50 / Frequency.Value, "reference_half_width, in s,");
        InputException.RequireWithin(Math.Abs(ReferenceCoefficient!.Value), 1e-6, 1, "The size of reference_coefficient");
        InputException.Require(Polarity is 1 or -1, $"polarity must be 1 or -1, not {Polarity}.");
        InputException.RequireNotNegative(Damping, "damping");
    }

    private static void CheckPair(double[]? pair, string name, double dt)
    {
        if (pair is not null)
        {
            InputException.Require(pair is [>= 0, > 0] && pair[0] <= pair[1], $"{name} must be (low, high) in Hz, not ({string.Join(", ", pair)}).");
            InputException.Require(
                pair[1] <= (1 + Rounding) * 0.5 / dt,
                $"{name} reaches {pair[1]:G6} Hz, above the Nyquist frequency of {0.5 / dt:G6} Hz for samples {1e3 * dt:G6} ms apart.");
        }
    }

    /// <summary>The whole traces give a first estimate, which sizes a window on the reference.</summary>
    private static double Measured(Array2D<float> traces, double dt, double[] reference)
    {
        InputException.RequireLength(reference.Length, traces.Rows, "reference");
        double Estimate(double width)
        {
            var spectrum = new DominantFrequency(traces.Columns, dt);
            double[] windowed = new double[traces.Columns];
            for (int row = 0; row < traces.Rows; row++)
            {
                ReadOnlySpan<float> trace = traces.Row(row);
                double mean = traces.Row(row).ToArray().Average(sample => float.IsFinite(sample) ? (double)sample : 0);
                for (int i = 0; i < trace.Length; i++)
                {
                    double away = double.IsNaN(reference[row]) ? 0 : ((i * dt) - reference[row]) / width;
                    windowed[i] = float.IsFinite(trace[i]) ? (trace[i] - mean) * Math.Exp(-away * away / 2) : 0;
                }

                spectrum.Add(windowed);
            }

            double estimate = spectrum.Estimate();
            InputException.Require(estimate > 0, "The traces are blank, so they have no dominant frequency.");
            return estimate;
        }

        return Estimate(1.5 / Estimate(double.PositiveInfinity));
    }
}
