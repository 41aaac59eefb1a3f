using System.Collections.Concurrent;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform.Fitting;

/// <summary>What every comparison with one line's records shares: the grid, the meshes and the solvers.</summary>
internal sealed class LineSetting
{
    /// <summary>The model's depth in longest wavelengths, kept within these shares of the longest offset.</summary>
    private const double BottomInWaves = 0.75, ShallowestBottom = 0.3, DeepestBottom = 0.5;

    /// <summary>The top row's height in shortest wavelengths, and the share of its depth that each adds.</summary>
    private const double TopRow = 0.045, Thickening = 0.05;

    /// <summary>
    /// The widest element, in receiver spacings, which keeps the nearest traces clear of the source's.
    /// </summary>
    private const double WidestElement = 3.5, WidestInWaves = 1.5;

    /// <summary>About 1 GB: a line of 5,000 receivers.</summary>
    private const int MostNodes = 500_000;

    public LineSetting(LineRecords line, WaveformOptions options)
    {
        Line = line;
        (double shortest, double farthest) = (line.Wavelength(line.Highest), line.Scale.Farthest);
        double bottom = options.Depth ?? Math.Clamp(
            BottomInWaves * line.Wavelength(line.Lowest), ShallowestBottom * farthest, DeepestBottom * farthest);
        InputException.Require(
            bottom >= shortest / 2 && bottom <= 2 * farthest,
            $"depth must lie between {shortest / 2:F1} and {2 * farthest:F0} m: half a wave and twice the offsets.");
        List<double> depth = [0];
        while (depth[^1] < bottom)
        {
            depth.Add(depth[^1] + (TopRow * shortest) + (Thickening * depth[^1]));
        }

        // Nodes fall on evenly spaced receivers and between them.
        double step = line.Spacing / 2,
            left = line.First - (step * Math.Ceiling(((line.First - line.Left) / step) - 1e-6));
        double columns = 1 + Math.Ceiling(((line.Right - left) / step) - 1e-6);
        InputException.Require(
            columns * depth.Count <= MostNodes,
            $"The line is {line.Right - line.Left:F0} m long, and would need over {MostNodes:N0} nodes. "
            + "Cut it into parts, each with its own `line`.");
        Grid = new(
            [.. Enumerable.Range(0, (int)columns).Select(i => Math.Round(left + (i * step), 9))], [.. depth],
            line.Surface,
            Math.Sqrt(line.Lowest * line.Highest));
        double widest = Math.Max(WidestElement * line.Spacing, WidestInWaves * shortest);
        Meshes = new(Grid, options.Wave, widest, options.Fineness);
    }

    public LineRecords Line { get; }

    public GroundGrid Grid { get; }

    public MeshRule Meshes { get; }

    /// <summary>
    /// After the ground, a model holds the power of offset by which a line source's waves are weakened.
    /// </summary>
    public int Spreading => Grid.Size;

    /// <summary>And then the ln gain of each station.</summary>
    public int FirstGain => Grid.Size + 1;

    public int ModelSize => FirstGain + Line.Stations;

    /// <summary>Solvers that no thread is using.</summary>
    public ConcurrentBag<ElasticField<float>> Idle { get; } = [];
}
