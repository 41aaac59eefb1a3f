using SeisBridge.Quality;
using SeisBridge.Refraction;
using SeisBridge.Refraction.Verdicts;
using static SeisBridge.Tests.Refraction.MadeLine;

namespace SeisBridge.Tests.Refraction;

public class VerdictTests
{
    private static readonly Picks Truth = Times(0, 12, 24, 36, 46);

    [TestCase(0, Verdict.Good)]
    [TestCase(0.001, Verdict.Good)]
    [TestCase(0.005, Verdict.Doubtful)]
    [TestCase(-0.005, Verdict.Doubtful)]
    [TestCase(0.02, Verdict.Unreliable)]
    public void ADelayOfAllShotsShowsAtTheSource(double seconds, Verdict verdict)
    {
        Picks picks = Late(Truth, _ => seconds);
        Expect(Judge(picks), verdict, "all shots have a delay");
        Assert.That(CommonDelay.Of(picks, Shots(picks))?.Seconds ?? seconds, Is.EqualTo(seconds).Within(1e-9));
    }

    [Test]
    public void SlowTopsoilAndShotsOffTheEndAreNoDelay()
    {
        Expect(Judge(Late(Times(-1, 23, 47), _ => 0.005)), Verdict.Good);
        Expect(Judge(Times(-20, 66)), Verdict.Good);
        Expect(Judge(Late(Times(-10), i => i < 2 ? -0.015 : 0)), Verdict.Good);
    }

    [TestCase(0, Verdict.Good)]
    [TestCase(-0.01, Verdict.Doubtful)]
    public void EarlyPicksShowInTheFirstStepWhereTheCurveBendsAtOnce(double seconds, Verdict verdict)
    {
        Picks line = Times(1, 23, 45);
        double Bent(int i) => Math.Min(line.Distance(i) / 130, 0.02 + (line.Distance(i) / 900)) - line.Time[i];
        Expect(Judge(Late(line, i => Bent(i) + seconds)), verdict, "too early");
    }

    [TestCase(0.0025, Verdict.Good)]
    [TestCase(0.01, Verdict.Doubtful)]
    public void AMistimedShotIsNamed(double seconds, Verdict verdict) =>
        Expect(Judge(Late(Truth, i => i / Channels == 2 ? seconds : 0)), verdict, "(c by +10.0 ms)");

    [TestCase(10000, Verdict.Doubtful)]
    [TestCase(6000, Verdict.Good)]
    public void AShotThatArrivesAtOnce(double speed, Verdict verdict)
    {
        Picks picks = Times(-20, 23, 66);
        Expect(
            Judge(Late(picks, i => i < Channels ? 0.03 + (picks.Distance(i) / speed) - picks.Time[i] : 0)),
            verdict,
            "nearly at once");
    }

    [TestCase(3, Verdict.Good)]
    [TestCase(5, Verdict.Doubtful)]
    public void MostShotsMustBeOnTime(int moved, Verdict verdict) => Expect(
        PickVerdict.JudgeMoves([.. Enumerable.Range(0, 10).Select(k => k < moved)], [.. Enumerable.Repeat(9, 10)]),
        verdict,
        "too many");

    [TestCase(0.5, Verdict.Good)]
    [TestCase(-2, Verdict.Good)]
    [TestCase(2, Verdict.Doubtful)]
    [TestCase(150, Verdict.Unreliable)]
    [TestCase(-20, Verdict.Unreliable)]
    public void SourcesLeftAtZero(double ground, Verdict verdict) => Expect(
        Judge(Truth with { Receivers = Array.ConvertAll(Truth.Receivers, at => at with { Z = ground }) }),
        verdict,
        "zero elevation");

    [TestCase(0.05, Verdict.Unreliable)]
    [TestCase(3, Verdict.Good)]
    [TestCase(8, Verdict.Doubtful)]
    [TestCase(1000, Verdict.Unreliable)]
    public void TimesInAWrongUnit(double factor, Verdict verdict) =>
        Expect(Judge(Late(Truth, i => (factor - 1) * Truth.Time[i])), verdict, "next to no ground");

