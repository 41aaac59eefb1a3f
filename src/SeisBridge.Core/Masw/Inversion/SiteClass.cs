using SeisBridge.Dispersion;

namespace SeisBridge.Masw.Inversion;

/// <summary>The time-average Vs of the top 30 m, and the site classes that follow from Vs alone.</summary>
/// <param name="Vs30">In m/s.</param>
/// <param name="Nehrp">A to E, by the limits of the 2003 NEHRP provisions.</param>
/// <param name="Eurocode">Ground type A to E of EN 1998-1:2004.</param>
public sealed record SiteClass(double Vs30, string Nehrp, string Eurocode)
{
    internal const double Depth = 30;

    private const double Foot = 0.3048, AsceDepth = 100 * Foot;

    /// <summary>Eurocode 8's rock is faster than this, and its soils of types C and D no faster than that.</summary>
    private const double RockVs = 800, SoilVs = 360;

    /// <summary>In m. Type A has at most the first of cover, and type E has between the two.</summary>
    private const double ThinCover = 5, ThickCover = 20;

    /// <summary>A, B, BC, C, CD, D, DE or E, by the limits of ASCE 7-22.</summary>
    internal string Asce { get; private init; } = "";

    /// <param name="model">The ground.</param>
    /// <param name="factor">Multiplies its time averages.</param>
    internal static SiteClass Of(LayeredModel model, double factor = 1)
    {
        double vs30 = factor * model.AverageVs(Depth);
        string nehrp = vs30 switch { > 1500 => "A", > 760 => "B", > 360 => "C", >= 180 => "D", _ => "E" };
        return new SiteClass(vs30, nehrp, GroundType(model, vs30))
        {
            Asce = (factor * model.AverageVs(AsceDepth) / Foot) switch
            {
                > 5000 => "A",
                > 3000 => "B",
                > 2100 => "BC",
                > 1450 => "C",
                > 1000 => "CD",
                > 700 => "D",
                > 500 => "DE",
                _ => "E",
            },
        };
    }

    private static string GroundType(LayeredModel model, double vs30)
    {
        double cover = TopOfRock(model);
        return cover is >= ThinCover and <= ThickCover && model.AverageVs(cover) <= SoilVs ? "E"
            : vs30 > RockVs && cover <= ThinCover ? "A"
            : vs30 switch { > SoilVs => "B", >= 180 => "C", _ => "D" };
    }

    /// <summary>
    /// The depth from which the time-average Vs stays that of rock all the way to 30 m, or NaN. So a stringer over
    /// soil is not rock, and a weak seam does not undo the rock around it.
    /// </summary>
    private static double TopOfRock(LayeredModel model)
    {
        // The lead is the time by which a wave from the candidate top is ahead of one at rock's speed.
        (double rock, double lead, double top) = (double.NaN, 0, 0);
        for (int i = 0; i < model.Layers && top < Depth; i++)
        {
            double bottom = i < model.Layers - 1 ? Math.Min(Depth, top + model.Thickness[i]) : Depth;
            lead = Math.Max(0, lead + ((bottom - top) * ((1 / RockVs) - (1 / model.Vs[i]))));
            rock = lead == 0 ? double.NaN : double.IsNaN(rock) ? top : rock;
            top = bottom;
        }

        return rock;
    }
}
