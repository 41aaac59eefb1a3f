using System.Numerics;
using System.Numerics.Tensors;

namespace SeisBridge.Attributes;

/// <summary>Balances one trace after another on its own reference, and fits Dp. One instance serves one thread.</summary>
internal sealed class DispersionTrace
{
    // Below this share of its peak, the reference's energy says nothing.
    private const double LeastEnergy = 1e-3;

    // A reference that is almost one tone gives every frequency the same effective one, and no slope.
    private const double LeastSpread = 1e-3;

    private readonly DispersionOptions settings;
    private readonly WignerVille distribution;
    private readonly double dt;
    private readonly int samples, centre, fitReach;
    private readonly int[] scanned;
    private readonly float[] weights, slope;

    /// <param name="samples">The length of every trace.</param>
    /// <param name="dt">The sample interval.</param>
    /// <param name="settings">Already resolved.</param>
    /// <param name="wholeBand">Whether to include the frequencies that no fit needs.</param>
    public DispersionTrace(int samples, double dt, DispersionOptions settings, bool wholeBand = false)
    {
        (this.samples, this.dt, this.settings) = (samples, dt, settings);
        (double step, double dominant, double[] scan) = (settings.Step!.Value, settings.Frequency!.Value, settings.Scan!);
        fitReach = (int)Math.Min(1e4, (settings.FitHalfWidth!.Value / step) + 1e-9);
        double margin = wholeBand ? double.PositiveInfinity : (fitReach + 1) * step;
        Frequency = settings.Frequencies(Math.Min(scan[0], dominant) - margin, Math.Max(scan[1], dominant) + margin);
        centre = Array.IndexOf(Frequency, dominant);
        scanned = Array.ConvertAll(settings.Frequencies(scan[0], scan[1]), value => Array.IndexOf(Frequency, value));
        distribution = new WignerVille(samples, dt, Frequency, settings.LagWidth!.Value, settings.TimeWidth!.Value);
        (ReferenceEnergy, EffectiveFrequency) = (new double[Frequency.Length], new double[Frequency.Length]);
        (weights, slope) = (new float[Frequency.Length], new float[distribution.Stride]);
    }

    public double[] Frequency { get; }

    /// <summary>NaN at frequencies that are masked.</summary>
    public double[] EffectiveFrequency { get; }

    public double[] ReferenceEnergy { get; }

    /// <summary>The centroid of the last reference's energy, over the frequencies that were used.</summary>
    public double ReferenceFrequency => TensorPrimitives.Dot<double>(ReferenceEnergy, Frequency) / TensorPrimitives.Sum<double>(ReferenceEnergy);

    private bool IsCalibrated => settings.Balancing == Balancing.Calibrated;

    /// <summary>Dp as its largest value over the scan, and at the dominant frequency. Times count from the first sample.</summary>
    public void Fit(ReadOnlySpan<float> trace, double from, double to, Span<float> dp, Span<float> dpCentre)
    {
        dp.Fill(float.NegativeInfinity);
        dpCentre.Fill(float.NaN);
        if (Balance(trace, from, to))
        {
            foreach (int index in scanned)
            {
                if (FitAt(index))
                {
                    TensorPrimitives.MaxNumber(dp, slope.AsSpan(0, samples), dp);
                }
            }

            if (FitAt(centre))
            {
                slope.AsSpan(0, samples).CopyTo(dpCentre);
            }
        }

        Mask(trace, dp);
        Mask(trace, dpCentre);
    }

    /// <summary>The balanced spectra, as (frequency, sample).</summary>
    public void Spectra(ReadOnlySpan<float> trace, double from, double to, Span<float> balanced)
    {
        bool hasReference = Balance(trace, from, to);
        for (int f = 0; f < Frequency.Length; f++)
        {
            Span<float> row = balanced.Slice(f * samples, samples);
            double scale = hasReference && !double.IsNaN(EffectiveFrequency[f]) ? Level(centre) * Whitening(f) : double.NaN;
            TensorPrimitives.Multiply(distribution.Row(f), (float)scale, row);
            Mask(trace, row);
        }
    }

    /// <summary>Blanks what is infinite, and what lies in a mute: zeros that touch an end of the trace or last a period.</summary>
    private void Mask(ReadOnlySpan<float> trace, Span<float> values)
    {
        int period = (int)Math.Max(3, 1 / (settings.Frequency!.Value * dt));
        for (int i = 0, run = 0; i <= samples; i++)
        {
            if (i < samples && trace[i] == 0)
            {
                run++;
            }
            else if (run > 0)
            {
                values.Slice(i - run, run >= period || run == i || i == samples ? run : 0).Fill(float.NaN);
                run = 0;
            }

            if (i < samples && !(float.IsFinite(values[i]) && float.IsFinite(trace[i])))
            {
                values[i] = float.NaN;
            }
        }
    }

