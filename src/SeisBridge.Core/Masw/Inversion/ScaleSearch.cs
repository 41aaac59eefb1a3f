using SeisBridge.Dispersion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>
/// Monte Carlo with the scale property (Socco and Boiero, 2008). Multiplying velocities by a and thicknesses
/// by b moves a curve by ln(a/b) in log frequency and ln a in log velocity, so each random model stands for all its scalings.
/// </summary>
internal sealed class ScaleSearch
{
    private const int Draws = 32;
    private const int Knots = 12;
    private const double WidestShift = 0.45;

    private readonly Branch branch;
    private readonly double spacing;
    private readonly int shifts;
    private readonly double[] observed = new double[Knots];
    private readonly double[] weight = new double[Knots];

    public ScaleSearch(Observations picks)
    {
        Branch lowest = picks.Branches[0];
        double[] logFrequency = picks.LogFrequency[..lowest.Count];
        spacing = Math.Max(0.02, (logFrequency[^1] - logFrequency[0]) / (Knots - 1));
        shifts = Math.Clamp((int)Math.Round(WidestShift / spacing), 1, 6);
        for (int i = 0; i < lowest.Count; i++)
        {
            weight[(int)Math.Round((logFrequency[i] - logFrequency[0]) / spacing)] += picks.Weight[i] * picks.Weight[i];
        }

        for (int knot = 0; knot < Knots; knot++)
        {
            observed[knot] = Smoothing.LocalQuadratic(logFrequency, picks.LogVelocity, logFrequency[0] + (knot * spacing), spacing);
        }

        branch = new Branch(lowest.Wave, lowest.Mode, [.. Enumerable.Range(-shifts, Knots + (2 * shifts)).Select(i => Math.Exp(logFrequency[0] + (i * spacing)))]);
    }

    /// <summary>The parameters of the best of a few random models, scaled onto the curve.</summary>
    public double[] Best(Layering layering, SeededRandom random, Work work)
    {
        int width = ModeSolver.Width;
        var solver = new ModeSolver(layering.Layers, work, ModeSolver.Rough);
        LayeredModel[] models = [.. Enumerable.Range(0, width).Select(_ => new LayeredModel(layering.Layers))];
        var drawn = new Array2D<double>(width, layering.Count);
        var curves = new Array2D<double>(width, branch.Count);
        double[] best = new double[layering.Count];
        double least = double.PositiveInfinity;
        for (int draw = 0; draw < Draws; draw += width)
        {
            for (int lane = 0; lane < width; lane++)
            {
                layering.Prior.Draw(random, layering, drawn.Row(lane));
                layering.Build(drawn.Row(lane), models[lane]);
            }

            solver.SolveTogether(models, branch, curves.Values.Span);
            for (int lane = 0; lane < width; lane++)
            {
                (double misfit, double logA, double logB) = Align(curves.Row(lane), models[lane].Vs[^1]);
                if (misfit < least)
                {
                    least = misfit;
                    drawn.Row(lane).CopyTo(best);
                    best[0] += logA / Layering.TopSpread;
                    foreach (ref double depth in best.AsSpan(layering.FirstDepthParameter, layering.FreeInterfaces))
                    {
                        depth += logB / Layering.DepthSpread;
                    }
                }
            }
        }

        return best;
    }

    private (double Misfit, double LogA, double LogB) Align(Span<double> curve, double halfSpaceVs)
    {
        foreach (ref double velocity in curve)
        {
            velocity = Math.Log(double.IsNaN(velocity) ? halfSpaceVs : velocity);
        }

        (double Misfit, double LogA, double LogB) best = (double.PositiveInfinity, 0, 0);
        for (int shift = -shifts; shift <= shifts; shift++)
        {
            double total = 0, sum = 0, squares = 0;
            for (int knot = 0; knot < Knots; knot++)
            {
                double residual = observed[knot] - curve[knot + shifts - shift];
                (total, sum, squares) = (total + weight[knot], sum + (weight[knot] * residual), squares + (weight[knot] * residual * residual));
            }

            double misfit = squares - (sum * sum / total);
            best = misfit < best.Misfit ? (misfit, sum / total, (sum / total) - (shift * spacing)) : best;
        }

        return best;
    }
}
