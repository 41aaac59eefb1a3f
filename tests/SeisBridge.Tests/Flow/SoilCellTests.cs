using SeisBridge.Flow;

namespace SeisBridge.Tests.Flow;

public class SoilCellTests
{
    [Test]
    public void SlopesAreTheDerivatives([Values(0.01, 0.4, 0.999, 3)] double wetness, [Values(0.5, 2.2)] double exponent)
    {
        var soil = new SoilCell(1, 1, 0.34, exponent, -2);
        double step = 1e-6 * wetness;
        (Hydraulics below, Hydraulics here, Hydraulics above) = (soil.At(wetness - step), soil.At(wetness), soil.At(wetness + step));
        Assert.That(here.HeadSlope, Is.EqualTo((above.Head - below.Head) / (2 * step)).Within(1e-4).Percent);
        Assert.That(here.MobilitySlope, Is.EqualTo((above.Mobility - below.Mobility) / (2 * step)).Within(1e-4).Percent);
        Assert.That(soil.WetnessAt(here.Head - soil.Elevation), Is.EqualTo(wetness).Within(1e-9).Percent);
    }
}
