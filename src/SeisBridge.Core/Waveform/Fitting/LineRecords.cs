using System.Numerics.Tensors;
using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Picking;
using SeisBridge.Masw.Records;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;

namespace SeisBridge.Waveform.Fitting;

/// <summary>One side of one source position, placed in the plane of the line.</summary>
/// <param name="Shot">Counts the source positions along the line.</param>
/// <param name="Receivers">The x of each trace, in m. It keeps the true offset, so a gentle bend does no harm.</param>
/// <param name="Stations">The number of each trace's place on the line.</param>
internal sealed record LineGather(BalancedSpectra Spectra, int Shot, double Source, double[] Receivers, int[] Stations)
{
    /// <summary>0 or 1, in turn along the line.</summary>
    public int Half => Shot % 2;

    public double Left => Math.Min(Source, Receivers[^1]);

    public double Right => Math.Max(Source, Receivers[^1]);
}

/// <summary>The records of one line, and the scales that follow from them.</summary>
internal sealed class LineRecords
{
    /// <summary>
    /// The default band's shortest wave, in receiver spacings. Shorter ones cost much and add little.
    /// </summary>
    private const double ShortestWave = 1.8;

    /// <summary>And its longest, in longest offsets. Longer ones never leave the near field.</summary>
    private const double LongestWave = 0.45;

    /// <summary>
    /// It starts no lower than this share of the first pick, or of where the strongest wave gains this share of its
    /// greatest power. Below lies noise that is coherent too, such as traffic's.
    /// </summary>
    private const double BelowClear = 0.65, ClearPower = 0.4;

    /// <summary>Yet it spans this ratio of frequencies, if the records do.</summary>
    private const double NarrowestBand = 2.5;

    /// <summary>
    /// Flat layers are fitted within this share of the longest offset, but to at least so many spacings.
    /// </summary>
    private const double NearShare = 0.4, NearSpacings = 16;

    private const int PickedGathers = 12;

    /// <summary>
    /// Records are read from this many of their lowest periods before the shot, for zero-phase sources.
    /// </summary>
    private const double Lead = 0.5;

    /// <summary>A line is refused if one trace in twenty lies this many spacings from its place along it.</summary>
    private const double WorstBend = 0.5, BentShare = 0.05;

    private readonly List<BlowStack> stacks;
    private readonly Picks places;
    private readonly double[] sources;

    /// <param name="places">Where each trace's source and receiver are in the plane of the line.</param>
    public LineRecords(ShotRecords records, Picks places, WaveformOptions options, Work work)
    {
        (Records, this.places, stacks) = (records, places, BlowStack.Of(records));
        sources = [.. stacks.DistinctBy(stack => stack.Source.Number)
            .Select(stack => places.Sources[stack.FirstBlow[0]].X).Order()];
        InputException.Require(
            sources.Length > 1,
            "A section needs shots from two or more places, and these records have one. "
            + "For one shot, fit flat layers with sb.masw.invert_records.");
        Spacing = Spread.Of(stacks.ConvertAll(stack => stack.Offsets)).Spacing;
        Bend = Robust.Quantile(stacks.SelectMany(stack => stack.FirstBlow).Select(Misplacement), 1 - BentShare);
        InputException.Require(
            Bend <= WorstBend * Spacing,
            $"The line is too crooked for a 2D section: offsets differ by {Bend:F1} m from the distances along it. "
            + "Give each straight part its own `line`, and leave out shots that are off the line.");
        Options = new RecordOptions
        {
            Component = options.Component,
            Source = options.Source ?? SourceShape.Point,
            Frequencies = options.Frequencies,
        };
        double longest = stacks.Max(stack => stack.Offsets[^1]);
        Near = Math.Max(NearShare * longest, Math.Min(longest, NearSpacings * Spacing));
        ObservedMode curve = Curve(options, work);
        var site = new SiteRecords(records, Options, work, curve);
        (Scale, Damping) = (site.Setting.Scale, site.Setting.Limits.Damping);
        (AmplitudeFault, IsCutShort) = (site.AmplitudeFault, site.IsCutShort);
        double[] all = site.Setting.Frequency;
        (Lowest, Highest) = options.Frequencies is null ? Band(all, curve) : (all[0], all[^1]);
        Surface = Ground.Infer(places);
        int[] used = [.. stacks.SelectMany(stack => stack.FirstBlow).Where(i => records.Offset(i) <= Scale.Farthest)];
        (First, Last) = (used.Min(i => places.Receivers[i].X), used.Max(i => places.Receivers[i].X));
        Left = Math.Min(First, used.Min(i => places.Sources[i].X));
        Right = Math.Max(Last, used.Max(i => places.Sources[i].X));
    }

    public ShotRecords Records { get; }

    /// <summary>As the fit of flat layers takes them.</summary>
    public RecordOptions Options { get; }

    public RecordScale Scale { get; }

    public Ground Surface { get; }

    /// <summary>Of source positions.</summary>
    public int Shots => sources.Length;

    /// <summary>Of the receivers, in m.</summary>
    public double Spacing { get; }

    /// <summary>The offset in m within which flat layers are fitted.</summary>
    public double Near { get; }

