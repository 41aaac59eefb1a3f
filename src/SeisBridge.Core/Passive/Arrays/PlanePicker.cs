using System.Collections.Concurrent;
using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Passive.Arrays;

/// <summary>Picks of an array that spreads over a plane, where beams, SPAC and the ring fit check each other.</summary>
internal sealed class PlanePicker : NoisePicker
{
    /// <summary>A beam's mean profile must stand this far over its median, and SPAC must explain this share.</summary>
    private const double LeastContrast = 0.12, LeastExplained = 0.4;

    /// <summary>Where SPAC explains this share, pairs of every direction agree with it.</summary>
    private const double PlainlyDiffuse = 0.9;

    /// <summary>A block's peak counts from this share of its strongest.</summary>
    private const double StrongPeak = 0.5;

    /// <summary>
    /// In ln wavenumber: two methods agree within the first, and are at odds if mostly beyond the second.
    /// </summary>
    private const double Agreement = 0.13, Strain = 0.09;

    /// <summary>A ring fit whose deviation is greater has no minimum to speak of.</summary>
    private const double Flat = 0.1;

    /// <summary>The share of the band at which the methods may be at odds before the curve is in doubt.</summary>
    private const double MostAtOdds = 0.4;

    /// <summary>More blocks follow the sources better. Large arrays get fewer, which bounds their memory.</summary>
    private const int ManyBlocks = 30, FewBlocks = 8, BlockChannels = 1536;

    /// <summary>The ring fit may end this many times as far from the ridge as the peaks that made the ridge.</summary>
    private const double FitReach = 1.5;

    /// <summary>Capon's form is never under a half, though a parabola through a sharp peak can be.</summary>
    private const double LeastForm = 0.5;

    private readonly ConcurrentDictionary<double, Profiles> scans = [];
    private readonly Spac spac;
    private readonly int components;

    public PlanePicker(NoiseRecords records, NoiseOptions options)
        : base(records.Layout, options) =>
        (spac, components) = (new(Layout, Rings, records.Components == 2), records.Components);

    public override int MostBlocks =>
        Math.Clamp(BlockChannels / (components * Layout.Count), FewBlocks, ManyBlocks);

    public override (double[] Observed, double[] Shape) Correlation(Coherence coherence, double wavenumber) => (
        spac.Observed(coherence.Whole)[..Layout.Pairs.Length],
        Array.ConvertAll(
            Layout.Pairs, pair => Spac.Diffuse(wavenumber * Layout.Distance(pair.First, pair.Second), 1 - components)));

    protected override double[][] Scan(Coherence coherence)
    {
        int rings = Math.Max(1, Rings.Count(k => k * Options.Velocities[0] <= 2 * Math.PI * coherence.Frequency));

        // Heights are the negated form, which is smooth, so that a parabola places even a sharp peak of Capon's.
        Beams Scanned(Converter<Complex[], Complex[]> matrix)
        {
            double[][] heights = Array.ConvertAll(
                new BeamScan(Layout, Array.ConvertAll(coherence.Blocks, matrix)).Least(Rings.AsSpan(0, rings)),
                own => Array.ConvertAll(own, form => -form));
            return new(heights, Contrast(heights));
        }

        double[][] fits = spac.Profiles(coherence);
        var scan = scans[coherence.Frequency] = new Profiles(
            Scanned(BeamScan.Capon),
            Options.Method == NoiseMethod.Beam
                ? Scanned(block => Array.ConvertAll(block, Complex.Negate)) : new([], []),
            fits[0], fits[1..]);
        return [scan.Capon.Contrast, scan.Spac];
    }

    protected override NoisePick PickAt(Coherence coherence, double ridge, double reach)
    {
        Profiles scan = scans[coherence.Frequency];
        (double Wavenumber, double Deviation) capon = OfBeams(scan.Capon, ridge, reach),
            beam = OfBeams(scan.Beam, ridge, reach);
        (double plain, double explained) = RidgeSearch.PeakNear(scan.Spac, Rings, ridge, reach);
        double scatter = OverTime(
            scan.SpacBlocks.Select(each => RidgeSearch.PeakNear(each, Rings, ridge, reach).Wavenumber)).Deviation;
        (double Wavenumber, double Deviation) diffuse =
            explained >= LeastExplained && double.IsFinite(scatter) ? (plain, scatter) : (double.NaN, double.NaN);
        NoisePick Of((double Wavenumber, double Deviation) found) =>
            new(double.IsNaN(found.Wavenumber) ? NoiseGap.NoCoherentWave : NoiseGap.None, found.Wavenumber,
                found.Deviation);
        NoisePick joint = Joint(coherence, ridge, reach, Of(capon), Of(diffuse), explained);
        NoisePick pick = Options.Method switch
        {
            NoiseMethod.Capon => Of(capon),
            NoiseMethod.Beam => Of(beam),
            NoiseMethod.Spac => Of(diffuse),
            _ => joint,
        };

        // One method that was asked for is still held against the others.
        double apart = Options.Method == NoiseMethod.Auto || !pick.IsPicked
            ? 0 : Math.Abs(Math.Log(pick.Wavenumber / joint.Wavenumber));
        return pick with
        {
            Deviation = double.Hypot(pick.Deviation, double.IsNaN(apart) ? Agreement : apart),
            IsSuspect = pick.IsSuspect || !(apart < Strain),
            Capon = capon.Wavenumber,
            Beam = beam.Wavenumber,
            Spac = diffuse.Wavenumber,
        };
    }

