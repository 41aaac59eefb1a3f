using System.Numerics;
using static SeisBridge.Numerics.VectorMath;

namespace SeisBridge.Dispersion;

/// <summary>
/// On a backward branch (negative group velocity) the mode count steps down, so the count alone misses
/// a pair of roots. This walks up the velocity axis, takes every step of the count as a root, and
/// magnifies every dip of the period function, where a close pair may hide.
/// </summary>
internal sealed class BackwardBranches(int layers)
{
    /// <summary>No branch runs backward below this multiple of the slowest Vs, or of the water's speed.</summary>
    public const double Onset = 1.5;

    private const double Ratio = 1.03;
    private const int Magnifications = 5;
    private const int MagnifiedSteps = 15;

    private readonly ModelLanes lanes = new(layers);
    private readonly List<Sample>[] levels = [.. Enumerable.Range(0, Magnifications + 2).Select(_ => new List<Sample>())];
    private double omega;

    public void SetModel(LayeredModel model) => lanes.SetAll(model);

    /// <summary>The (mode + 1)-th root from the slowest, given the root (or NaN) at which the count passes the mode.</summary>
    public double Correct(double angularFrequency, int mode, double counted)
    {
        double first = Onset * lanes.SlowestBodyWave[0];
        double last = double.IsNaN(counted) ? lanes.Ceiling[0] : Math.Min(lanes.Ceiling[0], counted * Ratio * Ratio);
        if (last <= first || counted <= first)
        {
            return counted;
        }

        omega = angularFrequency;
        List<Sample> samples = Scan(first, last, 1 + (int)(Math.Log(last / first) / Math.Log(Ratio)), 0);
        int toPass = mode - samples[0].Count;
        if (toPass < 0 || Walk(samples, 0, ref toPass) is not { } found)
        {
            return counted;
        }

        (Sample low, Sample high) = found;
        bool isCountedRoot = low.Count + toPass == mode && high.Count > mode && low.Velocity <= counted && counted <= high.Velocity;
        return isCountedRoot ? counted : Narrow(low, high, toPass);
    }

    /// <summary>The interval that holds the root after <paramref name="toPass"/> others; that many remain within it.</summary>
    private (Sample Low, Sample High)? Walk(List<Sample> samples, int level, ref int toPass)
    {
        for (int i = 0; i < samples.Count - 1; i++)
        {
            (Sample low, Sample high) = (samples[i], samples[i + 1]);
            if (level < Magnifications && (IsDip(samples, i) || IsDip(samples, i + 1)))
            {
                if (Walk(Scan(low.Velocity, high.Velocity, MagnifiedSteps, level + 1), level + 1, ref toPass) is { } found)
                {
                    return found;
                }

                continue;
            }

            int roots = Math.Abs(high.Count - low.Count);
            if (roots > toPass)
            {
                return (low, high);
            }

            toPass -= roots;
        }

        return null;
    }

    /// <summary>Whether the function turns back near zero at this sample, with or without a crossing beside it.</summary>
    private static bool IsDip(List<Sample> samples, int i)
    {
        int middle = Math.Clamp(i, 1, samples.Count - 2);
        if (samples.Count < 3)
        {
            return true;
        }

        double bend = Math.Abs(samples[middle - 1].Value - (2 * samples[middle].Value) + samples[middle + 1].Value);
        double rise = Math.Abs(samples[middle + 1].Value - samples[middle - 1].Value);
        return Math.Abs(samples[i].Value) < bend && rise < 4 * bend;
    }

    private double Narrow(Sample low, Sample high, int toPass)
    {
        while (high.Velocity - low.Velocity > 1e-11 * high.Velocity)
        {
            List<Sample> samples = Scan(low.Velocity, high.Velocity, MagnifiedSteps, Magnifications + 1);
            if (Walk(samples, Magnifications, ref toPass) is not { } found)
            {
                break;
            }

            (low, high) = found;
        }

        return (low.Velocity + high.Velocity) / 2;
    }

    private List<Sample> Scan(double first, double last, int steps, int level)
    {
        List<Sample> samples = levels[level];
        samples.Clear();
        steps = Math.Max(steps, 3);
        double ratio = Math.Pow(last / first, 1.0 / steps);
        double next = first;
        for (int start = 0; start <= steps; start += Vector<double>.Count)
        {
            Vector<double> velocity = default;
            for (int lane = 0; lane < Vector<double>.Count; lane++, next *= ratio)
            {
                Lane(ref velocity, lane) = start + lane >= steps ? last : next;
            }

            Vector<double> value = PeriodFunction.Evaluate(Wave.Rayleigh, lanes, Vector.Create(omega), velocity, out Vector<double> count);
            for (int lane = 0; lane < Vector<double>.Count && start + lane <= steps; lane++)
            {
                samples.Add(new Sample(velocity[lane], value[lane], (int)count[lane]));
            }
        }

        return samples;
    }

    private readonly record struct Sample(double Velocity, double Value, int Count);
}
