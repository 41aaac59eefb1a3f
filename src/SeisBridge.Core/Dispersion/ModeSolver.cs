using System.Numerics;
using SeisBridge.Numerics;
using static System.Numerics.Vector;

namespace SeisBridge.Dispersion;

/// <summary>Phase velocities along a branch, each root predicted from the last three. One instance serves one thread.</summary>
/// <remarks>It can be cancelled within a curve, which for a large model takes seconds.</remarks>
internal sealed class ModeSolver(int layers, Work work, double tolerance = ModeSolver.Exact)
{
    /// <summary>Gives roots to about 10⁻⁹.</summary>
    public const double Exact = 1e-6;

    /// <summary>Gives roots to about 10⁻⁴, for screening random models.</summary>
    public const double Rough = 1e-3;

    private readonly ModelLanes lanes = new(layers);
    private BackwardBranches? backward;

    /// <summary>How many models <see cref="SolveTogether"/> takes at once.</summary>
    public static int Width => Vector<double>.Count;

    /// <summary>One model: each lane takes a stretch of the frequencies.</summary>
    public void Solve(LayeredModel model, Branch branch, Span<double> velocity)
    {
        lanes.SetAll(model);
        int stretch = (branch.Count + Width - 1) / Width;
        var trail = new Trail(lanes, branch);
        for (int step = 0; step < stretch; step++)
        {
            work.ThrowIfCancelled();
            Vector<double> omega = default, logOmega = default;
            for (int lane = 0; lane < Width; lane++)
            {
                int index = branch.Descending[Math.Min((lane * stretch) + step, branch.Count - 1)];
                VectorMath.Lane(ref omega, lane) = branch.Omega[index];
                VectorMath.Lane(ref logOmega, lane) = branch.LogOmega[index];
            }

            Vector<double> root = trail.Advance(omega, logOmega, tolerance);
            for (int lane = 0, position = step; position < branch.Count; lane++, position += stretch)
            {
                velocity[branch.Descending[position]] = root[lane];
            }
        }

        CorrectBackwardBranches(model, branch, velocity);
    }

    /// <summary>Up to <see cref="Width"/> models, one a lane; the curves are written one after another.</summary>
    public void SolveTogether(ReadOnlySpan<LayeredModel> models, Branch branch, Span<double> velocity)
    {
        if (MixesWetAndDry(models))
        {
            for (int i = 0; i < models.Length; i++)
            {
                Solve(models[i], branch, velocity.Slice(i * branch.Count, branch.Count));
            }

            return;
        }

        for (int lane = 0; lane < Width; lane++)
        {
            lanes.SetLane(lane, models[Math.Min(lane, models.Length - 1)]);
        }

        var trail = new Trail(lanes, branch);
        foreach (int index in branch.Descending)
        {
            work.ThrowIfCancelled();
            Vector<double> root = trail.Advance(Create(branch.Omega[index]), Create(branch.LogOmega[index]), tolerance);
            for (int lane = 0; lane < models.Length; lane++)
            {
                velocity[(lane * branch.Count) + index] = VectorMath.Lane(ref root, lane);
            }
        }

        for (int lane = 0; lane < models.Length; lane++)
        {
            CorrectBackwardBranches(models[lane], branch, velocity.Slice(lane * branch.Count, branch.Count));
        }
    }

    /// <summary>Such models differ in their number of solid layers, and cannot share a vector.</summary>
    private static bool MixesWetAndDry(ReadOnlySpan<LayeredModel> models)
    {
        foreach (LayeredModel model in models)
        {
            if (model.HasWater != models[0].HasWater)
            {
                return true;
            }
        }

        return false;
    }

    private void CorrectBackwardBranches(LayeredModel model, Branch branch, Span<double> velocity)
    {
        if (branch.Wave == Wave.Love || branch.Mode == 0)
        {
            return;
        }

        backward ??= new BackwardBranches(layers);
        backward.SetModel(model);
        for (int i = 0; i < branch.Count; i++)
        {
            work.ThrowIfCancelled();
            velocity[i] = backward.Correct(branch.Omega[i], branch.Mode, velocity[i]);
        }
    }

    /// <summary>The roots found so far, as divided differences of slowness over log frequency.</summary>
    private struct Trail(ModelLanes lanes, Branch branch)
    {
        private Vector<double> guessWithoutTrail =
            MinNative(branch.Wave == Wave.Love ? lanes.SlowestVs * 1.02 : lanes.SlowestBodyWave * 0.95, lanes.Ceiling);
        private Vector<double> slope = Create(double.NaN);
        private Vector<double> olderSlope = Create(double.NaN);
        private Vector<double> lastLog = Create(double.NaN);
        private Vector<double> olderLog = Create(double.NaN);
        private Vector<double> slowness = Create(double.NaN);
        private Vector<double> gradient = Create(double.NaN);
        private Vector<double> curvature = Create(double.NaN);

        public Vector<double> Advance(Vector<double> omega, Vector<double> logOmega, double tolerance)
        {
            Vector<double> gap = logOmega - lastLog;
            Vector<double> span = logOmega - olderLog;
            Vector<double> change = gap * (gradient + ConditionalSelect(IsFinite(curvature), curvature * span, Vector<double>.Zero));
            Vector<long> plausible = LessThan(Abs(change), slowness * 0.4);
            Vector<double> guess = ConditionalSelect(plausible, MinNative(Vector<double>.One / (slowness + change), lanes.Ceiling), guessWithoutTrail);

            Vector<double> growth = slope / olderSlope;
            olderSlope = slope;
            slope = ConditionalSelect(LessThan(Abs(growth - Create(1.25)), Create(0.75)), slope * growth, slope);
            Vector<double> root = RootFinder.Find(branch.Wave, lanes, branch.Mode, omega, guess, tolerance, ref slope);

            Vector<double> newSlowness = Vector<double>.One / root;
            Vector<double> newGradient = (newSlowness - slowness) / gap;
            curvature = (newGradient - gradient) / span;
            (slowness, gradient, olderLog, lastLog) = (newSlowness, newGradient, lastLog, logOmega);
            guessWithoutTrail = ConditionalSelect(IsFinite(root), root, lanes.Ceiling);
            return root;
        }
    }
}
