using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Tests;

public class RefractionTests
{
    [Test]
    public void SweepsInLanesEqualDijkstra([Range(0, 3)] int seed)
    {
        var random = new SeededRandom(seed);
        var ground = new Ground([0, 4, 7, 12], [0, -2.3, 0, -1]);
        var grid = new SectionGrid(Axis.Linear(0, 12, 13), Axis.Linear(-7.5, -0.5, 8), ground);
        Point[] sensors = [.. Enumerable.Range(0, 20).Select(_ => random.Uniform(0, 12)).Select(x => new Point(x, ground.At(x) - random.Uniform(0, 4)))];
        double[] slowness = grid.Model(_ => 1 / random.Uniform(200, 4000));
        RayGraph graph = GridGraph.Build(grid, sensors, 2);
        Point[] receivers = [.. sensors.Reverse()];

        double[] times = new RayTracer(graph, new(sensors, receivers, new double[20], new double[20])).Trace(slowness, new(2)).Times;

        double[] expected = [.. sensors.Zip(receivers, (from, to) => Dijkstra(graph, slowness, graph.NodeOf(from), graph.NodeOf(to)))];
        Assert.That(times, Is.EqualTo(expected).Within(0.01).Percent);
    }

    private static double Dijkstra(RayGraph graph, double[] slowness, int source, int target)
    {
        ILookup<int, int> cells = Enumerable.Range(0, graph.NodeOfSlot.Length).ToLookup(slot => graph.NodeOfSlot[slot], slot => graph.CellOfSlot[slot]);
        PriorityQueue<int, double> queue = new([(source, 0.0)]);
        HashSet<int> settled = [];
        double time;
        while (queue.TryDequeue(out int node, out time) && node != target)
        {
            foreach (int cell in settled.Add(node) ? cells[node] : [])
            {
                foreach (int next in graph.NodeOfSlot[graph.CellStarts[cell]..graph.CellStarts[cell + 1]])
                {
                    queue.Enqueue(next, time + (slowness[graph.UnknownOfCell[cell]] * graph.Nodes[node].DistanceTo(graph.Nodes[next])));
                }
            }
        }

        return time;
    }
}
