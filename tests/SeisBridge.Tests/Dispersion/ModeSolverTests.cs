using System.Numerics;
using CsCheck;
using SeisBridge.Dispersion;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Dispersion;

public class ModeSolverTests
{
    private static readonly double[] Frequencies = Axis.Geometric(3, 100, 24);

    [Test]
    public void EveryModeIsTheRootThatAFineScanFinds([Values] Wave wave, [Values] bool reversals)
    {
        const int Modes = 4;
        var missed = new List<string>();
        for (int seed = 0; seed < 40; seed++)
        {
            LayeredModel model = HardModel(seed, reversals);
            double[][] solved = [.. Enumerable.Range(0, Modes).Select(mode => Solve(model, wave, mode))];
            for (int i = 0; i < Frequencies.Length; i++)
            {
                List<double> scanned = ScanRoots(model, wave, Frequencies[i], Modes);
                for (int mode = 0; mode < Modes; mode++)
                {
                    bool agrees = mode < scanned.Count ? Math.Abs((solved[mode][i] / scanned[mode]) - 1) < 1e-3 : double.IsNaN(solved[mode][i]);
                    if (!agrees)
                    {
                        missed.Add($"seed {seed}, mode {mode}, {Frequencies[i]} Hz: {solved[mode][i]} against {string.Join(' ', scanned)} vs {string.Join(' ', model.Vs.Select(v => (int)v))}");
                    }
                }
            }
        }

        Assert.That(missed.Count, Is.Zero, string.Join('\n', missed.Take(14)));
    }

    [Test]
    public void AModelGivesTheSameCurveAloneAndInALane([Values] Wave wave, [Range(0, 2)] int mode)
    {
        for (int seed = 0; seed < 400; seed += ModeSolver.Width)
        {
            LayeredModel[] models = [.. Enumerable.Range(seed, ModeSolver.Width).Select(each => HardModel(each, each % 2 == 0, layers: 5))];
            double[] together = new double[models.Length * Frequencies.Length];
            new ModeSolver(5, new Work()).SolveTogether(models, new Branch(wave, mode, Frequencies), together);
            Assert.That(together, Is.EqualTo(models.SelectMany(model => Solve(model, wave, mode))).Within(1e-3).Percent);
        }
    }

    [Test]
    public void DecayAndSincMatchTheLibrary() => Gen.Double[0, 1].Sample(
        share =>
        {
            double x = 150 * Math.Pow(share, 8), angle = 1.5 * Math.Max(share, 1e-9);
            double decay = VectorMath.Decay(Vector.Create(x), out Vector<double> complement)[0];
            double sinc = VectorMath.Sinc(Vector.Create(angle * angle), out Vector<double> cosine)[0];
            Assert.That(decay, Is.EqualTo(Math.Exp(-x)).Within(1e-13 * Math.Max(1, x)).Percent);
            Assert.That(complement[0], Is.EqualTo(2 * Math.Exp(-x / 2) * Math.Sinh(x / 2)).Within(1e-12).Percent);
            Assert.That(sinc, Is.EqualTo(Math.Sin(angle) / angle).Within(1e-15));
            Assert.That(cosine[0], Is.EqualTo(Math.Cos(angle)).Within(1e-15));
        },
        seed: "0000000000aa",
        iter: 1000,
        threads: 1);

    [Test]
    public void ACurveCanBeCancelledBeforeItIsFinished()
    {
        LayeredModel model = HardModel(0, reversals: false);
        var solver = new ModeSolver(model.Layers, new Work(1, new CancellationToken(canceled: true)));
        var branch = new Branch(Wave.Rayleigh, 0, Frequencies);
        double[] velocity = new double[Frequencies.Length];
        Assert.Throws<OperationCanceledException>(() => solver.Solve(model, branch, velocity));
        Assert.Throws<OperationCanceledException>(() => solver.SolveTogether([model], branch, velocity));
        Assert.That(velocity, Is.All.Zero);
    }

    private static double[] Solve(LayeredModel model, Wave wave, int mode)
    {
        double[] velocity = new double[Frequencies.Length];
        new ModeSolver(model.Layers, new Work()).Solve(model, new Branch(wave, mode, Frequencies), velocity);
        return velocity;
    }

    /// <summary>Soil, often saturated, on rock up to twelve times faster; with reversals, under a stiff crust.</summary>
    private static LayeredModel HardModel(int seed, bool reversals, int layers = 0)
    {
        var random = new SeededRandom(seed);
        var model = new LayeredModel(layers > 0 ? layers : random.Next(2, 8));
        double vs = random.Uniform(80, 300);
        for (int i = 0; i < model.Layers; i++)
        {
            double poisson = random.NextDouble() < 0.3 ? 0.495 : random.Uniform(0.1, 0.49);
            model.Vs[i] = vs * (i == model.Layers - 1 ? Math.Exp(random.Uniform(0, 2.5)) : 1);
            model.Vs[i] *= reversals && i == 0 ? Math.Exp(random.Uniform(0, 2)) : 1;
            model.Vp[i] = model.Vs[i] * Math.Sqrt((2 - (2 * poisson)) / (1 - (2 * poisson)));
            model.Density[i] = random.Uniform(1500, 2500);
            vs *= Math.Exp(random.Uniform(reversals ? -0.7 : 0, 0.5));
        }

        for (int i = 0; i < model.Layers - 1; i++)
        {
            model.Thickness[i] = Math.Exp(random.Uniform(-0.7, 2.3));
        }

        return model;
    }

    private static List<double> ScanRoots(LayeredModel model, Wave wave, double frequency, int wanted)
    {
        var lanes = new ModelLanes(model.Layers);
        lanes.SetAll(model);
        var roots = new List<double>();
        double count = 0;
        for (double start = 0.6 * model.Vs.Min(); start < 1.01 * model.Vs[^1] && roots.Count < wanted; start *= 1 + (5e-4 * Vector<double>.Count))
        {
            Vector<double> velocity = Vector.Min(Vector.CreateSequence(start, 5e-4 * start), lanes.Ceiling);
            PeriodFunction.Evaluate(wave, lanes, Vector.Create(2 * Math.PI * frequency), velocity, out Vector<double> counts);
            for (int lane = 0; lane < Vector<double>.Count; count = counts[lane++])
            {
                roots.AddRange(Enumerable.Repeat(velocity[lane], (int)Math.Abs(counts[lane] - count)));
            }
        }

        return roots;
    }
}
