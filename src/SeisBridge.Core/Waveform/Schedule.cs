using SeisBridge.Numerics;
using SeisBridge.Waveform.Fitting;

namespace SeisBridge.Waveform;

/// <param name="Frequency">In Hz.</param>
/// <param name="Window">From the middle of a window of offsets to its edge, in wavelengths.</param>
/// <param name="Fineness">Of its meshes, against the line's.</param>
internal sealed record Stage(double[] Frequency, double Window, Detail Detail, bool FitsLoss, double Fineness);

/// <summary>
/// The stages of a fit, from long waves in short windows, which cannot skip a cycle, to the whole band in long ones.
/// </summary>
internal sealed class Schedule(LineRecords line, WaveformOptions options)
{
    /// <summary>
    /// The stages that widen the band. Those after them take all of it, at other frequencies each time.
    /// </summary>
    private const int WideningStages = 3, MostStages = 7;

    /// <summary>Another follows if the last explained this much more of the shots left out.</summary>
    private const double RealGain = 0.01;

    /// <summary>The first stage reaches this share of the highest frequency, and at least an octave.</summary>
    private const double FirstTop = 0.55;

    /// <summary>The frequencies, and the windows in wavelengths, of the first stage and of the last.</summary>
    private const double FewestFrequencies = 4, MostFrequencies = 6, LongestWindow = 6;

    public const double ShortestWindow = 1;

    /// <summary>Under 1, frequencies crowd towards the top, where the detail is.</summary>
    private const double Crowding = 0.8;

    /// <summary>Each stage moves its frequencies by the golden section of their gap, so that none repeats.</summary>
    private const double Stagger = 0.618;

    /// <summary>The finest detail, in shortest wavelengths.</summary>
    private const double FinestWidth = 0.7, FinestHeight = 0.15;

    /// <summary>Short windows forgive the phase errors of a coarser mesh.</summary>
    private const double EarlyFineness = 0.68;

    private const int ScoredFrequencies = 8;

    public int Widening => Math.Min(options.Stages ?? WideningStages, WideningStages);

    /// <summary>Predictions are scored at these, evenly over the band.</summary>
    public double[] Scored { get; } =
        [.. Axis.Geometric(line.Lowest, line.Highest, (2 * ScoredFrequencies) + 1).Where((_, i) => i % 2 == 1)];

    public Detail Finest => options.Smoothing is [double width, double height]
        ? new(width, height)
        : new(FinestWidth * line.Wavelength(line.Highest), FinestHeight * line.Wavelength(line.Highest));

    /// <param name="shares">Of the shots left out, explained at the start and after each stage so far.</param>
    public bool GoesOn(IReadOnlyList<double> shares) => options.Stages is { } stages
        ? shares.Count <= stages
        : shares.Count <= Widening || (shares.Count <= MostStages && shares[^1] > shares[^2] + RealGain);

    public Stage At(int number)
    {
        double done = Widening > 1 ? Math.Min(1, number / (Widening - 1.0)) : 1;
        double first = Math.Min(line.Highest, Math.Max(FirstTop * line.Highest, 2 * line.Lowest));
        double top = first * Math.Pow(line.Highest / first, done), shift = number * Stagger % 1;
        int count = (int)Math.Round(double.Lerp(FewestFrequencies, MostFrequencies, done));
        double[] frequency = [.. Enumerable.Range(1, count).Select(
            i => line.Lowest * Math.Pow(top / line.Lowest, Math.Pow((i - shift) / count, Crowding)))];
        double longer = line.Wavelength(top) / line.Wavelength(line.Highest);
        return new(
            frequency, ShortestWindow * Math.Pow(LongestWindow / ShortestWindow, done),
            new(longer * Finest.Width, longer * Finest.Height), FitsLoss: number > 0 || done == 1,
            Fineness: done < 1 ? EarlyFineness : 1);
    }
}
