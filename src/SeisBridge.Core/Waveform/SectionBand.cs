using SeisBridge.Numerics;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>What the two halves of the shots showed.</summary>
/// <param name="Shares">Of the shots left out, explained at the start and after each stage.</param>
/// <param name="LeftOut">At the best stage.</param>
/// <param name="Halves">Their models at that stage.</param>
/// <param name="Rivalry">Laid out as a model: the RMS difference between flat layers that fit about as well.</param>
/// <param name="AreBreaksSlow">Whether the first breaks were left out for being as slow as the waves.</param>
/// <param name="BreakSpeed">Their typical offset over time at the near offsets; NaN if there are none.</param>
internal sealed record SectionEvidence(
    double[] Shares, LeftOutShots LeftOut, double[][] Halves, double[] Rivalry, ArrivalTerm? Arrivals,
    bool AreBreaksSlow, double BreakSpeed);

/// <summary>
/// A 90% band around a model. It joins what the data cannot hold, how the halves and the rival starts differ, what
/// is left unexplained nearby, and the doubt in each body and interface. The weights are set on synthetic lines.
/// </summary>
internal sealed class SectionBand
{
    private const double NinetyPercent = 1.645;

    /// <summary>
    /// The shares of the halves' difference, of a body's contrast and of the rivalry that are errors.
    /// </summary>
    private const double HalvesShare = 0.9, BodyShare = 0.35, RivalShare = 0.55;

    /// <summary>A body is told from the ground so many details to its sides, and is felt so many rows away.</summary>
    private const double BodyWidths = 3, BodyRows = 3;

    /// <summary>
    /// Surface waves hardly feel the Vp of saturated soil: this is added as Vp/Vs rises between those.
    /// </summary>
    private const double WetDeviation = 0.22, DryRatio = 2.2, WetRatio = 3;

    /// <summary>The band then reaches up to this, in m/s, as the soil may be wholly saturated.</summary>
    private const double SaturatedVp = 1800;

    /// <summary>Nor the Q of ground much faster than the slowest: this share of that ln ratio is added.</summary>
    private const double RockShare = 0.35;

    /// <summary>
    /// Beyond this multiple of the slowest wave, rock is nearly rigid to them, and its speeds trade off with its
    /// depth: this share of the further ln ratio is added.
    /// </summary>
    private const double RigidContrast = 3, RigidShare = 0.22;

    /// <summary>
    /// Layers thinner than half the shortest wave are drawn as a ramp. So where ground rises or falls steadily over
    /// so many of the finest details either way, this share of the change is added.
    /// </summary>
    private const double RampDetails = 3, RampShare = 0.55;

    /// <summary>
    /// With fewer of the shortest waves than this in the longest offset, errors grow as their root falls.
    /// </summary>
    private const double EnoughWaves = 13;

    /// <summary>Nothing is resolved below this share of the longest wave, or under a gap of so many details.</summary>
    private const double DeepestShare = 0.55, WidestGap = 4;

    private static readonly Rule[] Rules =
    [
        new(Prior: 0.4, DataShare: 0.55, Unexplained: 0.2, Floor: 0.008, Shift: 0.75, Held: 0.22, Widest: 0.35),
        new(Prior: 0.5, DataShare: 1.4, Unexplained: 0.2, Floor: 0.02, Shift: 0.8, Held: 0.2, Widest: 0.45),
        new(Prior: 0.8, DataShare: 0.8, Unexplained: 0.5, Floor: 0.08, Shift: 0.6, Held: 0.45, Widest: 0.55),
    ];

    private readonly GroundGrid grid;
    private readonly Detail finest;

    /// <param name="held">See <see cref="Sensitivity"/>.</param>
    public SectionBand(LineSetting setting, double[] model, Detail finest, double[] held, SectionEvidence evidence)
    {
        (grid, this.finest, LineRecords line) = (setting.Grid, finest, setting.Line);
        (Low, High, IsResolved) = (new double[grid.Size], new double[grid.Size], new bool[grid.Size]);
        (Explained, Reach) = (evidence.LeftOut.Along(grid, line.Spacing), new double[grid.Columns]);
        double looseness = evidence.LeftOut.Looseness(), deepest = DeepestShare * line.Wavelength(line.Lowest);
        double coarseness = Math.Sqrt(Math.Max(1, EnoughWaves * line.Wavelength(line.Highest) / line.Scale.Farthest));
        foreach ((int property, Rule rule) in Rules.Index())
        {
            double[] values = grid.Of(model, (Property)property).ToArray(), bodies = Bodies(values);
            double[] apart = Apart(evidence.Halves, (Property)property);
            for (int node = 0, i = property * grid.Count; node < grid.Count; node++, i++)
            {
                int column = node % grid.Columns;
                (double x, double depth, double data) =
                    (grid.X[column], grid.Depth[node / grid.Columns], looseness * held[i]);
                double[] parts =
                [
                    1 / double.Hypot(1 / (rule.DataShare * data), 1 / rule.Prior),
                    HalvesShare * apart[node],
                    BodyShare * bodies[node],
                    RivalShare * evidence.Rivalry[i],
                    rule.Unexplained * (1 - Explained[column]),
                    Unfelt((Property)property, model, node, line.Scale.Slowest),
                    rule.Floor,
                ];
                double deviation = Math.Sqrt(parts.Sum(part => part * part));
                (double down, double up) = Nearby(values, x, depth, rule.Shift);
                double ramp = RampShare * Ramp(values, x, depth);
                double Margin(double step) =>
                    double.Hypot(coarseness * double.Hypot(NinetyPercent * deviation, step), ramp);
                (Low[i], High[i]) =
                    (values[node] - Margin(values[node] - down), values[node] + Margin(up - values[node]));
                if ((Property)property == Property.Vp)
                {
                    High[i] = Math.Max(High[i], double.Lerp(High[i], Math.Log(SaturatedVp), Wetness(model, node)));
                }

                bool isHeld = data < rule.Held && depth <= deepest && line.Spans(x);
                if (i == node && isHeld && depth - Reach[column] <= WidestGap * finest.At(Reach[column]).Height)
                {
                    Reach[column] = depth;
                }

                bool showsLoss =
                    line.AmplitudeFault is null && model[node] < Math.Log(RigidContrast * line.Scale.Slowest);
                IsResolved[i] = isHeld && depth <= Reach[column] && deviation < rule.Widest
                    && (i == node || IsResolved[node]) && ((Property)property != Property.Qs || showsLoss);
            }
        }
    }

