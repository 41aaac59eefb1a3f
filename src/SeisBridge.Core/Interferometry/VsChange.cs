using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;

namespace SeisBridge.Interferometry;

public sealed record VsChangeOptions
{
    /// <summary>The weight of the change's roughness against Σ (residual / error)².</summary>
    public double Smoothing { get; init; } = 1500;
}

/// <summary>Sections are (z, x) on the tomogram's grid. Floor is the change of ln Vs that noise alone does not reach.</summary>
/// <param name="Cells">Vs in the inversion's own cells, to hand to the next survey.</param>
public sealed record VsChangeResult(Array2D<double> Vs, Array2D<double> Floor, double[] Cells, double Chi2, VsChangeOptions Settings);

/// <summary>Vs under a line and its change, from the local wavenumbers of the fundamental Rayleigh mode and guided by Vp.</summary>
public sealed class VsChange
{
    // Errors that no agreement between shots can reveal, as shares of the wavenumber.
    private const double BaselineError = 0.03;
    private const double ChangeError = 0.01;
    private const double BaselineSmoothing = 100;

    // Vp/Vs in the forward model: Poisson's ratio starts at 0 or more, and may then fall a little.
    private const double BaselineRatio = 1.4142;
    private const double MonitorRatio = 1.25;

    private readonly WaveBands bands;
    private readonly SectionGrid grid;
    private readonly Spread spread;
    private readonly VsLayers layers;
    private readonly double[] vp;

    /// <param name="tomogram">The baseline's Vp.</param>
    /// <param name="curve">The baseline's, for the line as a whole.</param>
    public VsChange(Section tomogram, Ground ground, double[] receiverX, ModeCurve curve)
    {
        (bands, spread) = (new(curve), new(receiverX));
        grid = new(tomogram.X, tomogram.Z, ground, (row, column) => !double.IsNaN(tomogram.Values[row, column]));
        layers = new(grid, spread, bands);
        vp = grid.Model(tomogram.Values);
    }

    public VsChangeResult Baseline(ShotRecords records, VsChangeOptions options, Work work)
    {
        Check(options);
        WavenumberPick[] picks = LocalWavenumbers.Measure(records, null, bands, spread.Spacing, layers.X, BaselineError, work);
        var extent = new CurveExtent(new([new(Wave.Rayleigh, 0, bands.Centres, bands.Velocity, bands.Velocity)]));
        double[] rough = [.. layers.X.SelectMany(_ => layers.Depth.Select(extent.RoughVs))], guide = layers.Average(vp);
        Penalty penalty = layers.Roughness(guide, 0.3, bands.Wavelength.Max()).Scaled(BaselineSmoothing);
        var fit = new WavenumberFit(
            picks, layers, penalty, null, change => ColumnWaves.Of(layers, bands, Changed(rough, change), guide, BaselineRatio, work), new double[layers.Count]);
        fit.Run(work);
        return Result(Changed(rough, fit.Change), new double[layers.Count], fit, options);
    }

    /// <summary>The rows of the two surveys correspond.</summary>
    /// <param name="baselineVs">The baseline's cells.</param>
    /// <param name="start">The last survey's cells.</param>
    /// <param name="monitorVp">This survey's Vp image, and the change of ln Vp that noise does not reach.</param>
    public VsChangeResult Monitor(
        ShotRecords baseline, ShotRecords monitor, double[] baselineVs, double[] start, (Array2D<double> Image, Array2D<double> Floor) monitorVp, VsChangeOptions options, Work work)
    {
        Check(options);
        InputException.RequireLength(monitor.Count, baseline.Count, "The monitor's traces");
        InputException.RequireLength(baselineVs.Length, layers.Count, "The baseline's cells");
        InputException.RequireLength(start.Length, layers.Count, "start");
        WavenumberPick[] picks = LocalWavenumbers.Measure(monitor, baseline, bands, spread.Spacing, layers.X, ChangeError, work);
        double[] guideBefore = layers.Average(vp), guide = layers.Average(Detected(grid.Model(monitorVp.Image), grid.Model(monitorVp.Floor)));
        double[] vpBefore = [.. guideBefore.Zip(baselineVs, (p, s) => Math.Max(p, BaselineRatio * s))];
        double[] vpAfter = [.. vpBefore.Select((value, cell) => value * guide[cell] / guideBefore[cell])];
        ColumnWaves Waves(double[] vs, double[] p) => ColumnWaves.Of(layers, bands, vs, p, MonitorRatio, work);
        Penalty penalty = layers.Roughness(guide, 0.5, bands.Wavelength.Max() / 6).Scaled(options.Smoothing);
        var fit = new WavenumberFit(
            picks, layers, penalty, Waves(baselineVs, vpBefore), change => Waves(Changed(baselineVs, change), vpAfter), [.. start.Zip(baselineVs, (now, then) => Math.Log(now / then))]);
        fit.Run(work);

        // A smooth image of Vp can be wrong by as much as it shows, and so can what it explains of the waves.
        double[] found = Changed(baselineVs, fit.Change), fromVp = fit.ImageOfStepFrom(Waves(found, vpBefore));
        return Result(found, [.. fit.Deviation(work).Zip(fromVp, (deviation, bias) => (VpChange.FloorDeviations * deviation) + Math.Abs(bias))], fit, options);
    }

    private static void Check(VsChangeOptions options) => InputException.RequireWithin(options.Smoothing, 1e-3, 1e9, "vs_smoothing");

    private static double[] Changed(double[] vs, double[] change) => [.. vs.Zip(change, (value, log) => value * Math.Exp(log))];

    /// <summary>The monitor's Vp where it has really changed, and the baseline's elsewhere: its noise would pass into Vs.</summary>
    private double[] Detected(double[] image, double[] floor)
    {
        bool[] detected = Focusing.Detected(grid.Roughness(1), [.. image.Zip(vp, (now, then) => Math.Log(now / then))], floor);
        return [.. detected.Select((isReal, cell) => isReal ? image[cell] : vp[cell])];
    }

    private VsChangeResult Result(double[] vs, double[] floor, WavenumberFit fit, VsChangeOptions options) => new(layers.Section(vs), layers.Section(floor), vs, fit.Chi2, options);
}
