namespace SeisBridge.Masw.Lines;

/// <summary>How deep a band says anything.</summary>
internal static class Investigation
{
    /// <summary>
    /// The ratio of its edges beyond which a band cannot tell soil from rock. That of soil is about 1.5.
    /// </summary>
    public const double WidestBand = 2;

    /// <summary>
    /// A band is wide around an interface too, whose depth is never exact. It then closes again within this ratio.
    /// </summary>
    private const double InterfaceRatio = 1.8;

    /// <summary>The last depth in m before the band opens for good.</summary>
    /// <param name="cover">Ground above this depth is too shallow for the waves, so the band may start wide.</param>
    /// <param name="sensed">The answer lies no deeper.</param>
    public static double Depth(
        double[] depth, ReadOnlySpan<double> low, ReadOnlySpan<double> high, double cover, double sensed)
    {
        double last = 0;
        for (int i = 0; i < depth.Length && depth[i] <= sensed; i++)
        {
            if (high[i] <= WidestBand * low[i])
            {
                last = i + 1 < depth.Length && depth[i + 1] <= sensed ? depth[i] : sensed;
            }
            else if (depth[i] > InterfaceRatio * Math.Max(last, cover))
            {
                break;
            }
        }

        return last;
    }
}
