using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <param name="Wavenumber">In radians a metre.</param>
/// <param name="Deviation">Of its logarithm, from how sharply the misfit rises.</param>
/// <param name="Excess">What is left unexplained, over what chance would leave.</param>
internal sealed record RingResult(double Wavenumber, double Deviation, double Excess);

/// <summary>
/// SPAC for noise from any directions: the whole coherence matrix is fitted with waves of one wavenumber, whose power
/// at each bearing is free but not negative. A beam reads noise from all around as too fast, and plain SPAC misreads
/// noise from one side; this is exact for both, on any layout. One instance serves one thread.
/// </summary>
internal sealed class RingFit
{
    /// <summary>
    /// The fit is weighted by the inverse coherence under this loading, which is near maximum likelihood.
    /// </summary>
    private const double Loading = 0.05;

    /// <summary>
    /// Besides plane waves, those of sources so many apertures away. An L takes their curve for speed.
    /// </summary>
    private static readonly double[] Distances = [3, 1.4];

    /// <summary>A higher mode is allowed for at this share of the wavenumber, once it lies so many lobes off.</summary>
    private const double FasterShare = 0.55, FasterLobes = 1.2;

    /// <summary>
    /// On the horizontals, Rayleigh waves are allowed for at these shares of the Love waves' wavenumber.
    /// </summary>
    private static readonly double[] RayleighShares = [0.6, 0.75, 0.9, 1.05];

    /// <summary>
    /// The search steps by this much in ln wavenumber, or by this share of the main lobe if that is less.
    /// </summary>
    private const double LongestStep = 0.05, LobeShare = 0.3;

    private const int FewestBearings = 32, MostBearings = 128;

    private readonly ArrayLayout layout;
    private readonly Whitening whitening;
    private readonly List<TrialWave> waves = [];
    private readonly Array2D<double> real, imaginary;
    private readonly double[] powers, scales;
    private readonly double total, chance, snapshots;
    private readonly int channels;

    private RingFit(ArrayLayout layout, Coherence coherence, double seed)
    {
        (this.layout, whitening, snapshots) = (layout, new(coherence.Whole, Loading), coherence.Snapshots);
        channels = (int)Math.Sqrt(coherence.Whole.Length);
        int bearings = Math.Clamp((int)Math.Ceiling(2 * seed * layout.Aperture), FewestBearings, MostBearings);
        bool isLove = channels > layout.Count;
        void Add(double share, double distance, bool isAcross, int count) => waves.AddRange(
            Enumerable.Range(0, count).Select(i => new TrialWave(share, 2 * Math.PI * i / count, distance, isAcross)));
        Add(1, double.PositiveInfinity, true, bearings);
        Array.ForEach(Distances, distance => Add(1, distance * layout.Aperture, true, bearings));
        Array.ForEach(isLove ? RayleighShares : [], share => Add(share, double.PositiveInfinity, false, bearings));
        if ((1 - FasterShare) * seed > FasterLobes * layout.Lobe)
        {
            Add(FasterShare, double.PositiveInfinity, true, bearings / 2);
        }

        // After the waves comes each channel's own noise.
        (powers, scales) = (new double[waves.Count + channels], new double[waves.Count + channels]);
        (real, imaginary) = (new(channels, powers.Length), new(channels, powers.Length));

        // The whitened coherence is I − Loading · L⁻¹L⁻ᴴ, whose sums follow from the loaded inverse.
        Complex[] inverse = whitening.Inverse();
        double trace = Enumerable.Range(0, channels).Sum(i => inverse[i * (channels + 1)].Real);
        double squares =
            inverse.Select((value, i) => (i % (channels + 1) == 0 ? 1 : 2) * Math.Pow(value.Magnitude, 2)).Sum();
        total = channels - (2 * Loading * trace) + (Loading * Loading * squares);
        chance = Math.Pow(channels - (Loading * trace), 2) / snapshots;
    }

    /// <summary>The minimum downhill from a wavenumber; null if there is none within a span of its logarithm.</summary>
    public static RingResult? Near(ArrayLayout layout, Coherence coherence, double seed, double reach)
    {
        var fit = new RingFit(layout, coherence, seed);
        double step = Math.Min(LongestStep, LobeShare * layout.Lobe / seed), at = 0;
        double Misfit(double shift) => fit.Misfit(seed * Math.Exp(shift));
        (double below, double own, double above) = (Misfit(-step), Misfit(0), Misfit(step));
        while (Math.Min(below, above) < own)
        {
            at += below < above ? -step : step;
            if (Math.Abs(at) > reach)
            {
                return null;
            }

            (below, own, above) = below < above ? (Misfit(at - step), below, own) : (own, above, Misfit(at + step));
        }

        double excess = own / fit.chance, rise = fit.snapshots * (((below + above) / 2) - own);
        at += step * Parabola.PeakShift(-below, -own, -above);
        double fine = step / 2;
        at += fine * Math.Clamp(Parabola.PeakShift(-Misfit(at - fine), -Misfit(at), -Misfit(at + fine)), -1, 1);
        return new(seed * Math.Exp(at), step * Math.Sqrt(Math.Max(1, excess) / rise), excess);
    }

