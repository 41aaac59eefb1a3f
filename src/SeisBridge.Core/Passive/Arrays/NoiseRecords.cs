using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// Continuous records of one array: one channel a station, or north for all stations and then east. The samples stay
/// the caller's.
/// </summary>
internal sealed class NoiseRecords
{
    /// <summary>A window may lack one station in this many, which then counts as silent.</summary>
    private const int SpareStations = 12;

    private readonly Array2D<float> data;
    private readonly Station[] stations;

    /// <param name="rows">Of the data on (record, station), or −1. Horizontals have two such rows a record.</param>
    /// <param name="places">In m, as (station, [east, north]).</param>
    public NoiseRecords(
        Array2D<float> data, double dt, Array2D<int> rows, bool areHorizontal, Array2D<double> places, string[] names,
        Work work)
    {
        InputException.RequirePositive(dt, "dt");
        (this.data, Dt, Sensors) = (data, dt, areHorizontal ? 2 : 1);
        (Records, stations) = (rows.Rows / Sensors, new Station[rows.Columns]);
        work.For(stations.Length, i =>
        {
            int[][] own = [.. Enumerable.Range(0, rows.Rows).Select(row => rows[row, i]).Chunk(Sensors)];
            stations[i] = new(names[i], places[i, 0], places[i, 1], own, Array.ConvertAll(own, each => Gaps.Outside(
                each.SelectMany(row => row < 0 ? [(0, Samples)] : Gaps.In(data.Row(row), dt)), Samples)));
        });
        Layout = LayoutOf(stations);
    }

    private NoiseRecords(NoiseRecords all, Station[] kept) =>
        (data, Dt, Sensors, Records, stations, Layout) =
        (all.data, all.Dt, all.Sensors, all.Records, kept, LayoutOf(kept));

    public double Dt { get; }

    public int Records { get; }

    public int Samples => data.Columns;

    public ArrayLayout Layout { get; }

    /// <summary>The channels of a station. A line's horizontals make one, which lies across it.</summary>
    public int Components => Layout.IsLine ? 1 : Sensors;

    public int Channels => Components * stations.Length;

    public int MostMissing => stations.Length / SpareStations;

    public string[] Names => Array.ConvertAll(stations, station => station.Name);

    private int Sensors { get; }

    public NoiseRecords Without(ICollection<int> faulty) =>
        new(this, [.. stations.Where((_, i) => !faulty.Contains(i))]);

    /// <summary>In s, outside its gaps.</summary>
    public double Recorded(int station) =>
        Dt * stations[station].Stretches.Sum(record => record.Sum(each => (double)each.End - each.Start));

    /// <summary>Those of so many samples, overlapping by half, in which nearly all stations record.</summary>
    public List<(int Record, int Start)> Windows(int length) =>
    [
        .. from record in Enumerable.Range(0, Records)
           from i in Enumerable.Range(0, Math.Max(0, (2 * (Samples / length)) + 1))
           let start = i * (length / 2)
           where stations.Where((_, station) => !IsWhole(record, station, start, length)).Count() <= MostMissing
           select (record, start),
    ];

    public bool IsWhole(int record, int station, int start, int length)
    {
        List<(int Start, int End)> stretches = stations[station].Stretches[record];
        int before = ~stretches.BinarySearch((start, int.MaxValue)) - 1;
        return before >= 0 && stretches[before].End - start >= length;
    }

    /// <summary>A whole window of a channel, without its mean and under a taper.</summary>
    public void Read(int record, int channel, int start, ReadOnlySpan<float> taper, Span<float> samples)
    {
        int[] rows = stations[channel % stations.Length].Rows[record];
        data.Row(rows[channel / stations.Length]).Slice(start, samples.Length).CopyTo(samples);
        if (Components < Sensors)
        {
            TensorPrimitives.Multiply(samples, (float)-Math.Sin(Layout.Bearing), samples);
            TensorPrimitives.MultiplyAdd(
                data.Row(rows[1]).Slice(start, samples.Length), (float)Math.Cos(Layout.Bearing), samples, samples);
        }

        TensorPrimitives.AddMultiply(samples, -TensorPrimitives.Sum<float>(samples) / samples.Length, taper, samples);
    }

    /// <summary>Each sensor's own samples in a whole window.</summary>
    public IEnumerable<ReadOnlyMemory<float>> Traces(int record, int station, int start, int length) =>
        stations[station].Rows[record].Select(
            row => (ReadOnlyMemory<float>)data.Values.Slice((row * Samples) + start, length));

    public static float[] Hann(int length) =>
        [.. Enumerable.Range(0, length).Select(i => (float)Math.Pow(Math.Sin(Math.PI * (i + 0.5) / length), 2))];

    private static ArrayLayout LayoutOf(Station[] stations) =>
        new(Array.ConvertAll(stations, each => each.East), Array.ConvertAll(stations, each => each.North));

    private sealed record Station(
        string Name, double East, double North, int[][] Rows, List<(int Start, int End)>[] Stretches);
}
