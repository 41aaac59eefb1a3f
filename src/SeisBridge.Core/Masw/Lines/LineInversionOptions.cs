using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Lines;

public sealed record LineInversionOptions : GroundOptions
{
    /// <summary>Including the half-space.</summary>
    public int Layers { get; init; } = 8;

    /// <summary>How tightly neighbours are tied; doubling it halves the change that is expected between them.</summary>
    public double Smoothing { get; init; } = 1;

    public int Seed { get; init; }

    /// <summary>
    /// The one value that least squares needs. With nothing known it lies where the errors of Vs for dry and
    /// for saturated ground are about equal and opposite.
    /// </summary>
    internal double TypicalPoisson => Poisson is null && WaterTable is null ? 0.42 : PoissonRange.Average();

    internal override void Check()
    {
        base.Check();
        InputException.RequireWithin(Layers, 2, 30, "layers");
        InputException.RequireWithin(Smoothing, 1e-3, 1e3, "smoothing");
    }
}
