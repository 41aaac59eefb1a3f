using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>Phase velocity in m/s at rising frequencies in Hz.</summary>
public sealed record ModeCurve(double[] Frequency, double[] Velocity)
{
    internal void Check()
    {
        InputException.RequireLength(Velocity.Length, Frequency.Length, "The curve's velocity");
        InputException.RequirePositive(Frequency, "The curve's frequency");
        InputException.Require(Axis.Gaps(Frequency).All(gap => gap >= 0), "The curve's frequencies must rise.");
        InputException.Require(Velocity.All(velocity => velocity is >= 5 and <= 10_000), "The curve's velocity must be from 5 to 10,000 m/s.");
    }
}
