using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>An interface that the picks hardly sense, and the step of log Vs that is expected at it.</summary>
internal readonly record struct UnseenInterface(double Depth, double TypicalStep, bool IsCover)
{
    /// <summary>The deviation of a step's log.</summary>
    private const double Spread = 0.8;

    /// <summary>Where Vs may fall with depth, the cover is as likely to be a crust as to be soft.</summary>
    /// <param name="score">Standard normal.</param>
    public double Step(double score, bool reversals) => TypicalStep * (reversals
        ? (IsCover ? 0 : 1) + Math.Sinh(Spread * score)
        : Math.Exp(Spread * (score - (Spread / 2))));
}

/// <summary>
/// The cover above the shortest wavelength's reach, and the base below the longest's. A fit has no need of layers
/// there and would leave them out, as if the ground were known to be uniform. So every model is given some.
/// </summary>
internal sealed class UnseenGround
{
    /// <summary>
    /// The mean gain of ln Vs for each unit of ln depth. Confining stress alone gives a quarter in sand, and changes
    /// of material add to it.
    /// </summary>
    private const double BaseGradient = 0.32;

    /// <summary>Less in the top metres, which seldom hold such a change.</summary>
    private const double CoverGradient = 0.19;

    /// <summary>The deviation of its log from site to site.</summary>
    private const double SiteSpread = 0.6;

    /// <summary>In m. Ground above this adds too little travel time to matter.</summary>
    private const double Surface = 1;

    /// <summary>In ln depth: the span that one interface stands for, and the least that gets one.</summary>
    private const double Spacing = 0.7, LeastSpan = 0.25;

    private const int MostInterfaces = 4;

    private readonly double top, seen, bottom;

    /// <param name="top">In m, as are the others: the shallowest interface that the picks can place.</param>
    /// <param name="seen">The depth of investigation.</param>
    /// <param name="bottom">Of the profile.</param>
    public UnseenGround(double top, double seen, double bottom) =>
        (this.top, this.seen, this.bottom) = (top, seen, Math.Min(bottom, SiteClass.Depth));

    /// <summary>By how much ln Vs is expected to be lower at the surface than where the picks sense it.</summary>
    public double CoverRise => CoverGradient * Math.Max(0, Math.Log(top / Surface));

    /// <summary>As many in every draw, and in the same order.</summary>
    public UnseenInterface[] Draw(SeededRandom random) =>
        [.. Zone(random, Surface, top, isCover: true), .. Zone(random, seen, bottom, isCover: false)];

    private static UnseenInterface[] Zone(SeededRandom random, double from, double to, bool isCover)
    {
        double span = Math.Log(to / from);
        if (span < LeastSpan)
        {
            return [];
        }

        int count = Math.Min(MostInterfaces, (int)Math.Ceiling(span / Spacing));
        double gradient = isCover ? CoverGradient : BaseGradient;
        double step = gradient * span / count * Math.Exp(SiteSpread * (random.Normal() - (SiteSpread / 2)));
        return [.. Enumerable.Range(0, count).Select(i =>
            new UnseenInterface(from * Math.Exp(span * (i + random.NextDouble()) / count), step, isCover))];
    }
}
