using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>Stations that would spoil an array, each with what is wrong with it.</summary>
internal static class StationCheck
{
    /// <summary>
    /// A station with under this share of the usual recording time would cost the rest their windows.
    /// </summary>
    private const double LeastRecorded = 0.5;

    private const int Neighbours = 3, Peers = 6;

    /// <summary>
    /// Other pairs stand for a pair from this share of its distance on, where their coherence is this high.
    /// </summary>
    private const double PeerDistance = 0.8, Coherent = 0.6;

    private const int FewestFrequencies = 6;

    /// <summary>A sound station has about the coherence of its peers; a faulty one, under this share of it.</summary>
    private const double LeastShare = 0.35;

    public static Dictionary<int, string> Silent(NoiseRecords records)
    {
        double[] recorded = [.. Enumerable.Range(0, records.Layout.Count).Select(records.Recorded)];
        double usual = Robust.Median(recorded);
        return recorded.Index().Where(each => each.Item == 0 || each.Item < LeastRecorded * usual).ToDictionary(
            each => each.Index,
            each => each.Item == 0 ? "is dead, or lacks the component" : $"has only {each.Item:F0} s of {usual:F0} s");
    }

    /// <summary>
    /// Long waves move neighbours together, so a station that stays out of step with all of them is at fault.
    /// </summary>
    public static Dictionary<int, string> OutOfStep(NoiseRecords records, List<Coherence> spectra)
    {
        ArrayLayout layout = records.Layout;
        (int First, int Second)[] nearFirst =
            [.. layout.Pairs.OrderBy(pair => layout.Distance(pair.First, pair.Second))];
        double Real(Coherence at, (int First, int Second) pair) => Enumerable.Range(0, records.Components)
            .Select(component => component * layout.Count)
            .Average(first => at.Whole[((first + pair.First) * records.Channels) + first + pair.Second].Real);
        double Share(int station, int other)
        {
            double least = PeerDistance * layout.Distance(station, other);
            (int, int)[] peers = [.. nearFirst
                .Where(pair => pair.First != station && pair.Second != station
                    && layout.Distance(pair.First, pair.Second) >= least)
                .Take(Peers)];
            (double Own, double Usual)[] found = [.. spectra
                .Select(at => (Real(at, (station, other)), Usual: Robust.Median(peers.Select(pair => Real(at, pair)))))
                .Where(each => each.Usual > Coherent)];
            return found.Length < FewestFrequencies
                ? double.NaN : found.Sum(each => each.Own) / found.Sum(each => each.Usual);
        }

        return Enumerable.Range(0, layout.Count)
            .Select(
                station => (station, Share: layout.Neighbours(station, Neighbours).Max(other => Share(station, other))))
            .Where(each => each.Share < LeastShare)
            .ToDictionary(each => each.station, each => each.Share < -LeastShare
                ? "moves against its neighbours, as if it were wired in reverse or turned round"
                : "does not move with its neighbours: its clock, its position or its sensor is wrong");
    }
}
