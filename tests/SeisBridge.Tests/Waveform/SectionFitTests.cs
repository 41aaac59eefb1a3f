using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;
using SeisBridge.Waveform;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Tests.Waveform;

public class SectionFitTests
{
    private const int Channels = 16, Shots = 4, Samples = 256;
    private const double Dt = 0.002;
    private static readonly double[] Frequency = [14, 25];
    private static readonly Lazy<LineSetting> Setting = new(Line);

    /// <summary>
    /// From the unknowns of a stage, through sliding, bounds, solver, sources and gains, to the misfit.
    /// </summary>
    [Test]
    public void TheWholeGradientIsThatOfFiniteDifferences([Values("waves", "roughness")] string kind)
    {
        (LineSetting setting, Work work, SeededRandom random) = (Setting.Value, new Work(1), new SeededRandom(3));
        double[] start = Start(setting);
        IGradientTerm term = kind == "waves"
            ? new WaveformTerm(setting, setting.Line.Gathers(Frequency, work), Frequency, 2, start, work)
            : new Roughness(setting.Grid);
        var change = new SectionChange(setting, start, new(4, 1), fitsLoss: true);
        double[] at = [.. Enumerable.Range(0, change.Unknowns).Select(_ => 0.1 * random.Normal())];
        double[] gradient = new double[start.Length];
        term.Evaluate(change.Build(at), gradient);
        double[] pulled = change.Pull(gradient);
        double[] way = Array.ConvertAll(pulled, slope => Math.Sign(slope) * random.NextDouble());

        // Single precision needs a long step, so the differences are of fourth order.
        double step = kind == "waves" ? 4e-3 : 1e-6;
        double Misfit(double steps) =>
            term.Evaluate(change.Build([.. at.Zip(way, (a, w) => a + (steps * step * w))]), gradient);
        double expected = ((8 * (Misfit(1) - Misfit(-1))) - Misfit(2) + Misfit(-2)) / (12 * step);
        TestContext.Out.WriteLine($"miss {(TensorPrimitives.Dot<double>(pulled, way) / expected) - 1:E1}");
        Assert.That(TensorPrimitives.Dot<double>(pulled, way), Is.EqualTo(expected).Within(0.1).Percent);
    }

    [Test]
    public void TheFirstBreaksPullVpTowardsTheirSpeed([Values(0.9, 1.1)] double factor)
    {
        LineSetting setting = Setting.Value;
        double[] x = Axis.Linear(0, 30, 16);
        (double Source, double Receiver)[] pairs = [.. from s in new[] { -3.0, 33 } from r in x select (s, r)];
        var picks = new Picks(
            [.. pairs.Select(pair => new SeisBridge.Refraction.Point(pair.Source, 0))],
            [.. pairs.Select(pair => new SeisBridge.Refraction.Point(pair.Receiver, 0))],
            [.. pairs.Select(pair => Math.Abs(pair.Source - pair.Receiver) / (500 * factor))],
            [.. pairs.Select(_ => 3e-4)]);
        double[] start = new double[setting.ModelSize];
        setting.Grid.Model((property, _, _) => property == Property.Vp ? 500 : 200).CopyTo(start, 0);
        var term = new ArrivalTerm(setting, picks, new Work(1));
        double[] fitted = QuasiNewton.Run(
            new SectionChange(setting, start, new(30, 3), false), [term], 20, 0.5, 1e-3, new Work(1)).Model;
        double found = Math.Exp(setting.Grid.ValueAt(setting.Grid.Of(fitted, Property.Vp).ToArray(), 15, 0.3));
        Assert.That(found, Is.EqualTo(500 * factor).Within(5).Percent);
    }

    [Test]
    public void QuasiNewtonFindsTheMinimumOfDataAndPrior()
    {
        double[] weights = Axis.Geometric(0.1, 100, 12);
        double[] found = QuasiNewton.Run(new Same(12), [new Bowl(weights)], 80, 0.5, 1e-12, new Work(1)).Model;
        Assert.That(found, Is.EqualTo(weights.Select(weight => weight / (1 + weight))).Within(1e-4));
    }

    [Test]
    public void ALongLineIsCutIntoPatchesOfOneSize([Values(60, 600)] int shots)
    {
        LineGather first = Setting.Value.Line.Gathers(Frequency, new Work(1))[0];
        List<Patch> patches = Patch.Of(Enumerable.Range(0, shots).Select(
            i => first with { Shot = i, Source = 8 * i, Receivers = [(8 * i) + 4, (8 * i) + 98] }));
        Assert.That(patches.Sum(patch => patch.Gathers.Count), Is.EqualTo(shots));
        Assert.That(patches.SkipLast(1).Select(patch => patch.Right - patch.Left), Is.All.InRange(150, 300));
    }

    private static double[] Start(LineSetting setting)
    {
        double[] model = new double[setting.ModelSize];
        setting.Grid.Model((property, _, depth) => property == Property.Qs ? 3.1 + depth
            : (depth < 3 ? 190 + (4 * depth) : 300 + (5 * depth))
                * (property == Property.Vs ? 1 : 1.45 + (0.1 * depth)))
            .CopyTo(model, 0);
        model[setting.Spreading] = SourceSpreading.OfPoint;
        return model;
    }

    private static LineSetting Line()
    {
        double loss = ViscoelasticGround.LossOf(20), step = 1 / (Samples * Dt);
        var ground = new ViscoelasticGround(
            new LayeredModel([3, 0], [380, 640], [180, 320], [1900, 1900]), [loss, loss], [loss, loss], 20);
        (Array2D<float> data, Array2D<double> geometry) = (new(Shots * Channels, Samples), new(Shots * Channels, 8));
        var places = new Array2D<double>(data.Rows, 4);
        double Source(int trace) => (12 * (trace / Channels)) - 3;
        double Receiver(int trace) => 2 * (trace % Channels);
        var spectra = new LayeredSpectra(
            ground, Component.Vertical, SourceShape.Point, Axis.Linear(1, 33, 17), step, 3, 36, new Work(1));
        var fourier = new RealFourier(Samples);
        for (int trace = 0; trace < data.Rows; trace++)
        {
            (geometry[trace, 1], geometry[trace, 2], geometry[trace, 4]) =
                (trace / Channels, Source(trace), Receiver(trace));
            (places[trace, 0], places[trace, 2]) = (Source(trace), Receiver(trace));
            fourier.Spectrum.Clear();
            foreach ((int f, Complex value) in spectra.At(Receiver(trace) - Source(trace)).ToArray().Index())
            {
                double ratio = f * step / 24;
                fourier.Spectrum[f] = 1e9 * value * ratio * ratio * Complex.Exp(new(-ratio * ratio, -7 * ratio));
            }

            TensorPrimitives.ConvertTruncating<double, float>(fourier.Inverse()[..Samples], data.Row(trace));
        }

        var options = new WaveformOptions();
        return new(new(new ShotRecords(data, Dt, geometry), Picks.From(places), options, new Work(1)), options);
    }

    private sealed record Same(int Unknowns) : IModelMap
    {
        public double[] Build(double[] unknowns) => [.. unknowns];

        public double[] Pull(double[] gradient) => [.. gradient];
    }

    private sealed record Bowl(double[] Weights) : IGradientTerm
    {
        public double Evaluate(double[] model, double[] gradient)
        {
            model.Select((value, i) => 2 * Weights[i] * (value - 1)).ToArray().CopyTo(gradient, 0);
            return model.Select((value, i) => Weights[i] * (value - 1) * (value - 1)).Sum();
        }
    }
}
