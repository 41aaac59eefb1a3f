using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Layered;

namespace SeisBridge.Masw.Records;

/// <summary>
/// The ground that records are fitted with. Each stratum has ln Vs, a score for its drained Vp/Vs, ln Qs and
/// ln thickness. Two more unknowns are the ln depth of a water table, which splits the stratum that it lies in,
/// and the ln Vp that water gives. Dry ground has its table out of reach.
/// </summary>
internal sealed class GroundShape : IParameterisation
{
    public const double LeastQuality = 3, MostQuality = 500;

    /// <summary>Each stratum is this much thicker than the one above, as resolution fades with depth.</summary>
    private const double Thickening = 1.35;

    private const int FewestStrata = 8, MostStrata = 14;

    /// <summary>The top stratum, in shortest wavelengths, and the half-space's depth, in longest ones.</summary>
    public const double TopShare = 0.3, BottomShare = 0.6;

    /// <summary>The bounds of Vs, over the slowest wave seen; and the Vs of the hardest rock, in m/s.</summary>
    private const double LeastVsShare = 0.45, MostVsShare = 30, HardestRock = 4500;

    /// <summary>Stiffer ground is denser: 1,750 kg/m³ at a Vs of 100 m/s, 1,900 at 300, and 2,200 at 2,000.</summary>
    public const double UsualDensityPower = 0.075, UsualVs = 300;

    /// <summary>
    /// A sliver beside the water table is kept to this share of its depth, which floats still resolve.
    /// </summary>
    private const double Sliver = 2e-3;

    public GroundShape(InversionOptions options, VelocityLog? knownVp, bool knowsDensity, WaveRange range)
    {
        (double shortest, double longest, double slowest, _) = range;
        (Options, KnownVp, ReferenceFrequency) = (options, knownVp, range.ReferenceFrequency);
        DensityPower = knowsDensity ? 0 : UsualDensityPower;
        LeastVs = Math.Max(options.VsBounds?[0] ?? 0, LeastVsShare * slowest);
        MostVs = Math.Min(options.VsBounds?[1] ?? HardestRock, MostVsShare * slowest);
        InputException.Require(
            LeastVs < MostVs && LeastVs < 2 * slowest && MostVs > slowest,
            $"vs_bounds contradicts the records, whose slowest wave travels at about {slowest:F0} m/s. "
            + "Give it in m/s.");
        double[] known = options.FixedDepths;
        InputException.Require(
            known.Length == 0 || known[^1] < 100 * longest,
            $"An interface or water table lies over 100 times deeper than the longest wavelength, {longest:G3} m. "
            + "Leave it out.");
        Bottom = Math.Max(BottomShare * longest, 2 * shortest);
        Deepest = Math.Min(range.Deepest, range.Sensed);
        Depths = NominalDepths(options.Layers, known, TopShare * shortest);
        IsFixed = Array.ConvertAll(Depths, known.Contains);
        SeeksWater = options.WaterTable is null && options.Poisson is null && knownVp is null;
        Layers = Strata + (SeeksWater && options.Layers is null ? 1 : 0);
    }

    public InversionOptions Options { get; }

    public double ReferenceFrequency { get; }

    /// <summary>Density follows Vs to this power.</summary>
    public double DensityPower { get; }

    public double LeastVs { get; }

    public double MostVs { get; }

    /// <summary>The depth in m below which the data are not expected to see layers.</summary>
    public double Bottom { get; }

    /// <summary>See <see cref="WaveRange.Deepest"/>.</summary>
    public double Deepest { get; }

    /// <summary>Where the strata are expected to end, in m.</summary>
    public double[] Depths { get; }

    public bool[] IsFixed { get; }

    public bool SeeksWater { get; }

    public VelocityLog? KnownVp { get; }

    public int Strata => Depths.Length + 1;

    public int Layers { get; }

    public int Count => (4 * Strata) + 1;

    public int FirstRatio => Strata;

    public int FirstQuality => 2 * Strata;

    public int FirstThickness => 3 * Strata;

    public int WaterTable => Count - 2;

    public int WaterSpeed => Count - 1;

    public ViscoelasticGround Empty() =>
        new(new(Layers), new double[Layers], new double[Layers], ReferenceFrequency) { DensityPower = DensityPower };

    public ViscoelasticGround Ground(ReadOnlySpan<double> parameters)
    {
        ViscoelasticGround ground = Empty();
        Build(parameters, ground);
        return ground;
    }

    public void Build(ReadOnlySpan<double> parameters, ViscoelasticGround ground)
    {
        Span<int> strata = stackalloc int[Layers];
        Build(parameters, ground.Elastic, strata);
        for (int i = 0; i < Layers; i++)
        {
            double quality = Math.Clamp(Math.Exp(parameters[FirstQuality + strata[i]]), LeastQuality, MostQuality);
            ground.ShearLoss[i] = ViscoelasticGround.LossOf(quality);
            ground.CompressionLoss[i] = ground.ShearLoss[i] / WavefieldMisfit.QualityRatio;
        }
    }

