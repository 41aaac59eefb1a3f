namespace SeisBridge.Waveform.Fitting;

/// <summary>Neighbouring shots that share a mesh. It spans only their traces, so a long line costs in proportion.</summary>
internal sealed record Patch(List<LineGather> Gathers)
{
    /// <summary>A patch is at most this many times as long as the longest shot, and has at most so many shots.</summary>
    private const double LongestShare = 2.2, MostShots = 32;

    public double Left => Gathers.Min(gather => gather.Left);

    public double Right => Gathers.Max(gather => gather.Right);

    /// <summary>The x of each shot.</summary>
    public double[] Sources => [.. Gathers.Select(gather => gather.Source).Distinct()];

    public static List<Patch> Of(IEnumerable<LineGather> gathers)
    {
        List<Patch> shots = [.. gathers.GroupBy(gather => gather.Shot).Select(shot => new Patch([.. shot]))];
        double longest = LongestShare * shots.Select(shot => shot.Right - shot.Left).DefaultIfEmpty().Max();
        List<Patch> patches = [];
        foreach (Patch shot in shots)
        {
            if (patches is [.., var last] && last.Sources.Length < MostShots
                && Math.Max(last.Right, shot.Right) - Math.Min(last.Left, shot.Left) <= longest)
            {
                last.Gathers.AddRange(shot.Gathers);
            }
            else
            {
                patches.Add(shot);
            }
        }

        return patches;
    }
}
