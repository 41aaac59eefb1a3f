using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Modelling.Layered;

namespace SeisBridge.Masw.Records;

/// <summary>The records' wavefield, as a term of an inversion.</summary>
/// <param name="weight">The χ² that one unit of <see cref="WavefieldMisfit"/> is worth.</param>
internal sealed class WavefieldTerm(WindowedRecords records, GroundShape shape, double weight) : ITerm
{
    private readonly ViscoelasticGround ground = shape.Empty(), moved = shape.Empty();

    // For each unknown, the layers' columns that it moves, and how fast.
    private readonly List<(int Column, double Rate)>[] chain =
        [.. Enumerable.Range(0, shape.Count).Select(_ => new List<(int, double)>())];

    private readonly double[] product = new double[WavefieldMisfit.ColumnsPerLayer * shape.Layers];

    public WavefieldMisfit Comparison { get; } = new(records, shape.Layers);

    public double Misfit(double[] parameters)
    {
        shape.Build(parameters, ground);
        return weight * Comparison.Of(ground);
    }

    public void Linearise(double[] parameters, NormalEquations equations)
    {
        Comparison.Of(ground, withSlopes: true);
        Chain(parameters);
        for (int j = 0; j < chain.Length; j++)
        {
            Array.Clear(product);
            foreach ((int column, double rate) in chain[j])
            {
                equations.Descent[j] += weight * rate * Comparison.Descent(column);
                for (int other = 0; other < product.Length; other++)
                {
                    product[other] += weight * rate * Comparison.Curvature(column, other);
                }
            }

            for (int k = 0; k <= j; k++)
            {
                double sum = 0;
                foreach ((int column, double rate) in chain[k])
                {
                    sum += rate * product[column];
                }

                equations.Matrix[j, k] += sum;
            }
        }
    }

    private void Chain(double[] parameters)
    {
        double[] trial = [.. parameters];
        (LayeredModel before, LayeredModel after) = (ground.Elastic, moved.Elastic);
        for (int j = 0; j < trial.Length; j++)
        {
            trial[j] += Linearisation.Step;
            shape.Build(trial, moved);
            trial[j] = parameters[j];
            chain[j].Clear();
            for (int layer = 0; layer < shape.Layers; layer++)
            {
                int first = WavefieldMisfit.ColumnsPerLayer * layer;
                Link(j, first + ComplianceTable<float>.Vs, (after.Vs[layer] / before.Vs[layer]) - 1);
                Link(j, first + ComplianceTable<float>.Vp, (after.Vp[layer] / before.Vp[layer]) - 1);
                Link(j, first + WavefieldMisfit.Loss, moved.ShearLoss[layer] - ground.ShearLoss[layer]);
                if (layer < before.Thickness.Length)
                {
                    Link(j, first + ComplianceTable<float>.Thickness,
                        (after.Thickness[layer] / before.Thickness[layer]) - 1);
                }
            }
        }
    }

    private void Link(int unknown, int column, double change)
    {
        // A change this large is the water table crossing an interface, and has no slope.
        if (Math.Abs(change) is > 1e-13 and < 1e-2)
        {
            chain[unknown].Add((column, change / Linearisation.Step));
        }
    }
}
