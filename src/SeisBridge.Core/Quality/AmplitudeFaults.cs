using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>Traces that do not keep the true shape of the motion.</summary>
internal static class AmplitudeFaults
{
    /// <summary>
    /// The traces next to a hammer are often clipped, and do no harm. Beyond this share of them, the overtones of
    /// the clipping make ridges of their own.
    /// </summary>
    private const double MostClipped = 0.15;

    /// <summary>
    /// A gain with a long window leaves the shot standing out. But the near traces linger at the first share of their
    /// peaks, and the far ones come within the second ratio of them.
    /// </summary>
    private const double Lingering = 0.15, Level = 0.5;

    public static Finding? Clipping(TraceShape[] shapes, float[] gains)
    {
        int[] traces = [.. Enumerable.Range(0, shapes.Length).Where(i => shapes[i].IsClipped && gains[i] != 0)];
        bool isHarmful = traces.Length > MostClipped * shapes.Length;
        return traces.Length == 0 ? null : new(
            Fault.Clipping, traces, $"{traces.Length} of {shapes.Length} traces are clipped",
            isHarmful ? "Record with less gain, or leave out the near traces with offsets=." : "So few do no harm.")
        { SurfaceWaves = isHarmful ? Verdict.Doubtful : Verdict.Good };
    }

    /// <summary>Near its source a shot dies away, unless a gain has held it up.</summary>
    public static Finding? GainControl(List<Gather> gathers, TraceShape[] shapes)
    {
        bool IsLevelled(Gather gather)
        {
            int third = (gather.Count + 2) / 3;
            (int[] near, int[] far) = (gather.Traces[..third], gather.Traces[^third..]);
            double Peak(int[] traces) => Robust.Median(traces.Select(i => shapes[i].Peak));
            bool Mostly(Func<TraceShape, bool> holds) => 2 * near.Count(i => holds(shapes[i])) >= near.Length;
            bool isLevel = Peak(far) / Peak(near) is > Level and < 1 / Level;
            return Mostly(shape => shape.IsSteady)
                || (isLevel && Mostly(shape => shape.Steadiness > Lingering && !shape.IsClipped));
        }

        return 2 * gathers.Count(IsLevelled) <= gathers.Count ? null : new(
            Fault.GainControl, [],
            "The traces do not die away even near the source: they have had automatic gain control (AGC), "
            + "or end too soon, or are mostly noise",
            "Give the records as they were made, with no gain.")
        { SurfaceWaves = Verdict.Doubtful };
    }
}
