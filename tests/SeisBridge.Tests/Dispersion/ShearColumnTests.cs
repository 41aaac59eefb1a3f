using SeisBridge.Dispersion;

namespace SeisBridge.Tests.Dispersion;

public class ShearColumnTests
{
    /// <summary>Also where the guess is an overtone, and where the layer is cut in two.</summary>
    [Test]
    public void ALayerOnRockRingsAtAQuarterWave([Values(0.8, 2, 6)] double guess, [Values(1, 12)] double cut)
    {
        var model = new LayeredModel([cut, 25 - cut], [400, 400, 3000], [200, 200, 1500], [1800, 1800, 2300]);
        double resonance = Math.Exp(ShearColumn.LogResonance(model, guess));
        double height = 1 / ((200 * 1800.0 / (1500 * 2300)) + (0.025 * Math.PI / 2));
        Assert.That(resonance, Is.EqualTo(200 / (4 * 25.0)).Within(1).Percent);
        Assert.That(Math.Exp(ShearColumn.LogAmplification(model, resonance)), Is.EqualTo(height).Within(2).Percent);
    }
}
