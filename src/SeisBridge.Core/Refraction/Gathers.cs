using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>Traces with their positions in the section.</summary>
/// <param name="Shot">A label for each trace.</param>
/// <param name="Delay">The time of each trace's first sample.</param>
public sealed record Gathers(Array2D<float> Data, double Dt, double[] Delay, int[] Shot, Picks Positions)
{
    /// <summary>Whether mains hum has been subtracted from them.</summary>
    internal bool HadHum { get; init; }

    internal int[][] Shots() => [.. Enumerable.Range(0, Shot.Length).GroupBy(i => Shot[i]).Select(shot => shot.ToArray())];

    internal void Check()
    {
        InputException.RequirePositive(Dt, "dt");
        InputException.RequireLength(Delay.Length, Data.Rows, "delay");
        InputException.RequireLength(Shot.Length, Data.Rows, "shot");
        InputException.RequireLength(Positions.Count, Data.Rows, "picks");
        InputException.Require(Delay.All(double.IsFinite), "Every delay must be finite.");
        InputException.Require(Data.Columns >= 16, $"The traces have only {Data.Columns} samples, too few to hold an arrival.");
    }
}
