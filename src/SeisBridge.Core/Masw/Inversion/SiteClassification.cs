using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Inversion;

/// <summary>A site under one code.</summary>
/// <param name="Class">Of the central profile; empty if none is given.</param>
/// <param name="Classes">All that the code has.</param>
/// <param name="Probability">Of each of them; NaN if no class is given.</param>
internal sealed record CodeClass(string Class, string[] Classes, double[] Probability);

/// <summary>The classes of a profile with their probabilities, or the reason why it has none.</summary>
/// <param name="Reason">Empty if there are classes.</param>
/// <param name="Doubts">About the profile, from its reach.</param>
internal sealed record SiteClassification(
    CodeClass Asce, CodeClass Nehrp, CodeClass Eurocode, string Reason, Doubts Doubts)
{
    /// <summary>
    /// In m. In ordinary ground the top third takes nearly half of the travel time to 30 m. With less, the class
    /// is mostly the prior's.
    /// </summary>
    private const double LeastReach = SiteClass.Depth / 3;

    /// <summary>
    /// Over rock, whose speed the waves fix poorly, the soil alone is resolved. It serves if it is over this thick
    /// in m and takes this share of the 30 m's travel time, as the top 10 m do in ordinary ground.
    /// </summary>
    private const double ThinnestSoil = 5, LeastTimeShare = 0.4;

    private static readonly string[] Letters = ["A", "B", "C", "D", "E"];
    private static readonly string[] AsceClasses = ["A", "B", "BC", "C", "CD", "D", "DE", "E"];

    /// <param name="depth">In m, rising.</param>
    /// <param name="vs">The central profile on those depths.</param>
    /// <param name="ensemble">Vs on (member, depth).</param>
    /// <param name="band">The 5th and 95th percentiles of Vs30 that the profile states.</param>
    /// <param name="reach">The depth of investigation.</param>
    /// <param name="verdict">On the profile so far.</param>
    public static SiteClassification Of(
        double[] depth, double[] vs, Array2D<double> ensemble, (double Low, double High) band, double reach,
        Verdict verdict)
    {
        var doubts = new Doubts();
        string reason = verdict == Verdict.Unreliable ? "No site class is given, since the profile is unreliable." : "";
        LayeredModel ground = LayeredModel.FromSamples(depth, vs)!;
        if (IsTooShallow(ground, reach))
        {
            reason = $"The data reach only {reach:G3} m of the top 30 m, so Vs30 is mostly assumed and no site class "
                + $"is given. That needs {LeastReach:G3} m: use a longer spread and lower frequencies.";
            if (reach > ProfileVerdict.Laboratory)
            {
                doubts.Add(Verdict.Doubtful, reason);
            }
        }

        SiteClass? central = reason == "" ? SiteClass.Of(ground) : null;
        SiteClass[] members = central is null ? [] : Members(depth, ensemble, band);
        CodeClass Under(string[] classes, Func<SiteClass, string> code) => new(
            central is null ? "" : code(central),
            classes,
            Array.ConvertAll(classes, name => members.Count(site => code(site) == name) / (double)members.Length));
        return new SiteClassification(
            Under(AsceClasses, site => site.Asce), Under(Letters, site => site.Nehrp),
            Under(Letters, site => site.Eurocode), reason, doubts);
    }

    /// <summary>Whether data that reach this depth, in m, leave Vs30 mostly to the prior.</summary>
    public static bool IsTooShallow(LayeredModel ground, double reach)
    {
        double TimeTo(double depth) => depth / ground.AverageVs(depth);
        return reach < LeastReach
            && (reach <= ThinnestSoil || TimeTo(reach) < LeastTimeShare * TimeTo(SiteClass.Depth));
    }

    /// <summary>The stated band may be wider than the members', so their ln Vs30 is stretched onto it.</summary>
    private static SiteClass[] Members(double[] depth, Array2D<double> ensemble, (double Low, double High) band)
    {
        LayeredModel[] models = [.. Enumerable.Range(0, ensemble.Rows)
            .Select(row => LayeredModel.FromSamples(depth, ensemble.Row(row).ToArray())!)];
        double[] vs30 = Array.ConvertAll(models, model => model.AverageVs(SiteClass.Depth));
        (double low, double high) = (Robust.Quantile(vs30, 0.05), Robust.Quantile(vs30, 0.95));
        double Place(double value) => high > low ? Math.Log(value / low) / Math.Log(high / low) : 0.5;
        double Stretched(double value) => band.Low * Math.Pow(band.High / band.Low, Place(value));
        return [.. models.Zip(vs30, (model, value) => SiteClass.Of(model, Stretched(value) / value))];
    }
}
