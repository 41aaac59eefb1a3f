using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Masw;

public class UnseenGroundTests
{
    [Test]
    public void ACurveThatSensesAllThirtyMetresGetsNoMoreLayers() =>
        Assert.That(new UnseenGround(1, 30, 42).Draw(new SeededRandom(0, 0)), Is.Empty);

    [TestCase(8, 40, true)]
    [TestCase(0.5, 4, false)]
    public void InterfacesFillWhatIsUnseenAndRiseAsSoilDoes(double top, double seen, bool isCover)
    {
        var ground = new UnseenGround(top, seen, 60);
        UnseenInterface[][] draws = [.. Enumerable.Range(0, 2000).Select(i => ground.Draw(new SeededRandom(0, i)))];
        (double from, double to) = isCover ? (1.0, top) : (seen, 30.0);
        Assert.That(draws.Select(draw => draw.Length).Distinct(), Is.EqualTo((int[])[3]));
        Assert.That(draws.SelectMany(draw => draw).Select(each => each.Depth), Is.All.InRange(from, to));
        double gradient = draws.Average(draw => draw.Sum(each => each.TypicalStep)) / Math.Log(to / from);
        Assert.That(gradient, Is.InRange(0.15, 0.4));
    }
}
