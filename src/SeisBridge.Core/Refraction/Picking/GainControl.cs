using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>
/// Automatic gain control, recognised and undone. It divided each sample by the level L of a window about it, so
/// L = mean(q L) over that window, where q is the power that is left: L is the leading eigenvector of that operator.
/// Noise that was raised to the height of the arrivals so falls back, and the rest need be only roughly right.
/// </summary>
/// <param name="Window">In samples.</param>
/// <param name="Power">2 if the level was the RMS, and 1 if it was the mean size.</param>
/// <param name="IsCut">Whether the window was cut short at the record's start, and not filled with zeros.</param>
internal sealed record GainControl(double Window, int Power, bool IsCut = false)
{
    /// <summary>Bins in half a window, which is also the operator's bandwidth.</summary>
    private const int Half = 8;

    /// <summary>Enough traces for a median, and to include some near a source.</summary>
    private const int Sampled = 24;

    /// <summary>
    /// The unevenness falls steeply as a trial window nears the true one, and then stays near 0.1. It passes this
    /// value at 0.6 to 0.9 of the true window, whether that is a box or a bell.
    /// </summary>
    private const double Knee = 0.3, WindowOverKnee = 1.4;

    /// <summary>
    /// Gain levels every trace. On a merely noisy record, those near the source stay far more uneven.
    /// </summary>
    private const double MostUneven = 0.7, NearlyAll = 0.9;

    /// <summary>In s: a shorter window would flatten the waves themselves.</summary>
    private const double ShortestWindow = 0.008;

    /// <summary>
    /// As shares of the record. Any trace looks even to a window nearly as long as itself, so the longer is tried
    /// only if the traces also open loudly, with this share of their mean power.
    /// </summary>
    private const double LongestKnee = 0.4, LongestLoudKnee = 0.7, LoudOpening = 0.3;

    /// <summary>
    /// A window filled with zeros makes the first samples loud, which adds more unevenness than this.
    /// </summary>
    private const double LoudEdge = 0.05;

    /// <summary>
    /// Steady noise is even too, but gain leaves a lull before each strong wave. Over a quarter of a window, the power
    /// of noise does not fall to this share of its mean, which the lull must do on a quarter of the traces.
    /// </summary>
    private const double Lull = 0.1, LullTraces = 0.25;

    private const double WindowStep = 1.12;

    /// <summary>How far above the eigenvalue the operator is inverted, and how closely that value is found.</summary>
    private const double Margin = 1.003, Precision = 1.001;

    /// <summary>Of the mean power: what a blank bin is given, so that the level stays finite across it.</summary>
    private const double LeastPower = 1e-10;

    /// <summary>Null if the records show no gain control.</summary>
    public static GainControl? Find(Array2D<float> data, double dt)
    {
        int[] live = [.. Enumerable.Range(0, data.Rows).Where(i => OnsetFilters.Range(data.Row(i)) > 0)];

        // The golden ratio's multiples fall evenly on the channels, whatever their number.
        int[] rows = [.. live.OrderBy(i => i * (Math.Sqrt(5) - 1) / 2 % 1).Take(Sampled)];
        double Uneven(double window, int power, double share = 0.5, bool isCut = false) =>
            Robust.Quantile(rows.Select(i => new GainControl(window, power, isCut).Unevenness(data.Row(i))), share);
        double opening = Robust.Median(rows.Select(i => new GainControl(data.Columns, 2).Powers(data.Row(i))[0]));
        double longest = (opening > LoudOpening ? LongestLoudKnee : LongestKnee) * data.Columns;
        double KneeOf(int power)
        {
            // A level in size is half as uneven as the same in power.
            bool IsEven(double window) => Uneven(window, power) * 2 / power < Knee;
            double knee = Math.Max(ShortestWindow / dt, Half);
            if (!(knee < longest && IsEven(longest)) || IsEven(knee))
            {
                return double.PositiveInfinity;
            }

            while (knee < longest && !IsEven(knee))
            {
                knee *= WindowStep;
            }

            return knee;
        }

        (double bySize, double byPower) = (KneeOf(1), KneeOf(2));
        if (double.IsInfinity(Math.Min(bySize, byPower)))
        {
            return null;
        }

        // The right measure of the level is the more even at the shorter window.
        double window = WindowOverKnee * Math.Min(bySize, byPower) / Math.Sqrt(WindowStep);
        int power = double.IsInfinity(byPower) || 2 * Uneven(window, 1) < Uneven(window, 2) ? 1 : 2;
        window = power == 2 ? WindowOverKnee * byPower / Math.Sqrt(WindowStep) : window;
        bool isCut = Uneven(window, power, isCut: true) < Uneven(window, power) + LoudEdge;
        double lull = Robust.Quantile(rows.Select(i => new GainControl(window, 2).Quietest(data.Row(i))), LullTraces);
        return lull < Lull && Uneven(window, power, NearlyAll) * 2 / power < MostUneven
            ? new(window, power, isCut)
            : null;
    }

