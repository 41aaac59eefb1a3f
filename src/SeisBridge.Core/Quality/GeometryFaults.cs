using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>Positions that the waves contradict.</summary>
internal static class GeometryFaults
{
    /// <summary>In m/s. Ground roll is slower than the second only in peat, and than the first nowhere.</summary>
    private const double Slowest = 12, Slow = 45;

    /// <summary>In m/s. It is faster than the first only on bare rock, and than the second nowhere.</summary>
    private const double Fast = 900, Fastest = 4500;

    /// <summary>In m. On rock a small source is so high-pitched that its waves stay shorter than this.</summary>
    private const double LongWave = 25;

    /// <summary>
    /// In Hz. Higher ground roll is a tank's, whose sand is under so little load that it is as slow as peat.
    /// </summary>
    private const double Laboratory = 300;

    private const int MostShots = 200;

    private const string ChooseComponent =
        "Give each trace its component in the geometry, or choose one component's channels with channels=.";

    private const string CheckUnits =
        "Check the unit of the positions, SEG-Y's coordinate scalar and the sample interval.";

    /// <summary>Traces of one shot at one place are components of one geophone.</summary>
    public static Finding? SharedPositions(ShotRecords records, List<Gather> gathers)
    {
        int shared = 0, all = 0;
        foreach (Gather gather in gathers)
        {
            for (int j = 1; j < gather.Count; j++, all++)
            {
                (int a, int b) = (gather.Traces[j - 1], gather.Traces[j]);
                shared += records.Receiver(a) == records.Receiver(b)
                    && records.ReceiverElevation(a) == records.ReceiverElevation(b) ? 1 : 0;
            }
        }

        return 3 * shared < all ? null : Both(
            Verdict.Unreliable,
            new(Fault.MixedComponents, [], "A shot has several traces at each geophone, so components are mixed",
                ChooseComponent));
    }

    public static Finding Interleaved(int period) => Both(
        Verdict.Unreliable,
        new(Fault.MixedComponents, [],
            $"The traces repeat a pattern every {period} channels, as they do when components are mixed, "
            + "or the same takeout of each group is reversed",
            ChooseComponent));

    public static Finding? Sources(ShotRecords records, List<List<int>> shots, TraceShape[] shapes, Work work)
    {
        shots = Sampling.Spaced(shots, MostShots);
        int[] found = new int[shots.Count];
        work.For(found.Length, s => found[s] = SourceCheck.Find(shots[s].ConvertAll(trace => new SourceCheck.Trace(
            trace, records.Receiver(trace), records.Offset(trace), shapes[trace].Peak, shapes[trace].Arrival))));
        int[] traces = Array.FindAll(found, trace => trace >= 0);
        return traces.Length == 0 ? null : Both(
            2 * traces.Length >= shots.Count ? Verdict.Unreliable : Verdict.Doubtful,
            new(Fault.SourcePosition, traces,
                $"The geometry contradicts the data in {traces.Length} of {shots.Count} shots: the waves spread from "
                + $"up to {traces.Max(records.Offset):G4} m away from the stated source",
                "Give the true positions with geometry=."));
    }

    /// <param name="speed">Of the strongest wave, in m/s.</param>
    /// <param name="frequency">Of the same, in Hz.</param>
    public static Finding? Speed(double speed, double frequency)
    {
        bool isImpossible = speed is < Slowest or > Fastest;
        string only = isImpossible ? "no ground" : speed < Slow ? "only peat" : "only bare rock";
        bool isOdd = (speed < Slow && frequency < Laboratory) || (speed > Fast && speed > LongWave * frequency);
        return !(isImpossible || isOdd) ? null : Both(
            isImpossible ? Verdict.Unreliable : Verdict.Doubtful,
            new(Fault.ImpossibleSpeed, [], $"The strongest waves travel at {speed:0.##} m/s, a speed that {only} has",
                CheckUnits));
    }

    private static Finding Both(Verdict verdict, Finding finding) =>
        finding with { SurfaceWaves = verdict, FirstBreaks = verdict };
}
