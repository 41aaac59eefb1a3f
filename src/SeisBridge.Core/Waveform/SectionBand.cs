using System.Numerics;
using SeisBridge.Masw.Records;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>What the two halves of the shots showed.</summary>
/// <param name="Shares">Of the shots left out, explained at the start and after each stage.</param>
/// <param name="Best">The sum of <paramref name="LeftOut"/>, which is of the best stage.</param>
/// <param name="Halves">Their models at that stage.</param>
/// <param name="Rivalry">The RMS difference of ln Vs between the flat layers that fit about as well.</param>
/// <param name="AreBreaksSlow">Whether the first breaks were left out for being as slow as the waves.</param>
internal sealed record SectionEvidence(
    double[] Shares, Tally Best, List<Comparison> LeftOut, double[][] Halves, double[] Rivalry, ArrivalTerm? Arrivals,
    bool AreBreaksSlow);

/// <summary>
/// A 90% band around a model. It joins what the data cannot hold, how the halves and the rival starts differ, what
/// is left unexplained nearby, and the doubt in where each interface lies. The weights are set on synthetic lines.
/// </summary>
internal sealed class SectionBand
{
    private const double NinetyPercent = 1.645;

    /// <summary>Of ln Vs, ln Vp and ln Qs where no data reach.</summary>
    private static readonly double[] Priors = [0.4, 0.5, 0.8];

    /// <summary>A place is resolved if the data alone hold it within the first, and all doubts within the second.</summary>
    private static readonly (double Data, double All)[] Resolving = [(0.12, 0.35), (0.15, 0.4), (0.5, 0.7)];

    /// <summary>The deviation of each property if nothing were explained, and if all were.</summary>
    private static double[] Unexplained => [Tune.Get("unex", 0.1), 0.2, 0.6];
    private static double[] Floors => [Tune.Get("bfloor", 0.01), 0.04, 0.12];

    /// <summary>An interface may lie this many finest details away, along the line and down.</summary>
    private static double ShiftAlong => Tune.Get("sx", 0.5);
    private static double ShiftDown => Tune.Get("sz", 0.7);

    /// <summary>The share explained is averaged over this many receiver spacings.</summary>
    private const double LocalSpacings = 4;

    /// <summary>
    /// Noise averages out over the traces, but waves that the section cannot explain do not. Each share of those
    /// loosens the data's hold by this much.
    /// </summary>
    private static double CoherentCost => Tune.Get("coh", 3);

    /// <summary>Nothing is resolved below this share of the longest wavelength, or under a gap of so many details.</summary>
    private const double DeepestShare = 0.55, WidestGap = 4;

    private readonly GroundGrid grid;

