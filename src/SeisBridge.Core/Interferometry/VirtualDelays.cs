using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

/// <summary>Carries the delays of real picks to every pair of receivers, treating both surveys alike.</summary>
internal sealed class VirtualDelays
{
    private readonly Picks real;
    private readonly double[] sourceX;
    private readonly double[] receiverX;
    private readonly VirtualTimeOptions options;
    private readonly VirtualTimeResult before;
    private readonly int[] rows;

    /// <param name="real">The baseline's picks; those without a delay are left out.</param>
    public VirtualDelays(Picks real, double[] delay, double? switchOffset, Work work)
    {
        this.real = real with { Time = [.. real.Time.Zip(delay, (time, change) => double.IsNaN(change) ? double.NaN : time)] };
        (sourceX, receiverX) = ([.. real.Sources.Select(point => point.X)], [.. real.Receivers.Select(point => point.X)]);
        before = VirtualTimes.Compute(sourceX, receiverX, this.real.Time, real.Error, new() { SwitchOffset = switchOffset, TrustInfill = true }, work);
        options = before.Settings;
        int count = before.Receivers.Length;
        Point[] known = [.. real.Receivers.Distinct()];
        Point[] stations = Array.ConvertAll(before.Receivers, x => known.MinBy(point => Math.Abs(point.X - x)));
        rows = [.. Enumerable.Range(0, count * count).Where(row => row / count < row % count)];
        Pairs = [.. rows.Select(row => (stations[row / count], stations[row % count]))];
    }

    public (Point Source, Point Receiver)[] Pairs { get; }

    public double SwitchOffset => options.SwitchOffset!.Value;

    /// <summary>One for each pair; NaN where the pair is itself a real pick, or cannot be reached.</summary>
    public double[] From(double[] delay)
    {
        // Its warnings were given for the surveys themselves.
        double[] after = VirtualTimes.Compute(sourceX, receiverX, [.. real.Time.Zip(delay, (time, change) => time + change)], real.Error, options, new Work(1)).Time;
        return Array.ConvertAll(rows, row => (TimeOrigin)before.Origin[row] is TimeOrigin.Virtual or TimeOrigin.Interpolated ? after[row] - before.Time[row] : double.NaN);
    }
}
