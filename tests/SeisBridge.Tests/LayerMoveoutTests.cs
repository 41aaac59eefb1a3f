using SeisBridge.Processing;

namespace SeisBridge.Tests;

public class LayerMoveoutTests
{
    [Test]
    public void TheReleasedFormGivesTimesAndRmsVelocities()
    {
        (double[] times, double[] velocities) = Moveout.OfLayers([50, 350], [100, 700]);
        Assert.That(times, Is.EqualTo(new[] { 1.0, 2.0 }));
        Assert.That(velocities, Is.EqualTo(new[] { 100.0, 500.0 }));
    }
}
