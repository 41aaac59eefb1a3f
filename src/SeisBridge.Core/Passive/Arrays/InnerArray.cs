namespace SeisBridge.Passive.Arrays;

/// <summary>
/// Nested rings, and long lines, hold a smaller array that measures shorter waves than the whole can: its far
/// stations only add side lobes there.
/// </summary>
internal static class InnerArray
{
    /// <summary>It is at most this share of the whole in size, and reaches this multiple of its wavenumbers.</summary>
    private const double MostSize = 0.55, LeastGain = 1.4;

    /// <returns>Its stations; none if there is no such array.</returns>
    public static int[] Of(ArrayLayout whole)
    {
        List<int> kept = [.. Enumerable.Range(0, whole.Count)];
        for (double size = MostSize * whole.Aperture; kept.Count > NoiseCurve.Fewest(whole);)
        {
            kept.Remove(kept.MaxBy(station => kept.Sum(other => whole.Distance(station, other))));
            double aperture = kept.Max(station => kept.Max(other => whole.Distance(station, other)));
            if (aperture <= size && aperture >= NoiseCurve.LeastAperture)
            {
                var inner =
                    new ArrayLayout([.. kept.Select(i => whole.East[i])], [.. kept.Select(i => whole.North[i])]);
                if (inner.IsLine == whole.IsLine && inner.Highest > LeastGain * Math.Max(whole.Highest, inner.Lowest))
                {
                    return [.. kept];
                }

                size = MostSize * aperture;
            }
        }

        return [];
    }
}