    /// <param name="shot">The sample at which the shot was fired.</param>
    public void Undo(Span<float> trace, double shot)
    {
        if (!(OnsetFilters.Range(trace) > 0))
        {
            return;
        }

        double[] level = [.. LogLevel(Powers(trace)).Select((value, k) => value - Math.Log(Filled(k)))];
        double[] centres = [.. level.Select((_, k) => (k + 0.5) * Bin)];

        // A window that is not quite the true one adds a steady growth.
        double growth = Math.Max(0, Robust.Median(Axis.Gaps(level)));
        level = [.. level.Select((value, k) => value - (growth * k))];

        // That error also hides the decay of the coda, so the level is made to fall after its greatest rise.
        int from = (int)Math.Clamp((shot / Bin) - Half, 0, level.Length - 1);
        double Rise(int k) => level[Math.Min(k + Half, level.Length - 1)] - level[k];
        int top = Math.Min(Enumerable.Range(from, level.Length - from).MaxBy(Rise) + (2 * Half), level.Length - 1);
        for (int k = top + 1; k < level.Length; k++)
        {
            level[k] = Math.Min(level[k], level[top] - (Power * Math.Log(1 + ((k - top) / (2.0 * Half)))));
        }

        double highest = level.Max();
        for (int i = 0; i < trace.Length; i++)
        {
            trace[i] *= (float)Math.Exp((Axis.Interpolate(centres, level, i) - highest) / Power);
        }
    }

    private double Bin => Window / (2 * Half);

    /// <summary>The share of a bin's window that its level was averaged over.</summary>
    private double Filled(int bin) => IsCut ? Math.Min(1, (bin + 0.5 + Half) / (2 * Half)) : 1;

    /// <summary>
    /// ln of the eigenvalue over the usual level: near 0 if this gain was applied, and large without any.
    /// </summary>
    private double Unevenness(ReadOnlySpan<float> trace)
    {
        double[] powers = Powers(trace);
        return Math.Log(Eigenvalue(Operator(powers)) / Robust.Median(Averaged(powers)));
    }

    private double Quietest(ReadOnlySpan<float> trace) =>
        Powers(trace).Chunk(Half / 2).Where(bins => bins.Length == Half / 2).Select(bins => bins.Average())
            .DefaultIfEmpty(1).Min();

    /// <summary>The mean power in each bin, scaled to a mean of 1.</summary>
    private double[] Powers(ReadOnlySpan<float> trace)
    {
        double[] sums = new double[trace.Length + 1];
        for (int i = 0; i < trace.Length; i++)
        {
            sums[i + 1] = sums[i] + (Power == 1 ? Math.Abs(trace[i]) : (double)trace[i] * trace[i]);
        }

        double Upto(double at) =>
            at >= sums.Length - 1 ? sums[^1] : double.Lerp(sums[(int)at], sums[(int)at + 1], at % 1);
        double[] powers = new double[(int)(trace.Length / Bin)];
        for (int k = 0; k < powers.Length; k++)
        {
            double share = Math.Max(0, Upto((k + 1) * Bin) - Upto(k * Bin)) / sums[^1];
            powers[k] = (share * powers.Length / Filled(k)) + LeastPower;
        }

        return powers;
    }

    private static double Weight(int lag) => (Math.Abs(lag) == Half ? 0.5 : 1) / (2 * Half);

    private static double[] Averaged(double[] values) => [.. values.Select((_, k) =>
    {
        double sum = 0;
        for (int j = Math.Max(0, k - Half); j <= Math.Min(values.Length - 1, k + Half); j++)
        {
            sum += Weight(j - k) * values[j];
        }

        return sum;
    })];

    /// <summary>The negative of its symmetric form, √q mean √q.</summary>
    private static BandedCholesky Operator(double[] powers)
    {
        var matrix = new BandedCholesky(powers.Length, Half);
        for (int k = 0; k < powers.Length; k++)
        {
            for (int j = Math.Max(0, k - Half); j <= k; j++)
            {
                matrix[k, j] = -Weight(k - j) * Math.Sqrt(powers[k] * powers[j]);
            }
        }

        return matrix;
    }

    /// <summary>By bisection: adding more than it to the diagonal lets the matrix be factored.</summary>
    private static double Eigenvalue(BandedCholesky matrix)
    {
        var trial = new BandedCholesky(matrix.Size, Half);
        (double low, double high) = (Weight(0), matrix.Size);
        while (high > Precision * low)
        {
            double middle = Math.Sqrt(low * high);
            trial.CopyFrom(matrix, middle);
            (low, high) = trial.TryFactor() ? (low, middle) : (middle, high);
        }

        return high;
    }

    /// <summary>
    /// Solved backwards from the end, so that the level about an onset depends only on what lies near it.
    /// </summary>
    private static double[] LogLevel(double[] powers)
    {
        BandedCholesky matrix = Operator(powers), shifted = new(powers.Length, Half);
        shifted.CopyFrom(matrix, Margin * Eigenvalue(matrix));
        shifted.TryFactor();
        double[] values = [.. powers.Select((power, k) => k < powers.Length - Half ? 0 : Math.Sqrt(power))];
        shifted.Solve(values);
        return Array.ConvertAll(
            Averaged([.. values.Zip(powers, (value, power) => value * Math.Sqrt(power))]),
            level => Math.Log(Math.Max(level, double.Epsilon)));
    }
}
