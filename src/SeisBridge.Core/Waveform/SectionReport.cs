using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>One property with its 90% band, as (z, x) and NaN in the air.</summary>
internal sealed record SectionField(
    Array2D<double> Value, Array2D<double> Low, Array2D<double> High, Array2D<bool> IsResolved, Array2D<double> Start);

/// <summary>The result of a waveform inversion, at cell centres with both axes rising.</summary>
internal sealed record WaveformSection(double[] X, double[] Z, double[] Surface, SectionField[] Fields)
{
    /// <summary>Vs from the odd and from the even shots.</summary>
    public required Array2D<double>[] Halves { get; init; }

    /// <summary>The RMS difference of their logarithms, where Vs is resolved.</summary>
    public required double HalvesApart { get; init; }

    /// <summary>At each x, the depth in m down to which Vs is resolved.</summary>
    public required double[] Reach { get; init; }

    /// <summary>Of the shots left out, explained at the start and after each stage.</summary>
    public required double[] Shares { get; init; }

    /// <summary>The same of the best stage, near each x.</summary>
    public required double[] ExplainedAlong { get; init; }

    /// <summary>The typical residual of the first breaks, in s; NaN if none were fitted.</summary>
    public required double BreakResidual { get; init; }

    public required double ReferenceFrequency { get; init; }

    /// <summary>The nearest and farthest that were fitted at every frequency, in m.</summary>
    public required double[] Offsets { get; init; }

    public required WaveformOptions Settings { get; init; }

    public Doubts Doubts { get; init; } = new();
}

/// <summary>Puts a fitted model, which hangs from the ground, on a grid of elevations.</summary>
internal static class SectionReport
{
    /// <summary>The cells' height, in the finest detail's; but a section has no more rows than this.</summary>
    private const double CellHeight = 0.4, MostRows = 400;

    public static WaveformSection Of(
        LineSetting setting, double[] model, double[] start, Sensitivity sensitivity, SectionEvidence evidence,
        WaveformOptions chosen, Work work)
    {
        GroundGrid grid = setting.Grid;
        var finest = new Detail(chosen.Smoothing![0], chosen.Smoothing[1]);
        var band = new SectionBand(setting, model, finest, sensitivity, evidence);
        double[] surface = Array.ConvertAll(grid.X, grid.Surface.At);
        double top = surface.Max(), extent = top - surface.Min() + grid.Depth[^1];
        double height = Axis.RoundStep(Math.Max(CellHeight * finest.Height, extent / MostRows));
        double[] z = [.. Enumerable.Range(0, (int)(extent / height)).Select(i => top - ((i + 0.5) * height)).Reverse()];
        Array2D<T> Cells<T>(Func<int, double, T> valueAt)
            where T : unmanaged => new(
                z.SelectMany(level => surface.Select((ground, column) => valueAt(column, ground - level))).ToArray(),
                z.Length, grid.Columns);
        Array2D<double> Section(double[] of, Property property)
        {
            double[] values = grid.Of(of, property).ToArray();
            return Cells((column, depth) => depth < 0 || depth > grid.Depth[^1]
                ? double.NaN : Math.Exp(grid.ValueAt(values, grid.X[column], depth)));
        }

        SectionField Field(Property property) => new(
            Section(model, property),
            Section(band.Low, property),
            Section(band.High, property),
            Cells((column, depth) => depth >= 0 && depth <= band.Reach[column] && band.IsResolved[
                ((int)property * grid.Count) + (Axis.Nearest(grid.Depth, depth) * grid.Columns) + column]),
            Section(start, property));
        SectionField[] fields = Array.ConvertAll(Enum.GetValues<Property>(), Field);
        Array2D<double>[] halves = Array.ConvertAll(evidence.Halves, half => Section(half, Property.Vs));
        double[] ratios = [.. halves[0].Values.ToArray().Zip(halves[1].Values.ToArray(), (a, b) => Math.Log(a / b))
            .Where((_, i) => fields[0].IsResolved.Values.Span[i])];
        var section = new WaveformSection(grid.X, z, surface, fields)
        {
            Halves = halves,
            HalvesApart = Math.Sqrt(ratios.Sum(ratio => ratio * ratio) / ratios.Length),
            Reach = band.Reach,
            Shares = evidence.Shares,
            ExplainedAlong = band.Explained,
            BreakResidual = Robust.SpreadAboutZero(evidence.Arrivals?.Residuals ?? []),
            ReferenceFrequency = grid.ReferenceFrequency,
            Offsets = [WaveformTerm.NearestShare * setting.Meshes.Widest, setting.Line.Scale.Farthest],
            Settings = chosen,
        };
        work.ThrowIfCancelled();
        return section with { Doubts = WaveformVerdict.Judge(section, setting.Line, evidence) };
    }
}
