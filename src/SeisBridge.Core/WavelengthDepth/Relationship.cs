using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.Numerics;
using SeisBridge.RockPhysics;

namespace SeisBridge.WavelengthDepth;

/// <summary>The wavelength at which a reference curve equals the time-average Vs down to each depth. NaN where the curve does not reach.</summary>
/// <param name="Wavelength">In m.</param>
/// <param name="VsAverage">Of the reference profile, in m/s.</param>
/// <param name="Velocity">Of the reference curve at that wavelength. It differs from VsAverage only where the curve is too flat to cross it.</param>
/// <param name="Poisson">The apparent Poisson's ratio.</param>
/// <param name="IsClipped">Whether that lay beyond 0.05 to 0.49, or could not be told and was taken from above.</param>
/// <param name="FamilyPoisson">The constant ratios that it was interpolated between.</param>
/// <param name="Family">Their wavelengths, on (ratio, depth).</param>
public sealed record Relationship(double[] Wavelength, double[] VsAverage, double[] Velocity, double[] Poisson, bool[] IsClipped, double[] FamilyPoisson, Array2D<double> Family)
{
    private const double LeastPoisson = 0.05, MostPoisson = 0.49;

    /// <summary>About 50 depths from zero to half the longest wavelength.</summary>
    public static double[] DepthAxis(double longestWavelength)
    {
        InputException.RequirePositive(longestWavelength, "The longest picked wavelength");
        double step = Axis.RoundStep(longestWavelength / 90);
        return [.. Enumerable.Range(0, 1 + (int)(0.5 * longestWavelength / step)).Select(i => Math.Round(i * step, 10))];
    }

    /// <param name="curve">The reference curve.</param>
    /// <param name="profileDepth">In m, rising.</param>
    /// <param name="vs">The reference profile at those depths.</param>
    /// <param name="depth">Where the relationship is wanted.</param>
    public static Relationship Of(ObservedMode curve, double[] profileDepth, double[] vs, double[] depth) =>
        Of(curve, profileDepth, vs, depth, new Work());

    internal static Relationship Of(ObservedMode curve, double[] profileDepth, double[] vs, double[] depth, Work work)
    {
        var picks = new Observations([curve], SmoothCurve.MostPicks);
        InputException.Require(picks.Count >= CurveInversion.FewestPicks, $"The reference curve has {picks.Count} picks, and needs {CurveInversion.FewestPicks}.");
        Axis.RequireDepths(depth, "depth");
        var smooth = new SmoothCurve(picks);
        LayeredModel model = LayeredModel.FromSamples(profileDepth, vs) ?? throw new InputException("The reference profile holds no Vs.");
        double[] average = Array.ConvertAll(depth, model.AverageVs);
        double[] ratios = [.. Axis.Linear(0.05, 0.45, 9), 0.47, 0.49, 0.499];
        (double[] LogWavelength, double[] LogVelocity)[] curves =
            Array.ConvertAll(ratios, ratio => Predict(model, ratio, curve.Wave, smooth, work));
        double[] wavelength = Crossings((smooth.LogWavelength, smooth.LogVelocity), average);
        if (wavelength.Where(double.IsFinite).DefaultIfEmpty(1).ToArray() is var found && found.Max() < 1.3 * found.Min())
        {
            wavelength = [.. depth.Select(z => CurveExtent.WavelengthsPerDepth * z).Select(usual => double.IsNaN(smooth.VelocityAt(usual)) ? double.NaN : usual)];
        }

        double[] velocity = Array.ConvertAll(wavelength, smooth.VelocityAt);
        (double[] poisson, bool[] isClipped) = (new double[depth.Length], new bool[depth.Length]);
        double above = double.NaN;
        for (int i = 0; i < depth.Length; i++)
        {
            double at = Math.Log(wavelength[i]);
            double apparent = double.IsNaN(at) ? at : Apparent(Array.ConvertAll(curves, each => Axis.Interpolate(each.LogWavelength, each.LogVelocity, at)), ratios, Math.Log(velocity[i]));
            isClipped[i] = !double.IsNaN(at) && apparent is not (> LeastPoisson and <= MostPoisson);
            above = double.IsNaN(apparent) ? above : Math.Clamp(apparent, LeastPoisson, MostPoisson);
            poisson[i] = double.IsNaN(at) ? at : above;
        }

        double[] family = [.. curves.SelectMany(each => Crossings(each, average))];
        return new Relationship(wavelength, average, velocity, poisson, isClipped, ratios, new Array2D<double>(family, ratios.Length, depth.Length));
    }

