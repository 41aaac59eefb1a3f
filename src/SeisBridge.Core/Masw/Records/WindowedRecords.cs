using System.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>A stretch of one gather at one frequency, which gets a source strength and phase of its own.</summary>
/// <param name="Gather">In its <see cref="RecordSet"/>.</param>
/// <param name="Columns">Of its traces among the modelled offsets.</param>
/// <param name="Data">Balanced and tapered, of unit length.</param>
/// <param name="Weights">Balance and taper the model likewise.</param>
/// <param name="Share">Of all the data.</param>
/// <param name="Place">Of its middle along the spread, in m.</param>
internal sealed record Window(int Gather, int[] Columns, Phasor[] Data, float[] Weights, double Share, double Place);

/// <summary>
/// Records cut into overlapping windows of offset. Short windows cannot skip a cycle, and forgive ground that
/// is not quite layered; long ones tell modes apart. Threads may share it.
/// </summary>
internal sealed class WindowedRecords
{
    /// <summary>With fewer traces to either side, a window's own source would explain anything.</summary>
    private const double FewestTraces = 3;

    /// <param name="wavelengths">From the middle of a window to its edge.</param>
    public WindowedRecords(RecordSet set, double wavelengths)
    {
        Set = set;
        double total = set.Rows.Length * set.Gathers.Sum(gather => gather.Count);
        Windows = Array.ConvertAll(set.Rows, row =>
        {
            double frequency = set.Setting.Frequency[row];
            double reach = wavelengths * set.Setting.Scale.VelocityAt(frequency) / frequency;
            return Enumerable.Range(0, set.Gathers.Count).SelectMany(gather => Cut(gather, row, reach, total))
                .ToArray();
        });
    }

    public RecordSet Set { get; }

    /// <summary>For each of the set's frequencies.</summary>
    public Window[][] Windows { get; }

    /// <summary>The share that any model would explain of pure noise.</summary>
    public double Chance { get; private set; }

    private static Phasor Single(Complex value) => new((float)value.Real, (float)value.Imaginary);

    /// <summary>Triangular tapers that sum to one; a gather shorter than the reach is one window.</summary>
    private List<Window> Cut(int index, int row, double reach, double total)
    {
        BalancedSpectra gather = Set.Gathers[index];
        double[] place = new double[gather.Count];
        for (int j = 1; j < place.Length; j++)
        {
            place[j] = place[j - 1] + Math.Min((gather.Offsets[j] - gather.Offsets[j - 1]) / reach, 1 / FewestTraces);
        }

        int steps = (int)(place[^1] + 1e-6);
        var windows = new List<Window>();
        for (int centre = 0; centre <= steps; centre++)
        {
            double Taper(int j) => steps == 0 ? 1 : 1 - Math.Abs((place[j] * steps / place[^1]) - centre);
            int[] traces = [.. Enumerable.Range(0, place.Length).Where(j => Taper(j) > 1e-6)];
            double power = traces.Sum(j => Taper(j) * BlowStack.Power(gather.Data[row, j])), count = traces.Sum(Taper);
            if (power > 0)
            {
                double largest = traces.Max(j => gather.Weights[row, j]);
                windows.Add(new Window(
                    index,
                    Array.ConvertAll(traces, j => Set.Columns[index][j]),
                    Array.ConvertAll(traces, j => Single(gather.Data[row, j] * Math.Sqrt(Taper(j) / power))),
                    Array.ConvertAll(traces, j => (float)(gather.Weights[row, j] / largest * Math.Sqrt(Taper(j)))),
                    count / total,
                    gather.Source.PlaceOf(traces.Sum(j => Taper(j) * gather.Offsets[j]) / count)));
                Chance += traces.Sum(j => Taper(j) * Taper(j)) / (count * total);
            }
        }

        return windows;
    }
}
