using SeisBridge.Interferometry;
using SeisBridge.Masw.Lines;
using SeisBridge.Masw.Sections;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.RockPhysics;

namespace SeisBridge.Tests;

public class ProductVerdictTests
{
    [TestCase(10, 9, Verdict.Good)]
    [TestCase(11, 2, Verdict.Doubtful)]
    [TestCase(90, 2, Verdict.Doubtful)]
    [TestCase(51, 4, Verdict.Unreliable)]
    [TestCase(55, double.NaN, Verdict.Good)]
    [TestCase(65, double.NaN, Verdict.Doubtful)]
    [TestCase(90, double.NaN, Verdict.Unreliable)]
    public void ASectionIsJudgedByItsShareOfPoorAndMissingStations(int percent, double misfit, Verdict verdict) =>
        Assert.That(SectionVerdict.Judge(Mixed(percent, misfit, 0.5), [200], null).Verdict, Is.EqualTo(verdict));

    [TestCase(700, Verdict.Good)]
    [TestCase(900, Verdict.Doubtful)]
    public void ABandThatLeavesVs30OpenIsADoubt(double fastest, Verdict verdict) =>
        Assert.That(SectionVerdict.JudgeBand([0, 30], [400], [fastest]).Verdict, Is.EqualTo(verdict));

    [TestCase(14, Verdict.Unreliable)]
    [TestCase(40, Verdict.Good)]
    [TestCase(3000, Verdict.Good)]
    [TestCase(6000, Verdict.Unreliable)]
    public void ASectionHasTheSpeedOfSomeGround(double vs, Verdict verdict) =>
        Assert.That(SectionVerdict.Judge([0.5], [vs, double.NaN, double.NaN], null).Verdict, Is.EqualTo(verdict));

    [TestCase(15, Verdict.Good)]
    [TestCase(25, Verdict.Doubtful)]
    [TestCase(55, Verdict.Unreliable)]
    public void AGivenVpThatIsOverruledCounts(int percent, Verdict verdict) => Assert.That(
        SectionVerdict.Judge([0.5], Mixed(0, 0, 100.0), Mixed(percent, 145.3, 200)).Verdict, Is.EqualTo(verdict));

    [TestCase(20, 10, Verdict.Good)]
    [TestCase(30, 0, Verdict.Doubtful)]
    [TestCase(0, 20, Verdict.Doubtful)]
    [TestCase(0, 60, Verdict.Unreliable)]
    public void TheTransformNeedsRisingCurvesAndSoundReferences(int reversed, int misled, Verdict verdict) =>
        Assert.That(
            SectionVerdict.JudgeTransform(Mixed(reversed, true, false), Mixed(misled, true, false)).Verdict,
            Is.EqualTo(verdict));

    [TestCase(100, 141.42, true, Verdict.Good)]
    [TestCase(10, 130, true, Verdict.Good)]
    [TestCase(15, 130, true, Verdict.Doubtful)]
    [TestCase(60, 130, true, Verdict.Unreliable)]
    [TestCase(60, 130, false, Verdict.Doubtful)]
    [TestCase(60, 110, false, Verdict.Unreliable)]
    public void ANegativePoissonsRatioCounts(int percent, double vp, bool areImages, Verdict verdict) => Assert.That(
        PropertyVerdict.Judge(Mixed(percent, vp, 200), Mixed(0, 0, 100.0), areImages).Verdict, Is.EqualTo(verdict));

    [TestCase(20, 2e5, Verdict.Good)]
    [TestCase(30, 2e5, Verdict.Doubtful)]
    [TestCase(30, 500, Verdict.Doubtful)]
    public void AConeStaysOnItsChart(int percent, double sleeve, Verdict verdict) => Assert.That(
        PropertyVerdict.JudgeCone(Mixed(0, 0, 1e6), Mixed(percent, sleeve, 2e4)).Verdict, Is.EqualTo(verdict));

    [TestCase(3, double.NaN, 0.6, Verdict.Good)]
    [TestCase(5, 1, 1, Verdict.Doubtful)]
    [TestCase(1, 30, 1, Verdict.Unreliable)]
    [TestCase(1, 1, 0.4, Verdict.Doubtful)]
    [TestCase(1, 1, 0.1, Verdict.Unreliable)]
    public void AChangeIsJudgedByItsFitAndItsDelays(double chi2, double vsChi2, double compared, Verdict verdict) =>
        Assert.That(ChangeVerdict.Judge(chi2, vsChi2, compared).Verdict, Is.EqualTo(verdict));

    [TestCase(1e-3, 5e-4, Verdict.Good)]
    [TestCase(4e-3, 5e-4, Verdict.Doubtful)]
    [TestCase(4e-3, 4e-3, Verdict.Good)]
    [TestCase(0, 0, Verdict.Good)]
    public void TriggersMayMoveAsFarAsExpected(double shift, double expected, Verdict verdict) =>
        Assert.That(ChangeVerdict.JudgeTriggers([shift, -shift], expected).Verdict, Is.EqualTo(verdict));

    [TestCase(18, 300, double.NaN, Verdict.Good)]
    [TestCase(25, 300, 10.5, Verdict.Good)]
    [TestCase(12, double.NaN, 10.5, Verdict.Doubtful)]
    [TestCase(14, double.NaN, 10.5, Verdict.Good)]
    public void RockAtTheFootOfTheDataMustPersist(double end, double below, double top, Verdict verdict)
    {
        static Array2D<double> Row(Func<double, double> at) =>
            new(Enumerable.Range(0, 30).Select(depth => at(depth)).ToArray(), 1, 30);
        double Vs(double depth) => depth <= 10 ? 600 : depth < end ? 1000 : below;
        Bedrock rock = MeasureVerdict.PersistentRock(Row(z => z), Row(z => z < 12 ? Vs(z) : double.NaN), Row(Vs), 800);
        Assert.That(rock.Depth[0], Is.EqualTo(top));
        Assert.That(rock.Doubts.Verdict, Is.EqualTo(verdict));
    }

    private static T[] Mixed<T>(int percent, T odd, T usual) =>
        [.. Enumerable.Range(0, 100).Select(i => i < percent ? odd : usual)];
}
