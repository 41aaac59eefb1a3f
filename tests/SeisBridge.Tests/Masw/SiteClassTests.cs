using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Tests.Masw;

public class SiteClassTests
{
    [TestCase(5000, "A", "B")]
    [TestCase(3000, "B", "BC")]
    [TestCase(2100, "BC", "C")]
    [TestCase(1450, "C", "CD")]
    [TestCase(1000, "CD", "D")]
    [TestCase(700, "D", "DE")]
    [TestCase(500, "DE", "E")]
    public void AsceClassesChangeAtTheirLimitsInFeet(double limit, string above, string below)
    {
        Assert.That(SiteClass.Of(Ground([], [0.3048 * (limit + 1)])).Asce, Is.EqualTo(above));
        Assert.That(SiteClass.Of(Ground([], [0.3048 * (limit - 1)])).Asce, Is.EqualTo(below));
    }

    [Test]
    public void AsceAveragesOverAHundredFeet() =>
        Assert.That(SiteClass.Of(Ground([30], [302, 2000])).Asce, Is.EqualTo("CD"));

    [TestCase(new[] { 4.0 }, new[] { 400.0, 1400 }, "A")]
    [TestCase(new[] { 7.0 }, new[] { 500.0, 1400 }, "B")]
    [TestCase(new[] { 6.0 }, new[] { 350.0, 2000 }, "E")]
    [TestCase(new[] { 3.0 }, new[] { 100.0, 900 }, "B")]
    [TestCase(new[] { 19.0 }, new[] { 200.0, 900 }, "E")]
    [TestCase(new[] { 21.0 }, new[] { 200.0, 900 }, "C")]
    [TestCase(new[] { 8.0, 4 }, new[] { 220.0, 900, 300 }, "C")]
    [TestCase(new[] { 1.0, 9 }, new[] { 900.0, 200, 1000 }, "E")]
    [TestCase(new[] { 1.0, 8 }, new[] { 900.0, 500, 2000 }, "B")]
    [TestCase(new[] { 10.0, 14, 1 }, new[] { 200.0, 1000, 700, 1000 }, "E")]
    public void EurocodeTypesAAndENeedRockThatPersists(double[] thickness, double[] vs, string type) =>
        Assert.That(SiteClass.Of(Ground(thickness, vs)).Eurocode, Is.EqualTo(type));

    [TestCase(250, 12, false)]
    [TestCase(250, 9, true)]
    [TestCase(1000, 7, false)]
    [TestCase(1000, 5, true)]
    public void ShallowDataServeOnlyWhereTheyHoldMuchOfTheTravelTime(double below, double reach, bool isTooShallow) =>
        Assert.That(SiteClassification.IsTooShallow(Ground([7], [200, below]), reach), Is.EqualTo(isTooShallow));

    [TestCase(340, 350, 0)]
    [TestCase(300, 360, 0.05)]
    [TestCase(300, 432, 0.5)]
    public void ProbabilitiesFollowTheStatedBand(double low, double high, double overTheLimit)
    {
        double[] members = [.. Enumerable.Range(0, 200).Select(member => 340 + (0.05 * member))];
        CodeClass nehrp = SiteClassification
            .Of([0], [345], new Array2D<double>(members, 200, 1), (low, high), 20, Verdict.Doubtful).Nehrp;
        Assert.That(nehrp.Class, Is.EqualTo("D"));
        Assert.That(nehrp.Probability, Is.EqualTo(new[] { 0, 0, overTheLimit, 1 - overTheLimit, 0 }).Within(0.01));
    }

    [TestCase(4, Verdict.Good, Verdict.Doubtful, "only 4 m")]
    [TestCase(20, Verdict.Unreliable, Verdict.Good, "unreliable")]
    public void NoClassComesWithItsReason(double reach, Verdict given, Verdict own, string reason)
    {
        double[] members = [300];
        var site = SiteClassification.Of([0], [300], new Array2D<double>(members, 1, 1), (290, 310), reach, given);
        Assert.That(site.Asce.Class + site.Nehrp.Class + site.Eurocode.Class, Is.Empty);
        Assert.That(site.Asce.Probability, Has.Length.EqualTo(8).And.All.NaN);
        Assert.That(site.Reason, Does.Contain(reason));
        Assert.That(site.Doubts.Verdict, Is.EqualTo(own));
    }

    private static LayeredModel Ground(double[] thickness, double[] vs) => new(thickness, vs, vs, vs);
}
