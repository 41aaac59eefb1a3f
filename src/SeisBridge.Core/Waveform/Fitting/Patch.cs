namespace SeisBridge.Waveform.Fitting;

/// <summary>
/// Neighbouring shots that share a mesh. It spans only their traces, so a long line costs in proportion.
/// </summary>
internal sealed record Patch(List<LineGather> Gathers)
{
    /// <summary>A factorisation costs as much as solving for this many shots.</summary>
    private const double FactorCost = 20;

    /// <summary>
    /// A shot joins if that costs under this share of a mesh of its own, which is near the best for a streamer.
    /// </summary>
    private const double Saving = 0.3;

    private const int MostShots = 64;

    public double Left => Gathers.Min(gather => gather.Left);

    public double Right => Gathers.Max(gather => gather.Right);

    /// <summary>The x of each shot.</summary>
    public double[] Sources => [.. Gathers.Select(gather => gather.Source).Distinct()];

    private double Cost => (Right - Left) * (FactorCost + Sources.Length);

    public static List<Patch> Of(IEnumerable<LineGather> gathers)
    {
        List<Patch> shots = [.. gathers.GroupBy(gather => gather.Shot).Select(shot => new Patch([.. shot]))];
        double alone = shots.Select(shot => shot.Cost).DefaultIfEmpty().Max();
        List<Patch> patches = [];
        foreach (Patch shot in shots)
        {
            if (patches is [.., var last] && last.Sources.Length < MostShots
                && new Patch([.. last.Gathers, .. shot.Gathers]).Cost - last.Cost <= Saving * alone)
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
