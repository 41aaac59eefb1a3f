using System.Numerics.Tensors;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>
/// Where the surface wave runs off the end of the records. Beyond, only faster waves are left to mislead a fit.
/// </summary>
internal static class RecordEnd
{
    /// <summary>A wave whose peak is in this last share of the time after the shot has not passed.</summary>
    private const double LastShare = 0.25;

    /// <summary>The traces are judged in groups of at least this many, of which this share must be late.</summary>
    private const int FewestTraces = 5;

    private const double LateShare = 0.75;

    /// <summary>
    /// The least offset in m at which most traces peak just before their end; infinite if there is none.
    /// </summary>
    public static double Offset(ShotRecords records, List<BlowStack> stacks)
    {
        int[] traces = [.. stacks.SelectMany(stack => stack.FirstBlow).OrderBy(records.Offset)];
        bool[] isLate = Array.ConvertAll(traces, trace =>
        {
            int peak = TensorPrimitives.IndexOfMaxMagnitude<float>(records.Data.Row(trace));
            return records.Delay(trace) + (peak * records.Dt) > (1 - LastShare) * records.End(trace);
        });
        int group = Math.Max(FewestTraces, 2 * stacks.Count);
        for (int first = 0; first + group <= traces.Length; first++)
        {
            if (isLate[first] && isLate.AsSpan(first, group).Count(true) >= LateShare * group)
            {
                return records.Offset(traces[first]);
            }
        }

        return double.PositiveInfinity;
    }
}
