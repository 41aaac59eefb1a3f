namespace SeisBridge.Numerics;

internal static class Sampling
{
    /// <summary>At most so many of the items, evenly spread, with both ends.</summary>
    public static List<T> Spaced<T>(IReadOnlyList<T> items, int most) => items.Count <= most
        ? [.. items]
        : [.. Enumerable.Range(0, most).Select(i => items[(int)Math.Round(i * (items.Count - 1.0) / (most - 1))])];
}
