using System.Numerics;
using SeisBridge.Masw.Records;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform.Fitting;

/// <summary>How the two halves' sections predict each other's shots.</summary>
internal sealed class LeftOutShots(List<Comparison> compared)
{
    /// <summary>
    /// Noise averages out over the traces, but waves that a section cannot explain do not. Each share of those
    /// loosens the data's hold by this much.
    /// </summary>
    private const double CoherentCost = 3;

    /// <summary>The share explained nearby is averaged over this many receiver spacings.</summary>
    private const double LocalSpacings = 4;

    public Tally Total { get; } = Tally.Of(compared);

    /// <summary>From 1 up: how much less firmly the records hold a model than their number suggests.</summary>
    public double Looseness()
    {
        // Waves run on from one trace to the next, so their products add in phase; those of noise do not.
        double excess = 0;
        foreach (Comparison each in compared.Where(each => each.Tally.Traces > 0))
        {
            (Complex last, Complex sum, double squares) = (0, 0, 0);
            each.Fit.Visit(each.Motion, (_, _, residual) =>
            {
                Complex product = residual * Complex.Conjugate(last);
                (last, sum, squares) = (residual, sum + product, squares + BlowStack.Power(product));
            });
            excess += (BlowStack.Power(sum) - squares) / each.Tally.Traces;
        }

        return 1 + (CoherentCost * Math.Sqrt(Math.Max(0, excess) / Total.Traces));
    }

    /// <summary>The share explained near each column; 0 where there are no traces.</summary>
    public double[] Along(GroundGrid grid, double spacing)
    {
        (double[] left, double[] all) = (new double[grid.Columns], new double[grid.Columns]);
        foreach (Comparison each in compared)
        {
            each.Fit.Visit(each.Motion, (trace, data, residual) =>
            {
                int column = Axis.Nearest(grid.X, each.Fit.Gather.Receivers[trace]);
                left[column] += BlowStack.Power(residual);
                all[column] += BlowStack.Power(data);
            });
        }

        double reach = LocalSpacings * spacing / grid.Step;
        return [.. Smoothing.Gaussian(left, reach).Zip(
            Smoothing.Gaussian(all, reach), (rest, total) => total > 0 ? Math.Max(0, 1 - (rest / total)) : 0)];
    }
}
