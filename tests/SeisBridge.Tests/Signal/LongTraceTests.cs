using SeisBridge.Signal;

namespace SeisBridge.Tests.Signal;

public class LongTraceTests
{
    [Test]
    public void TheSlepianTaperOfMillionsOfSamplesHasTheShapeOfAShortOne()
    {
        const int Samples = 601, Stretch = 10_001;
        (float[] coarse, float[] fine) = (Slepian.Tapers(Samples, 2, 1)[0], Slepian.Tapers(Samples * Stretch, 2, 1)[0]);
        IEnumerable<double> thinned = Enumerable.Range(0, Samples).Select(i => fine[(i * Stretch) + (Stretch / 2)] * Math.Sqrt(Stretch));
        Assert.That(thinned, Is.EqualTo(coarse.Select(value => (double)value)).Within(1e-4));
    }

    [Test]
    public void ATransformTooLongToIndexIsRefused([Values((1 << 30) + 1, int.MinValue)] int length)
    {
        Action pad = () => RealFourier.PaddedLength(length);
        Assert.That(pad, Throws.TypeOf<InputException>().With.Message.Contains("too long"));
    }
}
