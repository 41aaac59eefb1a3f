using System.Numerics.Tensors;
using SeisBridge.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// Samples the grounds that fit. Each member starts from one of the rival minima and is fitted again with the
/// shots and bands resampled, the data disturbed by their errors, and the prior centred on a random ground.
/// </summary>
internal static class RecordEnsemble
{
    /// <summary>Enough to cross the misfit's valleys. The bands' coverage was measured with this many.</summary>
    private const int Iterations = 5;

    /// <summary>Lets the data's curvature be factored where they say nothing; far wider than any prior.</summary>
    private const double RidgeDeviation = 10;

    /// <summary>Neighbouring frequencies err together, so they are resampled in this many bands.</summary>
    private const int Bands = 4;

    /// <summary>
    /// A minimum's share of the members falls by e for each indifference above the best; less is dropped.
    /// </summary>
    private const double LeastShare = 0.04;

    /// <param name="ranked">The minima, the best first.</param>
    public static ViscoelasticGround[] Sample(
        JointData data, WindowedRecords records, List<Candidate> ranked, int members, Work work)
    {
        List<(Candidate Minimum, double Share)> minima =
            [.. ranked.Select(each => (each, Math.Exp((ranked[0].Misfit - each.Misfit) / data.Indifference)))];
        minima.RemoveAll(each => each.Share < LeastShare);
        var errors = new BandedCholesky?[minima.Count];
        var ridge = new ConstraintPenalty(constraints =>
        {
            for (int i = 0; i < data.Shape.Count; i++)
            {
                constraints.Near(i, 0, RidgeDeviation);
            }
        });
        work.For(minima.Count, i =>
            errors[i] = new JointFit(data, records, work).Under(ridge).Precision(minima[i].Minimum.Parameters));
        var ensemble = new ViscoelasticGround[members];
        work.For(members, () => new JointFit(data, records, work), (member, fit) =>
        {
            var random = new SeededRandom(data.Shape.Options.Seed, -1 - member);
            int parent = Parent(minima, (member + 0.5) / members * minima.Sum(each => each.Share));
            double[] start = minima[parent].Minimum.Parameters, noise = Array.ConvertAll(start, _ => random.Normal());
            fit.Wavefield.Comparison.Resampling = Resampled(records.Set, random);
            var tilt = new Tilt(start, errors[parent]?.TimesLower(noise) ?? new double[noise.Length]);
            ensemble[member] =
                data.Shape.Ground(fit.Run(start, Iterations, data.Prior.Drawn(start, random), tilt).Parameters);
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

    /// <summary>
    /// The Bayesian bootstrap: exponential weights of mean one, for each gather in each band. One frequency of each
    /// pair stands for both, which halves the cost.
    /// </summary>
    private static double[][] Resampled(RecordSet set, SeededRandom random)
    {
        int gathers = set.Gathers.Count, rows = set.Rows.Length;
        double[] drawn = [.. Enumerable.Range(0, Bands * gathers).Select(_ => -Math.Log(1 - random.NextDouble()))];
        TensorPrimitives.Multiply(drawn, 2 / drawn.Average(), drawn);
        int[] taken = [.. Enumerable.Range(0, (rows + 1) / 2).Select(_ => random.Next(2))];
        return [.. Enumerable.Range(0, rows)
            .Select(f => f % 2 == taken[f / 2] ? drawn.AsSpan(f * Bands / rows * gathers, gathers).ToArray() : [])];
    }

    /// <summary>
    /// What errors in the data add to the misfit: to first order, a slope whose covariance is its curvature.
    /// </summary>
    private sealed class Tilt(double[] origin, double[] slope) : ITerm
    {
        public double Misfit(double[] parameters) =>
            2 * (TensorPrimitives.Dot<double>(slope, origin) - TensorPrimitives.Dot<double>(slope, parameters));

        public void Linearise(double[] parameters, NormalEquations equations) =>
            TensorPrimitives.Add(equations.Descent, slope, equations.Descent);
    }
}
