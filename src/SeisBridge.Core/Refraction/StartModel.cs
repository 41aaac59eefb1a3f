using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>A velocity that rises smoothly with depth below the ground and fits the picks on average.</summary>
internal static class StartModel
{
    private const int Terms = 16;
    private const int Depths = 80;
    private const double Bend = 3;

    /// <summary>Over a depth of the longest offset, the velocity gains at least this share, so that rays dive.</summary>
    private const double LeastGain = 0.25;

    /// <summary>Velocity as a function of depth.</summary>
    /// <param name="deepest">Where the longest ray turns; 0 if the picks do not say.</param>
    public static Func<double, double> Fit(Picks picks, Ground ground, out double deepest)
    {
        deepest = 0;
        int[] usable = picks.Usable();
        int[] shallow = [.. usable.Where(i => ground.DepthOf(picks.Sources[i]) + ground.DepthOf(picks.Receivers[i]) <= 0.25 * picks.Distance(i))];
        if (shallow.Length < Math.Max(3, usable.Length / 4))
        {
            double typical = picks.TypicalVelocity();
            return _ => typical;
        }

        double longest = shallow.Max(picks.Distance);
        Func<double, double> slope = FitSlope(picks, shallow, longest);
        double[] offsets = [0, .. Axis.Geometric(longest / 500, longest, Depths)];
        double[] depths = Array.ConvertAll(offsets, offset => TurningDepth(slope, offset));
        double[] velocities = Array.ConvertAll(offsets, offset => 1 / slope(offset));
        for (int i = 1; i < depths.Length; i++)
        {
            depths[i] = Math.Max(depths[i], depths[i - 1] + (1e-6 * longest));
        }

        deepest = depths[^1];
        return depth => Axis.Interpolate(depths, velocities, depth) * (1 + (LeastGain * depth / longest));
    }

    /// <summary>dt/dx as a sum of smooth steps with positive weights, which can only fall with offset.</summary>
    private static Func<double, double> FitSlope(Picks picks, int[] chosen, double longest)
    {
        double nearest = Robust.Quantile(chosen.Select(picks.Distance), 0.02);
        double[] scales = [.. Axis.Geometric(Math.Min(nearest, longest / 4), longest, Terms - 1), 1e3 * longest];

        // Medians of groups by offset make the fit blind to wild picks.
        int[][] groups = [.. chosen.GroupBy(i => Math.Round(8 * Math.Log(picks.Distance(i)))).Select(group => group.ToArray())];
        double[] offsets = Array.ConvertAll(groups, group => Robust.Median(group.Select(picks.Distance)));
        double[] times = [.. groups.Select((group, k) => offsets[k] * Robust.Median(group.Select(i => picks.Time[i] / picks.Distance(i))))];
        double[][] shapes = Array.ConvertAll(scales, scale => offsets.Select((x, k) => x * Math.Pow(1 + Math.Pow(x / scale, Bend), -1 / Bend) / times[k]).ToArray());
        double[] weights = new double[Terms], least = new double[Terms];
        least[^1] = weights[^1] = 0.15 * times.Zip(offsets, (t, x) => t / x).Min();
        double[] residual = Array.ConvertAll(shapes[^1], value => 1 - (weights[^1] * value));
        for (int pass = 0; pass < 1000 * Terms; pass++)
        {
            int term = pass % Terms;
            double[] shape = shapes[term];
            double change = Math.Max(least[term] - weights[term], TensorPrimitives.Dot<double>(shape, residual) / TensorPrimitives.Dot<double>(shape, shape));
            weights[term] += change;
            TensorPrimitives.MultiplyAdd<double>(shape, -change, residual, residual);
        }

        return offset => Enumerable.Range(0, Terms).Sum(term => weights[term] * Math.Pow(1 + Math.Pow(offset / scales[term], Bend), -1 - (1 / Bend)));
    }

    /// <summary>The Herglotz–Wiechert integral.</summary>
    private static double TurningDepth(Func<double, double> slope, double offset)
    {
        const int Steps = 50;
        double turning = slope(offset);
        return Enumerable.Range(0, Steps).Sum(i => Math.Acosh(Math.Max(1, slope((i + 0.5) * offset / Steps) / turning))) * offset / (Steps * Math.PI);
    }
}
