using MathNet.Numerics.LinearAlgebra;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Numerics;

public class NonNegativeTests
{
    /// <summary>With more unknowns than equations too, and from a start that is mostly wrong.</summary>
    [Test]
    public void NoAllowedStepLowersTheMisfit([Range(0, 5)] int seed, [Values(8, 60)] int unknowns)
    {
        var random = new SeededRandom(seed);
        Matrix<double> columns =
            Matrix<double>.Build.Dense(20, unknowns, (_, _) => 1 + random.Normal()).NormalizeColumns(2);
        Vector<double> data = Vector<double>.Build.Dense(20, _ => 1 + random.Normal());
        Matrix<double> gram = columns.TransposeThisAndMultiply(columns);
        double[] x = [.. Enumerable.Range(0, unknowns).Select(i => seed % 2 == 1 && i % 4 == 0 ? 1.0 : 0)];
        double fall = NonNegative.Solve(i => [.. gram.Column(i)], [.. columns.TransposeThisAndMultiply(data)], x);
        Vector<double> left = data - (columns * CreateVector.Dense(x)), pull = columns.TransposeThisAndMultiply(left);
        Assert.That(x, Is.All.GreaterThanOrEqualTo(0));
        Assert.That(pull.Select((each, i) => x[i] > 0 ? Math.Abs(each) : each), Is.All.LessThan(1e-3));
        Assert.That(fall, Is.EqualTo((data * data) - (left * left)).Within(1e-9));
    }
}
