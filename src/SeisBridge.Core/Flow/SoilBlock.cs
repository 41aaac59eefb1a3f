namespace SeisBridge.Flow;

/// <summary>
/// Soil on a regular grid. Properties run over (z, y, x) with z rising and x fastest; a porosity of NaN is air.
/// X, Y and Z are the cells' edges, in m.
/// </summary>
public sealed record SoilBlock(
    double[] X,
    double[] Y,
    double[] Z,
    ReadOnlyMemory<double> Porosity,
    ReadOnlyMemory<double> Permeability,
    ReadOnlyMemory<double> CapillaryRise,
    ReadOnlyMemory<double> ResidualSaturation,
    ReadOnlyMemory<double> PoreSizeIndex);

/// <summary>Water poured evenly on a rectangle of the surface, at Rate m³/s from Start to End s.</summary>
public sealed record Injection(double West, double East, double South, double North, double Rate, double Start, double End);
