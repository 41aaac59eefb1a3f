using SeisBridge.Dispersion;

namespace SeisBridge.Masw.Inversion;

/// <summary>The time-average Vs of the top 30 m, and the site classes that follow from Vs alone.</summary>
/// <param name="Vs30">In m/s.</param>
/// <param name="Nehrp">A to E, by the limits of the 2003 NEHRP provisions.</param>
/// <param name="Eurocode">Ground type A to E of EN 1998-1:2004.</param>
public sealed record SiteClass(double Vs30, string Nehrp, string Eurocode)
{
    internal const double Depth = 30;

    internal static SiteClass Of(LayeredModel model)
    {
        double vs30 = model.AverageVs(Depth);
        int rock = Array.FindIndex(model.Vs, vs => vs > 800);
        double cover = rock < 0 ? double.NaN : model.Thickness.Take(rock).Sum();
        bool isSoilOnRock = cover is >= 5 and <= 20 && model.AverageVs(cover) <= 360;
        return new SiteClass(
            vs30,
            vs30 switch { > 1500 => "A", > 760 => "B", > 360 => "C", >= 180 => "D", _ => "E" },
            isSoilOnRock ? "E" : vs30 switch { > 800 => "A", > 360 => "B", >= 180 => "C", _ => "D" });
    }
}
