using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// At which depths the data themselves fix Vs, Vp and Qs. Grounds are drawn about the best one under a prior too
/// wide to matter; a property is resolved where its mean around a depth still varies little among them.
/// </summary>
internal sealed record Resolution(bool[] Vs, bool[] Vp, bool[] Qs)
{
    private const int Draws = 96;

    /// <summary>A mean runs from a depth over this factor to the depth times it.</summary>
    private const double Span = 1.35;

    /// <summary>The largest standard deviations of the logarithms that count as measured.</summary>
    public const double VsLimit = 0.1, VpLimit = 0.1, QsLimit = 0.4;

    public static Resolution Of(JointData data, WindowedRecords records, double[] best, double[] depth, Work work)
    {
        if (new JointFit(data, records, work).Under(data.Prior.Loose).Precision(best) is not { } precision)
        {
            return None(depth.Length);
        }

        var random = new SeededRandom(data.Shape.Options.Seed, long.MinValue);
        ViscoelasticGround[] drawn = [.. Enumerable.Range(0, Draws).Select(_ =>
        {
            double[] parameters = new double[best.Length];
            precision.Draw(random, parameters);
            return data.Shape.Ground([.. parameters.Zip(best, (change, value) => value + change)]);
        })];

        // The half-space is one unknown for all depths, so a mean that reaches into it would look too sure.
        double deepest = Math.Min(data.Shape.Bottom / Span, data.Shape.Deepest);
        bool[] Known(Func<ViscoelasticGround, double[]> property, double limit)
        {
            double[][] means = Array.ConvertAll(
                drawn, ground => LogMeans(ground, property(ground), depth, data.Shape.Depths.FirstOrDefault()));
            return [.. depth.Select(
                (z, i) => z <= deepest && Robust.Spread([.. means.Select(mean => mean[i])]) < limit)];
        }

        return new(Known(ground => ground.Elastic.Vs, VsLimit), Known(ground => ground.Elastic.Vp, VpLimit),
            LongestRun(Known(ground => ground.ShearLoss, QsLimit)));
    }

    /// <summary>Q fades gradually with depth, so flags apart from the rest are only the draws' scatter.</summary>
    private static bool[] LongestRun(bool[] flags)
    {
        (int first, int length) = (0, 0);
        for (int i = 0, run = 0; i < flags.Length; i++)
        {
            run = flags[i] ? run + 1 : 0;
            (first, length) = run > length ? (i + 1 - run, run) : (first, length);
        }

        return [.. flags.Select((_, i) => i >= first && i < first + length)];
    }

    public static Resolution None(int depths) => new(new bool[depths], new bool[depths], new bool[depths]);

    private static double[] LogMeans(ViscoelasticGround ground, double[] property, double[] depth, double leastSpan)
    {
        double[] logs = Array.ConvertAll(property, Math.Log), thickness = ground.Elastic.Thickness;
        return Array.ConvertAll(depth, z =>
        {
            double from = z / Span, to = Math.Max(z * Span, from + leastSpan) + 1e-9, top = 0, sum = 0;
            for (int i = 0; i < logs.Length && top < to; i++)
            {
                double bottom = i < thickness.Length ? top + thickness[i] : to;
                (sum, top) = (sum + (logs[i] * Math.Max(0, Math.Min(bottom, to) - Math.Max(top, from))), bottom);
            }

            return sum / (to - from);
        });
    }
}
