using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Lines;
using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;
using static SeisBridge.Tests.Quality.Shots;

namespace SeisBridge.Tests.Masw;

public class PickingTests
{
    [Test]
    public void OneWaveIsPickedWithinTheSpreadsWavelengths()
    {
        Curve curve = Pick(Of());
        double[] wavelengths =
            [.. curve.Modes[0].Velocity.Zip(curve.Frequency, (v, f) => v / f).Where(double.IsFinite)];
        Assert.That(curve.Verdict, Is.EqualTo(Verdict.Good));
        Assert.That(Robust.Median(curve.Modes[0].Velocity), Is.EqualTo(200).Within(1).Percent);
        Assert.That(wavelengths, Is.All.InRange(2, 1.5 * 29));
    }

    [TestCase(0.6, 160, 290)]
    [TestCase(0.6, 110, 400)]
    public void AWeakerSlowerRidgeIsTheFundamentalOrADoubt(double strength, double slow, double fast)
    {
        Curve curve = Pick(Of((_, _, x, t) => (strength * Pulse(x, t, slow)) + Pulse(x, t, fast)));
        bool isSlow = Math.Abs((Robust.Median(curve.Modes[0].Velocity) / slow) - 1) < 0.03;
        Assert.That(isSlow || curve.Doubts.Any(doubt => doubt.Contains("slower ridge", StringComparison.Ordinal)));
    }

    [Test]
    public void TheAirWaveIsSetAsideOrDoubted()
    {
        Curve beside = Pick(Of((_, _, x, t) => (0.7 * Pulse(x, t, 340)) + Pulse(x, t, 170)));
        Assert.That(Robust.Median(beside.Modes[0].Velocity), Is.EqualTo(170).Within(3).Percent);
        Assert.That(Pick(Of((_, _, x, t) => Pulse(x, t, 340))).Doubts, Has.Some.Contain("air wave"));
    }

    [Test]
    public void AFastRidgeWithNothingAheadOfItMayBeAPWave()
    {
        ShotRecords records = Of((_, _, x, t) => Pulse(x, t - 0.02), scale: 6);
        Assert.That(Pick(records).Doubts, Has.Some.Contain("P wave"));
        Assert.That(Pick(records, new() { Wave = SeisBridge.Dispersion.Wave.Love }).Doubts, Is.Empty);
    }

    [Test]
    public void TracesBeyondTheWavesReachAreLeftOut()
    {
        Curve curve = Pick(Of((_, channel, x, t) => channel < 13 ? Pulse(x, t) : 0));
        Assert.That(Robust.Median(curve.Aperture), Is.LessThan(32));
        Assert.That(Robust.Median(Pick(Of()).Aperture), Is.GreaterThan(44));
    }

    [Test]
    public void NoiseGivesNoCurve() => Assert.That(Pick(Of((_, _, _, _) => 0)).Verdict, Is.EqualTo(Verdict.Unreliable));

    [Test]
    public void AnImageFromElsewhereIsPickedLikeItsRecords()
    {
        ImageAxes axes = CurvePicker.ChooseAxes(Of(), new Work());
        var image = new Array2D<double>(axes.Frequency.Length, axes.Velocity.Length);
        DispersionImage.Compute(Of(), ImageMethod.PhaseShift, axes.Frequency, axes.Velocity, image, new Work());
        Curve curve = CurvePicker.Pick(axes.Frequency, axes.Velocity, image, null, new(), new Work());
        Assert.That(Robust.Median(curve.Modes[0].Velocity), Is.EqualTo(200).Within(1).Percent);
        Assert.That(Robust.Median(curve.Aperture), Is.EqualTo(48).Within(15).Percent);
    }

    [TestCase(0.2, Verdict.Good)]
    [TestCase(0.05, Verdict.Doubtful)]
    [TestCase(0.01, Verdict.Unreliable)]
    public void QualitySetsTheVerdictOfACurveAndOfALine(double quality, Verdict verdict)
    {
        Assert.That(CurveQuality.Judge(quality, new Doubts()).Verdict, Is.EqualTo(verdict));
        Doubts line = SectionVerdict.JudgeCurves([quality, quality, 0], [true, true, false], new bool[3]);
        Assert.That(line.Verdict, Is.EqualTo(verdict));
    }

    private static Curve Pick(ShotRecords records, PickOptions? options = null) =>
        CurvePicker.Pick(records, options ?? new(), new Work());
}
