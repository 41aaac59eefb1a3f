using System.Numerics;
using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Modal;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Dispersion;

public class WaterLayerTests
{
    private const double Sound = 1500;
    private const int Modes = 5;
    private static readonly double[] Frequencies = Axis.Geometric(3, 100, 12);

    [Test]
    public void EveryModeIsASignChangeOfThePeriodFunction()
    {
        for (int seed = 0; seed < 60; seed++)
        {
            LayeredModel model = Sea(seed);
            double[][] solved = [.. Enumerable.Range(0, Modes).Select(mode => Solve(model, mode))];
            for (int i = 0; i < Frequencies.Length; i++)
            {
                Assert.That(
                    solved.Select(curve => curve[i]).Where(double.IsFinite),
                    Is.EqualTo(ScanRoots(model, Frequencies[i]).Take(Modes)).Within(0.02).Percent,
                    $"seed {seed}, {Frequencies[i]} Hz");
            }
        }
    }

    [Test]
    public void NeitherTheCountNorTheFunctionJumpsWhereTheWaterResonates([Range(0, 3)] int resonance)
    {
        const double Depth = 100, Omega = 300;
        var lanes = new ModelLanes(2);
        lanes.SetAll(new LayeredModel([Depth], [Sound, 5200], [0, 3000], [1030, 2700]));
        double pole = 1 / Math.Sqrt(Math.Pow(Sound, -2) - Math.Pow((resonance + 0.5) * Math.PI / (Omega * Depth), 2));
        (double value, double count) = Evaluate(lanes, Omega, pole * (1 - 1e-10));
        Assert.That(count, Is.EqualTo(resonance + 1));
        for (double c = pole * (1 - 1e-14); c < pole * (1 + 1e-14); c = Math.BitIncrement(c))
        {
            Assert.That(Evaluate(lanes, Omega, c).Value, Is.EqualTo(value).Within(1e-3).Percent);
            Assert.That(Evaluate(lanes, Omega, c).Count, Is.EqualTo(count));
        }
    }

    [Test]
    public void TheFunctionIsContinuousAtTheSpeedOfSound()
    {
        var lanes = new ModelLanes(2);
        lanes.SetAll(new LayeredModel([10], [1024, 5200], [0, 3000], [1030, 2700]));
        double[] values = [.. new[] { -1e-9, 0, 1e-9 }.Select(step => Evaluate(lanes, 300, 1024 + step).Value)];
        Assert.That(values, Is.All.EqualTo(values[0]).Within(1e-6).Percent);
    }

    [Test]
    public void OneSolverServesWetDryAndMixedLanes([Range(0, 2)] int mode)
    {
        var solver = new ModeSolver(4, new Work());
        for (int round = 0; round < 12; round++)
        {
            LayeredModel[] models = [.. Enumerable.Range(8 * round, ModeSolver.Width).Select(seed => Sea(seed, 4))];
            foreach (LayeredModel model in models.Take(round % 3 == 2 ? models.Length : round % 3))
            {
                model.Vs[0] = 200;
            }

            double[] together = new double[models.Length * Frequencies.Length];
            solver.SolveTogether(models, new Branch(Wave.Rayleigh, mode, Frequencies), together);
            Assert.That(together, Is.EqualTo(models.SelectMany(model => Solve(model, mode))).Within(1e-3).Percent);
        }
    }

    [Test]
    public void WhatCannotHandleWaterRefusesIt()
    {
        static Array2D<double> Row(params double[] values) => new(values, 1, values.Length);
        var sea = new ModelBatch(Row(10), Row(Sound, 1800), Row(0, 300), Row(1030, 1900));
        Assert.That(
            () => SampledModels.Of(sea, [0, 20]),
            Throws.TypeOf<InputException>().With.Message.Contains("water"));
        Assert.That(
            () => ModalRecords.Compute(sea, [0], [0], [10], 1e-3, new(), new Array2D<float>(1, 256), new Work(1)),
            Throws.TypeOf<InputException>().With.Message.Contains("water"));
    }

    /// <summary>Mud or rock, with reversals, on a half-space up to twelve times faster.</summary>
    private static LayeredModel Sea(int seed, int layers = 0)
    {
        var random = new SeededRandom(seed);
        var model = new LayeredModel(layers > 0 ? layers : random.Next(2, 7));
        (model.Thickness[0], model.Vp[0], model.Density[0]) = (Math.Exp(random.Uniform(-1, 4.5)), Sound, 1030);
        double vs = Math.Exp(random.Uniform(4.4, 7.7));
        for (int i = 1; i < model.Layers; i++, vs *= Math.Exp(random.Uniform(-0.5, 0.5)))
        {
            model.Vs[i] = vs * (i == model.Layers - 1 ? Math.Exp(random.Uniform(0, 2.5)) : 1);
            model.Vp[i] = model.Vs[i] * Math.Exp(random.Uniform(0.45, 2.3));
            model.Density[i] = random.Uniform(1400, 2700);
            if (i < model.Layers - 1)
            {
                model.Thickness[i] = vs * random.Uniform(0.003, 0.03);
            }
        }

        return model;
    }

    private static double[] Solve(LayeredModel model, int mode)
    {
        double[] velocity = new double[Frequencies.Length];
        new ModeSolver(model.Layers, new Work()).Solve(model, new Branch(Wave.Rayleigh, mode, Frequencies), velocity);
        return velocity;
    }

    private static (double Value, double Count) Evaluate(ModelLanes lanes, double omega, double velocity)
    {
        Vector<double> value = PeriodFunction.Evaluate(
            Wave.Rayleigh, lanes, Vector.Create(omega), Vector.Create(velocity), out Vector<double> count);
        return (value[0], count[0]);
    }

    /// <summary>Uses the function's sign alone, and so checks the count.</summary>
    private static List<double> ScanRoots(LayeredModel model, double frequency)
    {
        const double Step = 1e-4;
        var lanes = new ModelLanes(model.Layers);
        lanes.SetAll(model);
        var roots = new List<double>();
        Vector<double> omega = Vector.Create(2 * Math.PI * frequency);
        bool wasNegative = false;
        for (double start = 0.5 * lanes.SlowestBodyWave[0]; start < 1.01 * model.Vs[^1] && roots.Count < Modes;)
        {
            Vector<double> velocity = Vector.Min(Vector.CreateSequence(start, Step * start), lanes.Ceiling);
            Vector<double> value = PeriodFunction.Evaluate(Wave.Rayleigh, lanes, omega, velocity, out _);
            for (int lane = 0; lane < Vector<double>.Count; wasNegative = value[lane++] < 0)
            {
                if (value[lane] < 0 != wasNegative)
                {
                    roots.Add(velocity[lane]);
                }
            }

            start *= 1 + (Step * Vector<double>.Count);
        }

        return roots;
    }
}
