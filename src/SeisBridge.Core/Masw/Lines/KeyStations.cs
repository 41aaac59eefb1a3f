using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// A few stations that stand for a line. Neighbours share most of their receivers, so searching at every one of them
/// would find the same ground many times.
/// </summary>
internal sealed class KeyStations
{
    /// <summary>As a share of the reach; about half a window.</summary>
    private const double WidestGap = 1 / 3.0;

    /// <summary>The difference of log velocity, at any wavelength, that interpolation is trusted across.</summary>
    private const double LargestChange = 0.12;

    /// <summary>Where curves are compared, as shares of the reach.</summary>
    private static readonly double[] Wavelengths = [0.1, 0.2, 0.4];

    private readonly double[] along;

    public KeyStations(LineStation[] line, double reach)
    {
        along = new double[line.Length];
        for (int i = 1; i < line.Length; i++)
        {
            along[i] = along[i - 1] + Math.Max(line[i].Place.DistanceTo(line[i - 1].Place), 1e-6 * reach);
        }

        double[] depths = Array.ConvertAll(Wavelengths, share => share * reach / CurveExtent.WavelengthsPerDepth);
        bool AreAlike(int a, int b) => along[b] - along[a] <= WidestGap * reach && Array.TrueForAll(depths, depth =>
            Math.Abs(Math.Log(line[a].Extent.RoughVs(depth) / line[b].Extent.RoughVs(depth))) < LargestChange);
        bool IsNearestToHole(int i) => line[i].RockDepth is { } known
            && !(line[i - 1].RockDepth?.Deviation <= known.Deviation)
            && !(line[i + 1].RockDepth?.Deviation < known.Deviation);
        List<int> keys = [0];
        for (int i = 1; i < line.Length; i++)
        {
            if (i == line.Length - 1 || !AreAlike(keys[^1], i + 1) || IsNearestToHole(i))
            {
                keys.Add(i);
            }
        }

        (Indices, Stations) = ([.. keys], [.. keys.Select(i => line[i])]);
    }

    /// <summary>Their places in the line, rising.</summary>
    public int[] Indices { get; }

    public LineStation[] Stations { get; }

    /// <summary>Where searches start: at a borehole, or a key that sees much contrast but is no outlier.</summary>
    public int Seed => Stations.Index().MinBy(key => key.Item.RockDepth?.Deviation) is (var at, { RockDepth: not null })
        ? at : Stations.Index().OrderBy(key => key.Item.Extent.Rise).ElementAt(9 * (Stations.Length - 1) / 10).Index;

    /// <summary>Every other key with the one before it, walking away from the seed.</summary>
    public IEnumerable<(int Key, int From)> Outward()
    {
        int seed = Seed;
        return Enumerable.Range(seed + 1, Stations.Length - seed - 1).Select(key => (key, key - 1))
            .Concat(Enumerable.Range(0, seed).Reverse().Select(key => (key, key + 1)));
    }

    /// <summary>The keys to either side of a station of the line, and how far it lies toward the second.</summary>
    public (int Before, int After, double Share) Around(int station)
    {
        int found = Array.BinarySearch(Indices, station);
        if (found >= 0)
        {
            return (found, found, 0);
        }

        (double from, double to) = (along[Indices[~found - 1]], along[Indices[~found]]);
        return (~found - 1, ~found, (along[station] - from) / (to - from));
    }

    /// <summary>A station's parameters, from those of each key.</summary>
    public double[] Interpolate(double[][] parameters, int station)
    {
        (int before, int after, double share) = Around(station);
        double[] between = new double[parameters[before].Length];
        System.Numerics.Tensors.TensorPrimitives.Lerp(parameters[before], parameters[after], share, between);
        return between;
    }
}
