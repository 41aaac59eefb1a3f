using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Inversion;

/// <summary>A site's H/V peak, as the resonance of its column. Its height says only that there is a contrast.</summary>
/// <param name="Frequency">In Hz.</param>
/// <param name="Deviation">Of its logarithm.</param>
internal sealed record Resonance(double Frequency, double Deviation)
{
    /// <summary>H/V peaks and S-wave resonances differ by about this much in ln frequency.</summary>
    private const double ModelDeviation = 0.1;

    /// <summary>In ln frequency: stations that scatter more are not on one profile.</summary>
    private const double MostScatter = 0.2;

    private const double MostDeviations = 2.5;

    /// <summary>The ground above the contrast is about this much faster than the longest wave.</summary>
    private const double DeepSpeed = 1.1;

    /// <summary>A contrast deeper than this many longest waves has no bearing on the ground that they sense.</summary>
    private const double MostWaves = 1.5;

    /// <summary>Layers are needed down to this multiple of the contrast's likely depth.</summary>
    private const double Room = 1.3;

    /// <summary>What the stations say of it.</summary>
    public Doubts Doubts { get; init; } = new();

    /// <summary>The peak of the stations that have one; null, with a warning, if they are too few.</summary>
    /// <param name="peaks">Of each station in Hz, or NaN.</param>
    /// <param name="errors">Of their logarithms.</param>
    public static Resonance? Of(double[] peaks, double[] errors, Work work)
    {
        var doubts = new Doubts();
        double[] logs = [.. peaks.Where(peak => peak > 0 && double.IsFinite(peak)).Select(peak => Math.Log(peak))];
        if (logs.Length == 0 || 2 * logs.Length < peaks.Length)
        {
            work.Warn($"H/V has a clear peak at {logs.Length} of {peaks.Length} stations, so none is fitted.");
            return null;
        }

        double scatter = Robust.Spread(logs),
            own = Robust.Median(errors.Where((_, i) => peaks[i] > 0).DefaultIfEmpty());
        if (scatter > MostScatter)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"f0 runs from {Math.Exp(logs.Min()):G3} to {Math.Exp(logs.Max()):G3} Hz among the stations, "
                + "so the ground is not flat. Give the station nearest the spread.");
        }

        return new(Math.Exp(Robust.Median(logs)),
            double.Hypot(double.Hypot(scatter, double.IsNaN(own) ? 0 : own), ModelDeviation))
        { Doubts = doubts };
    }

    /// <summary>The depth in m down to which a model needs layers, by the quarter-wave rule.</summary>
    /// <param name="fastest">The phase velocity of the longest wave, in m/s.</param>
    public double Bottom(double fastest) => Room * DeepSpeed * fastest / (4 * Frequency);

    /// <summary>This peak, or null with a warning if it lies far below what the curves sense.</summary>
    public Resonance? Within(IReadOnlyList<ObservedMode> modes, Work work)
    {
        if (new Observations(modes) is not { Count: > 0 } picks)
        {
            work.Warn("The H/V peak is not fitted, since there are no picks to say how deep it lies.");
            return null;
        }

        var extent = new CurveExtent(picks);
        (double depth, double longest) = (Bottom(extent.Fastest) / Room, extent.Longest);
        if (depth <= MostWaves * longest)
        {
            return this;
        }

        work.Warn(
            $"The H/V peak at {Frequency:G3} Hz comes from about {depth:F0} m down or more, far below the longest wave "
            + $"of {longest:F0} m, and is not fitted. A larger array would bridge the gap.");
        return null;
    }

    /// <summary>The model's own resonance in Hz, with a doubt if it is not this one.</summary>
    public double Judge(LayeredModel model, Doubts doubts)
    {
        double predicted = Math.Exp(ShearColumn.LogResonance(model, Frequency));
        if (Math.Abs(Math.Log(predicted / Frequency)) > MostDeviations * Deviation)
        {
            doubts.Add(
                Verdict.Doubtful,
                $"The profile resonates at {predicted:G3} Hz, but H/V peaks at {Frequency:G3} Hz. "
                + "The peak may not be of this ground, or the curves may be of another mode.");
        }

        return predicted;
    }
}
