using System.Numerics;
using SeisBridge.Dispersion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Tests.Waveform;

public class ElasticFieldTests
{
    private const double Damping = 2, Reference = 20, Quality = 20;
    private static readonly double[] Offsets = Axis.Linear(6, 60, 28);
    private static readonly Ground Level = new([0], [0]);

    /// <summary>Dry soil, and soil whose lower layers are saturated and lie on rock.</summary>
    [Test]
    public void FlatLayersGiveTheLayeredWavefield(
        [Values(8, 20, 40)] double frequency, [Range(0, 2)] int component, [Values] bool isHard)
    {
        double[] vs = isHard ? [150, 220, 800] : [180, 260, 380], vp = isHard ? [320, 1500, 2200] : [360, 520, 760];
        var grid = new GroundGrid([-10, 70], [0, 2.999, 3.001, 8.999, 9.001, 20], Level, Reference);
        double[] model = grid.Model((property, _, depth) =>
            property == Property.Qs ? Quality : (property == Property.Vs ? vs : vp)[depth < 3 ? 0 : depth < 9 ? 1 : 2]);
        Complex[] exact = Layered([3, 6, 0], vp, vs, frequency, (Component)component);
        foreach ((double fineness, double allowed) in new[] { (1, 0.02), (1.5, 0.01) })
        {
            ElementMesh mesh = Mesh(grid, model, frequency, (Component)component, fineness);
            Assert.That(Miss(Modelled<float>(mesh, model, frequency, (Component)component, out _), exact),
                Is.LessThan(allowed));
        }
    }

    /// <summary>Love waves do not care which way is down, so an even slope is a level half-space turned.</summary>
    [Test]
    public void ASlopeOnlyTurnsAHalfSpace()
    {
        const double Slope = 0.4;
        double cosine = 1 / Math.Sqrt(1 + (Slope * Slope));
        var grid = new GroundGrid([-60, 120], [0, 30], new([-100, 200], [-100 * Slope, 200 * Slope]), Reference);
        double[] model =
            grid.Model((property, _, _) => property switch { Property.Vs => 200, Property.Vp => 400, _ => Quality });
        var mesh = new ElementMesh(new(grid, Wave.Rayleigh, 5), model, 20, -50, 110);
        var field = new ElasticField<float>();
        field.Solve(mesh, model, Omega(20), [Tap.At(mesh, 0, false), Tap.At(mesh, 0, true)]);
        double[] normal = [Slope * cosine, cosine];
        Complex[] turned =
            Array.ConvertAll(Offsets, offset => Enumerable.Range(0, 4).Aggregate(Complex.Zero, (sum, i) =>
            sum + (normal[i / 2] * normal[i % 2] * field.Motion(Tap.At(mesh, offset * cosine, i / 2 == 1), i % 2))));
        Assert.That(Miss(turned, Layered([0], [400], [200], 20, Component.Vertical)), Is.LessThan(0.02));
    }

    [Test]
    public void TheGradientIsThatOfFiniteDifferences([Range(0, 2)] int property, [Range(0, 2)] int component)
    {
        if ((Property)property == Property.Vp && (Component)component == Component.Transverse)
        {
            return;
        }

        var random = new SeededRandom(property, component);
        var grid =
            new GroundGrid(Axis.Linear(-4, 64, 35), Axis.Linear(0, 16, 17), new([0, 25, 60], [0, 4, 1]), Reference);
        double[] model = grid.Model((which, _, depth) => Math.Exp(0.05 * random.Normal())
            * which switch { Property.Vs => 160 + (15 * depth), Property.Vp => 400 + (70 * depth), _ => 12 });
        double[] change =
            [.. Enumerable.Range(0, grid.Size).Select(i => i / grid.Count == property ? random.NextDouble() : 0)];
        Complex[] weights = Array.ConvertAll(Offsets, _ => new Complex(random.Normal(), random.Normal()));
        ElementMesh mesh = Mesh(grid, model, 18, (Component)component);
        double Misfit(double step) =>
            Modelled<double>(mesh, [.. model.Zip(change, (m, c) => m + (step * c))], 18, (Component)component, out _)
            .Zip(weights, (motion, weight) => (motion * weight).Real).Sum();

        Modelled(mesh, model, 18, (Component)component, out ElasticField<float> field);
        foreach ((double offset, Complex weight) in Offsets.Zip(weights))
        {
            field.AddSlope(Tap.At(mesh, offset, (Component)component == Component.Vertical), 0, weight);
        }

        (int first, int count) = MeshMedium.ColumnsOf(mesh).GetOffsetAndLength(grid.Columns);
        double[] gradient = new double[GroundGrid.Properties * grid.Rows * count];
        field.AddGradient(gradient);
        double found =
            gradient.Select((slope, i) => slope * change[(i / count * grid.Columns) + first + (i % count)]).Sum();
        Assert.That(found, Is.EqualTo((Misfit(1e-5) - Misfit(-1e-5)) / 2e-5).Within(0.1).Percent);
    }

    private static Complex Omega(double frequency) => new(2 * Math.PI * frequency, -Damping);

    private static ElementMesh Mesh(
        GroundGrid grid, double[] model, double frequency, Component component, double fineness = 1) =>
        new(new(grid, component == Component.Transverse ? Wave.Love : Wave.Rayleigh, 6, fineness), model, frequency, 0,
            Offsets[^1]);

    private static Complex[] Modelled<T>(
        ElementMesh mesh, double[] model, double frequency, Component component, out ElasticField<T> field)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        ElasticField<T> solved = field = new();
        field.Solve(mesh, model, Omega(frequency), [Tap.At(mesh, 0, true)]);
        return Array.ConvertAll(Offsets, x => solved.Motion(Tap.At(mesh, x, component == Component.Vertical), 0));
    }

    private static Complex[] Layered(
        double[] thickness, double[] vp, double[] vs, double frequency, Component component)
    {
        double loss = ViscoelasticGround.LossOf(Quality);
        var layers =
            new LayeredModel(thickness, vp, vs, Array.ConvertAll(vs, speed => 1900 * Math.Pow(speed / 300, 0.075)));
        var ground =
            new ViscoelasticGround(layers, [.. vs.Select(_ => loss)], [.. vs.Select(_ => loss / 1.5)], Reference);
        var spectra =
            new LayeredSpectra(ground, component, SourceShape.Line, Offsets, frequency, Damping, 2, new Work(1));
        return Array.ConvertAll(Offsets, offset => spectra.At(offset)[1]);
    }

    /// <summary>The RMS difference over the RMS motion, once one real number has matched the units.</summary>
    private static double Miss(Complex[] found, Complex[] exact)
    {
        static double Dot(Complex[] a, Complex[] b) => a.Zip(b, (x, y) => (x * Complex.Conjugate(y)).Real).Sum();
        double miss = Math.Sqrt(1 - (Math.Pow(Dot(found, exact), 2) / (Dot(found, found) * Dot(exact, exact))));
        TestContext.Out.WriteLine($"miss {miss:P2}");
        return miss;
    }
}
