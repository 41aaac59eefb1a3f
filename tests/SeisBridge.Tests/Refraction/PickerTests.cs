using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Refraction;
using SeisBridge.Refraction.Picking;
using static SeisBridge.Tests.Refraction.MadeLine;

namespace SeisBridge.Tests.Refraction;

public class PickerTests
{
    private const double Period = 1 / Frequency;
    private static readonly Picks Truth = Times(-1, 23, 47);
    private static readonly Gathers Clean = Records(Truth);

    [Test]
    public void CleanRecordsNeedNoCureAndTheErrorsCoverTheTruth()
    {
        FirstBreakResult found = Pick(Clean);
        Assert.That(found.Cures, Is.Empty);
        Assert.That(found.Verdict, Is.EqualTo(Verdict.Good));
        Assert.That(found.Time, Is.EqualTo(Truth.Time).Within(Period / 10));
        Assert.That(found.Settings.Frequency, Is.EqualTo(Frequency).Within(25).Percent);
        Assert.That(Share(i => Math.Abs(found.Time[i] - Truth.Time[i]) < 2 * found.Error[i]), Is.GreaterThan(0.9));
    }

    [Test]
    public void ErrorsGrowWithTheNoise() => Assert.That(
        Robust.Median(Pick(Records(Truth, 0.4)).Error), Is.GreaterThan(1.2 * Robust.Median(Pick(Clean).Error)));

    [Test]
    public void GainControlIsMeasuredAndUndone([Values(1, 2)] int power)
    {
        const int window = 120;
        Gathers raw = Records(Truth, 0.1), gained = Changed(raw, (i, k) => raw.Data[i, k] / Math.Pow(
            Enumerable.Range(k - (window / 2), window).Where(j => j is >= 0 and < Samples)
                .Average(j => Math.Pow(Math.Abs(raw.Data[i, j]), power)), 1.0 / power));
        Assert.That(GainControl.Find(gained.Data, Dt)?.Window, Is.EqualTo(window).Within(40).Percent);
        FirstBreakResult found = Pick(gained);
        Assert.That(Right(found, Truth), Is.GreaterThan(0.9));
        Assert.That(found.Doubts, Has.Some.Contains("AGC"));
    }

    [Test]
    public void NoiseIsNotGainControl()
    {
        var random = new SeededRandom(1);
        Gathers noise = Changed(Clean, (_, _) => random.Normal());
        Assert.That(GainControl.Find(noise.Data, Dt), Is.Null);
        Assert.That(GainControl.Find(Records(Truth, 3).Data, Dt), Is.Null);
        Assert.That(Pick(noise).Time, Is.All.NaN);
        Assert.That(Pick(noise).Verdict, Is.EqualTo(Verdict.Unreliable));
    }

    [Test]
    public void AClippedCrestRegainsItsHeight()
    {
        float[] wave = [.. Enumerable.Range(0, 80).Select(k => (float)Math.Sin(2 * Math.PI * k / 40))];
        float[] clipped = Array.ConvertAll(wave, value => Math.Clamp(value, -0.7f, 0.7f));
        Assert.That((ClippedCrests.AreIn(wave), ClippedCrests.AreIn(clipped)), Is.EqualTo((false, true)));
        ClippedCrests.Restore(clipped);
        Assert.That(clipped, Is.EqualTo(wave).Within(0.15));
    }

    [TestCase(0.25, Verdict.Good)]
    [TestCase(0.03, Verdict.Doubtful)]
    public void PicksSurviveClipping(double level, Verdict verdict)
    {
        FirstBreakResult found = Pick(Changed(Clean, (i, k) => Math.Clamp(Clean.Data[i, k], -level, level)));
        Assert.That(Right(found, Truth), Is.GreaterThan(0.95));
        Assert.That(found.Verdict, Is.EqualTo(verdict));
    }

    [Test]
    public void ATriggerSpikeIsTakenOut([Values(0.02, 0.5)] double height, [Values(1, 6)] int length)
    {
        int zero = (int)Math.Round(-Delay / Dt);
        FirstBreakResult found =
            Pick(Changed(Clean, (i, k) => Clean.Data[i, k] + (k >= zero && k < zero + length ? height : 0)));
        Assert.That(found.Cures, Has.Some.Contains("spike was taken out of 3"));
        Assert.That(Right(found, Truth), Is.GreaterThan(0.95));
    }

    [TestCase(1, 0.9, 1)]
    [TestCase(0.15, 0, 0.07)]
    public void TheLowCutKeepsTheArrivalsAndDropsRumble(double pitch, double least, double most)
    {
        float[] wave = [.. Enumerable.Range(0, 4000).Select(k => (float)Math.Sin(2 * Math.PI * pitch * k / 40))];
        LowCut.Filter([.. wave], LowCut.Corner / 40, wave);
        Assert.That(wave[2000..].Max(), Is.InRange(least, most));
    }

