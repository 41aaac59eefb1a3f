using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>A velocity against depth below each station, or one for them all.</summary>
/// <param name="Depth">In m, rising.</param>
/// <param name="Velocity">On (station, depth) in m/s, or one row; NaN where it is unknown.</param>
public sealed record StationProfiles(double[] Depth, Array2D<double> Velocity)
{
    internal bool IsShared => Velocity.Rows == 1;

    /// <summary>Null for a station with no values.</summary>
    internal VelocityLog?[] Logs(int stations, string name)
    {
        InputException.Require(IsShared || Velocity.Rows == stations, $"{name} has {Velocity.Rows} stations, but the curves have {stations}.");
        VelocityLog?[] logs = [.. Enumerable.Range(0, Velocity.Rows).Select(row => Velocity.Row(row).ContainsAnyExcept(double.NaN) ? new VelocityLog(Depth, Velocity.Row(row), name) : null)];
        InputException.Require(Array.Exists(logs, log => log is not null), $"{name} holds no values below any station.");
        return IsShared ? [.. Enumerable.Repeat(logs[0], stations)] : logs;
    }

    /// <summary>A station with no values takes those of the nearest one that has.</summary>
    internal VelocityLog[] NearestLogs(CurveSet curves, string name, Work work)
    {
        VelocityLog?[] logs = Logs(curves.Count, name);
        return Array.ConvertAll(Nearest(logs, curves, work), station => logs[station]!);
    }

    /// <summary>The row of <see cref="Velocity"/> that <see cref="NearestLogs"/> gives each station.</summary>
    internal int[] NearestRows(CurveSet curves, string name, Work work) =>
        Array.ConvertAll(Nearest(Logs(curves.Count, name), curves, work), station => IsShared ? 0 : station);

    private static int[] Nearest(VelocityLog?[] logs, CurveSet curves, Work work) =>
        curves.Nearest([.. Enumerable.Range(0, logs.Length).Where(station => logs[station] is not null)], work);
}
