using System.Numerics;
using System.Runtime.CompilerServices;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>
/// Shortest paths from several sources at once, one a SIMD lane. Sweeps relax only the cells in which a node has
/// changed, until none has; so unlike Dijkstra's queue, the order of work is the same for every lane.
/// </summary>
internal sealed unsafe class Wavefronts(RayGraph graph)
{
    private const int Block = 4;

    // Gains smaller than this are rounding, and chasing them would keep the sweeps going.
    private const float Gain = 1 - 1e-6f;

    private readonly float[] timeStore = Aligned.Pinned<float>(graph.Nodes.Length * Lanes);
    private readonly int[] fromStore = Aligned.Pinned<int>(graph.Nodes.Length * Lanes);
    private readonly bool[] slotChanged = new bool[graph.NodeOfSlot.Length];
    private readonly bool[] cellChanged = new bool[graph.UnknownOfCell.Length];
    private readonly float[] costs = new float[graph.LargestCell * (graph.LargestCell + Lanes + Block)];
    private readonly int[] changed = new int[graph.LargestCell];
    private Vector<float> latest;

    /// <summary>The nodes that must be cleared before the next sources.</summary>
    private (int First, int Last) reached = (0, graph.Nodes.Length - 1);

    public static int Lanes => Vector<float>.Count;

    private Vector<float>* Times => (Vector<float>*)Aligned.Start(timeStore);

    private Vector<int>* From => (Vector<int>*)Aligned.Start(fromStore);

    /// <summary>For each node, then each lane: the slot from which the wave came, or −1 at the source and where it never arrives.</summary>
    public ReadOnlySpan<int> Arrivals => new(From, graph.Nodes.Length * Lanes);

    /// <param name="sources">A node for each lane in use.</param>
    /// <param name="targets">For each of those lanes, the nodes whose times are wanted. Others may be left unfinished.</param>
    /// <param name="horizontal">Slowness along x, for each unknown.</param>
    /// <param name="vertical">Slowness along z.</param>
    public void Spread(ReadOnlySpan<int> sources, int[][] targets, double[] horizontal, double[] vertical, Work work)
    {
        new Span<float>(Times + reached.First, (reached.Last + 1 - reached.First) * Lanes).Fill(float.PositiveInfinity);
        new Span<int>(From + reached.First, (reached.Last + 1 - reached.First) * Lanes).Fill(-1);
        reached = (sources.ToArray().Min(), sources.ToArray().Max());
        for (int lane = 0; lane < sources.Length; lane++)
        {
            ((float*)(Times + sources[lane]))[lane] = 0;
            int slot = graph.FirstSlot[sources[lane]];
            slotChanged[slot] = cellChanged[graph.CellOfSlot[slot]] = true;
            MarkOthers(slot);
        }

        // A first pass between the sensors bounds their times. No later wave can improve them, so on a long line the rest is never visited.
        int[] strips = [.. targets.SelectMany(nodes => nodes).Concat(sources.ToArray()).Select(StripOf)];
        latest = new Vector<float>(float.PositiveInfinity);
        Sweep(strips.Min(), strips.Max() + 1, horizontal, vertical, work);
        float[] bounds = new float[Lanes];
        for (int lane = 0; lane < targets.Length; lane++)
        {
            foreach (int node in targets[lane])
            {
                bounds[lane] = Math.Max(bounds[lane], Times[node][lane]);
            }
        }

        latest = new Vector<float>(bounds);
        Sweep(0, graph.StripStarts.Length - 1, horizontal, vertical, work);
    }

    private int StripOf(int node)
    {
        int cell = graph.CellOfSlot[graph.FirstSlot[node]], found = Array.BinarySearch(graph.StripStarts, cell);
        return found >= 0 ? found : ~found - 1;
    }

    private void Sweep(int first, int end, double[] horizontal, double[] vertical, Work work)
    {
        for (bool rightwards = true; cellChanged.AsSpan(graph.StripStarts[first]..graph.StripStarts[end]).Contains(true); rightwards = !rightwards)
        {
            for (int i = first; i < end; i++)
            {
                work.ThrowIfCancelled();
                int strip = rightwards ? i : first + end - 1 - i, top = graph.StripStarts[strip], count = graph.StripStarts[strip + 1] - top;
                for (int k = 0; k < 2 * count; k++)
                {
                    int cell = top + (k < count ? k : (2 * count) - 1 - k);
                    if (cellChanged[cell])
                    {
                        Relax(cell, (float)horizontal[graph.UnknownOfCell[cell]], (float)vertical[graph.UnknownOfCell[cell]]);
                    }
                }
            }
        }
    }

