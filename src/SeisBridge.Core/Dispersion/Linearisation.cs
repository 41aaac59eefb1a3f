using System.Numerics;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Dispersion;

/// <summary>
/// How solved roots move when the model or the frequency does. By implicit differentiation of the
/// period function F, dc = −dF / (∂F/∂c), so no root is searched again. One instance serves one thread.
/// </summary>
internal sealed class Linearisation(int layers, Branch branch)
{
    /// <summary>The relative size of a change that is small enough to be linear and large enough to outweigh rounding.</summary>
    public const double Step = 1e-6;

    private readonly ModelLanes lanes = new(layers);
    private readonly Root[] roots = new Root[(branch.Count + Vector<double>.Count - 1) / Vector<double>.Count];

    /// <summary>Fixes the model and its phase velocities, which may hold NaN.</summary>
    public void At(LayeredModel model, ReadOnlySpan<double> velocity)
    {
        lanes.SetAll(model);
        for (int i = 0; i < roots.Length; i++)
        {
            Vector<double> omega = LoadPadded(branch.Omega, i * Vector<double>.Count);
            Vector<double> solved = LoadPadded(velocity, i * Vector<double>.Count);

            // F has a branch point at the ceiling, so a root at its cut-off is taken from just below.
            Vector<double> at = Vector.ConditionalSelect(Vector.IsFinite(solved), Vector.MinNative(solved, lanes.Ceiling * (1 - (4 * Step))), lanes.SlowestVs * 0.5);
            Vector<double> slope = (Evaluate(omega, at * (1 + Step)) - Evaluate(omega, at * (1 - Step))) / (at * (2 * Step));
            roots[i] = new Root(omega, at, Evaluate(omega, at), Vector.ConditionalSelect(Vector.IsFinite(solved), slope, Vector.Create(double.NaN)));
        }
    }

    /// <summary>Call it before <see cref="Shift"/>, which replaces the model.</summary>
    public void GroupVelocity(Span<double> velocity)
    {
        for (int i = 0; i < roots.Length; i++)
        {
            Root root = roots[i];
            Vector<double> change = Evaluate(root.Omega * (1 + Step), root.Velocity) - Evaluate(root.Omega * (1 - Step), root.Velocity);
            Vector<double> logSlope = -change / (root.Slope * root.Velocity * (2 * Step));
            StoreClipped(root.Velocity / (Vector<double>.One - logSlope), velocity, i * Vector<double>.Count);
        }
    }

    /// <summary>The change of each phase velocity in a model that differs by about <see cref="Step"/>.</summary>
    public void Shift(LayeredModel changed, Span<double> shift)
    {
        lanes.SetAll(changed);
        for (int i = 0; i < roots.Length; i++)
        {
            ref readonly Root root = ref roots[i];
            StoreClipped((root.Value - Evaluate(root.Omega, root.Velocity)) / root.Slope, shift, i * Vector<double>.Count);
        }
    }

    private Vector<double> Evaluate(Vector<double> omega, Vector<double> velocity) => PeriodFunction.Evaluate(branch.Wave, lanes, omega, velocity, out _);

    private readonly record struct Root(Vector<double> Omega, Vector<double> Velocity, Vector<double> Value, Vector<double> Slope);
}
