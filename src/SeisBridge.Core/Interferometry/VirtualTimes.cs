using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

public enum TimeOrigin
{
    None,
    Picked,
    Reciprocal,
    Interpolated,
    Virtual,
}

public sealed record VirtualTimeOptions
{
    /// <summary>The largest offset at which real picks are interpolated, in m; null to find it from the infill shots.</summary>
    public double? SwitchOffset { get; init; }

    /// <summary>The x of the two end shots; null for those nearest the ends of the spread.</summary>
    public double[]? Ends { get; init; }

    /// <summary>The x of the virtual sources; null for every receiver.</summary>
    public double[]? Sources { get; init; }

    /// <summary>Always take the reciprocal time from the infill shots, so that two surveys cannot choose differently.</summary>
    internal bool TrustInfill { get; init; }
}

/// <summary>Times and errors in s over (source, receiver); Origin holds <see cref="TimeOrigin"/> values.</summary>
public sealed record VirtualTimeResult(
    double[] Sources, double[] Receivers, double[] Time, double[] Error, int[] Origin, double ReciprocalTime,
    double ReciprocalMismatch, VirtualTimeOptions Settings)
{
    /// <summary>Reasons to distrust the times; each was also a warning.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];
}

/// <summary>Parsimonious refraction interferometry: t(B, C) = t(A, C) + t(D, B) − t(A, D).</summary>
public sealed class VirtualTimes
{
    private const double LeastLateness = 1e-4;
    private const double LeastMismatch = 1e-3;
    private const int MostPairs = 10_000_000;
    private readonly List<string> doubts = [];
    private readonly ParsimoniousLine line;
    private readonly double pickError;
    private readonly double mismatch;
    private readonly (double Time, double Error) reciprocal;
    private readonly double switchOffset;
    private readonly OffsetScatter virtualScatter;
    private readonly OffsetScatter interpolatedScatter;

    private VirtualTimes(ParsimoniousLine line, VirtualTimeOptions options, Work work)
    {
        this.line = line;
        pickError = Robust.Median(line.Shots.SelectMany(shot => shot.Picks).Select(pick => pick.Error));
        (double Offset, double Excess)[] excess = Excesses(line.Shots
            .Where(shot => shot.Source > line.First.Source && shot.Source < line.Last.Source)
            .Where(shot => shot.Source > line.Spread.Receivers[0] - line.Spread.Spacing && shot.Source < line.Spread.Receivers[^1] + line.Spread.Spacing)
            .SelectMany(shot => shot.Picks.Select(pick => (shot.Source, pick.X, pick.Time))));
        mismatch = line.First.At(line.Last.Source) - line.Last.At(line.First.Source);
        reciprocal = ReciprocalTime(excess, options.TrustInfill, work);
        if (excess.Length == 0)
        {
            doubts.Add("There are no infill shots, so short offsets come from the end shots alone "
                + "and miss any change along the line.");
            work.Warn(doubts[^1]);
            double[] receivers = line.Spread.Receivers;
            excess = Excesses(receivers.SelectMany(one => receivers.Where(other => other > one).Select(other => (one, other, line.Interpolated(one, other)))));
        }

        switchOffset = options.SwitchOffset ?? FindSwitch(excess, work);
        virtualScatter = new(excess.Where(sample => !IsShort(sample.Offset)).Select(sample => (sample.Offset, sample.Excess - reciprocal.Time)));
        interpolatedScatter = new(line.Shots.SelectMany(shot =>
            shot.Picks.Select(pick => (Math.Abs(pick.X - shot.Source), line.Interpolated(shot.Source, pick.X, shot) - pick.Time))));
    }

    /// <summary>Times for every pair of receivers. A time of NaN is no pick; an error of NaN or 0 is estimated.</summary>
    public static VirtualTimeResult Compute(double[] sourceX, double[] receiverX, double[] time, double[] error, VirtualTimeOptions options, Work work)
    {
        InputException.Require(options.SwitchOffset is null or >= 0, $"switch_offset must be 0 m or more, not {options.SwitchOffset:G6}.");
        var line = new ParsimoniousLine(sourceX, receiverX, time, error, options.Ends);
        double[] receivers = line.Spread.Receivers;
        double[] sources = options.Sources ?? receivers;
        InputException.Require((long)sources.Length * receivers.Length <= MostPairs, $"sources and receivers make more than the limit of {MostPairs:N0} pairs.");
        (double low, double high) = (Math.Min(line.First.Source, receivers[0]), Math.Max(line.Last.Source, receivers[^1]));
        Array.ForEach(sources, source => InputException.RequireWithin(source, low, high, "Each of sources"));

        var times = new VirtualTimes(line, options, work);
        int count = sources.Length * receivers.Length;
        VirtualTimeOptions used = options with { SwitchOffset = times.switchOffset, Ends = [line.First.Source, line.Last.Source] };
        var result = new VirtualTimeResult(sources, receivers, new double[count], new double[count], new int[count], times.reciprocal.Time, times.mismatch, used);
        work.For(sources.Length, source =>
        {
            for (int receiver = 0, row = source * receivers.Length; receiver < receivers.Length; receiver++, row++)
            {
                (result.Time[row], result.Error[row], TimeOrigin origin) = times.Between(sources[source], receivers[receiver]);
                result.Origin[row] = (int)origin;
            }
        });
        return result with { Doubts = times.doubts };
    }

