namespace SeisBridge.Modelling.Layered;

/// <summary>What a wavenumber integral has to cover, and how closely.</summary>
/// <param name="Slowest">No wave is slower than this, in m/s.</param>
/// <param name="Fastest">The highest Vp, in m/s.</param>
/// <param name="Quality">The highest Q.</param>
/// <param name="Damping">ε in ω = 2πf − iε, in 1/s.</param>
/// <param name="GhostDecay">How much weaker the false sources that sampling makes must be, in nepers.</param>
/// <param name="TailDecay">Likewise for the ripple from cutting the integral off.</param>
internal sealed record WaveLimits(
    double Slowest, double Fastest, double Quality, double Damping, double GhostDecay, double TailDecay);

/// <summary>
/// The nodes of the trapezoid rule on a smoothly stretched axis. A step dk puts false sources 2π/dk away, so
/// steps are fine where a wave could run that far. Past the slowest wave the integrand is smooth and is tapered
/// off, sooner for far offsets than for near ones, so the steps can grow there.
/// </summary>
internal sealed class WavenumberGrid
{
    public const int MostNodes = 200_000;

    /// <summary>The taper reaches this share of its spatial standard deviations to either side of its middle.</summary>
    private const double TaperReach = 0.9;

    private const double KneeSharpness = 4;

    private readonly double farthest, lastPole, relativeWidth, leastWavenumber, ghostDecay, edge, taperLength;

    /// <param name="limits">Of the waves.</param>
    /// <param name="lowest">The lowest frequency that it serves, in Hz.</param>
    /// <param name="highest">The highest.</param>
    /// <param name="nearest">The least offset, in m.</param>
    /// <param name="farthest">The greatest.</param>
    public WavenumberGrid(WaveLimits limits, double lowest, double highest, double nearest, double farthest)
    {
        double omega = double.Hypot(2 * Math.PI * highest, limits.Damping);
        (this.farthest, lastPole, ghostDecay) = (farthest, omega / limits.Slowest, limits.GhostDecay);
        relativeWidth = Math.Min(0.5, (0.5 / limits.Quality) + (limits.Damping / omega));
        leastWavenumber = double.Hypot(2 * Math.PI * lowest, limits.Damping) / limits.Fastest;
        edge = Math.Sqrt(2 * limits.TailDecay);
        taperLength = 2 * TaperReach * edge * edge;
        List<double> nodes = [];
        for (double k = Advance(0, 0.5); k < lastPole + (taperLength / nearest); k = Advance(k, 1))
        {
            InputException.Require(
                nodes.Count < MostNodes,
                "The offsets span too many wavelengths. Check that they are in m, and the speeds in m/s.");
            nodes.Add(k);
        }

        Nodes = [.. nodes];
    }

    /// <summary>In radians a metre.</summary>
    public double[] Nodes { get; }

    public double Step(double k)
    {
        double reach = 1 / double.Hypot(1, Beyond(k - lastPole) + Beyond(-k - lastPole));
        double poleWidth = relativeWidth * double.Hypot(k, leastWavenumber);
        return 2 * Math.PI / (reach * ((2 * farthest) + (ghostDecay / poleWidth)));
    }

    /// <summary>From 1 to 0, as the integral of a Gaussian.</summary>
    public double Taper(double k, double offset)
    {
        double phase = (k - lastPole) * offset;
        return phase < -0.5 * taperLength ? 1 : phase > 1.5 * taperLength ? 0
            : 0.5 * MathNet.Numerics.SpecialFunctions.Erfc((phase - (taperLength / 2)) / (Math.Sqrt(2) * edge));
    }

    /// <summary>A wavenumber's excess in lengths of the farthest offset's taper, going smoothly to zero.</summary>
    private double Beyond(double excess)
    {
        double x = KneeSharpness * excess * farthest / taperLength;
        return (Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)))) / KneeSharpness;
    }

    /// <summary>Runge–Kutta, since the rule is only as accurate as the nodes agree with their steps.</summary>
    private double Advance(double k, double steps)
    {
        double a = Step(k), b = Step(k + (steps * a / 2)), c = Step(k + (steps * b / 2)), d = Step(k + (steps * c));
        return k + (steps * (a + (2 * (b + c)) + d) / 6);
    }
}