    [Test]
    public void RumbleIsFilteredOut()
    {
        FirstBreakResult found = Pick(
            Changed(Clean, (i, k) => Clean.Data[i, k] + (0.03 * Math.Sin((2 * Math.PI * 12 * k * Dt) + (i * i)))));
        Assert.That(found.Cures, Has.Some.Contains("filtered"));
        Assert.That(Right(found, Truth), Is.GreaterThan(0.9));
    }

    [Test]
    public void RepeatsAreStackedWhateverTheirSignAndKeepTheirOwnClocks()
    {
        Picks blows = Late(Times(-1, -1, -1, -1, -1), i => i / Channels == 1 ? 0.012 : 0);
        Gathers noisy = Records(blows, 0.5);
        noisy = Changed(noisy, (i, k) => i / Channels == 2 ? -noisy.Data[i, k] : noisy.Data[i, k]);
        FirstBreakResult found = Pick(noisy);
        Assert.That(found.Cures, Has.Some.Contains("5 repeated blows"));
        Assert.That(Right(found, blows), Is.GreaterThan(0.95));
        Assert.That(
            Reciprocity.Check(blows with { Time = found.Time }, noisy.Shot).Mistimed,
            Is.EqualTo((bool[])[false, true, false, false, false]));
    }

    [TestCase(0.1, false)]
    [TestCase(0.001, true)]
    public void OnlyAFarWeakerChannelCountsAsUnplugged(double gain, bool isDropped) => Assert.That(
        double.IsNaN(Pick(Changed(Clean, (i, k) => Clean.Data[i, k] * (i == 10 ? gain : 1))).Time[10]),
        Is.EqualTo(isDropped));

    [Test]
    public void ATriggerMayBeOff([Values(-0.03, 0.1)] double seconds)
    {
        Picks late = Late(Times(-1), _ => seconds);
        Assert.That(Right(Pick(Records(late)), late), Is.GreaterThan(0.95));
    }

    [Test]
    public void NoiseAtAnEarlyTriggerIsDropped()
    {
        Picks late = Late(Times(7), _ => 0.07);
        var onsets = new Onsets(
            [.. late.Time.Select((time, i) => i < 4 ? 0.001 * (4 - i) : time)], [.. late.Error],
            [.. late.Time.Select((_, i) => i < 4 ? 10 : 200 / late.Distance(i))]);
        PickScreen.Apply(Records(late), onsets, Period, 80);
        Assert.That(onsets.Time[..4], Is.All.NaN);
        Assert.That(onsets.Time[4..], Is.EqualTo(late.Time[4..]));
    }

    [TestCase(0.25, 0)]
    [TestCase(1, 6)]
    public void CrossingRaysShowASlipToALaterCycle(double periods, int slipped)
    {
        Picks picks = Late(Times(-1, 7, 15, 23), i => i is >= 18 and < Channels ? periods * Period : 0);
        Assert.That(Slipped(picks), Is.EquivalentTo(Enumerable.Range(18, slipped)));
    }

    [Test]
    public void AStepInTheGroundOrAMistimedShotIsNoSlip() => Assert.That(
        Slipped(Late(Times(-1, 7, 15, 23), i => (i % Channels >= 18 ? Period : 0) + (i < Channels ? 0.05 : 0))),
        Is.Empty);

    [TestCase(2, true)]
    [TestCase(20, false)]
    public void AFaintPickIsDroppedIfVagueOrBeyondAGap(double strength, bool isDropped)
    {
        Picks picks = Times(-1);
        var onsets = new Onsets([.. picks.Time], [.. picks.Error], Array.ConvertAll(picks.Time, _ => strength));
        onsets.Error[3] = 0.3 * Period;
        Array.ForEach([15, 16, 17], onsets.Drop);
        PickScreen.Apply(Records(picks), onsets, Period, 80);
        Assert.That((double[])[onsets.Time[3], onsets.Time[18]], isDropped ? Is.All.NaN : Is.All.Positive);
        Assert.That(onsets.Time[4], Is.Positive);
    }

    [Test]
    public void ANoisyShotAndHumAreDoubts()
    {
        Gathers noisy = Records(Truth, 5);
        Assert.That(
            Pick(Changed(Clean, (i, k) => (i < Channels ? noisy : Clean).Data[i, k])).Verdict,
            Is.EqualTo(Verdict.Doubtful));
        Assert.That(Pick(Clean with { HadHum = true }).Doubts, Has.Some.Contains("hum"));
    }

    private static FirstBreakResult Pick(Gathers gathers) => FirstBreaks.Pick(gathers, new(), new Work(1));

    private static double Share(Func<int, bool> holds) =>
        Enumerable.Range(0, Truth.Count).Average(i => holds(i) ? 1 : 0);

    private static double Right(FirstBreakResult found, Picks truth) =>
        found.Time.Zip(truth.Time).Average(pair => Math.Abs(pair.First - pair.Second) < Period / 8 ? 1 : 0);

    private static List<int> Slipped(Picks picks) =>
        new CrossingRays(picks, Array.ConvertAll(picks.Time, _ => 20.0), Period)
            .Slipped([.. Enumerable.Range(0, picks.Count).Chunk(Channels)]);
}
