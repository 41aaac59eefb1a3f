using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Masw;

public class LineBandTests
{
    [TestCase(99, 99, 18.5)]
    [TestCase(8, 99, 7)]
    [TestCase(8, 10, 18.5)]
    [TestCase(3, 12, 2)]
    [TestCase(0, 1, 18.5)]
    public void OnlyABandThatStaysOpenEndsTheInvestigation(double opens, double closes, double expected)
    {
        double[] depth = Axis.Linear(0, 30, 31), low = Array.ConvertAll(depth, _ => 200.0);
        double[] high = Array.ConvertAll(depth, z => z >= opens && z <= closes ? 900.0 : 300);
        Assert.That(Investigation.Depth(depth, low, high, cover: 1, sensed: 18.5), Is.EqualTo(expected));
    }

    [Test]
    public void OnlyPicksPastASteepRiseAreDiscounted()
    {
        double[] frequency = [10, 14, 20, 28, 40, 56], unknown = Array.ConvertAll(frequency, _ => double.NaN);
        double[] Beyond(double[] velocity) =>
            MergingModes.Beyond(new Observations([new ObservedMode(Wave.Rayleigh, 0, frequency, velocity, unknown)]));
        Assert.That(Beyond([800, 600, 450, 340, 260, 200]), Is.All.Zero);
        Assert.That(
            Beyond([840, 630, 300, 200, 190, 185]),
            Is.EqualTo((double[])[Math.Log(2), Math.Log(1.5), 0, 0, 0, 0]).Within(1e-9));
    }
}
