using SeisBridge.Numerics;
using SeisBridge.Passive;
using SeisBridge.Passive.Hv;
using SeisBridge.Quality;

namespace SeisBridge.Tests.Passive;

public class HvRuleTests
{
    private static readonly double[] Frequency = Axis.Geometric(0.1, 50, 271);

    [TestCase(0.18, 0.24, 2.9, true)]
    [TestCase(0.18, 0.26, 3.1, false)]
    [TestCase(0.3, 0.19, 2.4, true)]
    [TestCase(0.3, 0.21, 2.6, false)]
    [TestCase(0.7, 0.14, 1.9, true)]
    [TestCase(0.7, 0.16, 2.1, false)]
    [TestCase(1.5, 0.09, 1.7, true)]
    [TestCase(1.5, 0.11, 1.8, false)]
    [TestCase(5, 0.04, 1.5, true)]
    [TestCase(5, 0.06, 1.6, false)]
    public void SesameAllowsLessScatterAtHigherFrequencies(double f0, double scatter, double factor, bool isMet)
    {
        MeanCurve curve = Curve((f0, 5)) with { Deviation = [.. Frequency.Select(_ => Math.Log(factor))] };
        var sesame = Sesame.Of(curve, Axis.Nearest(Frequency, f0), scatter);
        Assert.That((sesame.FrequencyScatter, sesame.HeightScatter), Is.EqualTo((isMet, isMet)));
        Assert.That(sesame.CurveScatter, Is.EqualTo(factor < (f0 > 0.5 ? 2 : 3)));
    }

    [Test]
    public void EachOtherSesameCriterionFailsAlone()
    {
        MeanCurve curve = Curve((2, 5));
        Sesame Of(MeanCurve changed) => Sesame.Of(changed, Axis.Nearest(Frequency, 2), 0.01);
        MeanCurve Shelf(Func<double, bool> isRaised) =>
            curve with { Mean = [.. curve.Mean.Select((m, i) => isRaised(Frequency[i]) ? Math.Max(m, 1) : m)] };
        var all = new Sesame(true, true, true, true, true, true, true, true, true);

        Assert.That(Of(curve), Is.EqualTo(all));
        Assert.That(Of(curve with { Seconds = 4.9 }), Is.EqualTo(all with { WindowLength = false }));
        Assert.That(Of(curve with { Windows = 1 }), Is.EqualTo(all with { Cycles = false }));
        Assert.That(Of(Shelf(f => f is > 0.45 and < 2)), Is.EqualTo(all with { FallsBelow = false }));
        Assert.That(Of(Shelf(f => f is > 2 and < 8.5)), Is.EqualTo(all with { FallsAbove = false }));
        double[] lowered = [.. curve.Mean.Select(m => m - 1)];
        Assert.That(Of(curve with { Mean = lowered }), Is.EqualTo(all with { Height = false }));
        double[] lopsided = [.. Frequency.Select(f => f is > 2.15 and < 2.3 ? 0.5 : 0.1)];
        Assert.That(Of(curve with { Deviation = lopsided }), Is.EqualTo(all with { PeakStays = false }));
    }

    [Test]
    public void TheLowestClearPeakIsF0EvenUnderAHigherOne()
    {
        PeakChoice choice = Choose(Curve((1, 3), (8, 6)));
        Assert.That(choice.IsClear);
        Assert.That(choice.Candidate!.Frequency, Is.EqualTo(1).Within(0.1).Percent);
        Assert.That(choice.Peaks.Select(peak => peak.Flaw), Is.EqualTo(new[] { Flaw.None, Flaw.None }));
    }

    [TestCase(0.1, 0.02, 0, "LowEdge")]
    [TestCase(50, 0.02, 0, "HighEdge")]
    [TestCase(0.2, 0.02, 0, "ShortWindows")]
    [TestCase(28, 0.02, 0, "SensorSeating")]
    [TestCase(1, 0.25, 0, "Scattered")]
    [TestCase(1, 0.02, 0.25, "Unsteady")]
    [TestCase(8, 0.02, 0.25, "None")]
    [TestCase(8, 0.02, 0.4, "Unsteady")]
    public void APeakIsRefusedForItsFlaw(double at, double scatter, double swing, string flaw)
    {
        var choice = PeakChoice.Of(Curve((at, 5)), _ => new WindowPeaks(at, scatter, swing), null, new Doubts());
        Assert.That((choice.Candidate!.Flaw.ToString(), choice.IsClear), Is.EqualTo((flaw, flaw == "None")));
    }

