using System.Collections.Concurrent;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>The first arrivals of one model. The matrices have a row for each pick and a column for each unknown.</summary>
/// <param name="Times">In s.</param>
/// <param name="CellTimes">Time spent in each cell: the derivative by ln slowness.</param>
/// <param name="Lengths">Path in each cell in m: the derivative by slowness, if the model is isotropic.</param>
/// <param name="VerticalTimes">The derivative by ln vertical slowness alone; null if the model is isotropic.</param>
/// <param name="Paths">The corners of each ray, if they were asked for.</param>
internal sealed record Rays(double[] Times, SparseRows CellTimes, SparseRows Lengths, SparseRows? VerticalTimes, Point[][]? Paths);

/// <summary>The forward solver for a fixed set of source and receiver pairs. Make it once and trace many models.</summary>
internal sealed class RayTracer
{
    private const long ScratchBytes = 1L << 31;

    private readonly RayGraph graph;
    private readonly int[] ends;
    private readonly IGrouping<int, int>[][] batches;
    private readonly ConcurrentBag<Scratch> idle = [];

    public RayTracer(SectionGrid grid, Picks picks, int divisions)
        : this(GridGraph.Build(grid, picks.Sensors, divisions), picks)
    {
    }

    /// <param name="graph">It must have a node at every sensor of the picks.</param>
    public RayTracer(RayGraph graph, Picks picks)
    {
        this.graph = graph;
        int[] starts = Array.ConvertAll(picks.Sources, graph.NodeOf);
        ends = Array.ConvertAll(picks.Receivers, graph.NodeOf);
        if (ends.Distinct().Count() < starts.Distinct().Count())
        {
            (starts, ends) = (ends, starts);
        }

        // Neighbouring sources share a vector, because their waves travel the same way.
        batches = [.. Enumerable.Range(0, picks.Count).GroupBy(pick => starts[pick]).OrderBy(shot => shot.Key).Chunk(Wavefronts.Lanes)];
    }

    /// <param name="slowness">Horizontal slowness of each unknown, in s/m.</param>
    /// <param name="ratio">Vx/Vz of each unknown; null for 1.</param>
    public Rays Trace(double[] slowness, Work work, double[]? ratio = null, bool keepPaths = false)
    {
        InputException.RequireLength(slowness.Length, graph.Unknowns, "The model");
        foreach (double value in slowness)
        {
            InputException.RequireWithin(1 / value, 1e-6, 1e9, "Every velocity");
        }

        foreach (double value in ratio ?? [])
        {
            InputException.RequireWithin(value, 0.01, 100, "anisotropy");
        }

        double[] vertical = ratio is null ? slowness : [.. slowness.Zip(ratio, (s, a) => s * a)];
        var rays = new Leg[ends.Length][];
        Point[][]? paths = keepPaths ? new Point[ends.Length][] : null;
        long affordable = Math.Max(1, ScratchBytes / (8L * Wavefronts.Lanes * graph.Nodes.Length));
        work.Inner((int)Math.Min(work.Threads, affordable)).For(batches.Length, batch =>
        {
            Scratch scratch = idle.TryTake(out Scratch? spare) ? spare : new(new(graph), []);
            int[][] targets = Array.ConvertAll(batches[batch], shot => shot.Select(pick => ends[pick]).ToArray());
            scratch.Fronts.Spread([.. batches[batch].Select(shot => shot.Key)], targets, slowness, vertical, work);
            for (int lane = 0; lane < batches[batch].Length; lane++)
            {
                foreach (int pick in batches[batch][lane])
                {
                    List<Point>? path = keepPaths ? [] : null;
                    Follow(scratch, lane, batches[batch][lane].Key, ends[pick], slowness, vertical, path);
                    rays[pick] = scratch.Legs.ToArray();
                    paths?[pick] = [.. path!];
                }
            }

            idle.Add(scratch);
        });
        return Assemble(rays, ratio is not null, paths);
    }

    private void Follow(Scratch scratch, int lane, int source, int node, double[] horizontal, double[] vertical, List<Point>? path)
    {
        ReadOnlySpan<int> arrivals = scratch.Fronts.Arrivals;
        List<Leg> legs = scratch.Legs;
        legs.Clear();
        path?.Add(graph.Nodes[node]);
        while (node != source)
        {
            int slot = arrivals[(node * Wavefronts.Lanes) + lane];
            Point here = graph.Nodes[node];
            if (slot < 0)
            {
                throw new InputException($"No ray can reach x = {here.X:G7} m, z = {here.Z:G7} m: cells without a velocity cut it off.");
            }

            node = graph.NodeOfSlot[slot];
            int unknown = graph.UnknownOfCell[graph.CellOfSlot[slot]];
            Point there = graph.Nodes[node];
            double across = (there.X - here.X) * horizontal[unknown], down = (there.Z - here.Z) * vertical[unknown];
            double time = Math.Sqrt((across * across) + (down * down));
            var leg = new Leg(unknown, time, here.DistanceTo(there), time > 0 ? down * down / time : 0);
            if (legs.Count > 0 && legs[^1] is var last && last.Unknown == unknown)
            {
                legs[^1] = new(unknown, last.Time + leg.Time, last.Length + leg.Length, last.VerticalTime + leg.VerticalTime);
            }
            else
            {
                legs.Add(leg);
            }

            path?.Add(there);
        }
    }

    private Rays Assemble(Leg[][] rays, bool isAnisotropic, Point[][]? paths)
    {
        int[] starts = new int[rays.Length + 1];
        for (int pick = 0; pick < rays.Length; pick++)
        {
            starts[pick + 1] = checked(starts[pick] + rays[pick].Length);
        }

        int total = starts[^1], k = 0;
        var cellTimes = new SparseRows(starts, new int[total], new double[total], graph.Unknowns);
        double[] times = new double[rays.Length], lengths = new double[total];
        double[]? vertical = isAnisotropic ? new double[total] : null;
        for (int pick = 0; pick < rays.Length; pick++)
        {
            foreach (Leg leg in rays[pick])
            {
                (cellTimes.Indices[k], cellTimes.Values[k], lengths[k]) = (leg.Unknown, leg.Time, leg.Length);
                vertical?[k] = leg.VerticalTime;
                times[pick] += leg.Time;
                k++;
            }
        }

        return new(times, cellTimes, cellTimes with { Values = lengths }, vertical is null ? null : cellTimes with { Values = vertical }, paths);
    }

    private readonly record struct Leg(int Unknown, double Time, double Length, double VerticalTime);

    private sealed record Scratch(Wavefronts Fronts, List<Leg> Legs);
}
