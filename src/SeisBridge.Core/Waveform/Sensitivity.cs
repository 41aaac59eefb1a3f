using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>
/// How firmly the data hold each place of a model. With noise for residuals, the gradient's covariance is the
/// misfit's curvature; so a few draws give the χ² that a change of a small body would cost, everywhere at once.
/// </summary>
internal static class Sensitivity
{
    private const int Draws = 4;

    /// <summary>The body's width and height for each property, in the finest details.</summary>
    private static readonly (double Wider, double Taller)[] Bodies = [(2, 2), (4, 3), (8, 6)];

    /// <returns>Laid out as a model: the change of a body's logarithm that costs one χ².</returns>
    public static double[] Of(
        LineSetting setting, Detail finest, double[] model, WaveformTerm waves, ArrivalTerm? arrivals, long seed)
    {
        GroundGrid grid = setting.Grid;
        Detail[] sizes = Array.ConvertAll(grid.Depth, finest.At);
        SplineField[] bodies = Array.ConvertAll(Bodies, body => new SplineField(
            grid, depth => body.Wider * finest.At(depth).Width, depth => body.Taller * finest.At(depth).Height, _ =>
            1));
        double[][] power = Array.ConvertAll(bodies, body => new double[body.Count]);
        for (int draw = 0; draw < Draws; draw++)
        {
            double[] gradient = new double[model.Length];
            waves.AddNoise(model, gradient, new SeededRandom(seed, draw).Next(int.MaxValue));
            arrivals?.AddNoise(model, gradient, new SeededRandom(seed, Draws + draw));
            foreach ((int property, SplineField body) in bodies.Index())
            {
                double[] pulled = new double[body.Count];
                body.Pull(grid.Of(gradient, (Property)property), pulled);
                TensorPrimitives.MultiplyAdd(pulled, pulled, power[property], power[property]);
            }
        }

        double[] deviation = new double[grid.Size];
        foreach ((int property, SplineField body) in bodies.Index())
        {
            // In logarithms, or the strong top would swamp the rows below it.
            body.Add(
                Array.ConvertAll(power[property], sum => -0.5 * Math.Log((sum / Draws) + 1e-12)),
                grid.Of(deviation, (Property)property));

            // Bodies at the surface are partly in the air, so they take the first whole one's value.
            int whole = Axis.Nearest(grid.Depth, Bodies[property].Taller * finest.Height);
            for (int row = 0; row < grid.Rows; row++)
            {
                Span<double> values = grid.Row(deviation, (Property)property, row);
                grid.Row(deviation, (Property)property, Math.Max(row, whole)).CopyTo(values);
                double reach = Bodies[property].Wider * sizes[row].Width / grid.Step;
                TensorPrimitives.Exp(Smoothing.Gaussian(values, reach), values);
            }
        }

        return deviation;
    }
}