    [Test]
    public void APossibleOvertoneIsF0OnlyOnRequest()
    {
        MeanCurve underLine = Curve((3, 3)) with { HasLine = [.. Frequency.Select(f => f is > 0.95 and < 1.05)] };
        double[] tilted = [.. underLine.Mean.Zip(Frequency, (m, f) => Math.Max(m, Math.Log(3 / (f * f * f))))];
        MeanCurve underTilt = Curve((3, 3)) with { Mean = tilted };
        MeanCurve fewCycles = Curve((1, 5), (3, 3)) with { Seconds = 10 };
        foreach (MeanCurve curve in new[] { underLine, underTilt, fewCycles })
        {
            Assert.That(Choose(curve).IsClear, Is.False);
            Assert.That(Choose(curve).Reason, Does.Contain("is clear but may"));
            Assert.That(Choose(curve, [2, 4]).IsClear);
        }
    }

    [TestCase(20)]
    [TestCase(40)]
    public void SmoothingFollowsKonnoAndOhmachisFormula(double b)
    {
        const int Bins = 2049;
        const double Step = 0.01;
        double[] centres = [0.5, 3.21, 19];
        var random = new SeededRandom(1);
        var spectrum = new System.Numerics.Vector<float>[Bins];
        var means = new System.Numerics.Vector<float>[centres.Length];
        for (int k = 0; k < Bins; k++)
        {
            spectrum[k] = new((float)random.NextDouble());
        }

        new KonnoOhmachi(centres, b, Step, Bins).Apply(spectrum, means);
        for (int i = 0; i < centres.Length; i++)
        {
            double Weight(int k) => b * Math.Log10(k * Step / centres[i]) is var x && Math.Abs(x) < Math.PI
                ? Math.Pow(MathNet.Numerics.Trig.Sinc(x / Math.PI), 4)
                : 0;
            IEnumerable<int> bins = Enumerable.Range(1, Bins - 1);
            double expected = bins.Sum(k => Weight(k) * spectrum[k][0]) / bins.Sum(Weight);
            Assert.That(means[i][0], Is.EqualTo(expected).Within(1e-5));
        }
    }

    [Test]
    public void EveryLongRunIsAGapWhereverItStarts()
    {
        for (int start = 0; start <= 30; start++)
        {
            foreach (int length in new[] { 9, 10 })
            {
                float[] trace = [.. Enumerable.Range(1, 40).Select(i => (float)i)];
                trace.AsSpan(start, length).Clear();
                (int, int)[] expected = length < 10 ? [] : [(start, start + length)];
                Assert.That(Gaps.In(trace, 0.01), Is.EqualTo(expected));
            }
        }

        Assert.That(Gaps.Outside([(20, 30), (0, 5), (22, 25)], 40), Is.EqualTo(new[] { (5, 20), (30, 40) }));
    }

    [Test]
    public void CoarseCountsAreNotClipping()
    {
        var random = new SeededRandom(2);
        float[] counts = [.. Enumerable.Range(0, 6000).Select(_ => (float)Math.Round(random.Normal()))];
        float[] clipped = [.. Enumerable.Range(0, 6000).Select(_ => (float)Math.Min(2.5, random.Normal()))];
        counts = [.. counts.Where(count => Math.Abs(count) <= 3)];
        Assert.That(Rejection.IsClipped(counts, -3, 3), Is.False);
        Assert.That(Rejection.IsClipped(clipped, clipped.Min(), 2.5f));
    }

    private static MeanCurve Curve(params (double At, double Height)[] peaks)
    {
        double Ratio(double f) => 1 + peaks.Sum(p => (p.Height - 1) * Math.Exp(-12 * Math.Pow(Math.Log(f / p.At), 2)));
        return new MeanCurve(
            Frequency, [.. Frequency.Select(f => Math.Log(Ratio(f)))], [.. Frequency.Select(_ => 0.1)], 30, 60);
    }

    private static PeakChoice Choose(MeanCurve curve, double[]? search = null) =>
        PeakChoice.Of(curve, point => new WindowPeaks(Frequency[point], 0.02), search, new Doubts());
}
