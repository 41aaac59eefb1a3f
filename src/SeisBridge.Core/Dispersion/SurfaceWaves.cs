using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Dispersion;

/// <summary>
/// Guided modes of layered models. Mode n is the (n + 1)-th root from the slowest; where it is not
/// slower than the half-space's Vs, the result is NaN. Each output has one row a model.
/// A first layer with a Vs of 0 is water, which Love waves ignore.
/// </summary>
public static class SurfaceWaves
{
    public static void PhaseVelocity(ModelBatch models, double[] frequency, Wave wave, int mode, Array2D<double> velocity, Work work) =>
        Solve(models, new Branch(wave, mode, frequency), velocity, work);

    public static void GroupVelocity(ModelBatch models, double[] frequency, Wave wave, int mode, Array2D<double> velocity, Work work)
    {
        var branch = new Branch(wave, mode, frequency);
        Solve(models, branch, velocity, work);
        ForEachModel(models, work, () => new Linearisation(models.Layers, branch), (index, model, linearisation) =>
        {
            linearisation.At(model, velocity.Row(index));
            linearisation.GroupVelocity(velocity.Row(index));
        });
    }

    /// <summary>
    /// Horizontal over vertical amplitude of a Rayleigh mode at the surface or seabed; positive for retrograde motion.
    /// </summary>
    public static void Ellipticity(ModelBatch models, double[] frequency, int mode, Array2D<double> ratio, Work work)
    {
        var branch = new Branch(Wave.Rayleigh, mode, frequency);
        Solve(models, branch, ratio, work);
        ForEachModel(models, work, () => new ModelLanes(models.Layers), (index, model, lanes) =>
        {
            lanes.SetAll(model);
            for (int start = 0; start < branch.Count; start += Vector<double>.Count)
            {
                Vector<double> velocity = VectorMath.LoadPadded(ratio.Row(index), start);
                VectorMath.StoreClipped(ModeShape.Ellipticity(lanes, VectorMath.LoadPadded(branch.Omega, start), velocity), ratio.Row(index), start);
            }
        });
    }

    /// <summary>
    /// Derivatives of phase velocity. A model's row of <paramref name="derivatives"/> is laid out as
    /// (thickness, vp, vs, density) × layer × frequency.
    /// </summary>
    public static void Sensitivity(ModelBatch models, double[] frequency, Wave wave, int mode, Array2D<double> velocity, Array2D<double> derivatives, Work work)
    {
        var branch = new Branch(wave, mode, frequency);
        InputException.Require(derivatives.Values.Length == 4L * models.Layers * velocity.Values.Length, "derivatives must hold four values for each layer and phase velocity.");
        Solve(models, branch, velocity, work);
        ForEachModel(models, work, () => new Linearisation(models.Layers, branch), (index, model, linearisation) =>
        {
            linearisation.At(model, velocity.Row(index));
            Span<double> rest = derivatives.Row(index);
            double[] lowered = new double[branch.Count];
            foreach (double[] values in (double[][])[model.Thickness, model.Vp, model.Vs, model.Density])
            {
                for (int layer = 0; layer < model.Layers; layer++, rest = rest[branch.Count..])
                {
                    work.ThrowIfCancelled();
                    Differentiate(linearisation, model, values, layer, rest[..branch.Count], lowered);
                }
            }
        });
    }

    private static void Differentiate(Linearisation linearisation, LayeredModel model, double[] values, int layer, Span<double> derivative, double[] lowered)
    {
        if (layer == values.Length || values[layer] == 0)
        {
            // The half-space's thickness or the water's Vs: zero, or NaN where there is no mode.
            linearisation.Shift(model, derivative);
            return;
        }

        double value = values[layer];
        values[layer] = value * (1 + Linearisation.Step);
        linearisation.Shift(model, derivative);
        values[layer] = value * (1 - Linearisation.Step);
        linearisation.Shift(model, lowered);
        values[layer] = value;
        for (int i = 0; i < derivative.Length; i++)
        {
            derivative[i] = (derivative[i] - lowered[i]) / (2 * Linearisation.Step * value);
        }
    }

    private static void Solve(ModelBatch models, Branch branch, Array2D<double> velocity, Work work)
    {
        InputException.RequireLength(velocity.Rows, models.Count, "The output's rows");
        InputException.RequireLength(velocity.Columns, branch.Count, "A row of the output");
        int width = models.Count < ModeSolver.Width ? 1 : ModeSolver.Width;
        int groups = (models.Count + width - 1) / width;
        work.Plan(groups);
        work.For(groups, () => new Scratch(models.Layers, width, work), (group, scratch) =>
        {
            int first = group * width;
            int count = Math.Min(width, models.Count - first);
            for (int i = 0; i < count; i++)
            {
                models.ReadWithWater(first + i, branch.HighestFrequency, scratch.Models[i]);
            }

            Span<double> curves = velocity.Values.Span.Slice(first * branch.Count, count * branch.Count);
            if (width == 1)
            {
                scratch.Solver.Solve(scratch.Models[0], branch, curves);
            }
            else
            {
                scratch.Solver.SolveTogether(scratch.Models.AsSpan(0, count), branch, curves);
            }

            work.Advance();
        });
    }

    private static void ForEachModel<TScratch>(ModelBatch models, Work work, Func<TScratch> makeScratch, Action<int, LayeredModel, TScratch> body)
    {
        work.Plan(models.Count);
        work.For(models.Count, makeScratch, (index, scratch) =>
        {
            var model = new LayeredModel(models.Layers);
            models.ReadWithWater(index, 0, model);
            body(index, model, scratch);
            work.Advance();
        });
    }

    private sealed class Scratch
    {
        public Scratch(int layers, int width, Work work)
        {
            Solver = new ModeSolver(layers, work);
            Models = new LayeredModel[width];
            for (int i = 0; i < width; i++)
            {
                Models[i] = new LayeredModel(layers);
            }
        }

        public ModeSolver Solver { get; }

        public LayeredModel[] Models { get; }
    }
}