    /// <summary>Time-average Vs and Vp of every curve, through its cluster's relationship.</summary>
    /// <param name="curves">The picks.</param>
    /// <param name="cluster">Each station's row in the tables that follow; −1 for none.</param>
    /// <param name="depth">In m. A curve gives nothing below half its longest wavelength.</param>
    /// <param name="wavelength">On (cluster, depth).</param>
    /// <param name="gain">VsAverage over Velocity, likewise.</param>
    /// <param name="poisson">Likewise.</param>
    /// <param name="work">Threads and cancelling.</param>
    public static TimeAverages Apply(CurveSet curves, int[] cluster, double[] depth, Array2D<double> wavelength, Array2D<double> gain, Array2D<double> poisson, Work work)
    {
        Check(curves, cluster, depth, wavelength, gain, poisson);
        SmoothCurve?[] smooth = CurveClustering.Smooth(curves, work);
        var averages = new TimeAverages(Array2D.Unknown(curves.Count, wavelength.Columns), Array2D.Unknown(curves.Count, wavelength.Columns), new bool[curves.Count]);
        work.For(curves.Count, station =>
        {
            if (smooth[station] is { } curve && cluster[station] is >= 0 and var row)
            {
                averages.HasReversal[station] = curve.HasReversal;
                for (int i = 0; i < depth.Length && 2 * depth[i] <= Math.Exp(curve.LogWavelength[^1]); i++)
                {
                    averages.Vs[station, i] = curve.VelocityAt(wavelength[row, i]) * gain[row, i];
                    averages.Vp[station, i] = averages.Vs[station, i] * PoissonRatio.ToVpOverVs(poisson[row, i]);
                }
            }
        });
        return averages;
    }

    internal static void Check(
        CurveSet curves, int[] cluster, double[] depth, Array2D<double> wavelength, Array2D<double> gain,
        Array2D<double> poisson)
    {
        InputException.RequireLength(cluster.Length, curves.Count, "cluster");
        InputException.RequireLength(wavelength.Columns, depth.Length, "A row of wavelength");
        InputException.RequireLength(gain.Values.Length, wavelength.Values.Length, "gain");
        InputException.RequireLength(poisson.Values.Length, wavelength.Values.Length, "poisson");
        InputException.Require(cluster.All(row => row < wavelength.Rows), "A cluster has no relationship.");
    }

    /// <summary>
    /// Each ratio is judged by the velocity that it gives at W, which stays sound where the curve is flat and W is not.
    /// Over a strong contrast those velocities may not rise with the ratio, and then there is no answer.
    /// </summary>
    private static double Apparent(double[] logVelocities, double[] ratios, double observed) =>
        Axis.Gaps(logVelocities).Min() < -1e-3 ? double.NaN : Axis.Interpolate(Smoothing.Rising(logVelocities), ratios, observed);

    private static (double[] LogWavelength, double[] LogVelocity) Predict(
        LayeredModel model, double poisson, Wave wave, SmoothCurve band, Work work)
    {
        double[] frequency = Axis.Geometric(1.5 * Math.Exp(band.LogVelocity[0] - band.LogWavelength[0]), Math.Exp(band.LogVelocity[^1] - band.LogWavelength[^1]) / 1.5, 96);
        double[] velocity = new double[frequency.Length];
        double ratio = PoissonRatio.ToVpOverVs(poisson);
        new ModeSolver(model.Layers, work).Solve(
            model with { Vp = Array.ConvertAll(model.Vs, vs => ratio * vs) }, new Branch(wave, 0, frequency), velocity);
        double[] logVelocity = Array.ConvertAll(velocity, value => Math.Log(double.IsNaN(value) ? model.Vs[^1] : value));
        double[] logWavelength = [.. logVelocity.Zip(frequency, (value, f) => value - Math.Log(f))];
        Array.Sort(logWavelength, logVelocity);
        return (logWavelength, logVelocity);
    }

    /// <summary>The curve is first made to rise with wavelength, so that each velocity has one wavelength.</summary>
    private static double[] Crossings((double[] LogWavelength, double[] LogVelocity) curve, double[] average)
    {
        double[] rising = [.. Smoothing.Rising(curve.LogVelocity).Select((value, i) => value + (1e-9 * i))];
        double[] crossings = Array.ConvertAll(average, vs => Axis.InterpolateInside(rising, curve.LogWavelength, Math.Log(vs)));
        int[] found = [.. Enumerable.Range(0, crossings.Length).Where(i => double.IsFinite(crossings[i]))];
        foreach ((int i, double value) in found.Zip(Smoothing.Rising(Array.ConvertAll(found, i => crossings[i]))))
        {
            crossings[i] = Math.Exp(value);
        }

        return crossings;
    }
}

/// <summary>On (station, depth), in m/s; NaN outside either curve's band.</summary>
public sealed record TimeAverages(Array2D<double> Vs, Array2D<double> Vp, bool[] HasReversal);
