using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Lines;

public sealed record LineInversionOptions : GroundOptions
{
    /// <summary>Including the half-space.</summary>
    public int Layers { get; init; } = 8;

    /// <summary>How tightly neighbours are tied; doubling it halves the change that is expected between them.</summary>
    public double Smoothing { get; init; } = 1;

    /// <summary>Whether Vs may fall with depth; null allows it on the lines whose picks call for it.</summary>
    public bool? Reversals { get; init; }

    public long Seed { get; init; }

    internal override void Check()
    {
        base.Check();
        InputException.RequireWithin(Layers, 2, 30, "layers");
        InputException.RequireWithin(Smoothing, 1e-3, 1e3, "smoothing");
    }
}
