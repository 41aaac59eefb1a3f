using SeisBridge.Numerics;

namespace SeisBridge.Tests.Numerics;

public class SobolTests
{
    [Test]
    public void IshigamisFunctionHasItsAnalyticIndices([Values(0, 1, 2)] int seed)
    {
        static void Ishigami(double[][] inputs, Array2D<double> outputs)
        {
            for (int i = 0; i < outputs.Columns; i++)
            {
                double Angle(int input) => Math.PI * ((2 * inputs[input][i]) - 1);
                outputs[0, i] = (Math.Sin(Angle(0)) * (1 + (0.1 * Math.Pow(Angle(2), 4)))) + (7 * Math.Pow(Math.Sin(Angle(1)), 2));
            }
        }

        double first = Math.Pow(1 + (0.1 * Math.Pow(Math.PI, 4) / 5), 2) / 2, second = 49.0 / 8, joint = 0.08 * Math.Pow(Math.PI, 8) / 225;
        double[] Shares(params double[] parts) => Array.ConvertAll(parts, part => part / (first + second + joint));
        (SobolEstimate firstOrder, SobolEstimate total) = SobolIndices.Estimate(() => Ishigami, 3, 1, 16384, 0.95, seed, new Work(1));
        Assert.That(firstOrder.Value.Cast<double>(), Is.EqualTo(Shares(first, second, 0)).Within(0.01));
        Assert.That(total.Value.Cast<double>(), Is.EqualTo(Shares(first + joint, second, joint)).Within(0.01));
    }

    [Test]
    public void EveryDimensionPutsOnePointInEachInterval()
    {
        var sequence = new SobolSequence(38, new SeededRandom(0));
        double[] values = new double[1024];
        for (int dimension = 0; dimension < 38; dimension++)
        {
            sequence.Fill(dimension, 2048, values);
            Assert.That(values.Select(value => (int)(value * 1024)).Order(), Is.EqualTo(Enumerable.Range(0, 1024)));
        }
    }
}
