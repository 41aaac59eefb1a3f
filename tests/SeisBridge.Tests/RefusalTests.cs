using SeisBridge.Interferometry;
using SeisBridge.Modelling;
using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Tests;

/// <summary>Input that would otherwise crash a kernel, or give a wrong answer in silence.</summary>
public class RefusalTests
{
    private static readonly Section Uniform = new(Axis.Linear(0, 11, 12), Axis.Linear(-3.5, -0.5, 4), Filled(4, 12, 500));

    [Test]
    public void ACheckerboardNeedsPicks() =>
        AssertRefused(() => Checkerboard.Test(new(Uniform), OneShot(double.NaN), new(), new(), new(1)), "at least 3 picks");

    [Test]
    public void TimeLapseNeedsAnIsotropicBaseline() =>
        AssertRefused(() => VpChange.Invert(new(Uniform, Ratio: Filled(4, 12, 1.2)), OneShot(500), new double[11], Uniform.Values, null, new(), new(1)), "isotropic");

    [Test]
    public void ACurveMustBeInOrderAndInSiUnits()
    {
        ModeCurve curve = new([10, 40, 20, 50], [300, 200, 250, 190]), inKilometres = new([10, 50], [0.3, 0.19]);
        double[] receivers = [.. Uniform.X, .. Uniform.X], sources = [.. receivers.Select((_, row) => row < 12 ? 0.0 : 11)];
        var records = new LineRecords(new(Enumerable.Repeat(1f, 24 * 60).ToArray(), 24, 60), 0.002, sources, receivers, new double[24]);

        AssertRefused(() => _ = new VsChange(Uniform, new([0], [0]), Uniform.X, curve), "must rise");
        AssertRefused(() => VirtualGathers.Compute(records, curve, curve, [3], 0, new(), new(12, 60), new(1)), "must rise");
        AssertRefused(() => VirtualGathers.Compute(records, inKilometres, inKilometres, [3], 0, new(), new(12, 60), new(1)), "m/s");
    }

    [Test]
    public void AbsorbingLayersCountTowardsTheSizeOfAnElasticGrid()
    {
        Array2D<double> Strip(double value) => Filled(4, 250_000, value);
        var model = new ElasticModel(Strip(400), Strip(200), Strip(1800), new(0, 0), new(0, 0), 1, 0, 0);
        AssertRefused(() => new ElasticSolver(model, [], new() { AbsorbingCells = 500, FreeSurface = false }, new(1)).Dispose(), "absorbing_cells");
    }

    private static void AssertRefused(Action run, string cause) => Assert.That(run, Throws.TypeOf<InputException>().With.Message.Contains(cause));

    private static Array2D<double> Filled(int rows, int columns, double value) => new(Enumerable.Repeat(value, rows * columns).ToArray(), rows, columns);

    private static Picks OneShot(double velocity)
    {
        double[] x = Uniform.X[1..];
        return new([.. x.Select(_ => new Point(0, 0))], [.. x.Select(at => new Point(at, 0))], [.. x.Select(at => at / velocity)], [.. x.Select(_ => 1e-3)]);
    }
}
