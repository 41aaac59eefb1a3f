using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>What all comparisons with one site's records share.</summary>
/// <param name="Frequency">In Hz: the rows of the spectra.</param>
/// <param name="Scale">Sets the lengths of the windows.</param>
/// <param name="Limits">Of the models that will be tried, with the damping of the spectra.</param>
internal sealed record WaveSetting(
    double[] Frequency, RecordScale Scale, WaveLimits Limits, Component Component, SourceShape Source);

/// <summary>Some gathers at some frequencies, with the transforms to their offsets. Threads may share it.</summary>
internal sealed class RecordSet
{
    /// <summary>
    /// Offsets within this share of the shortest wavelength are modelled as one. Surveyed positions make every offset
    /// different, so the share grows to keep to about so many, until the shortest wave is 10° out of phase.
    /// </summary>
    private const double SameOffset = 0.02, MostOffsets = 200, WidestSameOffset = 0.06;

    /// <param name="stride">Takes every so many frequencies.</param>
    public RecordSet(WaveSetting setting, IReadOnlyList<BalancedSpectra> gathers, int stride, Work work)
    {
        (Setting, Gathers) = (setting, gathers);
        Rows = [.. Enumerable.Range(0, setting.Frequency.Length).Where(row => row % stride == 0)];
        double shortest = setting.Scale.Shortest;
        double tolerance =
            Math.Clamp(setting.Scale.Farthest / MostOffsets, SameOffset * shortest, WidestSameOffset * shortest);
        var clusters = new List<List<double>>();
        foreach (double offset in gathers.SelectMany(gather => gather.Offsets).Order())
        {
            if (clusters.Count == 0 || offset - clusters[^1][0] > tolerance)
            {
                clusters.Add([]);
            }

            clusters[^1].Add(offset);
        }

        double[] offsets = Offsets = [.. clusters.Select(cluster => cluster.Average())];
        Columns =
            [.. gathers.Select(gather => Array.ConvertAll(gather.Offsets, offset => Axis.Nearest(offsets, offset)))];
        Transforms = new OffsetTransform<float>[Rows.Length];
        work.For(Rows.Length, i =>
        {
            double frequency = setting.Frequency[Rows[i]];
            var grid = new WavenumberGrid(setting.Limits, frequency, frequency, offsets[0], offsets[^1]);
            Transforms[i] = new OffsetTransform<float>(grid, offsets, setting.Component, setting.Source);
        });
    }

    public WaveSetting Setting { get; }

    public IReadOnlyList<BalancedSpectra> Gathers { get; }

    /// <summary>The rows of the spectra that are used.</summary>
    public int[] Rows { get; }

    /// <summary>The different offsets in m, rising.</summary>
    public double[] Offsets { get; }

    /// <summary>For each gather, where its traces are among the <see cref="Offsets"/>.</summary>
    public int[][] Columns { get; }

    /// <summary>One for each of the <see cref="Rows"/>.</summary>
    public OffsetTransform<float>[] Transforms { get; }
}