    [TestCase(0, Verdict.Unreliable)]
    [TestCase(9, Verdict.Doubtful)]
    [TestCase(Channels, Verdict.Good)]
    public void FewPicks(int kept, Verdict verdict) =>
        Expect(Judge(Late(Truth, i => i < kept ? 0 : double.NaN)), verdict, "too few");

    [Test]
    public void EachReasonAboutATableIsOneSentenceWithItsOpening() => Assert.That(
        PickVerdict.Judge(Late(Truth, i => i < Channels ? 0.03 : 0.01), Shots(Truth), ["a. b", "", "", "", ""]).Reasons,
        Has.Count.EqualTo(2).And.All.StartsWith(PickVerdict.Opening).And.None.Contains(". "));

    [TestCase(0.03, 1, Verdict.Good)]
    [TestCase(0.03, 8, Verdict.Good)]
    [TestCase(0.07, 3, Verdict.Good)]
    [TestCase(0.07, 5, Verdict.Doubtful)]
    [TestCase(0.01, 50, Verdict.Doubtful)]
    [TestCase(0.15, 1, Verdict.Doubtful)]
    [TestCase(0.15, 14, Verdict.Unreliable)]
    [TestCase(0.07, 41, Verdict.Unreliable)]
    [TestCase(0.3, 1, Verdict.Unreliable)]
    public void Chi2AndRmsAreReadTogether(double share, double chi2, Verdict verdict)
    {
        Picks picks = Truth with { Error = Array.ConvertAll(Truth.Time, time => share * time / Math.Sqrt(chi2)) };
        double[] predicted = Array.ConvertAll(Truth.Time, time => (1 + share) * time);
        Expect(TomogramVerdict.Judge(picks, predicted, [500], [1], 0, new()), verdict, "misses its picks");
    }

    [Test]
    public void ALineNeedsASecondShot() =>
        Expect(TomogramVerdict.Judge(Times(0), Times(0).Time, [500], [1], 0, new()), Verdict.Doubtful, "one source");

    [TestCase(8000, 0.02, Verdict.Good, "")]
    [TestCase(8000, 0.1, Verdict.Doubtful, "bounds")]
    [TestCase(50, 0.5, Verdict.Unreliable, "bounds")]
    [TestCase(7500, 0.1, Verdict.Doubtful, "no ground")]
    [TestCase(60, 0.5, Verdict.Unreliable, "no ground")]
    [TestCase(6000, 0.9, Verdict.Good, "")]
    public void VelocitiesCountByTheirRays(double vp, double share, Verdict verdict, string reason) =>
        Expect(TomogramVerdict.Judge(Truth, Truth.Time, [500, vp], [1 - share, share], 0, new()), verdict, reason);

    [TestCase(0.001, 0.05, 0.9, false, Verdict.Good, "")]
    [TestCase(0.001, 0.05, 0.1, false, Verdict.Doubtful, "poorly constrained")]
    [TestCase(0.001, 0.3, 0.9, false, Verdict.Doubtful, "exceeds")]
    [TestCase(0.1, 0.05, 0.9, false, Verdict.Unreliable, "unresolved")]
    [TestCase(0.001, 0.05, 0.9, true, Verdict.Unreliable, "AGC")]
    public void InverseQ(
        double distortion, double loss, double explained, bool hadGain, Verdict verdict, string reason) =>
        Expect(AttenuationVerdict.Judge(new(distortion, loss), loss, loss, explained, hadGain), verdict, reason);

    private static Doubts Judge(Picks picks) => PickVerdict.Judge(picks, Shots(picks), ["a", "b", "c", "d", "e"]);

    private static void Expect(Doubts doubts, Verdict verdict, string reason = "")
    {
        Assert.That(doubts.Verdict, Is.EqualTo(verdict), string.Join(" ", doubts.Reasons));
        Assert.That(doubts.Reasons, verdict == Verdict.Good ? Is.Empty : Has.Some.Contains(reason));
    }
}
