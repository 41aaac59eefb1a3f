using SeisBridge.Numerics;

namespace SeisBridge.Passive.Hv;

/// <summary>Where a window starts: in which of a station's takes, and at which sample.</summary>
internal readonly record struct Window(int Take, int Start);

/// <summary>One station's samples. A take is one recording of the vertical and the two horizontals.</summary>
internal sealed class StationRecords
{
    public const int Components = 3, FewestSamples = 64;

    // Thirty windows give the mean curve to a few per cent. Longer ones than these only gather more transients.
    private const double WindowsWanted = 30, ShortestWindow = 5, LongestWindow = 100;

    private readonly ReadOnlyMemory<float>[][] takes;
    private readonly List<(int Start, int End)>[] stretches;
    private readonly bool[] isLive = new bool[Components];

    public StationRecords(ReadOnlyMemory<float>[][] takes, double dt)
    {
        (this.takes, Dt) = (takes, dt);
        stretches = [.. takes.Select(LiveStretches)];
    }

    public double Dt { get; }

    /// <summary>The components that are constant throughout.</summary>
    public IEnumerable<int> Dead => Enumerable.Range(0, Components).Where(component => !isLive[component]);

    /// <summary>How many takes have both dead and live components.</summary>
    public int LameTakes { get; private set; }

    /// <summary>The samples of the longest stretch without a gap.</summary>
    public int Longest => Lengths.DefaultIfEmpty().Max();

    private IEnumerable<int> Lengths => stretches.SelectMany(take => take).Select(each => each.End - each.Start);

    /// <summary>The takes that a table gives to one station, with each trace cut to their common time.</summary>
    public static StationRecords Of(
        Array2D<float> data, double dt, IEnumerable<int> takes, Array2D<int> rows, Array2D<double> delays)
    {
        ReadOnlyMemory<float>[] Traces(int take)
        {
            double[] delay = delays.Row(take).ToArray();
            int[] skipped = [.. delay.Select(each => (int)Math.Min(data.Columns, ((delay.Max() - each) / dt) + 0.5))];
            int samples = data.Columns - skipped.Max();
            return [.. skipped.Select((skip, c) => data.Values.Slice((rows[take, c] * data.Columns) + skip, samples))];
        }

        return new StationRecords([.. takes.Select(Traces)], dt);
    }

    public ReadOnlySpan<float> Samples(Window window, int component, int length) =>
        takes[window.Take][component].Span.Slice(window.Start, length);

    /// <summary>The samples of a window that suits the record, and divides its usual stretch without a rest.</summary>
    public int SuitedLength(double longestNeeded)
    {
        int[] lengths = [.. Lengths.Order()];
        double total = lengths.Sum(length => (double)length), passed = 0;
        int usual = lengths.FirstOrDefault(length => (passed += length) >= total / 2);
        double seconds = Math.Clamp(total * Dt / WindowsWanted, ShortestWindow, Math.Max(LongestWindow, longestNeeded));
        double parts = Math.Max(1, Math.Round(usual / Math.Max(seconds / Dt, 2 * FewestSamples)));
        return Math.Max(FewestSamples, (int)(usual / parts));
    }

    /// <summary>Windows end to end between the gaps, and how many more there would be without gaps.</summary>
    public (Window[] Windows, int Lost) Lay(int length)
    {
        var windows = new List<Window>();
        int possible = 0;
        for (int take = 0; take < takes.Length; take++)
        {
            foreach ((int start, int end) in stretches[take])
            {
                for (int at = start; at <= end - length; at += length)
                {
                    windows.Add(new Window(take, at));
                }
            }

            // Padding at either end is no loss.
            possible += stretches[take] is [var first, ..] all ? (all[^1].End - first.Start) / length : 0;
        }

        return ([.. windows], possible - windows.Count);
    }

    private List<(int Start, int End)> LiveStretches(ReadOnlyMemory<float>[] take)
    {
        var all = new List<(int Start, int End)>();
        int live = 0;
        for (int component = 0; component < Components; component++)
        {
            List<(int Start, int End)> gaps = Gaps.In(take[component].Span, Dt);
            all.AddRange(gaps);
            if (take[0].IsEmpty || gaps.Sum(gap => gap.End - gap.Start) < take[0].Length)
            {
                (isLive[component], live) = (true, live + 1);
            }
        }

        LameTakes += live is > 0 and < Components ? 1 : 0;
        return Gaps.Outside(all, take[0].Length);
    }
}
