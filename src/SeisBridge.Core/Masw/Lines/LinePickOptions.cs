using SeisBridge.Masw.Picking;

namespace SeisBridge.Masw.Lines;

public enum WindowGather
{
    /// <summary>The traces of each shot within the window; the images are stacked.</summary>
    Window,

    /// <summary>Cross-correlations of the pairs of traces whose midpoint is near the station.</summary>
    Cmpcc,
}

public sealed record LinePickOptions : PickOptions
{
    /// <summary>In receivers; null takes half a spread, within 12 to 24.</summary>
    public int? Window { get; init; }

    /// <summary>Between stations, in receivers.</summary>
    public int Step { get; init; } = 1;

    /// <summary>The (low, high) offsets to use in m; null takes two spacings to three windows.</summary>
    public IReadOnlyList<double>? Offsets { get; init; }

    public WindowGather Gather { get; init; } = WindowGather.Window;

    internal override void Check()
    {
        base.Check();
        InputException.RequireWithin(Window ?? CurvePicker.FewestTraces, CurvePicker.FewestTraces, 10_000, "window, a number of receivers,");
        InputException.RequireWithin(Step, 1, 10_000, "step, a number of receivers,");
        InputException.RequireRange(Offsets, "offsets");
    }
}
