using MathNet.Numerics.Statistics;
using SeisBridge.Modelling.Reflection;
using SeisBridge.Numerics;

namespace SeisBridge.Attributes;

public sealed record FeasibilityOptions
{
    public double[] Saturation { get; init; } = [.. Enumerable.Range(0, 11).Select(i => i / 10.0)];

    /// <summary>In dB, against the mean power of the modelled trace; no noise by default.</summary>
    public double? Snr { get; init; }

    /// <summary>The standard deviation, in m, of the changes in thickness that the user cannot know.</summary>
    public double ThicknessError { get; init; }

    public int Trials { get; init; } = 100;

    public long Seed { get; init; }
}

/// <summary>Curves by saturation, in 1/Hz, and what they mean for telling saturations apart.</summary>
/// <param name="Dp">Of the bed as given, without noise.</param>
/// <param name="DpElastic">Of the same bed made elastic.</param>
/// <param name="DpRock">The rock's own dispersion.</param>
/// <param name="DpLow">The 5th percentile of the trials.</param>
/// <param name="DpHigh">The 95th percentile of the trials.</param>
/// <param name="TuningShare">The median share of Dp that the elastic bed accounts for.</param>
/// <param name="ThicknessTolerance">The change in thickness, in m, that moves Dp as far as all saturations do.</param>
/// <param name="RankCorrelation">Of Dp with saturation: the median over the trials.</param>
/// <param name="Distinguishable">Whether that correlation, of either sign, is strong enough to rank saturations.</param>
/// <param name="Settings">With defaults filled in.</param>
/// <param name="Bed">With defaults filled in.</param>
public sealed record FeasibilityResult(
    double[] Dp, double[] DpElastic, double[] DpRock, double[] DpLow, double[] DpHigh,
    double TuningShare, double ThicknessTolerance, double RankCorrelation, bool Distinguishable, FeasibilityOptions Settings, BedOptions Bed);

/// <summary>Whether the saturation of a bed would show in its Dp.</summary>
public static class Feasibility
{
    internal const double LeastRankCorrelation = 0.7;
    private const double ErrorReach = 4;

    public static FeasibilityResult Assess(Layer[] layers, BedOptions bed, FeasibilityOptions options, Work work)
    {
        double[] saturation = options.Saturation;
        InputException.RequireWithin(saturation.Distinct().Count(), 3, 1000, "The number of different saturations");
        InputException.RequireWithin(options.Trials, 10, 10_000, "trials");
        InputException.RequireWithin(options.ThicknessError, 0, 1e4, "thickness_error");
        var model = new BedModel(layers, bed, layer => (1.01 * layer.Thickness) + (ErrorReach * options.ThicknessError));
        double[] rock = Array.ConvertAll(saturation, wet => model.RockSlope(wet).Scanned);
        double thickness = model.Bed.Thickness, nudge = 0.005 * thickness;
        int count = saturation.Length;
        double[] dp = new double[count], elastic = new double[count], perMetre = new double[count];
        var trials = new Array2D<double>(options.Trials, count);
        work.Plan(count);
        work.For(count, () => new BedModel.Reader(model, work), (i, reader) =>
        {
            double Read(double metres, bool isElastic = false) => reader.Load(model.With(metres, saturation[i], isElastic)).Read().Scanned;
            perMetre[i] = Math.Abs(Read(thickness + nudge) - Read(thickness - nudge)) / (2 * nudge);
            (elastic[i], dp[i]) = (Read(thickness, isElastic: true), Read(thickness));
            var random = new SeededRandom(options.Seed, i);
            for (int trial = 0; trial < options.Trials; trial++)
            {
                work.ThrowIfCancelled();
                if (options.ThicknessError > 0)
                {
                    double error = options.ThicknessError * Math.Clamp(random.Normal(), -ErrorReach, ErrorReach);
                    reader.Load(model.With(Math.Max(0, thickness + error), saturation[i]));
                }

                trials[trial, i] = reader.Read(options.Snr, random).Scanned;
            }

            work.Advance();
        });
        InputException.Require(Array.TrueForAll(dp, double.IsFinite), "The wavelet has no energy at the frequencies that are scanned.");

        double[] Percentile(double share) =>
            [.. Enumerable.Range(0, count).Select(i => Robust.Quantile(Enumerable.Range(0, options.Trials).Select(trial => trials[trial, i]), share))];
        double correlation = Robust.Median(Enumerable.Range(0, options.Trials).Select(trial => Correlation.Spearman(saturation, trials.Row(trial).ToArray())));
        double tuningShare = Robust.Median(dp.Zip(elastic, (whole, tuning) => Math.Abs(tuning) / (Math.Abs(tuning) + Math.Abs(whole - tuning))));
        double tolerance = (dp.Max() - dp.Min()) / Robust.Median(perMetre);
        return new FeasibilityResult(
            dp, elastic, rock, Percentile(0.05), Percentile(0.95), tuningShare, double.IsNaN(tolerance) ? double.PositiveInfinity : tolerance,
            correlation, Math.Abs(correlation) >= LeastRankCorrelation, options, model.Settings);
    }
}
