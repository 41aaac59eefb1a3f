using System.Numerics;
using SeisBridge.Interferometry.Waves;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Tests;

public class WaveKernelTests
{
    /// <summary>Vs is the least exact, as its tie to density is left out; so is the loss in the last two.</summary>
    [TestCase("vs", 0.1)]
    [TestCase("vp", 0.01)]
    [TestCase("density", 0.01)]
    [TestCase("quality", 0.1)]
    [TestCase("wet quality", 0.1)]
    public void DerivativesAgreeWithDifferencesOnASlope(string name, double tolerance)
    {
        double[] receivers = Axis.Linear(0, 22, 12), shots = [1, 17];
        WaveLine line = WaveLine.For(new(receivers), new([0, 22], [0, -2]), new([10, 30], [260, 190]))!;
        double[] vs = [.. Enumerable.Range(0, line.Nodes).Select(node => Math.Log(200 + (2.0 * node)))];
        double[] model = [.. vs, .. vs.Select(value => value + 0.6), Math.Log(20), 0, 0.2];
        int node = line.Grid.Columns + 4;
        double[] wetness = [.. vs.Select((_, other) => other == node ? 0.5 : 0)];
        int unknown = name switch
        {
            "vs" => node,
            "vp" => line.Nodes + node,
            "density" => line.WetDensity,
            "quality" => line.Quality,
            _ => line.WetQuality,
        };
        var mesh = new ElementMesh(line.Rule, line.Model(model, wetness), line.Frequency[5], 0, 22);
        var kernels = new WaveKernels(line, shots, receivers);
        Array2D<Complex> Motion(double step) => kernels.Motion(
            mesh, [.. model.Select((value, i) => i == unknown ? value + step : value)], wetness, line.Omega[5]);
        (Array2D<Complex> more, Array2D<Complex> less, _) = (Motion(0.04), Motion(-0.04), Motion(0));
        Array2D<float>[] rows = Array.ConvertAll(shots, _ => new Array2D<float>(2 * receivers.Length, line.Unknowns));
        kernels.Derive(rows, 0);

        (double error, double size) = (0, 0);
        for (int i = 0; i < shots.Length * receivers.Length; i++)
        {
            (int shot, int receiver) = Math.DivRem(i, receivers.Length);
            Complex difference = (more[shot, receiver] - less[shot, receiver]) / 0.08;
            Complex derivative = new(rows[shot][2 * receiver, unknown], rows[shot][(2 * receiver) + 1, unknown]);
            (error, size) = (error + ShotMatch.Power(difference - derivative), size + ShotMatch.Power(difference));
        }

        Assert.That(Math.Sqrt(error / size), Is.LessThan(tolerance));
    }
}
