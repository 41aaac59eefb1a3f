using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;
using static SeisBridge.Tests.Quality.Shots;

namespace SeisBridge.Tests.Quality;

public class RecordCheckTests
{
    [Test]
    public void SoundRecordsHaveNoFindings() => Assert.That(Check(Of(blows: 3)).Findings, Is.Empty);

    [TestCase(0, 0)]
    [TestCase(5, 5)]
    [TestCase(3, 9)]
    [TestCase(12, 23)]
    public void ReversedGeophonesAreTurnedOver(int first, int last)
    {
        float Sign(int channel) => channel >= first && channel <= last ? -1 : 1;
        Diagnosis found = Check(Of((_, channel, x, t) => Sign(channel) * Pulse(x, t)));
        Assert.That(found.Gains, Is.EqualTo(Enumerable.Range(0, Channels).Select(Sign)));
        Assert.That(found.Findings.Single().SurfaceWaves, Is.EqualTo(Verdict.Good));
    }

    [TestCase(1)]
    [TestCase(2)]
    public void ResultsAreDoubtedWhereMostLinksAreTurnedOver(int run)
    {
        Diagnosis found = Check(Of((_, channel, x, t) => (channel / run % 2 == 0 ? -1 : 1) * Pulse(x, t)));
        Assert.That(found.Findings.Max(finding => finding.SurfaceWaves), Is.GreaterThan(Verdict.Good));
    }

    [TestCase(50.1)]
    [TestCase(59.6)]
    public void HumIsSubtracted(double mains)
    {
        Diagnosis found =
            Check(Of((_, channel, x, t) => Pulse(x, t) + (0.2 * Math.Sin((2 * Math.PI * mains * t) + channel))));
        float[] sound = Of().Data.Values.ToArray();
        Assert.That(found.Findings.Single().Kind, Is.EqualTo(Fault.MainsHum));
        Assert.That(
            found.WithoutHum!.Value.Values.ToArray().Zip(sound, (a, b) => Math.Abs(a - b)).Max(), Is.LessThan(0.01));
    }

    [TestCase(500, null)]
    [TestCase(320, Verdict.Good)]
    [TestCase(250, Verdict.Doubtful)]
    [TestCase(130, Verdict.Unreliable)]
    public void RecordsAreJudgedByHowManyGeophonesTheWaveHasPassed(int samples, Verdict? verdict) =>
        Assert.That(Find(Of(samples: samples), Fault.ShortRecords)?.SurfaceWaves, Is.EqualTo(verdict));

    [TestCase(1, null)]
    [TestCase(0.25, Verdict.Good)]
    [TestCase(0.1, Verdict.Doubtful)]
    public void ClippingIsJudgedByHowManyTracesHaveIt(double level, Verdict? verdict) => Assert.That(
        Find(Of((_, _, x, t) => Math.Clamp(Pulse(x, t), -level, level)), Fault.Clipping)?.SurfaceWaves,
        Is.EqualTo(verdict));

    [Test]
    public void WavesThatNeverDieAwayHaveHadAGain()
    {
        ShotRecords levelled =
            Of((_, _, x, t) => Enumerable.Range(-4, 16).Sum(n => Pulse(x, t - (0.06 * n) - (0.001 * n * n))));
        Assert.That(Find(levelled, Fault.GainControl), Is.Not.Null);
    }

    [Test]
    public void ATimeBreakIsLeftOut()
    {
        Diagnosis found = Check(Of((_, channel, x, t) => channel < Channels - 1 ? Pulse(x, t) : t < 0.003 ? 5 : 0));
        Assert.That(found.Findings.Single().Kind, Is.EqualTo(Fault.TimeBreak));
        Assert.That(Array.IndexOf(found.Gains, 0), Is.EqualTo(Channels - 1));
    }

    [Test]
    public void ComponentsThatTakeTurnsAreFound() => Assert.That(
        Find(Of((_, channel, x, t) => Pulse(x, t, channel % 2 == 0 ? 200 : 140)), Fault.MixedComponents)?.SurfaceWaves,
        Is.EqualTo(Verdict.Unreliable));

    [Test]
    public void ALateBlowIsMovedOnlyWhereItIsOutvoted()
    {
        static double Motion(int blow, int channel, double x, double t) => Pulse(x, t - (blow == 1 ? 0.012 : 0));
        double[] lateness = [.. Check(Of(Motion, blows: 3)).Lateness.Chunk(Channels).Select(each => each.Average())];
        Assert.That(lateness, Is.EqualTo((double[])[0, 0.012, 0]).Within(Dt));
        Diagnosis two = Check(Of(Motion, blows: 2));
        Assert.That(two.Lateness, Is.All.Zero);
        Assert.That(two.Findings.Single().FirstBreaks, Is.EqualTo(Verdict.Doubtful));
    }

    [Test]
    public void ABlowOfNoiseIsLeftOut()
    {
        var random = new SeededRandom(2, 0);
        Diagnosis found = Check(Of((blow, _, x, t) => blow == 2 ? random.Normal() : Pulse(x, t), blows: 4));
        Assert.That(found.Gains.Chunk(Channels).Select(each => each.Sum()), Is.EqualTo((float[])[24, 24, 0, 24]));
    }

    [TestCase(0.05, true)]
    [TestCase(-0.01, false)]
    [TestCase(-0.08, true)]
    public void ADelayOfAllShotsIsFoundEitherWay(double delay, bool isFound) =>
        Assert.That(Find(Of(delay: delay), Fault.CommonDelay) is not null, Is.EqualTo(isFound));

    [TestCase(0.01, Verdict.Unreliable)]
    [TestCase(0.1, Verdict.Doubtful)]
    [TestCase(3, null)]
    [TestCase(10, Verdict.Doubtful)]
    [TestCase(100, Verdict.Unreliable)]
    public void SpeedsAreHeldAgainstThoseOfAnyGround(double scale, Verdict? verdict) =>
        Assert.That(Find(Of(scale: scale), Fault.ImpossibleSpeed)?.SurfaceWaves, Is.EqualTo(verdict));

    [Test]
    public void WavesFromTheOtherEndContradictTheSource() => Assert.That(
        Find(Of((_, _, x, t) => Pulse(58 - x, t)), Fault.SourcePosition)?.FirstBreaks, Is.EqualTo(Verdict.Unreliable));

    private static Finding? Find(ShotRecords records, Fault kind) =>
        Check(records).Findings.Find(finding => finding.Kind == kind);

    private static Diagnosis Check(ShotRecords records) =>
        RecordCheck.Run(
            records, [.. Enumerable.Range(0, records.Count).Select(row => row % Channels)], true, new Work());
}
