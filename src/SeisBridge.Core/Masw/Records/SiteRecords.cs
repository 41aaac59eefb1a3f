using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>One spread's records as spectra, parted into those that the search sees and those that check it.</summary>
internal sealed class SiteRecords
{
    /// <summary>
    /// More source positions add time but nothing about flat layers; the rest are passed over evenly.
    /// </summary>
    public const int MostStacks = 32;

    /// <summary>About as many as a shot record has independent ones in its band.</summary>
    private const int Frequencies = 28;

    /// <summary>
    /// The band starts at this share of the lowest frequency with a clear wave: the near field goes on below.
    /// </summary>
    private const double NearField = 0.85;

    /// <summary>The slowest wave is damped by this many nepers on its way to the farthest geophone.</summary>
    private const double Fading = 1;

    /// <summary>
    /// A wave has passed a geophone after this many of its phase travel times: groups are slower, and long.
    /// </summary>
    private const double Passage = 1.3;

    /// <summary>The surface wave must have passed this many geophones of some shot.</summary>
    private const int NeededTraces = 12;

    /// <summary>Waves as slow as this share of the slowest seen, and as fast as this multiple, are modelled.</summary>
    private const double SlowestShare = 0.7, FastestShare = 12;

    /// <summary>These keep the modelled wavefield within about 1% in ground whose Q is no higher.</summary>
    private const double HighestQuality = 60, GhostDecay = 2, TailDecay = 6;

    /// <summary>Of the ln gain of a planted geophone.</summary>
    private const double CouplingDeviation = 0.25;

    /// <summary>
    /// The 1/Q that mildly uneven ground adds by scattering, which no layered fit can tell from the ground's own.
    /// </summary>
    private const double ScatteringLoss = 0.01;

    /// <summary>One source position, or one trace, in this many is left out.</summary>
    private const int LeftOutEvery = 3;

    /// <summary>
    /// Records are read from this many of their lowest periods before the shot, for zero-phase sources.
    /// </summary>
    private const double Lead = 0.5;

    /// <param name="slowest">A curve that the scale must not outrun.</param>
    public SiteRecords(ShotRecords records, RecordOptions options, Work work, ObservedMode? slowest = null)
    {
        InputException.RequireRange(options.Frequencies, "frequencies");
        List<BlowStack> every = BlowStack.Of(records);
        (Stacks, StacksPassedOver) = (Sampling.Spaced(every, MostStacks), Math.Max(0, every.Count - MostStacks));
        double needed = Stacks.Min(stack => stack.Offsets[Math.Min(stack.Offsets.Length, NeededTraces) - 1]);
        double longest = Stacks.Max(stack => stack.Offsets[^1]), passed = RecordEnd.Offset(records, Stacks);
        RecordScale scale = RecordScale
            .Of(records, Stacks, options.Frequencies, Math.Clamp(passed, needed, longest), work).NoFasterThan(slowest);
        double end = Robust.Median(Stacks.Select(stack => records.End(stack.FirstBlow[0])));
        passed = Math.Min(passed, end * scale.Slowest / Passage);
        IsCutShort = passed < needed;
        double farthest = Math.Clamp(passed, needed, longest);
        (double low, double high) =
            (Math.Max(options.Frequencies?[0] ?? 0, NearField * scale.Frequency[0]), scale.Frequency[^1]);
        double[] frequency = [.. Axis.Geometric(low, high, Frequencies)
            .Zip(Axis.Linear(low, high, Frequencies), (a, b) => Math.Sqrt(a * b))];
        var limits = new WaveLimits(
            SlowestShare * scale.Slowest, FastestShare * scale.Slowest, HighestQuality,
            Fading * scale.Slowest / farthest, GhostDecay, TailDecay);
        Setting =
            new WaveSetting(frequency, scale with { Farthest = farthest }, limits, options.Component, options.Source);
        All = BalancedSpectra.Of(
            Stacks, new TraceSpectra(frequency, records.Dt, limits.Damping), -Lead / low, farthest, work);
        InputException.Require(All.Count > 0, "The traces differ so wildly in strength that too few can be used.");
        AmplitudeFault = Amplitudes.Fault(records, Stacks, options.Source);
        (Seen, LeftOut, LeavesOutShots) = Part(All);
    }

    public List<BlowStack> Stacks { get; }

    public int StacksPassedOver { get; }

    public WaveSetting Setting { get; }

    /// <summary>Whether the records end before the surface wave has passed even the near geophones.</summary>
    public bool IsCutShort { get; }

    /// <summary>Why Q cannot be measured on these records; null if it can.</summary>
    public string? AmplitudeFault { get; }

    /// <summary>
    /// The standard error of 1/Q from scattering, and from a chance trend in the geophones' coupling.
    /// </summary>
    public double LossDeviation
    {
        get
        {
            double aperture = Robust.Median(All.Select(gather => gather.Offsets[^1] - gather.Offsets[0]));
            double frequency = Robust.Median(Setting.Frequency),
                wavelength = Setting.Scale.VelocityAt(frequency) / frequency;
            double slopeError = CouplingDeviation * Math.Sqrt(12.0 / All.Sum(gather => gather.Count)) / aperture;
            return double.Hypot(slopeError * wavelength / Math.PI, ScatteringLoss);
        }
    }

    /// <summary>The length of ground under all the receivers, over the longest offset.</summary>
    public double Spreads
    {
        get
        {
            double[] places = [.. Stacks.SelectMany(stack => stack.Offsets.Select(stack.Source.PlaceOf))];
            return (places.Max() - places.Min()) / Stacks.Max(stack => stack.Offsets[^1]);
        }
    }

    public List<BalancedSpectra> All { get; }

    public List<BalancedSpectra> Seen { get; }

    public List<BalancedSpectra> LeftOut { get; }

    /// <summary>Otherwise there is one source position, and traces are left out.</summary>
    public bool LeavesOutShots { get; }

    private static (List<BalancedSpectra> Seen, List<BalancedSpectra> LeftOut, bool AreShots) Part(
        List<BalancedSpectra> all)
    {
        int[] sources = [.. all.Select(gather => gather.Source.Number).Distinct()];
        if (sources.Length == 1)
        {
            return (
                all.ConvertAll(gather => gather.Where(j => j % LeftOutEvery != 1)),
                all.ConvertAll(gather => gather.Where(j => j % LeftOutEvery == 1)),
                false);
        }

        bool IsLeftOut(BalancedSpectra gather) => Array.IndexOf(sources, gather.Source.Number) % LeftOutEvery == 1;
        return (all.FindAll(gather => !IsLeftOut(gather)), all.FindAll(IsLeftOut), true);
    }
}
