using System.Numerics;
using SeisBridge.Dispersion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Modelling;

public class LayeredWavefieldTests
{
    private const int Layers = 5;
    private const double Damping = 2;
    private static readonly double[] Offsets = [2, 7, 19, 44];

    [Test]
    public void SlopesAreThoseOfFiniteDifferences(
        [Range(0, 2)] int component, [Range(0, 1)] int source, [Values] bool underWater)
    {
        ViscoelasticGround ground = Ground(component + (3 * source)) with
        {
            DensityPower = 0.1,
            Water = underWater ? new WaterLayer(6, 1480, 1000) : null,
        };
        OffsetTransform<double> transform = Transform<double>(23, (Component)component, (SourceShape)source);
        LayeredWavefield<double> field = Solve(ground, 23, transform);
        double[][] properties = [ground.Elastic.Vs, ground.Elastic.Vp, ground.Elastic.Thickness];
        foreach ((int quantity, double[] values) in properties.Index())
        {
            for (int layer = 0; layer < values.Length; layer++)
            {
                Complex[] Moved(double step)
                {
                    (double value, double density) = (values[layer], ground.Elastic.Density[layer]);
                    values[layer] *= Math.Exp(step);
                    ground.Elastic.Density[layer] *= Math.Exp(quantity == 0 ? ground.DensityPower * step : 0);
                    Complex[] motion = Motion(Solve(ground, 23, transform));
                    (values[layer], ground.Elastic.Density[layer]) = (value, density);
                    return motion;
                }

                Complex[] expected = [.. Moved(1e-5).Zip(Moved(-1e-5), (up, down) => (up - down) / 2e-5)];
                for (int j = 0; j < Offsets.Length; j++)
                {
                    double miss = (field.At(field.Slope(layer, quantity), j) - expected[j]).Magnitude;
                    Assert.That(miss, Is.LessThan(1e-4 * Motion(field)[j].Magnitude), $"{quantity} of {layer}");
                }
            }
        }
    }

    /// <summary>At 2 Hz the waves are up to a hundred times slower than the rock, where a plain form cancels.</summary>
    [Test]
    public void SinglePrecisionAgreesWithDouble([Range(0, 9)] int seed, [Values(2, 15, 50)] double frequency)
    {
        ViscoelasticGround ground = Ground(seed);
        var single = Solve(ground, frequency, Transform<float>(frequency, Component.Vertical, SourceShape.Point));
        var exact = Solve(ground, frequency, Transform<double>(frequency, Component.Vertical, SourceShape.Point));
        for (int j = 0; j < Offsets.Length; j++)
        {
            double size = Motion(exact)[j].Magnitude + (1e-3 * Motion(exact)[0].Magnitude);
            Assert.That((single.At(single.Motion, j) - Motion(exact)[j]).Magnitude, Is.LessThan(2e-3 * size));
            for (int column = 0; column < 3 * Layers; column++)
            {
                (int layer, int quantity) = Math.DivRem(column, 3);
                Complex expected = exact.At(exact.Slope(layer, quantity), j);
                double miss = (single.At(single.Slope(layer, quantity), j) - expected).Magnitude;
                Assert.That(miss, Is.LessThan(0.02 * (size + expected.Magnitude)));
            }
        }
    }

    [Test]
    public void BesselFunctionsAreThoseOfMathNet([Values(0, 1)] int order)
    {
        foreach (double x in Axis.Geometric(1e-6, 3000, 4000))
        {
            Assert.That(
                Bessel.J(order, x), Is.EqualTo(MathNet.Numerics.SpecialFunctions.BesselJ(order, x)).Within(1e-9));
        }
    }

    [Test]
    public void QIsTheSameAtAllFrequenciesAndTheVelocityHoldsAtTheReference([Values(3, 20, 400)] double quality)
    {
        ViscoelasticGround ground = Ground(0);
        Complex Modulus(double frequency) => ViscoelasticGround.ModulusFactor(
            ViscoelasticGround.LossOf(quality), ground.LogFrequency(2 * Math.PI * frequency));
        foreach (double frequency in (double[])[0.1, 20, 5000])
        {
            Assert.That(Modulus(frequency).Real / Modulus(frequency).Imaginary, Is.EqualTo(quality).Within(1e-7));
        }

        Assert.That((1 / Complex.Sqrt(Modulus(ground.ReferenceFrequency))).Real, Is.EqualTo(1).Within(1e-12));
    }

    /// <summary>Soil in any order, partly saturated, on hard rock.</summary>
    private static ViscoelasticGround Ground(int seed)
    {
        var random = new SeededRandom(seed);
        double[] Drawn(int count, double low, double high) =>
            [.. Enumerable.Range(0, count).Select(_ => Math.Exp(random.Uniform(Math.Log(low), Math.Log(high))))];
        double[] vs = [.. Drawn(Layers - 1, 120, 500), 2500];
        double[] vp = [.. vs.Select((speed, i) => Math.Max(1.8 * speed, i > 1 ? 1500 : 0))];
        var model = new LayeredModel(Drawn(Layers - 1, 0.2, 6), vp, vs, Drawn(Layers, 1600, 2200));
        return new ViscoelasticGround(model, Drawn(Layers, 0.005, 0.03), Drawn(Layers, 0.005, 0.02), 20);
    }

    private static OffsetTransform<T> Transform<T>(double frequency, Component component, SourceShape source)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var limits = new WaveLimits(70, 4500, 60, Damping, GhostDecay: 5, TailDecay: 9);
        return new(
            new WavenumberGrid(limits, frequency, frequency, Offsets[0], Offsets[^1]), Offsets, component, source);
    }

    private static LayeredWavefield<T> Solve<T>(
        ViscoelasticGround ground, double frequency, OffsetTransform<T> transform)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var field = new LayeredWavefield<T>(Layers, [transform], withSlopes: true);
        field.Solve(ground, new Complex(2 * Math.PI * frequency, -Damping), transform, withSlopes: true);
        return field;
    }

    private static Complex[] Motion(LayeredWavefield<double> field) =>
        [.. Offsets.Select((_, j) => field.At(field.Motion, j))];
}
