using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>What the lowest mode says before any inversion: which depths it senses, and roughly how fast they are.</summary>
internal sealed class CurveExtent
{
    public const double WavelengthsPerDepth = 2.5;
    private const double VsOverPhaseVelocity = 1.08, SensedShare = 0.7;

    private readonly double[] logWavelength;
    private readonly double[] logVelocity;

    /// <summary>The depth in m down to which an H/V peak needs layers.</summary>
    private readonly double resonant;

    public CurveExtent(Observations picks)
    {
        logWavelength = [.. picks.SensingWavelengths().Select(wavelength => Math.Log(wavelength))];
        logVelocity = picks.LogVelocity[..logWavelength.Length];
        Array.Sort(logWavelength, logVelocity);
        logVelocity = Smoothing.LocalQuadratic(logWavelength, logVelocity, 0.25);
        (Shortest, Longest) = (Math.Exp(logWavelength[0]), Math.Exp(logWavelength[^1]));
        (Slowest, Fastest) = (Math.Exp(picks.LogVelocity.Min()), Math.Exp(picks.LogVelocity.Max()));
        resonant = picks.Peak?.Bottom(Fastest) ?? 0;
    }

    /// <summary>The shortest wavelength, in m.</summary>
    public double Shortest { get; }

    /// <summary>The longest wavelength, in m.</summary>
    public double Longest { get; }

    public double Slowest { get; }

    public double Fastest { get; }

    /// <summary>How much log velocity gains from the shortest wavelength to the longest.</summary>
    public double Rise => Math.Max(0, logVelocity[^1] - logVelocity[0]);

    /// <summary>The depth in m down to which a profile is given: beyond what the waves sense, and 30 m unless that is absurd.</summary>
    public double Bottom => Math.Max(BottomFor(Longest), resonant);

    /// <summary>The depth in m below which no interface bends the curve, or moves the H/V peak.</summary>
    public double Sensed => Math.Max(SensedShare * Longest, resonant);

    public static double BottomFor(double longest) =>
        Math.Max(SensedShare * longest, Math.Min(SiteClass.Depth, 10 * longest));

    /// <summary>Evenly spaced depths from zero that suit all these curves.</summary>
    public static double[] DepthAxis(IReadOnlyList<CurveExtent> curves) =>
        DepthAxis(Robust.Median(curves.Select(curve => curve.Shortest)), curves.Max(curve => curve.Bottom));

    /// <summary>The same for a shortest wavelength, down to a given depth.</summary>
    public static double[] DepthAxis(double shortest, double bottom)
    {
        double step = Axis.RoundStep(Math.Clamp(shortest / 10, bottom / 400, bottom / 100));
        return [.. Enumerable.Range(0, 1 + (int)Math.Ceiling((bottom / step) - 1e-9)).Select(i => Math.Round(i * step, 10))];
    }

    /// <summary>The rule of thumb: Vs is a little above the phase velocity at a wavelength of 2.5 times the depth.</summary>
    public double RoughVs(double depth) =>
        VsOverPhaseVelocity * Math.Exp(Axis.Interpolate(logWavelength, logVelocity, Math.Log(WavelengthsPerDepth * depth)));
}
