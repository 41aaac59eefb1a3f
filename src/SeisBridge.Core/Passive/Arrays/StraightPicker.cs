using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// Picks of a straight line, from the spectra of its cross-correlations against distance. A line cannot tell a wave
/// from the side from a faster one, so a pick is sure only where those have the shape of noise from all around.
/// </summary>
internal sealed class StraightPicker : NoisePicker
{
    /// <summary>
    /// The shares of J₂ beside J₀ that are tried. Negative ones are of noise mostly along the line, or of horizontal
    /// sensors and fibre. Positive ones are of noise mostly from the sides. The shape after them is a plane wave.
    /// </summary>
    private static readonly double[] SecondShares = [-1.5, -1, -0.6, -0.3, 0, 0.15, 0.4, 0.8];

    /// <summary>Waves that span this many radians along the line show the shape clearly.</summary>
    private const double ClearPhase = 12;

    /// <summary>The share of the coherence that must be explained for a pick, and for a sure one.</summary>
    private const double LeastExplained = 0.4, WellExplained = 0.95;

    /// <summary>
    /// Noise that travels one way has as much imaginary coherence as real; from all around, under this share.
    /// </summary>
    private const double MostImaginary = 0.4;

    /// <summary>
    /// The deviation of ln velocity where the direction is unknown, and what is left where it is not.
    /// </summary>
    private const double SideDeviation = 0.3, AroundDeviation = 0.02;

    /// <summary>Pairs are grouped where their phases differ by less than this, in radians.</summary>
    private const double GroupPhase = 0.2;

    private readonly ConcurrentDictionary<double, Fits> scans = [];
    private readonly SeparationBins bins;
    private readonly double[] roots;

    /// <summary>On (ring, shape, group), weighted and of unit length.</summary>
    private readonly double[][][] shapes;

    private int usualShape;
    private bool isAround;

    public StraightPicker(NoiseRecords records, NoiseOptions options)
        : base(records.Layout, options)
    {
        bins = new(Layout, GroupPhase / Rings[^1]);
        roots = Array.ConvertAll(bins.Count, Math.Sqrt);
        shapes = Array.ConvertAll(Rings, k => Enumerable.Range(0, SecondShares.Length + 1).Select(shape =>
        {
            double[] values = [.. bins.Distance.Zip(roots, (r, root) => root * Shape(k * r, shape))];
            TensorPrimitives.Divide(values, TensorPrimitives.Norm<double>(values), values);
            return values;
        }).ToArray());
    }

    public override int MostBlocks => 8;

    public override (double[] Observed, double[] Shape) Correlation(Coherence coherence, double wavenumber) => (
        OfPairs(coherence.Whole, value => value.Real),
        Array.ConvertAll(
            Layout.Pairs, pair => Shape(wavenumber * Layout.Distance(pair.First, pair.Second), usualShape)));

    protected override double[][] Scan(Coherence coherence)
    {
        double Power(Func<Complex, double> part) =>
            TensorPrimitives.SumOfSquares<double>(Weighted(coherence.Whole, part));
        var fits = scans[coherence.Frequency] = new Fits(
            Profiles(coherence.Whole), Array.ConvertAll(coherence.Blocks, Profiles),
            Power(value => value.Imaginary) / Power(value => value.Real));
        return [[.. Rings.Select((_, ring) => fits.Whole[BestShape(fits, ring)][ring])]];
    }

    /// <summary>Long waves trade the shape against their speed, so the short ones choose it for all.</summary>
    protected override void Prepare(double[] ridge)
    {
        (Fits Fits, int Ring)[] all = [.. Spectra.Zip(ridge).Where(each => each.Second < Layout.Highest)
            .Select(each => (scans[each.First.Frequency], Axis.Nearest(Rings, each.Second)))];
        (Fits Fits, int Ring)[] clear = Array.FindAll(all, each => Rings[each.Ring] * Layout.Aperture > ClearPhase);
        int[] best = [.. (clear.Length > 0 ? clear : all).Select(each => BestShape(each.Fits, each.Ring)).Order()];
        usualShape = best.Length > 0 ? best[best.Length / 2] : 0;
        isAround = usualShape < SecondShares.Length && SecondShares[usualShape] <= 0
            && Robust.Median(clear.Select(each => each.Fits.Whole[usualShape][each.Ring])) >= WellExplained
            && Robust.Median(clear.Select(each => each.Fits.Imaginary)) < MostImaginary;
    }

    protected override NoisePick PickAt(Coherence coherence, double ridge, double reach)
    {
        Fits fits = scans[coherence.Frequency];
        (double Wavenumber, double Height) Peak(double[][] profiles) =>
            RidgeSearch.PeakNear(profiles[usualShape], Rings, ridge, reach);
        (double wavenumber, double explained) = Peak(fits.Whole);
        double scatter = OverTime(fits.Blocks.Select(block => Peak(block).Wavenumber)).Deviation;
        return explained >= LeastExplained && double.IsFinite(scatter)
            ? new(NoiseGap.None, wavenumber, double.Hypot(scatter, AroundDeviation)) { Spac = wavenumber }
            : new(NoiseGap.NoCoherentWave);
    }

    protected override NoisePick[] Judge(NoisePick[] picks, Doubts doubts)
    {
        if (isAround || Options.InLine || !picks.Any(pick => pick.IsPicked))
        {
            return picks;
        }

        doubts.Add(
            Verdict.Doubtful,
            "The stations lie on a line, and the noise is not shown to come from all around. Waves from the side look "
            + "too fast, so these velocities are only upper bounds. Use a circle or an L, or say in_line=True if the "
            + "sources lie on the line.");
        return Array.ConvertAll(picks, pick => pick.Widened(SideDeviation));
    }

    private int BestShape(Fits fits, int ring) => Options.InLine
        ? SecondShares.Length
        : Enumerable.Range(0, fits.Whole.Length).MaxBy(shape => fits.Whole[shape][ring]);

    private static double Shape(double phase, int shape) =>
        shape < SecondShares.Length ? Spac.Diffuse(phase, SecondShares[shape]) : Math.Cos(phase);

    /// <summary>Each from its station farther along the line to the other.</summary>
    private double[] OfPairs(Complex[] matrix, Func<Complex, double> part) => Array.ConvertAll(Layout.Pairs, pair =>
    {
        (int i, int j) = pair;
        bool isAhead = Layout.Along(i, Layout.Bearing) >= Layout.Along(j, Layout.Bearing);
        return part(isAhead ? matrix[(i * Layout.Count) + j] : matrix[(j * Layout.Count) + i]);
    });

    private double[] Weighted(Complex[] matrix, Func<Complex, double> part) =>
        [.. bins.Means(OfPairs(matrix, part)).Zip(roots, (mean, root) => mean * root)];

    /// <summary>On (shape, ring): the share explained of what a constant leaves.</summary>
    private double[][] Profiles(Complex[] matrix)
    {
        double[] observed = Weighted(matrix, value => value.Real);
        double Explained(double[] shape) => Math.Pow(Math.Max(0, TensorPrimitives.Dot<double>(observed, shape)), 2);
        double constant = Explained(roots) / bins.Count.Sum();
        double left = TensorPrimitives.SumOfSquares<double>(observed) - constant + 1e-12;
        return [.. shapes[0].Select(
            (_, shape) => Array.ConvertAll(shapes, own => (Explained(own[shape]) - constant) / left))];
    }

    private sealed record Fits(double[][] Whole, double[][][] Blocks, double Imaginary);
}
