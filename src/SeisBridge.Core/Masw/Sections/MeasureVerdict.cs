using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Sections;

/// <summary>Depths of bedrock in m, NaN where there is none, and the doubts about them.</summary>
internal sealed record Bedrock(double[] Depth, Doubts Doubts);

/// <summary>How far the data bear out the Vs30 and the bedrock of a table of profiles.</summary>
internal static class MeasureVerdict
{
    /// <summary>In m: what type E of Eurocode 8 leaves of the top 30 m for its deepest rock.</summary>
    private const double Persistence = 10;

    /// <summary>Of its depth. No image resolves a thinner layer, so it may be the top of anything.</summary>
    private const double ThinnestRock = 0.1;

    private const double Most = 0.5;

    /// <param name="depth">In m, rising.</param>
    /// <param name="vs">On (profile, depth); a row of NaN is passed over.</param>
    /// <param name="reach">Of each profile, in m.</param>
    public static Doubts JudgeVs30(double[] depth, Array2D<double> vs, double[] reach)
    {
        var doubts = new Doubts();
        (int known, List<double> shallow) = (0, []);
        for (int row = 0; row < vs.Rows; row++)
        {
            if (LayeredModel.FromSamples(depth, vs.Row(row).ToArray()) is { } ground)
            {
                known++;
                shallow.AddRange(SiteClassification.IsTooShallow(ground, reach[row]) ? [reach[row]] : []);
            }
        }

        if (shallow.Count > Most * known)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The data reach only {Robust.Median(shallow):G3} m of the top 30 m, so Vs30 is mostly assumed.");
        }

        return doubts;
    }

    /// <summary>Fast ground at the foot of the data is a stringer if the model turns slow again just below.</summary>
    /// <param name="depth">In m, on (profile, level).</param>
    /// <param name="seen">The velocity, NaN where the data do not reach.</param>
    /// <param name="model">The velocity as far down as it is modelled.</param>
    /// <param name="limit">The velocity of bedrock.</param>
    public static Bedrock PersistentRock(
        Array2D<double> depth, Array2D<double> seen, Array2D<double> model, double limit)
    {
        double[] tops = SiteMeasures.BedrockDepth(depth, seen, limit);
        int thin = 0;
        for (int row = 0; row < tops.Length; row++)
        {
            double top = tops[row], end = top;
            for (int i = 0; i < depth.Columns; i++)
            {
                if (depth[row, i] > top && !double.IsNaN(model[row, i]))
                {
                    end = depth[row, i];
                    tops[row] = end <= top + Persistence && model[row, i] < limit ? double.NaN : tops[row];
                }
            }

            thin += end - tops[row] < ThinnestRock * top ? 1 : 0;
        }

        var doubts = new Doubts();
        if (thin > Most * tops.Count(top => !double.IsNaN(top)))
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The data end just below the top of the ground that is faster than {limit:G4} m/s, "
                + "so it may be a stiff layer rather than bedrock.");
        }

        return new Bedrock(tops, doubts);
    }
}
