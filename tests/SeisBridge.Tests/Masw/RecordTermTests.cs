using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Records;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Tests.Masw;

public class RecordTermTests
{
    private static readonly LayeredModel Truth = new([3, 7], [350, 600, 1000], [170, 280, 500], [1800, 1900, 2000]);
    private static readonly double[] Offsets = Axis.Linear(5, 51, 24);
    private static readonly WaveRange Range = new(Shortest: 2, Longest: 50, Slowest: 160, ReferenceFrequency: 25);

    [Test]
    public void EachTermsDescentIsTheSlopeOfItsMisfit([Range(0, 2)] int kind, [Values] bool constrained)
    {
        InversionOptions options = constrained ? new() { Interfaces = [3], WaterTable = 6 } : new();
        var shape = new GroundShape(options, null, knowsDensity: constrained, Range);
        var models = new StartModels(shape, new GroundPrior(shape));
        double[] parameters = models.WithWaterTable(models.From(depth => 165 * Math.Pow(1 + depth, 0.3)), 0.55, 2);
        ITerm term = kind switch
        {
            0 => new WavefieldTerm(Windowed(new SiteRecords(Records(), new RecordOptions(), new Work())), shape, 500),
            1 => new AnyModeTerm(Picks(mode: 1), shape, new Work()),
            _ => new FirstBreakTerm(new([5, 15, 30, 50], [0.014, 0.036, 0.06, 0.082], [1e-3, 1e-3, 2e-3, 2e-3]), shape),
        };
        var equations = new NormalEquations(shape.Count, shape.Count - 1);
        term.Misfit(parameters);
        term.Linearise(parameters, equations);
        double Moved(int j, double step) => term.Misfit([.. parameters.Select((x, i) => i == j ? x + step : x)]);
        double[] expected = [.. parameters.Select((_, j) => (Moved(j, -1e-3) - Moved(j, 1e-3)) / 4e-3)];
        Assert.That(expected.Max(Math.Abs), Is.GreaterThan(1));
        Assert.That(equations.Descent, Is.EqualTo(expected).Within(0.02 * expected.Max(Math.Abs)));
    }

    [Test]
    public void TheTrueGroundExplainsItsRecordsWhateverEachBlowsTriggerAndSign()
    {
        var site = new SiteRecords(Records((0, 1), (0.013, -3), (-0.007, 0.2)), new RecordOptions(), new Work());
        double[] loss = [.. Enumerable.Repeat(ViscoelasticGround.LossOf(25), 3)];
        var misfit = new WavefieldMisfit(Windowed(site), 3, withSlopes: false);
        misfit.Of(new ViscoelasticGround(Truth, loss, loss, 25));
        Assert.That(site.All, Has.Count.EqualTo(1));
        Assert.That(misfit.Explained, Is.GreaterThan(0.98));
        misfit.Of(new ViscoelasticGround(Truth with { Vs = [190, 280, 500] }, loss, loss, 25));
        Assert.That(misfit.Explained, Is.LessThan(0.8));
    }

    [Test]
    public void PicksOfAnyLowModeCostNothingOnTheirOwnGround([Range(0, 2)] int mode)
    {
        Assert.That(new AnyModeTerm(Picks(mode), new Fixed(), new Work()).Misfit([]), Is.LessThan(1e-3));
        ObservedMode slow = Picks(0) with { Velocity = Array.ConvertAll(Picks(0).Velocity, value => 0.9 * value) };
        Assert.That(new AnyModeTerm(slow, new Fixed(), new Work()).Misfit([]), Is.GreaterThan(20));
    }

    [Test]
    public void FirstArrivalsAreTheDirectAndTheHeadWaveAndSkipASlowLayer()
    {
        double[] times = new double[2];
        FirstBreakTerm.Times(new([3, 2], [400, 300, 500], [1, 1, 1], [1, 1, 1]), [4, 400], times);
        double intercept = (2 * 3 * 0.6 / 400) + (2 * 2 * 0.8 / 300);
        Assert.That(times, Is.EqualTo(new[] { 4.0 / 400, intercept + (400.0 / 500) }).Within(1e-12));
    }

    [Test]
    public void KnownDepthsAndBoundsHoldWhateverTheUnknowns([Range(0, 19)] int seed)
    {
        var options =
            new InversionOptions { Interfaces = [2.5, 11], WaterTable = 4, VsBounds = [120, 600], Reversals = false };
        var shape = new GroundShape(options, null, knowsDensity: true, Range);
        var random = new SeededRandom(seed);
        double[] plain = new StartModels(shape, new GroundPrior(shape)).From(_ => 250);
        LayeredModel model = shape.Ground(Array.ConvertAll(plain, value => value + (0.7 * random.Normal()))).Elastic;
        double[] tops = [.. Enumerable.Range(0, model.Layers).Select(i => model.Thickness.Take(i).Sum())];
        Assert.That(options.FixedDepths.Select(depth => tops.Min(top => Math.Abs(top - depth))), Is.All.LessThan(1e-9));
        Assert.That(model.Vs, Is.Ordered.And.All.InRange(120, 600));
        Assert.That(model.Vp.Where((_, i) => tops[i] > 3.999), Is.Not.Empty.And.All.AtLeast(1500));
    }

    private static WindowedRecords Windowed(SiteRecords site) =>
        new(new RecordSet(site.Setting, site.All, 1, new Work()), RecordSearch.LongWindows);

    private static ObservedMode Picks(int mode)
    {
        double[] frequency = Axis.Linear(45, 70, 6), velocity = new double[6];
        new ModeSolver(3, new Work()).Solve(Truth, new Branch(Wave.Rayleigh, mode, frequency), velocity);
        return new(Wave.Rayleigh, 0, frequency, velocity, Array.ConvertAll(velocity, value => 0.02 * value));
    }

    /// <summary>Blows from one place, each with its trigger's error in s and its strength.</summary>
    private static ShotRecords Records(params (double Late, double Strength)[] blows)
    {
        blows = blows is [] ? [(0, 1)] : blows;
        static Array2D<double> Row(double[] values) => new(values, 1, values.Length);
        var model = new ModelBatch(Row(Truth.Thickness), Row(Truth.Vp), Row(Truth.Vs), Row(Truth.Density));
        var options = new LayeredOptions { Frequency = 25, Duration = 0.8 };
        LayeredTraces one =
            LayeredRecords.Compute(model, [25, 25, 25], [25, 25, 25], Offsets, null, options, new Work());
        var data = new Array2D<float>(blows.Length * Offsets.Length, one.Data.Columns);
        var geometry = new Array2D<double>(data.Rows, 8);
        for (int trace = 0; trace < data.Rows; trace++)
        {
            (int blow, int j) = Math.DivRem(trace, Offsets.Length);
            System.Numerics.Tensors.TensorPrimitives.Multiply(
                one.Data.Row(j), (float)blows[blow].Strength, data.Row(trace));
            (geometry[trace, 1], geometry[trace, 4], geometry[trace, 7]) =
                (blow, Offsets[j], one.Delay + blows[blow].Late);
        }

        return new ShotRecords(data, one.Settings.Dt!.Value, geometry);
    }

    private sealed class Fixed : IParameterisation
    {
        public int Layers => 3;

        public int Count => 0;

        public void Build(ReadOnlySpan<double> parameters, LayeredModel model)
        {
            Truth.Thickness.CopyTo(model.Thickness, 0);
            Truth.Vp.CopyTo(model.Vp, 0);
            Truth.Vs.CopyTo(model.Vs, 0);
            Truth.Density.CopyTo(model.Density, 0);
        }
    }
}
