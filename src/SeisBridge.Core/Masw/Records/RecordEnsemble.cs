using System.Numerics.Tensors;
using SeisBridge.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// Samples the grounds that fit. Each member starts from one of the rival minima and is fitted again with the
/// shots and bands resampled, the data disturbed by their errors, and the prior centred on a random ground.
/// </summary>
internal static class RecordEnsemble
{
    private const int Iterations = 6;

    /// <summary>Neighbouring frequencies err together, so they are resampled in this many bands.</summary>
    private const int Bands = 4;

    /// <param name="minima">Each with its share of the members; the shares sum to one.</param>
    public static double[][] Sample(
        JointData data, WindowedRecords records, List<(Candidate Minimum, double Share)> minima, int members, Work work)
    {
        var errors = new BandedCholesky?[minima.Count];
        work.For(minima.Count, i =>
            errors[i] = new JointFit(data, records, work).Under(data.Prior.Loose).Precision(minima[i].Minimum.Parameters));
        double[][] ensemble = new double[members][];
        work.For(members, () => new JointFit(data, records, work), (member, fit) =>
        {
            var random = new SeededRandom(data.Shape.Options.Seed, -1 - member);
            int parent = Parent(minima, (member + 0.5) / members);
            double[] start = minima[parent].Minimum.Parameters, noise = Array.ConvertAll(start, _ => random.Normal());
            fit.Wavefield.Comparison.Resampling = Resampled(records.Set, random);
            var tilt = new Tilt(start, errors[parent]?.TimesLower(noise) ?? noise);
            ensemble[member] = fit.Run(start, Iterations, data.Prior.Drawn(random), tilt).Parameters;
            work.Advance();
        });
        return ensemble;
    }

    private static int Parent(List<(Candidate Minimum, double Share)> minima, double place)
    {
        int parent = 0;
        for (; parent < minima.Count - 1 && place > minima[parent].Share; parent++)
        {
            place -= minima[parent].Share;
        }

        return parent;
    }

    /// <summary>The Bayesian bootstrap: exponential weights of mean one, for each gather in each band.</summary>
    private static Array2D<double> Resampled(RecordSet set, SeededRandom random)
    {
        double[] drawn = [.. Enumerable.Range(0, Bands * set.Gathers.Count).Select(_ => -Math.Log(1 - random.NextDouble()))];
        TensorPrimitives.Divide(drawn, drawn.Average(), drawn);
        var weights = new Array2D<double>(set.Rows.Length, set.Gathers.Count);
        for (int f = 0; f < weights.Rows; f++)
        {
            drawn.AsSpan(f * Bands / weights.Rows * weights.Columns, weights.Columns).CopyTo(weights.Row(f));
        }

        return weights;
    }

    /// <summary>What errors in the data add to the misfit: to first order, a slope whose covariance is its curvature.</summary>
    private sealed class Tilt(double[] origin, double[] slope) : ITerm
    {
        public double Misfit(double[] parameters) =>
            2 * (TensorPrimitives.Dot<double>(slope, origin) - TensorPrimitives.Dot<double>(slope, parameters));

        public void Linearise(double[] parameters, NormalEquations equations) =>
            TensorPrimitives.Add(equations.Descent, slope, equations.Descent);
    }
}
