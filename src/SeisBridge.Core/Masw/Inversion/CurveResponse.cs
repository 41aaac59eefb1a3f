using System.Numerics.Tensors;
using SeisBridge.Dispersion;

namespace SeisBridge.Masw.Inversion;

/// <summary>
/// How well a model explains the picks, and how that changes with the model. A mode below its cut-off
/// counts as travelling at the half-space's Vs, which keeps the misfit continuous. One instance serves one thread.
/// </summary>
internal sealed class CurveResponse(Observations picks, int layers, Work work)
{
    // A hundredth of the smallest uncertainty that real picks have.
    private const double Tolerance = 3e-5;

    private readonly ModeSolver solver = new(layers, work, Tolerance);
    private readonly List<Linearisation> linearisations = picks.Branches.ConvertAll(branch => new Linearisation(layers, branch));
    private readonly double[] velocity = new double[picks.Count];
    private double halfSpaceVs;

    /// <summary>Whether the last model guides its fundamental modes at every picked frequency.</summary>
    public bool IsGuided { get; private set; }

    /// <summary>The RMS residual in standard deviations.</summary>
    public static double Misfit(LayeredModel model, Observations picks, Work work) => Math.Sqrt(
        new CurveResponse(picks, model.Layers, work).Residuals(model, picks.LogVelocity, new double[picks.Count])
        / picks.Count);

    /// <summary>Writes (observed − predicted) log velocity in standard deviations, and returns its sum of squares.</summary>
    public double Residuals(LayeredModel model, ReadOnlySpan<double> observed, Span<double> residuals)
    {
        int start = 0;
        (IsGuided, halfSpaceVs) = (true, model.Vs[^1]);
        foreach (Branch branch in picks.Branches)
        {
            Span<double> curve = velocity.AsSpan(start, branch.Count);
            solver.Solve(model, branch, curve);
            IsGuided &= branch.Mode > 0 || !curve.Contains(double.NaN);
            start += branch.Count;
        }

        for (int i = 0; i < velocity.Length; i++)
        {
            residuals[i] = (observed[i] - Math.Log(double.IsNaN(velocity[i]) ? halfSpaceVs : velocity[i])) * picks.Weight[i];
        }

        picks.Shared?.Separate(residuals);
        return TensorPrimitives.SumOfSquares<double>(residuals[..velocity.Length]);
    }

    /// <summary>Prepares <see cref="Derivative"/> for the model that <see cref="Residuals"/> saw last.</summary>
    public void Linearise(LayeredModel model)
    {
        for (int i = 0, start = 0; i < linearisations.Count; start += picks.Branches[i++].Count)
        {
            linearisations[i].At(model, velocity.AsSpan(start, picks.Branches[i].Count));
        }
    }

    /// <summary>Of the prediction, in standard deviations, by a parameter that was raised by <see cref="Linearisation.Step"/>.</summary>
    public void Derivative(LayeredModel changed, Span<double> derivative)
    {
        for (int i = 0, start = 0; i < linearisations.Count; start += picks.Branches[i++].Count)
        {
            linearisations[i].Shift(changed, derivative.Slice(start, picks.Branches[i].Count));
        }

        for (int i = 0; i < velocity.Length; i++)
        {
            double relative = double.IsFinite(derivative[i]) ? derivative[i] / velocity[i] : (changed.Vs[^1] / halfSpaceVs) - 1;
            derivative[i] = relative * picks.Weight[i] / Linearisation.Step;
        }

        picks.Shared?.Separate(derivative);
    }
}
