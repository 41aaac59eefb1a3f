using System.Numerics;
using SeisBridge.Modelling;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Modelling;

public class RelaxationTests
{
    [Test]
    public void QIsNearlyConstantAndTheSpeedHoldsAtTheReference([Values(20, 100)] double q)
    {
        var relaxation = new Relaxation(30);
        (double unrelaxed, double defect) = relaxation.Moduli(1, q);
        Complex Modulus(double frequency) => unrelaxed - (defect * relaxation.Sum(2 * Math.PI * frequency));
        double[] found = Array.ConvertAll(Axis.Geometric(30 / 8.0, 90, 30), frequency => Modulus(frequency).Real / Modulus(frequency).Imaginary);
        Assert.That(found, Is.All.EqualTo(q).Within(10).Percent);
        Assert.That((1 / Complex.Sqrt(Modulus(30))).Real, Is.EqualTo(1).Within(1e-12));
    }
}
