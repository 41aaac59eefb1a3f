using System.Numerics;
using MathNet.Numerics.LinearAlgebra;
using SeisBridge.Numerics;
using SeisBridge.Passive.Arrays;
using SeisBridge.Quality;

namespace SeisBridge.Tests.Passive;

public class ArrayTests
{
    private static readonly ArrayLayout Irregular =
        new([0, 9, 26, 16, -6, -23, -23, -6, 16], [0, 4, 0, 20, 25, 11, -11, -25, -20]);

    [Test]
    public void ARingsMainLobeIsThatOfABesselFunction()
    {
        double[] turns = [.. Enumerable.Range(0, 24).Select(i => i * Math.PI / 12)];
        var ring = new ArrayLayout([.. turns.Select(a => 20 * Math.Sin(a))], [.. turns.Select(a => 20 * Math.Cos(a))]);
        Assert.That(ring.Lobe * 20, Is.EqualTo(1.1264).Within(3).Percent, "J₀² is a half there");
        Assert.That(ring.IsLine, Is.False);
    }

    [Test]
    public void ALinesBandEndsBeforeTwoSpacings([Values(0, 0.6, 2)] double bearing)
    {
        double[] along = Axis.Linear(0, 69, 24);
        var line = new ArrayLayout(
            [.. along.Select(r => 5e5 + (r * Math.Sin(bearing)))], [.. along.Select(r => r * Math.Cos(bearing))]);
        Assert.That(line.IsLine && Math.Abs(Math.Sin(line.Bearing - bearing)) < 1e-6, Is.True);
        Assert.That(2 * Math.PI / line.Highest, Is.InRange(6, 6.3));
    }

    [Test]
    public void TheScanIsCaponsFormula([Values(1, 2)] int components)
    {
        var random = new SeededRandom(components);
        int size = components * Irregular.Count;
        Matrix<Complex> spectra =
            Matrix<Complex>.Build.Dense(size, 40, (_, _) => new(random.Normal(), random.Normal()));
        Matrix<Complex> coherence = spectra * spectra.ConjugateTranspose() / 80;
        Matrix<Complex> inverse = (coherence + Matrix<Complex>.Build.DenseDiagonal(size, BeamScan.Loading)).Inverse();
        Array2D<float> forms = new BeamScan(Irregular, [BeamScan.Capon(coherence.ToRowMajorArray())]).Ring(0.4, 37);
        for (int i = 0; i < 37; i++)
        {
            double bearing = 2 * Math.PI * i / 37;
            double[] motion = components == 1 ? [1] : [-Math.Sin(bearing), Math.Cos(bearing)];
            var wave =
                CreateVector.DenseOfEnumerable(motion.SelectMany(share => Wave(0.4, bearing).Select(e => share * e)));
            Assert.That(forms[0, i], Is.EqualTo(wave.ConjugateDotProduct(inverse * wave).Real).Within(0.01).Percent);
        }
    }

    /// <summary>From one bearing, a sector, and all around.</summary>
    [Test]
    public void TheRingFitFindsExactWaves(
        [Values(0.07, 0.15, 0.3)] double wavenumber, [Values(0, 1, 6.2)] double sector)
    {
        Complex[][] waves = [.. Axis.Linear(0.4, 0.4 + sector, 75).Select(bearing => Wave(wavenumber, bearing))];
        int count = Irregular.Count;
        Complex[] matrix = [.. Enumerable.Range(0, count * count).Select(at => at % (count + 1) == 0 ? 1
            : 0.9 * waves.Select(e => e[at / count] * Complex.Conjugate(e[at % count])).Aggregate(Complex.Add) / 75)];
        RingResult? found = RingFit.Near(Irregular, new(5, [], matrix, 1000, 1), 1.07 * wavenumber, 0.3);
        Assert.That(found?.Wavenumber, Is.EqualTo(wavenumber).Within(1.5).Percent);
    }

    [Test]
    public void TheRidgeIsNotAStrongerAliasThatRunsBackwards()
    {
        double[] frequency = CrossSpectra.Frequencies(4, 16), rings = Irregular.Rings();
        static double Bump(double k, double at) => Math.Exp(-Math.Pow(Math.Log(k / at) / 0.04, 2));
        double[][] evidence = Array.ConvertAll(frequency, f => Array.ConvertAll(
            rings, k => (0.7 * Bump(k, 0.018 * f)) + Bump(k, 0.65 - (0.018 * f))));
        double[] ridge = RidgeSearch.Follow(frequency, rings, evidence);
        Assert.That(ridge[..^2], Is.EqualTo(frequency[..^2].Select(f => 0.018 * f)).Within(3).Percent);
    }

    [TestCase(1.04, 0.01, Verdict.Good)]
    [TestCase(1.12, 0.02, Verdict.Doubtful)]
    [TestCase(1.12, 0.08, Verdict.Good)]
    [TestCase(1.40, 0.30, Verdict.Doubtful)]
    public void CurvesDisagreeBeyondTheirUncertainty(double factor, double deviation, Verdict expected)
    {
        CurvePoints Curve(double low, double high, double scale)
        {
            double[] frequency = Axis.Geometric(low, high, 20),
                speed = [.. frequency.Select(f => scale * 600 / Math.Sqrt(f))];
            return new(frequency, speed, [.. speed.Select(c => deviation * c)]);
        }

        var doubts = new Doubts();
        CurveOverlap.Judge(Curve(3, 7, 2), Curve(8, 40, 1), "Curves that do not meet", doubts);
        CurveOverlap.Judge(Curve(3, 12, factor), Curve(8, 40, 1), "Two curves", doubts);
        Assert.That(doubts.Verdict, Is.EqualTo(expected));
    }

    private static Complex[] Wave(double wavenumber, double bearing) => [.. Enumerable.Range(0, Irregular.Count)
        .Select(i => Complex.FromPolarCoordinates(1, wavenumber * Irregular.Along(i, bearing)))];
}