    private void Relax(int cell, float horizontal, float vertical)
    {
        int first = graph.CellStarts[cell], count = graph.CellStarts[cell + 1] - first, stride = count + Lanes + Block;
        int sources = TabulateCosts(first, count, stride, horizontal, vertical);
        cellChanged[cell] = false;
        Vector<float>* times = Times;
        Vector<int>* from = From;
        fixed (int* nodes = graph.NodeOfSlot, slots = changed)
        fixed (float* table = costs)
        {
            // Four targets at a time keep four independent chains of minima in registers.
            for (int target = 0; target < count; target += Block)
            {
                Vector<float> best0 = new(float.PositiveInfinity), best1 = best0, best2 = best0, best3 = best0;
                Vector<int> via0 = default, via1 = default, via2 = default, via3 = default;
                float* cost = table + target;
                for (int k = 0; k < sources; k++, cost += stride)
                {
                    Vector<int> slot = new(slots[k]);
                    Vector<float> start = times[nodes[slots[k]]];
                    Keep(start + new Vector<float>(cost[0]), slot, ref best0, ref via0);
                    Keep(start + new Vector<float>(cost[1]), slot, ref best1, ref via1);
                    Keep(start + new Vector<float>(cost[2]), slot, ref best2, ref via2);
                    Keep(start + new Vector<float>(cost[3]), slot, ref best3, ref via3);
                }

                int at = first + target, last = first + count - 1;
                Offer(at, last, best0, via0, nodes, times, from);
                Offer(at + 1, last, best1, via1, nodes, times, from);
                Offer(at + 2, last, best2, via2, nodes, times, from);
                Offer(at + 3, last, best3, via3, nodes, times, from);
            }
        }
    }

    /// <summary>Lists the cell's changed slots, each with a row of its times to all the others; returns how many.</summary>
    private int TabulateCosts(int first, int count, int stride, float horizontal, float vertical)
    {
        int sources = 0;
        fixed (float* x = graph.SlotX, z = graph.SlotZ, table = costs)
        fixed (bool* flags = slotChanged)
        fixed (int* slots = changed)
        {
            for (int slot = first; slot < first + count; slot++)
            {
                slots[sources] = slot;
                sources += flags[slot] ? 1 : 0;
                flags[slot] = false;
            }

            for (int k = 0; k < sources; k++)
            {
                for (int target = 0; target < count; target += Lanes)
                {
                    Vector<float> across = (Vector.Load(x + first + target) - new Vector<float>(x[slots[k]])) * horizontal;
                    Vector<float> down = (Vector.Load(z + first + target) - new Vector<float>(z[slots[k]])) * vertical;
                    Vector.SquareRoot((across * across) + (down * down)).Store(table + (k * stride) + target);
                }
            }
        }

        return sources;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Keep(Vector<float> time, Vector<int> slot, ref Vector<float> best, ref Vector<int> via)
    {
        // Positive floats are ordered as their bits are, and whole numbers compare faster.
        via = Vector.ConditionalSelect(Vector.LessThan(Vector.AsVectorInt32(time), Vector.AsVectorInt32(best)), slot, via);
        best = Vector.AsVectorSingle(Vector.Min(Vector.AsVectorInt32(time), Vector.AsVectorInt32(best)));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Offer(int slot, int last, Vector<float> time, Vector<int> via, int* nodes, Vector<float>* times, Vector<int>* from)
    {
        if (slot > last)
        {
            return;
        }

        int node = nodes[slot];
        Vector<float> known = times[node], toBeat = Vector.MinNative(known * Gain, latest);
        if (Vector.LessThanAny(time, toBeat))
        {
            Vector<int> better = Vector.LessThan(time, toBeat);
            times[node] = Vector.ConditionalSelect(better, time, known);
            from[node] = Vector.ConditionalSelect(better, via, from[node]);
            reached = (Math.Min(reached.First, node), Math.Max(reached.Last, node));
            MarkOthers(slot);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkOthers(int slot)
    {
        for (int other = graph.NextSlot[slot]; other != slot; other = graph.NextSlot[other])
        {
            slotChanged[other] = cellChanged[graph.CellOfSlot[other]] = true;
        }
    }
}
