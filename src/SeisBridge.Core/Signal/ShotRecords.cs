using SeisBridge.Numerics;

namespace SeisBridge.Signal;

/// <summary>Traces with where and when each was recorded.</summary>
public sealed class ShotRecords
{
    private const int Columns = 8;
    private readonly Array2D<double> geometry;

    /// <param name="data">One row a trace.</param>
    /// <param name="dt">The sample interval in s.</param>
    /// <param name="geometry">One row a trace: line and shot (both whole numbers), source x and y, receiver x, y and z, and the time of the first sample.</param>
    public ShotRecords(Array2D<float> data, double dt, Array2D<double> geometry)
    {
        InputException.RequirePositive(dt, "dt");
        InputException.RequireLength(geometry.Rows, data.Rows, "geometry");
        InputException.RequireLength(geometry.Columns, Columns, "A row of geometry");
        foreach (double value in geometry.Values.Span)
        {
            InputException.Require(double.IsFinite(value), "The geometry holds NaN or infinite positions or delays.");
        }

        (Data, Dt, this.geometry) = (data, dt, geometry);
    }

    internal Array2D<float> Data { get; }

    internal double Dt { get; }

    internal int Count => Data.Rows;

    internal int Line(int trace) => (int)geometry[trace, 0];

    internal int Shot(int trace) => (int)geometry[trace, 1];

    internal Point Source(int trace) => new(geometry[trace, 2], geometry[trace, 3]);

    internal Point Receiver(int trace) => new(geometry[trace, 4], geometry[trace, 5]);

    internal double ReceiverElevation(int trace) => geometry[trace, 6];

    internal double Delay(int trace) => geometry[trace, 7];

    /// <summary>When the trace ends, in s after the shot.</summary>
    internal double End(int trace) => Delay(trace) + (Data.Columns * Dt);

    /// <summary>The time of its first sample that is not before a time.</summary>
    internal double FirstTimeFrom(int trace, double time) =>
        Delay(trace) + (Dt * Math.Clamp(Math.Ceiling(((time - Delay(trace)) / Dt) - 1e-6), 0, Data.Columns));

    internal ShotRecords With(Array2D<float> samples) => new(samples, Dt, geometry);

    /// <summary>A copy of some traces.</summary>
    internal ShotRecords Part(int[] traces)
    {
        (Array2D<float> samples, Array2D<double> places) =
            (new(traces.Length, Data.Columns), new(traces.Length, Columns));
        foreach ((int i, int trace) in traces.Index())
        {
            Data.Row(trace).CopyTo(samples.Row(i));
            geometry.Row(trace).CopyTo(places.Row(i));
        }

        return new(samples, Dt, places);
    }

    internal double Offset(int trace) => Source(trace).DistanceTo(Receiver(trace));

    /// <summary>Whether all its samples are the same, as on a dead channel.</summary>
    internal bool IsFlat(int trace) => Data.Row(trace) is not [float first, ..] samples || !samples.ContainsAnyExcept(first);

    /// <summary>The traces that share each key, in order of first appearance.</summary>
    internal static List<List<int>> Group(IEnumerable<int> traces, Func<int, int> key)
    {
        var groups = new List<List<int>>();
        var indices = new Dictionary<int, int>();
        foreach (int trace in traces)
        {
            if (indices.TryAdd(key(trace), groups.Count))
            {
                groups.Add([]);
            }

            groups[indices[key(trace)]].Add(trace);
        }

        return groups;
    }
}
