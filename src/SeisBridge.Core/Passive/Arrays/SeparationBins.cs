namespace SeisBridge.Passive.Arrays;

/// <summary>An array's pairs of stations, grouped by their distance.</summary>
internal sealed class SeparationBins
{
    private readonly int[][] members;

    /// <param name="width">Of a group, in m.</param>
    public SeparationBins(ArrayLayout layout, double width)
    {
        double[] distances = Array.ConvertAll(layout.Pairs, pair => layout.Distance(pair.First, pair.Second));
        members = [.. Enumerable.Range(0, distances.Length).GroupBy(pair => Math.Round(distances[pair] / width))
            .OrderBy(group => group.Key).Select(group => group.ToArray())];
        (Distance, Count) = (Means(distances), Array.ConvertAll(members, own => (double)own.Length));
    }

    /// <summary>The mean of each group, in m.</summary>
    public double[] Distance { get; }

    public double[] Count { get; }

    public double[] Means(double[] ofPairs) => Array.ConvertAll(members, own => own.Average(pair => ofPairs[pair]));
}
