using SeisBridge.Masw.Picking;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>Two traces of one of a line's gathers; the second is no nearer to the source.</summary>
internal readonly record struct TracePair(int Gather, int Near, int Far);

/// <summary>
/// CMP cross-correlation (Hayashi and Suzuki, 2004): pairs of traces with a midpoint near the station are
/// stacked by separation, which then stands for offset. Shots go into a few stacks, whose scatter gives the uncertainty.
/// </summary>
internal static class MidpointGathers
{
    private const int Stacks = 4;
    private const int BinsPerSpacing = 2;

    /// <summary>
    /// Midpoints within a twelfth of a window count as the station's; a little more keeps those on the edge.
    /// </summary>
    private const double WindowsPerReach = 12, Slack = 1.01;

    public static List<BalancedGather> Of(LineWindows line, IReadOnlyList<BalancedGather> gathers, Member[] members, double centre)
    {
        var stacks = new List<BalancedGather>();
        int count = Math.Min(Stacks, members.Length);
        for (int stack = 0; stack < count; stack++)
        {
            SortedDictionary<int, List<TracePair>> bins =
                Bins(line, members.Where((_, m) => m % count == stack), centre);
            if (bins.Count > CurvePicker.FewestTraces && bins.ContainsKey(0))
            {
                stacks.Add(Stack(line, gathers, [.. bins.Values]));
            }
        }

        return stacks;
    }

    /// <summary>The pairs whose midpoint is near a position along the line, by separation.</summary>
    public static SortedDictionary<int, List<TracePair>> Bins(
        LineWindows line, IEnumerable<Member> members, double centre)
    {
        var bins = new SortedDictionary<int, List<TracePair>>();
        double reach = Slack * Math.Max(1, line.Window / WindowsPerReach) * line.Spacing;
        foreach ((int gather, int first, int end) in members)
        {
            (double[] position, double[] offsets) = (line.Positions[gather], line.Gathers[gather].Offsets);
            for (int near = first; near < end; near++)
            {
                for (int far = near; far < end; far++)
                {
                    int bin = (int)Math.Round((offsets[far] - offsets[near]) / line.Spacing * BinsPerSpacing);
                    if ((bin > 0 || far == near) && Math.Abs(((position[near] + position[far]) / 2) - centre) < reach)
                    {
                        bins.TryAdd(bin, []);
                        bins[bin].Add(new TracePair(gather, near, far));
                    }
                }
            }
        }

        return bins;
    }

    public static double Separation(LineWindows line, List<TracePair> pairs) => pairs.Average(
        pair => line.Gathers[pair.Gather].Offsets[pair.Far] - line.Gathers[pair.Gather].Offsets[pair.Near]);

    private static BalancedGather Stack(LineWindows line, IReadOnlyList<BalancedGather> gathers, List<TracePair>[] bins)
    {
        BalancedGather any = gathers[bins[0][0].Gather];
        int frequencies = any.Spectra.Length / any.Count;
        var spectra = new Phasor[frequencies * bins.Length];
        for (int bin = 0; bin < bins.Length; bin++)
        {
            foreach ((int index, int near, int far) in bins[bin])
            {
                BalancedGather gather = gathers[index];
                for (int f = 0; f < frequencies; f++)
                {
                    spectra[(f * bins.Length) + bin] += gather.Spectra[(f * gather.Count) + far] * gather.Spectra[(f * gather.Count) + near].Conjugate;
                }
            }
        }

        return Mirrored(BalancedGather.Balance(Array.ConvertAll(bins, pairs => Separation(line, pairs)), spectra));
    }

    /// <summary>A correlation is known at negative separations too. Using them halves the width of a peak, and the pull of a stronger mode on it.</summary>
    private static BalancedGather Mirrored(BalancedGather half)
    {
        int middle = half.Count - 1, count = (2 * half.Count) - 1, frequencies = half.Spectra.Length / half.Count;
        var spectra = new Phasor[frequencies * count];
        for (int f = 0; f < frequencies; f++)
        {
            for (int j = 0; j < half.Count; j++)
            {
                (spectra[(f * count) + middle - j], spectra[(f * count) + middle + j]) = (half.At(f)[j].Conjugate, half.At(f)[j]);
            }
        }

        return new BalancedGather([.. half.Offsets[1..].Reverse().Select(separation => -separation), .. half.Offsets], spectra);
    }
}