    protected override NoisePick[] Judge(NoisePick[] picks, Doubts doubts)
    {
        NoisePick[] seen = Array.FindAll(picks, pick => pick.IsPicked || pick.Gap == NoiseGap.MethodsDisagree);
        int atOdds = seen.Count(pick => pick.IsSuspect || !pick.IsPicked);
        if (atOdds >= MergedCurve.FewestPicks && atOdds > MostAtOdds * seen.Length)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The beams and the fit of the coherence differ by over {Strain:0%} at {atOdds} of {seen.Length} "
                + "frequencies. Sources may be close to the array, or several modes may mix.");
        }

        return picks;
    }

    /// <summary>Relative to the strongest of a block. Capon's heights are negated inverses of power.</summary>
    private static double Power(double height, double highest) =>
        highest > 0 && height > 0 ? height / highest
        : height < 0 ? Math.Min(highest, -LeastForm) / Math.Min(height, -LeastForm)
        : 0;

    /// <summary>The blocks' mean profile, above its own median.</summary>
    private static double[] Contrast(double[][] blocks)
    {
        double[] highest = Array.ConvertAll(blocks, Enumerable.Max);
        double[] mean = [.. blocks[0].Select(
            (_, ring) => blocks.Zip(highest, (own, top) => Math.Pow(Power(own[ring], top), 2)).Average())];
        double level = Robust.Median(mean);
        return Array.ConvertAll(mean, value => value - level);
    }

    private (double Wavenumber, double Deviation) OfBeams(Beams beams, double ridge, double reach) =>
        RidgeSearch.PeakNear(beams.Contrast, Rings, ridge, reach).Height >= LeastContrast
            ? OverTime(
                beams.Blocks.Select(own => RidgeSearch.PeakNear(own, Rings, ridge, reach) is var peak
                    && Power(peak.Height, own.Max()) >= StrongPeak ? peak.Wavenumber : double.NaN))
            : (double.NaN, double.NaN);

    /// <summary>
    /// The ring fit, if Capon's beam or SPAC bears it out. The more of the coherence it leaves unexplained, the more
    /// Capon's pick counts, up to half: scattering makes the fit too slow, where it leaves a beam alone.
    /// </summary>
    private NoisePick Joint(
        Coherence coherence, double ridge, double reach, NoisePick capon, NoisePick diffuse, double explained)
    {
        if (!capon.IsPicked && !diffuse.IsPicked)
        {
            return capon;
        }

        bool isNearBand = ridge > Layout.Lowest * Math.Exp(-reach) && ridge < Layout.Highest * Math.Exp(reach);
        if (!isNearBand || RingFit.Near(Layout, coherence, ridge, FitReach * reach) is not { Deviation: < Flat } ring)
        {
            // Few stations cannot fix both bearings and speed. SPAC then stands, if the noise is plainly diffuse.
            return diffuse.IsPicked && explained >= PlainlyDiffuse ? diffuse : new(NoiseGap.MethodsDisagree);
        }

        double Apart(NoisePick other) => Math.Log(other.Wavenumber / ring.Wavenumber);
        NoisePick[] backers = [.. new[] { capon, diffuse }.Where(other => Math.Abs(Apart(other)) < Agreement)];
        if (backers.Length == 0)
        {
            return new(NoiseGap.MethodsDisagree);
        }

        double share = capon.IsPicked ? Math.Max(0, 1 - (1 / ring.Excess)) / 2 : 0,
            shift = share > 0 ? share * Apart(capon) : 0;
        double[] parts = [backers.Min(other => other.Deviation), ring.Deviation, shift];
        return new(NoiseGap.None, ring.Wavenumber * Math.Exp(shift), Math.Sqrt(parts.Sum(part => part * part)))
        {
            IsSuspect = 2 * Math.Abs(shift) > Strain,
        };
    }

    private sealed record Beams(double[][] Blocks, double[] Contrast);

    private sealed record Profiles(Beams Capon, Beams Beam, double[] Spac, double[][] SpacBlocks);
}
