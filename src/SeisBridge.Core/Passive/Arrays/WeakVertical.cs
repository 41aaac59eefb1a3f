using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// Near a site's resonance the fundamental Rayleigh mode hardly moves the ground up and down. Faster modes then rule
/// the vertical, and every method reads too fast alike. A high H/V is the one sign of it.
/// </summary>
internal static class WeakVertical
{
    /// <summary>In full wavefields of random layers, picks err in ln velocity by about this share of ln H/V.</summary>
    private const double ErrorPerRatio = 0.25;

    /// <summary>Beyond the first H/V that is 10%, and beyond the second a pick may be of another mode.</summary>
    private const double DoubtedRatio = 1.5, MostRatio = 1.8;

    /// <summary>
    /// Without horizontals, this deviation is added at the array's longest wave, and less at shorter ones.
    /// </summary>
    private const double BlindDeviation = 0.1;

    /// <summary>
    /// A curve should then reach this multiple of the band's lowest wavenumber, or this share of its highest.
    /// </summary>
    private const double ClearLobes = 2.5, EdgeShare = 0.7;

    /// <summary>
    /// A phase velocity over so many times the group velocity takes a strong contrast, and so a resonance. Longer
    /// waves then get this deviation.
    /// </summary>
    private const double MostSlope = 3, SteepDeviation = 0.25;

    /// <summary>
    /// H/V is the median of so many stations and windows, of so many periods, within this share of a frequency.
    /// </summary>
    private const int Stations = 9, Windows = 12, Periods = 24;

    private const double HalfWidth = 0.08;

    public static NoisePick[] Weigh(
        NoiseRecords vertical, NoiseRecords? horizontals, double[] frequency, NoisePick[] picks, Doubts doubts)
    {
        int[] picked = [.. Enumerable.Range(0, picks.Length).Where(f => picks[f].IsPicked)];
        if (picked.Length == 0)
        {
            return picks;
        }

        double[] ratios = Ratios(vertical, horizontals, frequency, frequency[picked[0]]);
        if (picked.Any(f => double.IsNaN(ratios[f])))
        {
            return Blind(vertical.Layout, frequency, picks, picked, doubts);
        }

        picks = [.. picks.Zip(ratios, (pick, ratio) => pick.Widened(ErrorPerRatio * Math.Log(Math.Max(1, ratio))))];
        if (Array.FindAll(picked, f => ratios[f] > DoubtedRatio) is { Length: > 1 } weak)
        {
            double highest = weak.Max(f => ratios[f]);
            doubts.Add(
                Verdict.Doubtful,
                $"From {frequency[weak[0]]:G3} to {frequency[weak[^1]]:G3} Hz the vertical motion is weak (H/V reaches "
                + $"{highest:F1}), so Rayleigh picks there and beside it may be too fast. Their uncertainty allows "
                + "for that, and Love waves are safer.");
        }

        bool canDrop = picked.Count(f => ratios[f] <= MostRatio) >= MergedCurve.EnoughPicks;
        return [.. picks.Zip(
            ratios, (pick, ratio) => canDrop && ratio > MostRatio ? pick.Dropped(NoiseGap.WeakVerticalMotion) : pick)];
    }

    /// <summary>Without horizontals, only the curve's own shape tells of a resonance.</summary>
    private static NoisePick[] Blind(
        ArrayLayout layout, double[] frequency, NoisePick[] picks, int[] picked, Doubts doubts)
    {
        double shortest = picked.Max(f => picks[f].Wavenumber);
        if (shortest < Math.Min(ClearLobes * layout.Lowest, EdgeShare * layout.Highest))
        {
            doubts.Add(
                Verdict.Doubtful,
                $"All picks are of waves over {2 * Math.PI / shortest:F0} m long, whose modes this array cannot tell "
                + "apart. Horizontal components, or a smaller array, would show whether they are the fundamental.");
        }

        int steep = picked.Zip(picked.Skip(1))
            .Where(pair => Math.Log(picks[pair.Second].Wavenumber / picks[pair.First].Wavenumber)
                > MostSlope * Math.Log(frequency[pair.Second] / frequency[pair.First]))
            .Select(pair => pair.First).LastOrDefault(-1);
        if (steep >= 0)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The curve falls as over rock near {frequency[steep]:G3} Hz. Below that, the vertical motion may be "
                + "of a faster mode. Horizontal components would show it.");
        }

        return [.. picks.Select((pick, f) =>
            pick.Widened(f <= steep ? SteepDeviation : BlindDeviation * layout.Lowest / pick.Wavenumber))];
    }

    /// <summary>NaN where there are no horizontals.</summary>
    private static double[] Ratios(NoiseRecords vertical, NoiseRecords? horizontals, double[] frequency, double lowest)
    {
        var fourier = new RealFourier((int)(Periods / (lowest * vertical.Dt)));
        (int length, double step) = (fourier.Length, fourier.FrequencyStep(vertical.Dt));
        (float[] taper, float[] samples) = (NoiseRecords.Hann(length), new float[length]);
        double[] Power(IEnumerable<ReadOnlyMemory<float>> traces) => traces.Select(trace =>
        {
            TensorPrimitives.AddMultiply(trace.Span, -TensorPrimitives.Sum(trace.Span) / length, taper, samples);
            Complex[] spectrum = [.. fourier.Forward(samples)];
            return Array.ConvertAll(frequency, hertz =>
                spectrum[(int)(hertz * (1 - HalfWidth) / step)..((int)(hertz * (1 + HalfWidth) / step) + 1)]
                    .Sum(value => (value * Complex.Conjugate(value)).Real));
        }).Aggregate((first, second) => [.. first.Zip(second, (a, b) => (a + b) / 2)]);
        double[][] each =
        [
            .. from window in Sampling.Spaced(vertical.Windows(length), Windows)
               from station in Sampling.Spaced([.. Enumerable.Range(0, vertical.Layout.Count)], Stations)
               where horizontals?.IsWhole(window.Record, station, window.Start, length) == true
                   && vertical.IsWhole(window.Record, station, window.Start, length)
               select Power(horizontals!.Traces(window.Record, station, window.Start, length))
                   .Zip(Power(vertical.Traces(window.Record, station, window.Start, length)),
                       (h, v) => Math.Sqrt(h / v))
                   .ToArray(),
        ];
        return [.. frequency.Select((_, f) => Robust.Median(each.Select(own => own[f])))];
    }
}
