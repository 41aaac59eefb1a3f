namespace SeisBridge.Interferometry.Waves;

/// <summary>The change of ln velocity at each node that is not noise, nor the shadow of a stronger change.</summary>
internal static class WaveFloor
{
    /// <summary>These are the posterior's, which hold what the data leave open. Noise alone makes far less.</summary>
    private const double Deviations = 3;

    /// <summary>Of the strongest change nearby. The nodes round its edges off, and lobes make up for that.</summary>
    private const double Halo = 0.25;

    /// <summary>Either side, and at any depth: about one and a half of the shortest waves.</summary>
    private const int HaloColumns = 3;

    /// <summary>The leak with a perfect baseline, and what each unit of its miss adds.</summary>
    private const double LeastLeak = 0.08, LeakPerMiss = 1.5;

    /// <summary>The share of one velocity's change that may show in the other, or hide a change of it.</summary>
    /// <param name="miss">Of the baseline's model.</param>
    public static double Leak(double miss) => LeastLeak + (LeakPerMiss * miss);

    /// <returns>For ln Vs and then ln Vp.</returns>
    public static double[] Of(WaveLine line, double[] change, double[] deviation, double miss)
    {
        (int nodes, int columns) = (line.Nodes, line.Grid.Columns);
        double[] floor = new double[2 * nodes];
        foreach (int first in (int[])[0, nodes])
        {
            double[] strongest = new double[columns];
            for (int node = 0; node < nodes; node++)
            {
                strongest[node % columns] = Math.Max(strongest[node % columns], Math.Abs(change[first + node]));
            }

            for (int node = 0; node < nodes; node++)
            {
                int left = (node % columns) - HaloColumns, right = (node % columns) + HaloColumns;
                double near = strongest[Math.Max(0, left)..Math.Min(columns, right + 1)].Max();
                double shadow = double.Hypot(Halo * near, Leak(miss) * change[nodes - first + node]);
                floor[first + node] = double.Hypot(Deviations * deviation[first + node], shadow);
            }
        }

        return floor;
    }
}
