using System.Numerics;
using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Interferometry.Waves;

/// <summary>
/// The frequencies and the nodes on which a series is fitted by waveform. The unknowns are ln Vs at each node, then
/// ln Vp, one ln Qs, and the changes of ln Qs and ln density for each unit of <see cref="Wetness"/>. They are few, so
/// that the normal equations can be solved outright.
/// </summary>
internal sealed class WaveLine
{
    /// <summary>The spread is at most this many of the shortest waves long, which bounds the unknowns.</summary>
    private const double MostWaves = 16;

    /// <summary>In receiver spacings. Shorter waves are scattered by ground that no image could show.</summary>
    private const double ShortestWave = 3;

    /// <summary>Of the highest frequency to the lowest. A narrower band cannot tell depths apart.</summary>
    private const double WidestBand = 4.5, NarrowestBand = 1.8;

    /// <summary>Of the curve's lowest frequency. Waves too long to be picked can still be fitted.</summary>
    private const double BelowCurve = 0.7;

    private const int Frequencies = 8;

    /// <summary>In the shortest wave: the gap between columns, and that between the first two rows.</summary>
    private const double ColumnGap = 0.45, TopGap = 0.16;

    private const double RowGrowth = 1.2;

    /// <summary>In spreads. First arrivals go no deeper.</summary>
    private const double Deepest = 0.22;

    /// <summary>
    /// Traces fade by e in this many crossings of the spread. The stronger damping leaves mostly the P waves, which
    /// the ground roll would drown; every other frequency has it.
    /// </summary>
    private static readonly double[] Fading = [0.25, 0.055];

    /// <summary>Vp/Vs stays above this, a little under that of a Poisson's ratio of 0.</summary>
    private const double LeastRatio = 1.3;

    /// <summary>Of the slowest surface wave, and in m/s. No fit may stray where the mesh would be huge.</summary>
    private const double SlowestShare = 0.35, Fastest = 8000;

    /// <summary>Phase velocity is then right to about 1%, which is enough to find the cycle.</summary>
    private const double RoughFineness = 0.68;

    /// <summary>The solver's law of loss holds from the first; the second is as good as none.</summary>
    private const double LeastQuality = 3, MostQuality = 300;

    private readonly double slowest;

    private WaveLine(Spread spread, Ground ground, ModeCurve curve, double lowest, double highest)
    {
        double VelocityAt(double frequency) => Axis.Interpolate(curve.Frequency, curve.Velocity, frequency);
        (Spread, slowest) = (spread, SlowestShare * curve.Velocity.Min());
        Frequency = Axis.Linear(lowest, highest, Frequencies);
        Wavelength = Array.ConvertAll(Frequency, frequency => VelocityAt(frequency) / frequency);
        double shortest = Wavelength[^1], crossing = spread.Length / VelocityAt(highest);
        Omega = [.. Frequency.Select((f, i) => new Complex(2 * Math.PI * f, -1 / (crossing * Fading[(i + 1) % 2])))];
        List<double> depths = [0];
        while (depths[^1] < Deepest * spread.Length)
        {
            depths.Add((TopGap * shortest) + (RowGrowth * depths[^1]));
        }

        int gaps = (int)Math.Ceiling(spread.Length / (ColumnGap * shortest));
        double[] x = Axis.Linear(spread.Receivers[0], spread.Receivers[^1], gaps + 1);
        Grid = new(x, [.. depths], ground, Math.Sqrt(lowest * highest));
        Rule = new(Grid, Wave.Rayleigh, shortest);
        RoughRule = new(Grid, Wave.Rayleigh, 2 * shortest, RoughFineness);
    }

    public Spread Spread { get; }

    public GroundGrid Grid { get; }

    public MeshRule Rule { get; }

    /// <summary>For the early steps, at half the cost.</summary>
    public MeshRule RoughRule { get; }

    /// <summary>In Hz, rising.</summary>
    public double[] Frequency { get; }

    /// <summary>2πf − iε for each.</summary>
    public Complex[] Omega { get; }

    /// <summary>Of the baseline's surface wave at each, in m.</summary>
    public double[] Wavelength { get; }

    public int Nodes => Grid.Count;

    /// <summary>Where the three single unknowns are.</summary>
    public int Quality => 2 * Nodes;

    public int WetQuality => Quality + 1;

    public int WetDensity => Quality + 2;

    public int Unknowns => Quality + 3;

    /// <summary>Null if the curve has too little of the band that suits the spread.</summary>
    public static WaveLine? For(Spread spread, Ground ground, ModeCurve curve)
    {
        curve.Check();
        double shortest = Math.Max(spread.Length / MostWaves, ShortestWave * spread.Spacing);
        double highest = curve.Frequency.Where((f, i) => curve.Velocity[i] / f >= shortest).LastOrDefault();
        double lowest = Math.Max(BelowCurve * curve.Frequency[0], highest / WidestBand);
        return highest > NarrowestBand * lowest ? new(spread, ground, curve, lowest, highest) : null;
    }

    /// <summary>
    /// The size of the change of ln velocity at each node. Water also adds weight and loss, which would hide a rise
    /// of Vp. The records cannot image those, but can say how much of each goes with this.
    /// </summary>
    public double[] Wetness(double[] unknowns, double[] reference) => [.. Enumerable.Range(0, Nodes).Select(
        node => double.Hypot(unknowns[node] - reference[node], unknowns[Nodes + node] - reference[Nodes + node]))];

    /// <summary>The unknowns as the solver takes them, which is without density.</summary>
    public double[] Model(double[] unknowns, double[] wetness) =>
    [
        .. unknowns[..Quality],
        .. wetness.Select(size => Math.Max(Math.Log(LeastQuality), unknowns[Quality] + (size * unknowns[WetQuality]))),
    ];

    /// <summary>Raises Vp where the ground would be no solid, and keeps the rest where the solver is right.</summary>
    public void Bound(double[] unknowns)
    {
        for (int node = 0; node < Nodes; node++)
        {
            unknowns[Nodes + node] = Math.Min(unknowns[Nodes + node], Math.Log(Fastest));
            unknowns[node] = Math.Clamp(unknowns[node], Math.Log(slowest), Math.Log(Fastest / LeastRatio));
            unknowns[Nodes + node] = Math.Max(unknowns[Nodes + node], unknowns[node] + Math.Log(LeastRatio));
        }

        unknowns[Quality] = Math.Clamp(unknowns[Quality], Math.Log(LeastQuality), Math.Log(MostQuality));
    }

    /// <summary>One property's values at the nodes, interpolated to a point.</summary>
    public double At(ReadOnlySpan<double> values, Point point)
    {
        (int above, int below, double share) = Axis.Bracket(Grid.Depth, Grid.Surface.DepthOf(point));
        return double.Lerp(
            Axis.Interpolate(Grid.X, values.Slice(above * Grid.Columns, Grid.Columns), point.X),
            Axis.Interpolate(Grid.X, values.Slice(below * Grid.Columns, Grid.Columns), point.X),
            share);
    }

    /// <summary>Where a node is.</summary>
    public Point PlaceOf(int node)
    {
        double x = Grid.X[node % Grid.Columns];
        return new(x, Grid.Surface.At(x) - Grid.Depth[node / Grid.Columns]);
    }
}
