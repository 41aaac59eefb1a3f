using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using SeisBridge.Numerics;

namespace SeisBridge.Amplification;

/// <summary>Misfit is the RMS residual in s. Refractor is the speed under the sand, known only from first breaks.</summary>
public sealed record SandCurveFit(SandCurve Curve, double Misfit, double? Refractor);

/// <summary>The one-way vertical time through a thickness of sand: Coefficient · H^Exponent, or else a table.</summary>
public sealed record SandCurve
{
    public double? Coefficient { get; init; }

    public double? Exponent { get; init; }

    public double[]? Thickness { get; init; }

    public double[]? Time { get; init; }

    /// <summary>A table is interpolated from the origin on, and never extrapolated.</summary>
    public double[] Times(double[] thickness)
    {
        InputException.Require(!thickness.Any(value => value < 0 || double.IsInfinity(value)), "A thickness of sand must be 0 m or more.");
        if (Thickness is not { Length: > 0 } || Time is null)
        {
            InputException.RequirePositive(Coefficient ?? 0, "coefficient");
            InputException.RequireWithin(Exponent ?? 0, 0.05, 2, "exponent");
            return Array.ConvertAll(thickness, value => Coefficient!.Value * Math.Pow(value, Exponent!.Value));
        }

        InputException.RequireLength(Time.Length, Thickness.Length, "time");
        (double[] depths, double[] times) = Thickness[0] == 0 && Time[0] == 0 ? (Thickness, Time) : ([0, .. Thickness], [0, .. Time]);
        InputException.Require(depths.Length > 1 && Axis.IsRising(depths) && Axis.IsRising(times), "A sand curve's thickness and time must both be positive and rise from row to row.");
        double thickest = thickness.Where(double.IsFinite).DefaultIfEmpty().Max();
        InputException.Require(thickest <= depths[^1] * (1 + 1e-9), $"The sand curve ends at {depths[^1]:G6} m, but {thickest:G6} m is needed. Extend it, or fit a power law.");
        return Array.ConvertAll(thickness, value => double.IsNaN(value) ? value : Axis.Interpolate(depths, times, value));
    }

    /// <summary>The shift that replaces the sand by rock of the given speed, or removes it where that is infinite.</summary>
    public double[] Statics(double[] thickness, double replacementVelocity)
    {
        InputException.Require(replacementVelocity > 0, $"replacement_velocity must be above 0 m/s, not {replacementVelocity}.");
        return [.. Times(thickness).Select((time, i) => (thickness[i] / replacementVelocity) - time)];
    }

    /// <summary>A power law through uphole times, by least squares in time.</summary>
    public static SandCurveFit FitUpholes(double[] thickness, double[] time)
    {
        InputException.RequireLength(time.Length, thickness.Length, "time");
        int[] known = [.. Enumerable.Range(0, time.Length).Where(i => !double.IsNaN(time[i] + thickness[i]) && thickness[i] != 0)];
        InputException.Require(known.Select(i => thickness[i]).Distinct().Count() >= 2, "A sand curve needs times for at least two thicknesses above 0 m.");
        InputException.Require(known.All(i => thickness[i] > 0 && time[i] > 0 && double.IsFinite(thickness[i] + time[i])), "Uphole thicknesses and times must be positive.");
        double[] depths = Array.ConvertAll(known, i => thickness[i]), times = Array.ConvertAll(known, i => time[i]);
        (double coefficient, double exponent) = Fit.Power(depths, times);
        (double[] best, double misfit) = Refine(times, [Math.Log(coefficient), exponent], (p, i) => Math.Exp(p[0]) * Math.Pow(depths[i], p[1]));
        return Checked(best, misfit, null);
    }

    /// <summary>
    /// A power law through head-wave times, t = t₀ + x / v + d(source) + d(receiver). The delay through sand of vertical time τ is
    /// d = √(τ² − H²/v²), which treats each dune as level and of its mean speed.
    /// </summary>
    public static SandCurveFit FitFirstBreaks(double[] offset, double[] sourceThickness, double[] receiverThickness, double[] time)
    {
        InputException.Require(
            sourceThickness.Concat(receiverThickness).Where(value => value > 0).Distinct().Count() >= 2 && offset.Distinct().Count() >= 2 && time.Length >= 5,
            "A sand curve needs at least 5 picks, at several offsets and on at least two thicknesses of sand.");
        double[] straight = Fit.MultiDim([.. offset.Select((x, i) => new[] { x, sourceThickness[i] + receiverThickness[i] })], time, intercept: true);
        InputException.Require(straight[1] > 0 && straight[2] > 0, "The picks do not get later with both offset and the thickness of sand. Check the floor, and keep only head waves with offsets=.");
        static double Delay(Vector<double> p, double sand) =>
            sand > 0 ? Math.Sqrt(Math.Max(0, Math.Pow(Math.Exp(p[0]) * Math.Pow(sand, p[1]), 2) - Math.Pow(sand * Math.Exp(p[2]), 2))) : 0;
        (double[] best, double misfit) = Refine(
            time,
            [Math.Log(double.Hypot(straight[1], straight[2])), 1, Math.Log(straight[1]), straight[0]],
            (p, i) => p[3] + (offset[i] * Math.Exp(p[2])) + Delay(p, sourceThickness[i]) + Delay(p, receiverThickness[i]));
        return Checked(best, misfit, Math.Exp(-best[2]));
    }

    private static SandCurveFit Checked(double[] best, double misfit, double? refractor) => best[1] is >= 0.05 and <= 2
        ? new SandCurveFit(new SandCurve { Coefficient = Math.Exp(best[0]), Exponent = best[1] }, misfit, refractor)
        : throw new InputException($"The times do not follow a sand curve: the best power law has the exponent {best[1]:G3}.");

    private static (double[] Best, double Misfit) Refine(double[] observed, double[] guess, Func<Vector<double>, int, double> predict)
    {
        IObjectiveModel model = ObjectiveFunction.NonlinearModel(
            (Vector<double> p, Vector<double> rows) => rows.Map(i => predict(p, (int)i)),
            CreateVector.Dense(observed.Length, i => (double)i),
            CreateVector.Dense(observed));
        Vector<double> best = new LevenbergMarquardtMinimizer(maximumIterations: 200).FindMinimum(model, CreateVector.Dense(guess)).MinimizingPoint;
        return ([.. best], Math.Sqrt(observed.Select((value, i) => Math.Pow(value - predict(best, i), 2)).Average()));
    }
}