    public SectionBand(LineSetting setting, double[] model, Detail finest, Sensitivity held, SectionEvidence evidence)
    {
        grid = setting.Grid;
        (Low, High, IsResolved) = (new double[grid.Size], new double[grid.Size], new bool[grid.Size]);
        Explained = ExplainedAlong(evidence.LeftOut, setting.Line.Spacing);
        double step = grid.X[1] - grid.X[0], inflation = 1 + (CoherentCost * CoherentShare(evidence.LeftOut));
        double deepest = DeepestShare * setting.Line.Wavelength(setting.Line.Lowest);
        Tune.Log($"inflation {inflation:F2}");
        Reach = new double[grid.Columns];
        double[] apart = [.. Enumerable.Range(0, grid.Size).Select(i => Math.Pow(evidence.Halves[0][i] - evidence.Halves[1][i], 2))];
        foreach (Property property in Enum.GetValues<Property>())
        {
            double[] values = grid.Of(model, property).ToArray();
            double prior = Priors[(int)property];
            for (int row = 0; row < grid.Rows; row++)
            {
                (double depth, Detail detail) = (grid.Depth[row], finest.At(grid.Depth[row]));
                double[] halves = Smoothing.Gaussian(grid.Row(apart, property, row), 2 * detail.Width / step);
                for (int column = 0; column < grid.Columns; column++)
                {
                    int node = (row * grid.Columns) + column, i = ((int)property * grid.Count) + node;
                    double x = grid.X[column], data = inflation * held.Deviation[i];
                    double free = data / double.Hypot(data, prior), rivalry = property == Property.Qs ? 0 : evidence.Rivalry[node];
                    double left = Unexplained[(int)property] * (1 - Explained[column]);
                    double variance = Math.Pow(free * prior, 2) + halves[column] + (left * left)
                        + Math.Pow(Floors[(int)property], 2) + Math.Pow(Tune.Get("riv", 0.7) * rivalry, 2);
                    (double down, double up) = (0, 0);
                    foreach ((double across, double below) in (ReadOnlySpan<(double, double)>)[(-1, 0), (1, 0), (0, -1), (0, 1)])
                    {
                        double change = grid.ValueAt(
                            values, x + (across * ShiftAlong * detail.Width), depth + (below * ShiftDown * detail.Height)) - values[node];
                        (down, up) = (Math.Max(down, -change), Math.Max(up, change));
                    }

                    double reach = NinetyPercent * Math.Sqrt(variance);
                    (Low[i], High[i]) = (values[node] - double.Hypot(reach, down), values[node] + double.Hypot(reach, up));
                    bool isHeld = data < Resolving[(int)property].Data && depth <= deepest
                        && x >= setting.Line.First - step && x <= setting.Line.Last + step;
                    if (property == Property.Vs && isHeld && depth - Reach[column] <= WidestGap * finest.At(Reach[column]).Height)
                    {
                        Reach[column] = depth;
                    }

                    IsResolved[i] = isHeld && depth <= Reach[column] && Math.Sqrt(variance) < Resolving[(int)property].All
                        && (property == Property.Vs || IsResolved[node])
                        && (property != Property.Qs || setting.Line.AmplitudeFault is null);
                }
            }
        }
    }

    /// <summary>Laid out as a model.</summary>
    public double[] Low { get; }

    public double[] High { get; }

    public bool[] IsResolved { get; }

    /// <summary>For each column, the depth in m down to which the data hold Vs.</summary>
    public double[] Reach { get; }

    /// <summary>The share of the left-out traces near each column that is explained; 0 where there are none.</summary>
    public double[] Explained { get; }

    /// <summary>Waves run on from one trace to the next, so their products add in phase; those of noise do not.</summary>
    private static double CoherentShare(List<Comparison> leftOut)
    {
        double excess = 0;
        foreach (Comparison each in leftOut.Where(each => each.Tally.Traces > 0))
        {
            (Complex last, Complex sum, double squares) = (0, 0, 0);
            each.Fit.Visit(each.Motion, (_, _, residual) =>
            {
                Complex product = residual * Complex.Conjugate(last);
                (last, sum, squares) = (residual, sum + product, squares + BlowStack.Power(product));
            });
            excess += (BlowStack.Power(sum) - squares) / each.Tally.Traces;
        }

        return Math.Sqrt(Math.Max(0, excess) / leftOut.Sum(each => each.Tally.Traces));
    }

    private double[] ExplainedAlong(List<Comparison> leftOut, double spacing)
    {
        (double[] left, double[] all) = (new double[grid.Columns], new double[grid.Columns]);
        foreach (Comparison each in leftOut)
        {
            each.Fit.Visit(each.Motion, (trace, data, residual) =>
            {
                int column = Axis.Nearest(grid.X, each.Fit.Gather.Receivers[trace]);
                (left[column], all[column]) = (left[column] + BlowStack.Power(residual), all[column] + BlowStack.Power(data));
            });
        }

        double reach = LocalSpacings * spacing / (grid.X[1] - grid.X[0]);
        return [.. Smoothing.Gaussian(left, reach).Zip(
            Smoothing.Gaussian(all, reach), (rest, total) => total > 0 ? Math.Max(0, 1 - (rest / total)) : 0)];
    }
}