    private double Misfit(double wavenumber)
    {
        Steer(wavenumber);

        // From the last channel up, so that each row is whitened from rows that are still plain.
        for (int i = channels - 1; i >= 0; i--)
        {
            TensorPrimitives.Multiply(real.Row(i), whitening[i, i].Real, real.Row(i));
            TensorPrimitives.Multiply(imaginary.Row(i), whitening[i, i].Real, imaginary.Row(i));
            for (int j = 0; j < i; j++)
            {
                AddRow(j, whitening[i, j], real.Row(i), imaginary.Row(i));
            }
        }

        Array.Clear(scales);
        for (int i = 0; i < channels; i++)
        {
            AddSquares(real.Row(i), imaginary.Row(i), scales);
        }

        double[] lost = Project(channels, (j, i) => i >= j ? whitening[i, j] : 0);
        double[] pulls = [.. lost.Zip(scales, (part, scale) => 1 - (Loading * part / scale))];
        return total - NonNegative.Solve(Overlaps, pulls, powers);
    }

    /// <summary>Of one whitened wave's matrix with every other's.</summary>
    private double[] Overlaps(int wave)
    {
        double[] overlaps = Project(1, (_, i) => new(real[i, wave], imaginary[i, wave]));
        TensorPrimitives.Divide(overlaps, scales, overlaps);
        TensorPrimitives.Divide(overlaps, scales[wave], overlaps);
        return overlaps;
    }

    /// <summary>For each wave u, the sum of |vᴴu|² over some vectors v, given by (vector, channel).</summary>
    private double[] Project(int vectors, Func<int, int, Complex> entry)
    {
        double[] sum = new double[powers.Length], re = new double[sum.Length], im = new double[sum.Length];
        for (int vector = 0; vector < vectors; vector++)
        {
            Array.Clear(re);
            Array.Clear(im);
            for (int i = 0; i < channels; i++)
            {
                AddRow(i, Complex.Conjugate(entry(vector, i)), re, im);
            }

            AddSquares(re, im, sum);
        }

        return sum;
    }

    private static void AddSquares(Span<double> re, Span<double> im, Span<double> sum)
    {
        TensorPrimitives.MultiplyAdd(re, re, sum, sum);
        TensorPrimitives.MultiplyAdd(im, im, sum, sum);
    }

    private void AddRow(int row, Complex factor, Span<double> re, Span<double> im)
    {
        if (factor != 0)
        {
            TensorPrimitives.MultiplyAdd(real.Row(row), factor.Real, re, re);
            TensorPrimitives.MultiplyAdd(imaginary.Row(row), -factor.Imaginary, re, re);
            TensorPrimitives.MultiplyAdd(real.Row(row), factor.Imaginary, im, im);
            TensorPrimitives.MultiplyAdd(imaginary.Row(row), factor.Real, im, im);
        }
    }

    private void Steer(double wavenumber)
    {
        real.Values.Span.Clear();
        imaginary.Values.Span.Clear();
        foreach ((int column, TrialWave wave) in waves.Index())
        {
            (double sine, double cosine) = Math.SinCos(wave.Bearing);
            bool isPlane = double.IsInfinity(wave.Distance);
            for (int i = 0; i < layout.Count; i++)
            {
                (double east, double north, double path) =
                    (sine, cosine, -(layout.East[i] * sine) - (layout.North[i] * cosine));
                if (!isPlane)
                {
                    (east, north) =
                        ((wave.Distance * sine) - layout.East[i], (wave.Distance * cosine) - layout.North[i]);
                    path = Math.Sqrt((east * east) + (north * north));
                    (east, north) = (east / path, north / path);
                }

                (double im, double re) = Math.SinCos(-wave.Share * wavenumber * path);
                (double first, double second) =
                    channels == layout.Count ? (1, 0) : wave.IsAcross ? (-east, north) : (north, east);
                (real[i, column], imaginary[i, column]) = (first * re, first * im);
                if (channels > layout.Count)
                {
                    (real[layout.Count + i, column], imaginary[layout.Count + i, column]) = (second * re, second * im);
                }
            }
        }

        for (int i = 0; i < channels; i++)
        {
            real[i, waves.Count + i] = 1;
        }
    }

    /// <param name="Share">Of the wavenumber that is tried.</param>
    /// <param name="Distance">To its source, in m.</param>
    /// <param name="IsAcross">Whether it moves the horizontals across its path, or along it.</param>
    private sealed record TrialWave(double Share, double Bearing, double Distance, bool IsAcross);
}
