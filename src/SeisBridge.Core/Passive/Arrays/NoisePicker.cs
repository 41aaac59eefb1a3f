using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Passive.Arrays;

/// <summary>Why a frequency of an array has no pick.</summary>
internal enum NoiseGap
{
    None,
    NoCoherentWave,
    TooLongForTheArray,
    Aliased,
    MethodsDisagree,
    NeighboursDisagree,
    BeyondTheGivenLimits,
    WeakVerticalMotion,
}

/// <summary>One frequency's wavenumber in radians a metre, and the deviation of its logarithm.</summary>
internal sealed record NoisePick(NoiseGap Gap, double Wavenumber = double.NaN, double Deviation = double.NaN)
{
    /// <summary>What each method found on the ridge, whether or not it was picked.</summary>
    public double Capon { get; init; } = double.NaN;

    public double Beam { get; init; } = double.NaN;

    public double Spac { get; init; } = double.NaN;

    /// <summary>Whether the pick rests on something that the records do not bear out.</summary>
    public bool IsSuspect { get; init; }

    public bool IsPicked => Gap == NoiseGap.None;

    public NoisePick Widened(double deviation) => this with { Deviation = double.Hypot(Deviation, deviation) };

    public NoisePick Dropped(NoiseGap gap) =>
        IsPicked ? this with { Gap = gap, Wavenumber = double.NaN, Deviation = double.NaN } : this;
}

/// <summary>
/// What planar arrays and lines share: evidence at each frequency, one ridge through it, and its picks.
/// </summary>
internal abstract class NoisePicker(ArrayLayout layout, NoiseOptions options)
{
    /// <summary>Of ln velocity. The ground under an array is never flat, however steady the picks.</summary>
    private const double LeastDeviation = 0.02;

    /// <summary>And this more at the longest wave, where higher modes and body waves cannot be told apart.</summary>
    private const double LongWaveDeviation = 0.06;

    /// <summary>
    /// The share of the scatter between blocks that stays in their mean, as they share their sources.
    /// </summary>
    private const double ScatterShare = 0.5;

    /// <summary>
    /// A method's peak is sought within this share of the main lobe from the ridge, and these ln spans.
    /// </summary>
    private const double LobeShare = 0.8, LeastReach = 0.08, MostReach = 0.25;

    /// <summary>The share of the blocks of time that must show a wave.</summary>
    private const double LeastBlocks = 0.4;

    /// <summary>A median scatters this much more than a mean.</summary>
    private const double MedianScatter = 1.25;

    private readonly List<double[]> evidence = [];

    public double[] Rings { get; } = layout.Rings();

    /// <summary>At each frequency so far, without its blocks.</summary>
    public List<Coherence> Spectra { get; } = [];

    /// <summary>On (frequency, ring), from 0 to 1: what the picks are drawn over.</summary>
    public List<double[]> Image { get; } = [];

    public abstract int MostBlocks { get; }

    protected ArrayLayout Layout => layout;

    protected NoiseOptions Options => options;

    public void Add(Coherence[] octave, Work work)
    {
        var found = new double[octave.Length][][];
        work.For(octave.Length, i => found[i] = Scan(octave[i]));
        foreach ((Coherence coherence, double[][] profiles) in octave.Zip(found))
        {
            (double[] peaks, double[] shown) = (new double[Rings.Length], new double[Rings.Length]);
            Array.ForEach(profiles, profile => RidgeSearch.AddPeaks(profile, Rings, layout, peaks));
            for (int i = 0; i < Rings.Length; i++)
            {
                peaks[i] = Allows(coherence.Frequency, Rings[i]) ? peaks[i] : 0;
                shown[i] = profiles.Average(profile => Math.Clamp(profile.ElementAtOrDefault(i), 0, 1));
            }

            evidence.Add(peaks);
            Image.Add(shown);
            Spectra.Add(coherence with { Blocks = [] });
        }
    }

    public NoisePick[] Pick(Doubts doubts, Work work)
    {
        double[] ridge = RidgeSearch.Follow([.. Spectra.Select(each => each.Frequency)], Rings, evidence);
        var picks = new NoisePick[ridge.Length];
        Prepare(ridge);
        work.For(picks.Length, f =>
        {
            double reach = Math.Clamp(LobeShare * layout.Lobe / ridge[f], LeastReach, MostReach);
            NoisePick pick =
                double.IsNaN(ridge[f]) ? new(NoiseGap.NoCoherentWave) : PickAt(Spectra[f], ridge[f], reach);
            double least = double.Hypot(LeastDeviation, LongWaveDeviation * layout.Lobe / pick.Wavenumber);
            picks[f] = Limited(
                pick.Widened(least), Spectra[f].Frequency,
                pick.IsPicked ? pick.Wavenumber : ridge[f]);
        });
        return Judge(picks, doubts);
    }

    /// <summary>The real coherence of each pair, and what a diffuse wave would give it but for its size.</summary>
    public abstract (double[] Observed, double[] Shape) Correlation(Coherence coherence, double wavenumber);

    /// <summary>Profiles over the rings, whose peaks are waves and whose heights reach 1. Threads share it.</summary>
    protected abstract double[][] Scan(Coherence coherence);

    /// <summary>Sees the whole ridge before any of it is picked.</summary>
    protected virtual void Prepare(double[] ridge)
    {
    }

    /// <param name="reach">How far from the ridge the wave may lie, in ln wavenumber.</param>
    protected abstract NoisePick PickAt(Coherence coherence, double ridge, double reach);

    protected abstract NoisePick[] Judge(NoisePick[] picks, Doubts doubts);

    /// <summary>
    /// The median of the blocks' wavenumbers and the deviation that their scatter gives; NaN if few have one.
    /// </summary>
    protected static (double Wavenumber, double Deviation) OverTime(IEnumerable<double> blocks)
    {
        double[] all = [.. blocks], logs = [.. all.Where(double.IsFinite).Select(k => Math.Log(k))];
        return logs.Length < Math.Max(3, LeastBlocks * all.Length)
            ? (double.NaN, double.NaN)
            : (Math.Exp(Robust.Median(logs)),
                Math.Max(ScatterShare, MedianScatter / Math.Sqrt(logs.Length)) * Robust.Spread(logs));
    }

    private bool Allows(double frequency, double wavenumber) =>
        2 * Math.PI * frequency / wavenumber is var speed && speed >= options.Velocities[0]
            && speed <= options.Velocities[1];

    /// <summary>The pick, unless a wave of this wavenumber lies beyond the array's band or the caller's.</summary>
    public NoisePick Limited(NoisePick pick, double frequency, double wavenumber)
    {
        double wavelength = 2 * Math.PI / wavenumber;
        bool isUnwanted = !Allows(frequency, wavenumber) || frequency < options.Frequencies?[0]
            || wavelength < options.Wavelengths?[0] || wavelength > options.Wavelengths?[1];
        NoiseGap gap = wavenumber < layout.Lowest ? NoiseGap.TooLongForTheArray
            : wavenumber > layout.Highest ? NoiseGap.Aliased
            : pick.IsPicked && isUnwanted ? NoiseGap.BeyondTheGivenLimits
            : pick.Gap;
        return gap == NoiseGap.None ? pick : pick.Dropped(gap) with { Gap = gap };
    }
}