    /// <summary>In m: how far the worst offsets differ from the distances along the line.</summary>
    public double Bend { get; }

    /// <summary>The band, in Hz.</summary>
    public double Lowest { get; }

    public double Highest { get; }

    /// <summary>The records are multiplied by exp(−damping · t).</summary>
    public double Damping { get; }

    /// <summary>The x of the end receivers, in m.</summary>
    public double First { get; }

    public double Last { get; }

    /// <summary>The same with the sources.</summary>
    public double Left { get; }

    public double Right { get; }

    /// <summary>See <see cref="SiteRecords.AmplitudeFault"/>.</summary>
    public string? AmplitudeFault { get; }

    public bool IsCutShort { get; }

    /// <summary>Of places for a geophone, half a spacing apart.</summary>
    public int Stations => StationAt(Last) + 1;

    public double Wavelength(double frequency) => Scale.VelocityAt(frequency) / frequency;

    /// <summary>The traces at <see cref="Near"/> offsets whose receivers lie in a stretch.</summary>
    public int[] NearTraces(double left, double right) => [.. Enumerable.Range(0, Records.Count).Where(
        i => places.Receivers[i].X >= left && places.Receivers[i].X <= right && Records.Offset(i) <= Near)];

    /// <summary>Whether there are receivers on both sides of a place, give or take half a spacing.</summary>
    public bool Spans(double x) => x >= First - (Spacing / 2) && x <= Last + (Spacing / 2);

    public int ShotAt(double x) => Axis.Nearest(sources, x);

    /// <summary>In m/s: how fast the traces' peaks move out over the near offsets.</summary>
    public double PeakSpeed() => 1 / Robust.Median(Sampling.Spaced(stacks, PickedGathers).Select(stack =>
    {
        int[] near = [.. stack.FirstBlow.Where(trace => Records.Offset(trace) <= Near)];
        double PeakTime(int trace) =>
            Records.Delay(trace) + (Records.Dt * TensorPrimitives.IndexOfMaxMagnitude<float>(Records.Data.Row(trace)));
        return Math.Max(0, Robust.Line(Array.ConvertAll(near, Records.Offset), Array.ConvertAll(near, PeakTime)).Slope);
    }));

    public List<LineGather> Gathers(double[] frequency, Work work) => Placed(
        BalancedSpectra.Of(stacks, new(frequency, Records.Dt, Damping), -Lead / Lowest, Scale.Farthest, work),
        stacks,
        trace => trace);

    /// <param name="of">The stacks that the spectra were made from.</param>
    /// <param name="inLine">The row in the line's records of each of their traces.</param>
    public List<LineGather> Placed(List<BalancedSpectra> spectra, List<BlowStack> of, Func<int, int> inLine)
    {
        ILookup<SourceSide, BlowStack> stacksAt = of.ToLookup(stack => stack.Source);
        return spectra.ConvertAll(each =>
        {
            int farthest = inLine(stacksAt[each.Source].First().FirstBlow[^1]);
            double source = places.Sources[farthest].X, sign = Math.Sign(places.Receivers[farthest].X - source);
            double[] receivers = Array.ConvertAll(each.Offsets, offset => source + (sign * offset));
            return new LineGather(each, ShotAt(source), source, receivers, Array.ConvertAll(receivers, StationAt));
        });
    }

    private ObservedMode Curve(WaveformOptions options, Work work)
    {
        HashSet<int> shots =
            [.. Sampling.Spaced(stacks, PickedGathers).Select(stack => Records.Shot(stack.FirstBlow[0]))];
        int[] traces = [.. Enumerable.Range(0, Records.Count)
            .Where(i => shots.Contains(Records.Shot(i)) && Records.Offset(i) <= Near)];
        var limits = new PickOptions { Frequencies = options.Frequencies, Wave = options.Wave };
        Curve curve = CurvePicker.Pick(Records.Part(traces), limits, work.Quiet());
        return new(options.Wave, 0, curve.Frequency, curve.Modes[0].Velocity, curve.Modes[0].Uncertainty);
    }

    private (double Lowest, double Highest) Band(double[] all, ObservedMode curve)
    {
        double strong = Scale.Frequency[Array.FindIndex(Scale.Power, power => power >= ClearPower * Scale.Power.Max())];
        double clear = curve.Frequency.Where((_, i) => double.IsFinite(curve.Velocity[i])).Append(strong).Min();
        double far = all.FirstOrDefault(f => Wavelength(f) <= LongestWave * Scale.Farthest, all[^1]);
        double lowest = Math.Max(all[0], Math.Min(Math.Max(far, BelowClear * clear), all[^1] / NarrowestBand));
        double sampled = all.LastOrDefault(f => Wavelength(f) >= ShortestWave * Spacing);
        return (lowest, Math.Min(all[^1], Math.Max(sampled, NarrowestBand * lowest)));
    }

    private int StationAt(double x) => (int)Math.Round(2 * (Math.Clamp(x, First, Last) - First) / Spacing);

    private double Misplacement(int trace) =>
        Math.Abs(Records.Offset(trace) - Math.Abs(places.Receivers[trace].X - places.Sources[trace].X));
}
