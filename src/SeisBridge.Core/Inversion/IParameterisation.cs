using SeisBridge.Dispersion;

namespace SeisBridge.Inversion;

/// <summary>Turns an inversion's unknowns into layered ground.</summary>
internal interface IParameterisation
{
    int Layers { get; }

    /// <summary>The number of unknowns.</summary>
    int Count { get; }

    void Build(ReadOnlySpan<double> parameters, LayeredModel model);
}
