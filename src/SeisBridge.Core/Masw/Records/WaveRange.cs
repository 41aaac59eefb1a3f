using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>The waves in all the data, from which the layering follows.</summary>
/// <param name="Shortest">Wavelength, in m.</param>
/// <param name="Longest">Likewise.</param>
/// <param name="Slowest">Phase velocity, in m/s.</param>
/// <param name="ReferenceFrequency">The middle of the fitted frequencies, in Hz: velocities are stated there.</param>
internal sealed record WaveRange(double Shortest, double Longest, double Slowest, double ReferenceFrequency)
{
    /// <summary>
    /// The longest surface wave that is in the data, in m. Ground below that depth rests on body waves alone, whose
    /// phase a wrong speed can match a cycle off.
    /// </summary>
    public double Deepest { get; init; } = Longest;

    /// <summary>In m. Layers below it are there for an H/V peak alone.</summary>
    public double Sensed { get; init; } = double.MaxValue;

    /// <summary>
    /// Twice as fine as a curve's, since interfaces are sharper. Where 30 m is out of all proportion, as in a tank,
    /// it ends at the longest wavelength.
    /// </summary>
    public double[] DepthAxis()
    {
        double bottom = CurveExtent.BottomFor(Longest);
        return CurveExtent.DepthAxis(Shortest / 2, bottom < SiteClass.Depth ? Longest : bottom);
    }

    /// <summary>
    /// As if waves were long enough to need layers down to an H/V peak's contrast. They resolve no deeper.
    /// </summary>
    public WaveRange DownTo(Resonance? peak, IReadOnlyList<ObservedMode> modes) => peak is null ? this : this with
    {
        Longest = Math.Max(Longest, peak.Bottom(new CurveExtent(new(modes)).Fastest) / GroundShape.BottomShare),
        Sensed = GroundShape.BottomShare * Longest,
    };

    public static WaveRange Of(WaveSetting setting, Observations? curves)
    {
        double[] lengths =
        [
            setting.Scale.Shortest,
            setting.Scale.Longest,
            .. Enumerable.Range(0, curves?.Count ?? 0).Select(pick => curves!.Wavelength(pick)),
        ];
        return new(lengths.Min(), lengths.Max(), setting.Scale.Slowest, Robust.Median(setting.Frequency))
        {
            Deepest = lengths[2..].Append(setting.Scale.Velocity[0] / setting.Scale.Frequency[0]).Max(),
        };
    }
}
