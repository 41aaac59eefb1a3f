using System.Numerics.Tensors;

namespace SeisBridge.Numerics;

/// <summary>An estimate and its confidence interval, each as (output, parameter).</summary>
public sealed record SobolEstimate(double[,] Value, double[,] Low, double[,] High);

/// <summary>
/// Variance-based sensitivity by the estimators of Saltelli (2010) and Jansen (1999). Intervals come from
/// independently scrambled replicates, because a bootstrap takes Sobol points for random ones and overstates the error.
/// </summary>
internal static class SobolIndices
{
    public const int Replicates = 8;
    private const int PointsInBlock = 1024;

    /// <summary>Fills each row of outputs from columns of inputs that are uniform between 0 and 1.</summary>
    public delegate void Model(double[][] inputs, Array2D<double> outputs);

    /// <summary>The number of points that one call of the model gets. `samples` is a power of two.</summary>
    public static int BlockLength(int samples) => Math.Min(PointsInBlock, samples / Replicates);

    public static (SobolEstimate FirstOrder, SobolEstimate Total) Estimate(
        Func<Model> makeModel, int parameters, int outputs, int samples, double confidence, long seed, Work work)
    {
        int length = BlockLength(samples), blocksEach = samples / Replicates / length;
        SobolSequence[] sequences = [.. Enumerable.Range(0, Replicates).Select(i => new SobolSequence(2 * parameters, new SeededRandom(seed, i)))];
        double[] centre = new Sampler(makeModel(), parameters, outputs, length).Centre(sequences[0]);
        var sums = new Sums[Replicates * blocksEach][];
        work.Plan(sums.Length);
        work.For(sums.Length, () => new Sampler(makeModel(), parameters, outputs, length), (block, sampler) =>
        {
            sums[block] = sampler.Run(sequences[block / blocksEach], block % blocksEach * length, centre);
            work.Advance();
        });

        double reach = MathNet.Numerics.Distributions.StudentT.InvCDF(0, 1, Replicates - 1, (1 + confidence) / 2) / Math.Sqrt(Replicates);
        SobolEstimate Summarise(Func<Sums, int, double> part)
        {
            var estimate = new SobolEstimate(new double[outputs, parameters], new double[outputs, parameters], new double[outputs, parameters]);
            for (int entry = 0; entry < outputs * parameters; entry++)
            {
                (int output, int parameter) = Math.DivRem(entry, parameters);
                double Index(Sums[][] blocks) => Share([.. blocks.Select(block => block[output])], sum => part(sum, parameter), length, centre[output]);
                double value = Index(sums), spread = MathNet.Numerics.Statistics.Statistics.StandardDeviation(sums.Chunk(blocksEach).Select(Index));
                estimate.Value[output, parameter] = value;
                estimate.Low[output, parameter] = value - (reach * spread);
                estimate.High[output, parameter] = value + (reach * spread);
            }

            return estimate;
        }

        return (Summarise((sum, parameter) => sum.Cross[parameter]), Summarise((sum, parameter) => sum.Jumps[parameter] / 2));
    }

    /// <summary>NaN for an output that varies only by rounding.</summary>
    private static double Share(Sums[] blocks, Func<Sums, double> part, int length, double centre)
    {
        double count = (double)blocks.Length * length, mean = blocks.Sum(sum => sum.Total) / (2 * count);
        double variance = (blocks.Sum(sum => sum.Squares) / (2 * count)) - (mean * mean);
        return variance > Math.Pow(1e-13 * centre, 2) ? blocks.Sum(part) / count / variance : double.NaN;
    }

    private sealed record Sums(double Total, double Squares, double[] Cross, double[] Jumps);

    private sealed class Sampler(Model model, int parameters, int outputs, int length)
    {
        private readonly double[][] points = [.. Enumerable.Range(0, 2 * parameters).Select(_ => new double[length])];
        private readonly Array2D<double> atA = new(outputs, length), atB = new(outputs, length), atMixed = new(outputs, length);

        public double[] Centre(SobolSequence sequence)
        {
            Draw(sequence, 0);
            model(points[..parameters], atA);
            return [.. Enumerable.Range(0, outputs).Select(output => TensorPrimitives.Sum<double>(atA.Row(output)) / length)];
        }

        public Sums[] Run(SobolSequence sequence, int first, double[] centre)
        {
            Draw(sequence, first);
            Evaluate(points[..parameters], centre, atA);
            Evaluate(points[parameters..], centre, atB);
            Sums[] sums = [.. Enumerable.Range(0, outputs).Select(output => new Sums(
                TensorPrimitives.Sum<double>(atA.Row(output)) + TensorPrimitives.Sum<double>(atB.Row(output)),
                TensorPrimitives.SumOfSquares<double>(atA.Row(output)) + TensorPrimitives.SumOfSquares<double>(atB.Row(output)),
                new double[parameters],
                new double[parameters]))];
            for (int parameter = 0; parameter < parameters; parameter++)
            {
                double[][] mixed = points[..parameters];
                mixed[parameter] = points[parameters + parameter];
                Evaluate(mixed, centre, atMixed);
                for (int output = 0; output < outputs; output++)
                {
                    Span<double> jump = atMixed.Row(output);
                    TensorPrimitives.Subtract(jump, atA.Row(output), jump);
                    sums[output].Cross[parameter] = TensorPrimitives.Dot<double>(jump, atB.Row(output));
                    sums[output].Jumps[parameter] = TensorPrimitives.SumOfSquares<double>(jump);
                }
            }

            return sums;
        }

        private void Draw(SobolSequence sequence, int first)
        {
            for (int dimension = 0; dimension < points.Length; dimension++)
            {
                sequence.Fill(dimension, first, points[dimension]);
            }
        }

        private void Evaluate(double[][] inputs, double[] centre, Array2D<double> values)
        {
            model(inputs, values);
            for (int output = 0; output < outputs; output++)
            {
                TensorPrimitives.Subtract(values.Row(output), centre[output], values.Row(output));
            }
        }
    }
}
