using SeisBridge.Masw.Inversion;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>A curve on a line, with what is known below it.</summary>
internal sealed record LineStation(int Index, Point Place, Observations Picks, CurveExtent Extent, VelocityLog? Vp)
{
    public Known? RockDepth { get; init; }

    public Known? RockVs { get; init; }
}

/// <summary>What the stations of a line share.</summary>
/// <param name="Options">Layers, smoothing and Vp.</param>
/// <param name="Reach">The line's typical longest wavelength, in m.</param>
/// <param name="DrilledDepth">The depth of rock in m at the nearest borehole, if one is near.</param>
internal sealed record LineSetting(LineInversionOptions Options, double Reach, double? DrilledDepth);