    public void Build(ReadOnlySpan<double> parameters, LayeredModel model) =>
        Build(parameters, model, stackalloc int[Layers]);

    /// <summary>Where the strata end. Those above a known interface share out its depth.</summary>
    public void Bottoms(ReadOnlySpan<double> parameters, Span<double> bottoms)
    {
        double top = 0, depth = 0;
        for (int i = 0, first = 0; i < Depths.Length; i++)
        {
            bottoms[i] = depth += Math.Exp(parameters[FirstThickness + i]);
            if (IsFixed[i])
            {
                for (; first < i; first++)
                {
                    bottoms[first] = double.Lerp(top, Depths[i], (bottoms[first] - top) / (depth - top));
                }

                bottoms[first++] = top = depth = Depths[i];
            }
        }
    }

    public double DensityOf(double vs) => Options.Density * Math.Pow(vs / UsualVs, DensityPower);

    /// <summary>The score that gives a drained Vp/Vs; zero where a range of Poisson's ratio rules.</summary>
    public double ScoreOf(double vpOverVs) =>
        Options.Poisson is null ? Math.Log(Math.Max(vpOverVs - GroundOptions.LeastVpOverVs, 0.05)) : 0;

    private void Build(ReadOnlySpan<double> parameters, LayeredModel model, Span<int> strata)
    {
        Span<double> bottoms = stackalloc double[Strata];
        Bottoms(parameters, bottoms);
        bottoms[^1] = double.PositiveInfinity;
        double table = SeeksWater ? Math.Exp(parameters[WaterTable]) : Options.WaterTable ?? double.PositiveInfinity;
        double water = Math.Max(Math.Exp(parameters[WaterSpeed]), SeeksWater ? 0 : GroundOptions.WaterVp), top = 0;
        bool splits = Layers > Strata, isWet = false;
        for (int i = 0, stratum = 0; i < Layers; i++)
        {
            isWet |= !splits && top >= table;
            bool endsAtTable = splits && !isWet && table <= bottoms[stratum];
            double bottom = endsAtTable ? table : bottoms[stratum];
            double? thickness = i < Layers - 1 ? model.Thickness[i] = Math.Max(bottom - top, Sliver * bottom) : null;
            double vs = Math.Clamp(Math.Exp(parameters[stratum]), LeastVs, MostVs);
            model.Vs[i] = Options.Reversals is false && i > 0 ? Math.Max(vs, model.Vs[i - 1]) : vs;
            model.Vp[i] = KnownVp is null
                ? Vp(model.Vs[i], parameters[FirstRatio + stratum], isWet ? water : 0)
                : Math.Max(KnownVp.InLayer(top, thickness), GroundOptions.LeastVpOverVs * model.Vs[i]);
            (model.Density[i], strata[i]) = (DensityOf(model.Vs[i]), stratum);
            (top, isWet, stratum) = (bottom, isWet || endsAtTable, stratum + (endsAtTable ? 0 : 1));
        }
    }

    /// <summary>Water rules in soft ground and the frame in rock, with a smooth passage between.</summary>
    private double Vp(double vs, double score, double water)
    {
        double drained =
            vs * (Options.Poisson is null ? GroundOptions.LeastVpOverVs + Math.Exp(score) : Options.VpOverVs(score));
        (double frame, double fluid) = (drained * drained, water * water);
        return water > 0 ? Math.Sqrt(Math.Sqrt((frame * frame) + (fluid * fluid))) : drained;
    }

    private double[] NominalDepths(int? layers, double[] known, double top)
    {
        int Natural(double ratio) => 1 + (int)Math.Round(Math.Log(1 + ((ratio - 1) * Bottom / top)) / Math.Log(ratio));

        // Noise arrays reach so deep that strata must thicken faster, or the top one would be too coarse.
        double thickening = Thickening;
        while (Natural(thickening) > MostStrata)
        {
            thickening *= 1.01;
        }

        int natural = Math.Max(Natural(thickening), FewestStrata);
        int count = (layers ?? natural) - 1;

        // Fewer or more interfaces than the natural number are spread over the same depths.
        double Depth(double place) =>
            Bottom * (Math.Pow(thickening, place) - 1) / (Math.Pow(thickening, natural - 1) - 1);
        List<double> free = [.. Enumerable.Range(1, count).Select(i => Depth(natural * (double)i / (count + 1)))];
        foreach (double depth in known.TakeWhile(_ => free.Count > 0))
        {
            free.Remove(free.MinBy(other => Math.Abs(Math.Log(other / depth))));
        }

        return [.. free.Concat(known).Order()];
    }
}
