using SeisBridge.Numerics;

namespace SeisBridge.Processing;

/// <summary>Samples as (trace, sample), with their interval and the time of each trace's first one, in s.</summary>
public sealed record Traces(Array2D<float> Data, double Dt, double[] Delay)
{
    internal int Count => Data.Rows;

    internal int Samples => Data.Columns;

    internal double Time(int trace, int sample) => Delay[trace] + (sample * Dt);

    /// <summary>The samples of a trace from one time to another, both included.</summary>
    internal Span<float> Between(int trace, double start, double end)
    {
        int first = (int)Math.Clamp(Math.Ceiling(((start - Delay[trace]) / Dt) - 1e-6), 0, Samples);
        int stop = (int)Math.Clamp(Math.Floor(((end - Delay[trace]) / Dt) + 1e-6) + 1, first, Samples);
        return Data.Row(trace)[first..stop];
    }

    internal void ForEach(Work work, Action<int> body) => ForEach<object?>(work, () => null, (trace, _) => body(trace));

    internal void ForEach<TScratch>(Work work, Func<TScratch> makeScratch, Action<int, TScratch> body)
    {
        work.Plan(Count);
        work.For(Count, makeScratch, (trace, scratch) =>
        {
            body(trace, scratch);
            work.Advance();
        });
    }
}

/// <summary>RMS velocity against two-way time, linear between its points and constant beyond them.</summary>
public sealed class VelocityFunction
{
    private readonly double[] times;
    private readonly double[] velocities;

    public VelocityFunction(double[] times, double[] velocities)
    {
        InputException.Require(times.Length > 0 && times.Length == velocities.Length, "velocity needs as many times as velocities, and at least one.");
        InputException.RequirePositive(velocities, "velocity");
        InputException.Require(Axis.IsRising(times), "The times of velocity must rise.");
        (this.times, this.velocities) = (times, velocities);
    }

    public double At(double time) => Axis.Interpolate(times, velocities, time);
}