    private bool Balance(ReadOnlySpan<float> trace, double from, double to)
    {
        Array.Fill(EffectiveFrequency, double.NaN);
        Array.Fill(ReferenceEnergy, double.NaN);
        int first = (int)Math.Max(0, Math.Round(from / dt)), last = (int)Math.Min(samples - 1, Math.Round(to / dt));
        if (!(from <= to) || first > last || !HasSignal(trace[first..(last + 1)]))
        {
            return false;
        }

        distribution.Transform(trace);
        for (int f = 0; f < Frequency.Length; f++)
        {
            Span<float> row = distribution.Row(f);
            ReferenceEnergy[f] = distribution.Gain * TensorPrimitives.Max<float>(row[first..(last + 1)]);
            if (IsCalibrated)
            {
                TensorPrimitives.Sqrt(row, row);
            }
        }

        double floor = LeastEnergy * TensorPrimitives.Max<double>(ReferenceEnergy), variance = Math.Pow(2 * Math.PI * settings.LagWidth!.Value, -2);
        for (int f = 0; f < Frequency.Length; f++)
        {
            // Smoothing pulls each frequency towards the wavelet's peak; this is where it lands.
            (int below, int above) = (Math.Max(0, f - 1), Math.Min(Frequency.Length - 1, f + 1));
            double pull = IsCalibrated ? variance * Math.Log(ReferenceEnergy[above] / ReferenceEnergy[below]) / (Frequency[above] - Frequency[below]) : 0;
            EffectiveFrequency[f] = ReferenceEnergy[f] > floor && double.IsFinite(pull) ? Frequency[f] + pull : double.NaN;
        }

        return true;
    }

    private static bool HasSignal(ReadOnlySpan<float> window)
    {
        foreach (float sample in window)
        {
            if (sample != 0 && float.IsFinite(sample))
            {
                return true;
            }
        }

        return false;
    }

    private double Whitening(int f) => IsCalibrated ? Math.Sqrt(distribution.Gain / ReferenceEnergy[f]) : distribution.Gain / ReferenceEnergy[f];

    private double Level(int f) => IsCalibrated ? Math.Abs(settings.ReferenceCoefficient!.Value) : ReferenceEnergy[f];

    /// <summary>The ridge fit is a weighted sum of rows, with weights that serve the whole trace.</summary>
    private bool FitAt(int index)
    {
        (int first, int last) = (Math.Max(0, index - fitReach), Math.Min(Frequency.Length - 1, index + fitReach));
        double Gap(int f) => double.IsNaN(EffectiveFrequency[f]) ? 0 : EffectiveFrequency[f] - EffectiveFrequency[index];
        double sum = 0, squares = 0, nominal = 0;
        for (int f = first; f <= last; f++)
        {
            double gap = Gap(f), plain = Frequency[f] - Frequency[index];
            (sum, squares, nominal) = (sum + gap, squares + (gap * gap), nominal + (plain * plain));
        }

        if (!(squares > LeastSpread * nominal))
        {
            return false;
        }

        double scale = 2 * settings.Polarity!.Value * Level(index) / (squares + settings.Damping);
        for (int f = first; f <= last; f++)
        {
            double gap = f == index ? -sum : Gap(f);
            weights[f] = gap == 0 ? 0 : (float)(scale * gap * Whitening(f));
        }

        SumRows(first, last);
        return true;
    }

    private void SumRows(int first, int last)
    {
        ReadOnlySpan<float> used = weights.AsSpan(first..(last + 1));
        nuint stride = (nuint)distribution.Stride, width = (nuint)Vector<float>.Count;
        ref float rows = ref distribution.Energy[first * distribution.Stride], sums = ref slope[0];
        for (nuint start = 0; start < stride; start += 2 * width)
        {
            Vector<float> early = default, late = default;
            nuint at = start;
            foreach (float weight in used)
            {
                early = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref rows, at), new Vector<float>(weight), early);
                late = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(ref rows, at + width), new Vector<float>(weight), late);
                at += stride;
            }

            early.StoreUnsafe(ref sums, start);
            late.StoreUnsafe(ref sums, start + width);
        }
    }
}
