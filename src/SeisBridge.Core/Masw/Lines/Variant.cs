using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// One random answer to all that a fit has to assume: what the ground is like, and how the picks err. It holds along
/// a whole line, whose stations share those errors. The fits of many variants make the band.
/// </summary>
internal sealed class Variant
{
    /// <summary>The deviation of a layer's log Vs from the trend, and that of its log from ground to ground.</summary>
    private const double Roughness = 0.14, RoughnessSpread = 0.6;

    /// <summary>Deviations of log thickness, and of the score that spreads Poisson's ratio over its range.</summary>
    private const double ThicknessSpread = 0.4, PoissonSpread = 0.9;

    /// <summary>What a tomogram errs by in log Vp: once as a whole, and again in each layer.</summary>
    private const double VpSpread = 0.15;

    /// <summary>The range of a guessed water table, and of the half-space in a start, as shares of the reach.</summary>
    private const double ShallowestWater = 0.01, DeepestWater = 0.25, ShallowestBottom = 0.1, DeepestBottom = 0.8;

    /// <summary>Steps of log Vs into rock, from gravel under sand to granite under clay.</summary>
    private const double LeastRockStep = 0.4, MostRockStep = 1.9;

    private const int MostRockLayers = 2;

    /// <summary>Density rises as Vs to at most this power: by a third from soil to rock four times as fast.</summary>
    private const double MostDensityPower = 0.2;

    /// <summary>The picks' variance is half an error common to the curve, and half one that drifts along it.</summary>
    private const double CommonError = 0.7, DriftingError = 0.7;

    /// <summary>The drift is a sum of this many waves, and keeps its sign over about this much log frequency.</summary>
    private const int Waves = 6;
    private const double DriftLength = 0.4;

    /// <summary>The gain of ln Vs for each unit of ln depth below the waves' reach, and its deviation.</summary>
    private const double UnseenGradient = 0.25, UnseenSpread = 0.3;

    private readonly (double Rate, double Phase)[] drift;
    private readonly double common, falseShare;

    /// <param name="number">
    /// Few variants must cover many cases. So they come in pairs with opposite errors, and of every four pairs one
    /// has a water table, one rock, one both and one neither. Every other eight may have a trend that reverses.
    /// </param>
    public Variant(int number, LineInversionOptions options, double reach)
    {
        (int sign, bool isWet, bool hasRock) = (number % 2 == 0 ? 1 : -1, number / 2 % 2 == 0, number / 4 % 2 == 0);
        var random = new SeededRandom(options.Seed, number / 2);
        double Normal() => sign * random.Normal();
        double Between(double low, double high) => double.Lerp(low, high, 0.5 + (sign * random.Uniform(-0.5, 0.5)));
        double LogBetween(double low, double high) => Math.Exp(Between(Math.Log(low), Math.Log(high)));
        double[] Normals(int count, double size) => [.. Enumerable.Range(0, count).Select(_ => size * Normal())];
        Vs = Normals(options.Layers, Roughness * Math.Exp(RoughnessSpread * random.Normal()));
        Thickness = Normals(options.Layers - 1, ThicknessSpread);
        (Poisson, Bottom) = (PoissonSpread * Normal(), LogBetween(ShallowestBottom, DeepestBottom));
        double table = reach * LogBetween(ShallowestWater, DeepestWater);
        Options = options.Poisson is not null || options.WaterTable is not null ? options
            : options with { Poisson = GroundOptions.DefaultPoisson(table), WaterTable = isWet ? table : null };
        Options = Options with { Reversals = options.Reversals ?? (number / 8 % 2 == 0 ? true : null) };
        drift = [.. Normals(Waves, 1 / DriftLength).Select(rate => (Math.Abs(rate), Between(0, 2 * Math.PI)))];
        (common, falseShare) = (Normal(), Math.Max(0, Between(MergingModes.LeastFalse, MergingModes.MostFalse)));
        RockStep = hasRock ? Between(LeastRockStep, MostRockStep) : null;
        (RockLayers, DensityPower) = (1 + random.Next(MostRockLayers), Between(0, MostDensityPower));
        Gradient = Math.Max(0, UnseenGradient + (UnseenSpread * Normal()));
        (RockDepthError, RockVsError) = (Normal(), Normal());
        double vpError = VpSpread * Normal();
        VpFactor = [.. Normals(options.Layers, VpSpread).Select(own => Math.Exp(vpError + own))];
    }

    /// <summary>With the guess of a water table, if nothing was said of Vp.</summary>
    public LineInversionOptions Options { get; }

    /// <summary>What is added to the expected log Vs of each layer.</summary>
    public double[] Vs { get; }

    /// <summary>Likewise for log thickness.</summary>
    public double[] Thickness { get; }

    /// <summary>The expected score of Poisson's ratio.</summary>
    public double Poisson { get; }

    /// <summary>The depth of the start's half-space, as a share of the longest wavelength.</summary>
    public double Bottom { get; }

    /// <summary>The step of log Vs that it expects into rock, if it does. A steep curve hardly bounds that.</summary>
    public double? RockStep { get; }

    public int RockLayers { get; }

    public double DensityPower { get; }

    /// <summary>Of ln Vs with ln depth, below the reach of the waves.</summary>
    public double Gradient { get; }

    /// <summary>Of a drilled depth, in standard deviations.</summary>
    public double RockDepthError { get; }

    public double RockVsError { get; }

    /// <summary>For each layer, on a Vp that is given or is that of water.</summary>
    public double[] VpFactor { get; }

    /// <summary>The log velocities of the fundamental mode, if the picks err as this variant has it.</summary>
    public double[] Corrected(Observations picks)
    {
        double[] beyond = MergingModes.Beyond(picks);
        return [.. picks.LogFrequency.Select((at, i) =>
        {
            double drifted = Math.Sqrt(2.0 / Waves) * drift.Sum(wave => Math.Cos((wave.Rate * at) + wave.Phase));
            double error = (CommonError * common) + (DriftingError * drifted);
            return picks.LogVelocity[i] + (error / picks.Weight[i]) - (falseShare * beyond[i]);
        })];
    }
}
