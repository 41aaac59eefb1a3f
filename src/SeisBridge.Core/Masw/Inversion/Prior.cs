using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>What models are considered at all: bounds and layering from the curve, and what the user knows.</summary>
internal sealed class Prior
{
    private const double ShareWithWaterTable = 0.55;
    private const int LeastSquaresLayers = 8;

    private readonly double[] fixedDepths;

    /// <summary>Null if the caller has fixed the number of layers.</summary>
    private readonly UnseenGround? unseen;

    public Prior(Observations picks, InversionOptions options, VelocityLog? knownVp)
    {
        (Options, KnownVp, Extent, fixedDepths) = (options, knownVp, new CurveExtent(picks), options.FixedDepths);
        unseen = options.Layers is null ? new UnseenGround(Top, Extent.Longest / 2, Extent.Bottom) : null;
        Bottom = unseen is null ? Extent.Bottom : Extent.Sensed;
        LeastVs = Math.Max(options.VsBounds?[0] ?? 0, 0.3 * Extent.Slowest * Math.Exp(-unseen?.CoverRise ?? 0));
        MostVs = Math.Min(options.VsBounds?[1] ?? double.MaxValue, 8 * Extent.Fastest);
        InputException.Require(
            LeastVs < MostVs && LeastVs < 3 * Extent.Fastest,
            $"vs_bounds leaves no Vs that could explain phase velocities of {Extent.Slowest:F0} to {Extent.Fastest:F0} m/s. Give it in m/s.");
        InputException.Require(
            fixedDepths.Length == 0 || fixedDepths[^1] < 100 * Extent.Longest,
            $"An interface or water table lies over 100 times deeper than the longest wavelength, {Extent.Longest:G3} m. Leave it out.");
        FitsPoisson = picks.Branches.Count > 1 && knownVp is null && options.LeastPoisson < options.MostPoisson;
        TopVs = Math.Clamp(Extent.RoughVs(0), LeastVs, MostVs);

        // Vs varies more than phase velocity, and goes on rising below what the waves sense.
        TotalRise = (1.3 * Extent.Rise) + 0.15 + (0.2 * Math.Log(Bottom / (0.4 * Extent.Longest)));
    }

    public InversionOptions Options { get; }

    public VelocityLog? KnownVp { get; }

    public CurveExtent Extent { get; }

    public double LeastVs { get; }

    public double MostVs { get; }

    public bool FitsPoisson { get; }

    public double TopVs { get; }

    /// <summary>The expected gain of log Vs from the surface to the bottom.</summary>
    public double TotalRise { get; }

    /// <summary>The depth in m down to which free interfaces are drawn.</summary>
    public double Bottom { get; }

    private double Top => Extent.Shortest / 3;

    /// <summary>A number of layers and their Poisson's ratios, with interfaces evenly spaced in log depth.</summary>
    public Layering Draw(SeededRandom random, bool reversals)
    {
        double range = Math.Log(Bottom / Top);
        int free = Options.Layers is { } layers ? layers - 1 - fixedDepths.Length
            : Options.Method == InversionMethod.LeastSquares ? LeastSquaresLayers - 1
            : Math.Clamp((int)Math.Round(range * Math.Exp(random.Uniform(Math.Log(0.25), Math.Log(2.5)))), 1, 14);
        UnseenInterface[] hidden = DrawUnseen(random);
        int interfaces = fixedDepths.Length + free + hidden.Length;
        int shallow = ((fixedDepths.Length + free) / 4) + hidden.Count(each => each.IsCover);
        double site = random.Normal();
        bool guessesWater = Options.Poisson is null && Options.WaterTable is null && random.NextDouble() < ShareWithWaterTable;
        return new Layering
        {
            Prior = this,
            Depths = [.. fixedDepths, .. Enumerable.Range(0, free).Select(i => Top * Math.Exp(range * (i + 0.5) / free))],
            FixedInterfaces = fixedDepths.Length,
            Unseen = hidden,
            PoissonScores = [.. Enumerable.Range(0, interfaces + 1).Select(_ => (0.8 * site) + (0.6 * random.Normal()))],
            FirstWetLayer = guessesWater ? 1 + random.Next(Math.Max(1, shallow)) : int.MaxValue,
            Reversals = reversals,
            Blockiness = random.Uniform(0.8, 2),
        };
    }

    public UnseenInterface[] DrawUnseen(SeededRandom random) => unseen?.Draw(random) ?? [];

    /// <summary>Random parameters, with the free interfaces anywhere in log depth.</summary>
    public void Draw(SeededRandom random, Layering layering, Span<double> parameters)
    {
        parameters.Clear();
        for (int i = 1; i < layering.Layers; i++)
        {
            parameters[i] = random.Normal();
        }

        for (int i = 0; i < layering.FreeInterfaces; i++)
        {
            double logDepth = random.Uniform(Math.Log(Top), Math.Log(Bottom));
            parameters[layering.FirstDepthParameter + i] = (logDepth - Math.Log(layering.Depths[layering.FixedInterfaces + i])) / Layering.DepthSpread;
        }
    }

    /// <summary>The parameters that follow the curve's rule of thumb.</summary>
    public double[] FromCurve(Layering layering)
    {
        double[] parameters = new double[layering.Count];
        for (int i = 0; i < layering.Depths.Length; i++)
        {
            double reach = Math.Pow(Bottom / Top, 0.5 / layering.Depths.Length);
            parameters[1 + i] = layering.ParameterOfStep(1.3 * Math.Log(Extent.RoughVs(layering.Depths[i] * reach) / Extent.RoughVs(layering.Depths[i] / reach)));
        }

        return parameters;
    }
}
