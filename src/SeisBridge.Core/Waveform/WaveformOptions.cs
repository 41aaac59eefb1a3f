using SeisBridge.Dispersion;
using SeisBridge.Modelling.Layered;

namespace SeisBridge.Waveform;

/// <summary>Settings left null are chosen from the records, and the result says what they became.</summary>
internal sealed record WaveformOptions
{
    public Component Component { get; init; }

    /// <summary>Null takes a point, unless the waves spread as those of a line do.</summary>
    public SourceShape? Source { get; init; }

    /// <summary>The (low, high) band in Hz.</summary>
    public IReadOnlyList<double>? Frequencies { get; init; }

    /// <summary>Of the model, in m below the ground.</summary>
    public double? Depth { get; init; }

    /// <summary>
    /// The (horizontal, vertical) lengths in m over which the last stage changes the top of the model.
    /// </summary>
    public IReadOnlyList<double>? Smoothing { get; init; }

    /// <summary>The sizes of the elements are divided by this.</summary>
    public double Fineness { get; init; } = 1;

    /// <summary>The most evaluations of the misfit in a stage.</summary>
    public int Iterations { get; init; } = 18;

    /// <summary>Null adds stages for as long as the shots left out are predicted better.</summary>
    public int? Stages { get; init; }

    public long Seed { get; init; }

    internal Wave Wave => Component == Component.Transverse ? Wave.Love : Wave.Rayleigh;

    internal void Check()
    {
        InputException.RequireRange(Frequencies, "frequencies");
        InputException.RequirePositive(Depth ?? 1, "depth");
        InputException.Require(
            Smoothing is null or [> 0 and < double.PositiveInfinity, > 0 and < double.PositiveInfinity],
            "smoothing must be two positive lengths in m: horizontal, then vertical.");
        InputException.RequireWithin(Fineness, 0.5, 4, "fineness");
        InputException.RequireWithin(Iterations, 2, 1000, "iterations");
        InputException.RequireWithin(Stages ?? 1, 1, 30, "stages");
    }
}
