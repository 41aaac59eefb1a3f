using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Passive.Arrays;

/// <summary>One trace for each virtual source and other station, from time zero on.</summary>
/// <param name="Source">Its index among <paramref name="Stations"/>, as is the receiver's.</param>
internal sealed record NoiseGathers(
    Array2D<float> Data, int[] Source, int[] Receiver, string[] Stations, double[] Frequencies, List<string> Cures)
{
    /// <summary>
    /// By default the traces last until a wave of this speed in m/s has crossed the array, and this many s.
    /// </summary>
    private const double SlowestGroup = 80, Tail = 0.5;

    /// <summary>A window is at least this many traces long, so that its taper hardly weakens late arrivals.</summary>
    private const int WindowTraces = 6;

    /// <summary>The default band starts at so many periods a trace.</summary>
    private const double FewestPeriods = 2;

    private const long MostSamples = 20_000_000;

    /// <summary>Each is the mean of both signs of lag, so that noise from either end counts.</summary>
    /// <param name="sources">Names of stations; none for the two ends of the array.</param>
    /// <param name="duration">Of a trace, in s.</param>
    public static NoiseGathers Of(
        NoiseRecords records, string[] sources, double? duration, IReadOnlyList<double>? frequencies, Work work)
    {
        InputException.RequireRange(frequencies, "frequencies");
        List<string> cures = [];
        records = NoiseCurve.Sound(records, cures, work);
        (ArrayLayout layout, string[] names) = (records.Layout, records.Names);
        int[] order = [.. Enumerable.Range(0, layout.Count).OrderBy(i => layout.Along(i, layout.Bearing))];
        int[] chosen =
            sources.Length == 0 ? [.. new[] { order[0], order[^1] }.Order()] : Array.ConvertAll(sources, name =>
            Array.IndexOf(names, name) is >= 0 and var found
                ? found
                : throw new InputException(
                    $"There is no usable station {name} to be a source. {string.Join(" ", cures)}".TrimEnd()));
        (int First, int Second)[] pairs =
            [.. chosen.Distinct()
                .SelectMany(i => Enumerable.Range(0, layout.Count).Where(j => j != i).Select(j => (i, j)))];
        double seconds = duration ?? (Tail + (layout.Aperture / SlowestGroup));
        InputException.RequireWithin(
            seconds, 8 * records.Dt, records.Samples * records.Dt / WindowTraces, "duration, in s,");
        int samples = (int)(seconds / records.Dt) + 1;
        int length = RealFourier.PaddedLength(WindowTraces * samples);
        InputException.Require(
            (long)pairs.Length * length <= MostSamples,
            "The gathers would be too large. Give fewer sources, or a shorter duration.");
        List<(int, int)> windows = records.Windows(length);
        InputException.Require(
            windows.Count > 0,
            $"The stations share no {length * records.Dt:G3} s without a gap. Give a shorter duration.");
        double low = frequencies?[0] ?? (FewestPeriods / seconds);
        double high = Math.Min(frequencies?[1] ?? double.MaxValue, CrossSpectra.Highest(records.Dt));
        InputException.Require(low < high, $"frequencies must start under {high:G3} Hz.");
        var data = new Array2D<float>(pairs.Length, samples);
        foreach ((int row, double[] trace) in Correlations.Of(records, pairs, windows, length, (low, high), work)
            .Index())
        {
            for (int i = 0; i < data.Columns; i++)
            {
                data[row, i] = (float)((trace[i] + trace[(length - i) % length]) / 2);
            }
        }

        return new(data, [.. pairs.Select(pair => pair.First)], [.. pairs.Select(pair => pair.Second)], names,
            [low, high], cures);
    }
}