    /// <summary>Laid out as a model.</summary>
    public double[] Low { get; }

    public double[] High { get; }

    public bool[] IsResolved { get; }

    /// <summary>For each column, the depth in m down to which the data hold Vs.</summary>
    public double[] Reach { get; }

    /// <summary>The share of the left-out traces near each column that is explained.</summary>
    public double[] Explained { get; }

    private double Wetness(double[] model, int node) =>
        Math.Clamp((Math.Exp(model[grid.Count + node] - model[node]) - DryRatio) / (WetRatio - DryRatio), 0, 1);

    private double Unfelt(Property property, double[] model, int node, double slowest) => property switch
    {
        Property.Vp => Math.Max(WetDeviation * Wetness(model, node), Unfelt(Property.Vs, model, node, slowest)),
        Property.Qs => RockShare * Math.Max(0, model[node] - Math.Log(slowest)),
        _ => RigidShare * Math.Max(0, model[node] - Math.Log(RigidContrast * slowest)),
    };

    /// <summary>The least and the greatest value within so many details of a place.</summary>
    private (double Least, double Greatest) Nearby(double[] values, double x, double depth, double details)
    {
        (double along, double down) = (details * finest.At(depth).Width, details * finest.At(depth).Height);
        double[] near =
        [
            grid.ValueAt(values, x, depth),
            grid.ValueAt(values, x - along, depth),
            grid.ValueAt(values, x + along, depth),
            grid.ValueAt(values, x, depth - down),
            grid.ValueAt(values, x, depth + down),
        ];
        return (near.Min(), near.Max());
    }

    /// <summary>The lesser of the changes above and below a place; none beside a sharp step, or at a turn.</summary>
    private double Ramp(double[] values, double x, double depth)
    {
        double own = grid.ValueAt(values, x, depth), reach = RampDetails * finest.Height;
        double above = own - grid.ValueAt(values, x, depth - reach),
            below = grid.ValueAt(values, x, depth + reach) - own;
        return above * below > 0 ? Math.Min(Math.Abs(above), Math.Abs(below)) : 0;
    }

    /// <summary>The RMS difference of the halves around each node.</summary>
    private double[] Apart(double[][] halves, Property property) => [.. Enumerable.Range(0, grid.Rows).SelectMany(row =>
        Smoothing.Gaussian(
            Squares(grid.Row(halves[0], property, row).ToArray(), grid.Row(halves[1], property, row).ToArray()),
            2 * Columns(row)).Select(Math.Sqrt))];

    /// <summary>How far the ground near each node stands out from that to its sides.</summary>
    private double[] Bodies(double[] values)
    {
        double[] squares = [.. values.Chunk(grid.Columns).SelectMany((own, row) =>
            Smoothing.Gaussian(Squares(own, Smoothing.Gaussian(own, BodyWidths * Columns(row))), Columns(row) / 2))];
        for (int column = 0; column < grid.Columns; column++)
        {
            double[] down = [.. Enumerable.Range(0, grid.Rows).Select(row => squares[(row * grid.Columns) + column])];
            foreach ((int row, double square) in Smoothing.Gaussian(down, BodyRows).Index())
            {
                squares[(row * grid.Columns) + column] = Math.Sqrt(square);
            }
        }

        return squares;
    }

    /// <summary>In one detail of a row.</summary>
    private double Columns(int row) => finest.At(grid.Depth[row]).Width / grid.Step;

    private static double[] Squares(double[] first, double[] second) =>
        [.. first.Zip(second, (a, b) => (a - b) * (a - b))];

    /// <summary>For one property, as deviations of its logarithm.</summary>
    /// <param name="Prior">Where no data reach.</param>
    /// <param name="DataShare">Of the change that the data would just notice.</param>
    /// <param name="Unexplained">If nothing were explained.</param>
    /// <param name="Floor">If all were.</param>
    /// <param name="Shift">How many details away an interface may lie.</param>
    /// <param name="Held">A place is resolved if the data would notice this change,</param>
    /// <param name="Widest">and all doubts together are under this.</param>
    private sealed record Rule(
        double Prior, double DataShare, double Unexplained, double Floor, double Shift, double Held, double Widest);
}