    /// <summary>Warns if the end shots disagree on the time between them, and says whether they do.</summary>
    internal static bool WarnOfMismatch(ParsimoniousLine line, Work work, List<string>? doubts = null)
    {
        (double forward, double reverse) = (line.First.At(line.Last.Source), line.Last.At(line.First.Source));
        bool disagree = Math.Abs(forward - reverse) > Math.Max(LeastMismatch, 3 * line.LegsError(line.First.Source, line.Last.Source));
        if (disagree)
        {
            string reason = $"The end shots at x = {line.First.Source:G6} and {line.Last.Source:G6} m "
                + $"disagree on the reciprocal time: {1e3 * forward:F2} against {1e3 * reverse:F2} ms. "
                + "Check their triggers and their farthest picks.";
            work.Warn(reason);
            doubts?.Add(reason);
        }

        return disagree;
    }

    private bool IsShort(double offset) => offset <= switchOffset + line.Spread.Tolerance;

    /// <summary>By how much the two legs exceed known times, in order of offset: t(A, D) plus the formula's lateness.</summary>
    private (double Offset, double Excess)[] Excesses(IEnumerable<(double One, double Other, double Time)> known) =>
    [
        .. known.Select(pair => (Offset: Math.Abs(pair.Other - pair.One), Excess: line.Legs(pair.One, pair.Other) - pair.Time))
            .Where(sample => !double.IsNaN(sample.Excess))
            .OrderBy(sample => sample.Offset),
    ];

    private (double Time, double Error) ReciprocalTime((double Offset, double Excess)[] excess, bool trustInfill, Work work)
    {
        (double Time, double Error)[] picks =
        [
            .. new[] { (Shot: line.First, To: line.Last.Source), (Shot: line.Last, To: line.First.Source) }
                .Select(leg => (Time: leg.Shot.At(leg.To), Error: leg.Shot.ErrorAt(leg.To)))
                .Where(pick => !double.IsNaN(pick.Time)),
        ];
        bool disagree = WarnOfMismatch(line, work, doubts);
        InputException.Require(
            picks.Length > 0 || excess.Length > 0,
            $"The reciprocal time is unknown: neither end shot (x = {line.First.Source:G6} and {line.Last.Source:G6} m) has a pick near the other, "
            + "and there is no infill shot to find it from. Add a shot inside the spread.");

        // The infill shots give it too, best at their longest offsets, where the formula is least late.
        double[] longest = [.. excess.TakeLast(Math.Max(5, excess.Length / 8)).Select(sample => sample.Excess)];
        (double Time, double Error) implied = (Robust.Median(longest), 2 * pickError / Math.Sqrt(longest.Length));
        if (picks.Length == 0 || ((disagree || trustInfill) && excess.Length > 0))
        {
            return implied;
        }

        // An error here shifts every virtual time, so the many infill picks are preferred unless they show real lateness.
        (double time, double error) = (picks.Average(pick => pick.Time), picks.Average(pick => pick.Error) / Math.Sqrt(picks.Length));
        return implied.Error < error && implied.Time - time < 4 * error ? implied : (time, error);
    }

    /// <summary>
    /// Lateness falls with offset, so the switch is where the running sum of (lateness − limit) peaks.
    /// Unlike the last offset above the limit, that is not moved by a few noisy far picks.
    /// </summary>
    private double FindSwitch((double Offset, double Excess)[] excess, Work work)
    {
        double limit = Math.Max(LeastLateness, pickError);
        (double sum, double peak, double found) = (0, 0, 0);
        foreach ((double offset, double value) in excess)
        {
            sum += Math.Clamp(value - reciprocal.Time - limit, -3 * limit, 3 * limit);
            (peak, found) = sum > peak ? (sum, offset) : (peak, found);
        }

        if (found > line.Spread.Length / 2)
        {
            work.Warn($"The virtual times are late up to an offset of {found:G4} m, over half the spread, so most times are interpolated instead. "
                + "The ground has a gradient or several refractors rather than one, or a shot is mistimed.");
        }

        return found;
    }

    private (double Time, double Error, TimeOrigin Origin) Between(double source, double receiver)
    {
        if (line.ShotAt(source)?.Picked(receiver) is { Time: not double.NaN } pick)
        {
            return (pick.Time, pick.Error, TimeOrigin.Picked);
        }

        if (line.ShotAt(receiver)?.Picked(source) is { Time: not double.NaN } reversed)
        {
            return (reversed.Time, reversed.Error, TimeOrigin.Reciprocal);
        }

        double offset = Math.Abs(receiver - source);
        if (!IsShort(offset) && line.Legs(source, receiver) - reciprocal.Time is > 0 and double time)
        {
            double propagated = double.Hypot(line.LegsError(source, receiver), reciprocal.Error);
            return (time, Math.Max(propagated, virtualScatter.At(offset)), TimeOrigin.Virtual);
        }

        // A shot left out is predicted across twice the gap, and brings its own noise.
        double interpolated = offset <= line.Spread.Tolerance ? 0 : line.Interpolated(source, receiver);
        return double.IsNaN(interpolated)
            ? (double.NaN, double.NaN, TimeOrigin.None)
            : (Math.Max(0, interpolated), Math.Max(pickError, interpolatedScatter.At(offset) / Math.Sqrt(2)), TimeOrigin.Interpolated);
    }
}
