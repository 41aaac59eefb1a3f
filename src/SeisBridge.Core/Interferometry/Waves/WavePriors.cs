using SeisBridge.Numerics;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Interferometry.Waves;

/// <summary>Penalties on the departure of a <see cref="WaveLine"/>'s unknowns from a reference.</summary>
internal static class WavePriors
{
    /// <summary>Deviations of the baseline from its start: of a step along, a step down, and a node.</summary>
    private const double StepAlong = 0.03, StepDown = 0.15, Node = 0.5;

    /// <summary>The mean size of a change's step along, step down and value, in its Laplace prior.</summary>
    private const double ChangeAlong = 0.01, ChangeDown = 0.02, ChangeNode = 0.04;

    /// <summary>Changes smaller than this are smoothed, as noise should be; larger ones keep their edges.</summary>
    private const double Slight = 0.005;

    /// <summary>Of ln Qs. A search holds it, or it would damp away the waves that are a cycle off.</summary>
    private const double QualityDeviation = 0.3, Held = 0.003;

    /// <summary>For each unit of wetness. As Vs falls by a third, sand may halve its Q, and weigh 15% more.</summary>
    private const double WetQuality = 1.5, WetDensity = 0.4;

    /// <summary>
    /// A sparse prior would hold a large change at zero. So a search has this share of it, and less, down to a tenth
    /// of that, as the miss passes this size.
    /// </summary>
    private const double SearchShare = 0.2, SmallMiss = 0.1;

    /// <summary>About the change that is still to be found, for each unit of miss.</summary>
    private const double ChangePerMiss = 0.2;

    public static Penalty Baseline(WaveLine line) => Of(
        line, (_, _, isDown) => Math.Pow(isDown ? StepDown : StepAlong, -2), _ => Math.Pow(Node, -2),
        [QualityDeviation, Held, Held]);

    /// <summary>
    /// Total variation and sparsity, as the quadratic form that touches them at a change. Vp and Vs share their
    /// weights: water changes both in one place, so an edge of either lets the other step too, in either direction.
    /// </summary>
    public static Penalty Change(WaveLine line, double[] change) =>
        Sparse(line, change, Slight, 1, [QualityDeviation, WetQuality, WetDensity]);

    /// <summary>The same, loosened for the early steps.</summary>
    public static Penalty Search(WaveLine line, double[] change, double miss) => Sparse(
        line, change, Slight + (ChangePerMiss * miss), SearchShare * Math.Clamp(SmallMiss / miss, 0.1, 1),
        [Held, Held, Held]);

    private static Penalty Sparse(WaveLine line, double[] change, double slight, double share, double[] singles)
    {
        double Size(double vs, double vp) => Math.Sqrt((vs * vs) + (vp * vp) + (slight * slight));
        int vp = line.Nodes;
        return Of(
            line,
            (one, other, isDown) => share / (isDown ? ChangeDown : ChangeAlong)
                / Size(change[one] - change[other], change[vp + one] - change[vp + other]),
            node => share / ChangeNode / Size(change[node], change[vp + node]),
            singles);
    }

    /// <param name="singles">The deviations of the three last unknowns.</param>
    private static Penalty Of(
        WaveLine line, Func<int, int, bool, double> step, Func<int, double> value, double[] singles)
    {
        GroundGrid grid = line.Grid;
        List<Link> links = [];
        for (int node = 0; node < grid.Count; node++)
        {
            if ((node + 1) % grid.Columns > 0)
            {
                links.Add(new(node, node + 1, step(node, node + 1, false)));
            }

            if (node + grid.Columns < grid.Count)
            {
                links.Add(new(node, node + grid.Columns, step(node, node + grid.Columns, true)));
            }
        }

        var one = new Penalty([.. links], [.. Enumerable.Range(0, grid.Count).Select(value)]);
        return one.Join(one).Join(new([], Array.ConvertAll(singles, deviation => Math.Pow(deviation, -2))));
    }
}
