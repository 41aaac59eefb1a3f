using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>A known velocity against depth. Slowness is linear between the samples, and the end values hold beyond them.</summary>
public sealed class VelocityLog
{
    private readonly double[] depth;
    private readonly double[] slowness;
    private readonly double[] time;

    /// <param name="depth">In m, never falling; a repeated depth makes a step.</param>
    /// <param name="velocity">In m/s. Samples that are NaN are passed over.</param>
    /// <param name="name">What errors call it.</param>
    public VelocityLog(ReadOnlySpan<double> depth, ReadOnlySpan<double> velocity, string name)
    {
        InputException.RequireLength(velocity.Length, depth.Length, name);
        (string velocityName, string depthName) = ($"A velocity of {name}, in m/s,", $"The next depth of {name}, in m below the surface,");
        List<double> depths = [], slownesses = [];
        for (int i = 0; i < velocity.Length; i++)
        {
            if (!double.IsNaN(velocity[i]))
            {
                InputException.RequireWithin(velocity[i], 20, 15_000, velocityName);
                InputException.RequireWithin(depth[i], depths.Count > 0 ? depths[^1] : 0, 1e6, depthName);
                depths.Add(depth[i]);
                slownesses.Add(1 / velocity[i]);
            }
        }

        InputException.Require(depths.Count > 0, $"{name} holds no values.");
        (this.depth, slowness, time) = ([.. depths], [.. slownesses], new double[depths.Count]);
        time[0] = depths[0] * slowness[0];
        for (int i = 1; i < time.Length; i++)
        {
            time[i] = time[i - 1] + ((depths[i] - depths[i - 1]) * (slowness[i] + slowness[i - 1]) / 2);
        }
    }

    internal double DeepestSample => depth[^1];

    internal double Lowest => 1 / slowness.Max();

    /// <summary>Whether it is one value for all depths.</summary>
    internal bool IsUniform => depth.Length == 1;

    /// <summary>The time-average velocity between two depths.</summary>
    internal double Average(double top, double bottom) => (bottom - top) / (TimeTo(bottom) - TimeTo(top));

    /// <summary>The same over a tenth of a depth to either side of it.</summary>
    internal double Around(double at) => Average(0.9 * at, (1.1 * at) + 1e-6);

    /// <summary>The same for a layer of a model; the half-space is sampled over half its depth again.</summary>
    internal double InLayer(double top, double? thickness) => Average(top, top + (thickness ?? Math.Max(0.5 * top, 1)));

    private double TimeTo(double at)
    {
        if (at <= depth[0] || at >= depth[^1])
        {
            return at <= depth[0] ? at * slowness[0] : time[^1] + ((at - depth[^1]) * slowness[^1]);
        }

        int i = Axis.Interval(depth, at);
        double into = at - depth[i];
        return into <= 0 ? time[i] : time[i] + (into * double.Lerp(slowness[i], slowness[i + 1], 0.5 * into / (depth[i + 1] - depth[i])));
    }
}
