namespace SeisBridge.Amplification;

public sealed record AmplificationOptions
{
    /// <summary>The least and greatest offset in m of a fixed window with one reference. By default offsets are matched in bins.</summary>
    public double[]? Offsets { get; init; }

    /// <summary>The width of those bins in m; by default there are 8 to 100, with about 30 sabkha traces in each.</summary>
    public double? OffsetBin { get; init; }

    /// <summary>Added to both spectra of a ratio, as a share of the reference's peak.</summary>
    public double WhiteNoise { get; init; } = 0.001;

    /// <summary>Whether traces with both ends on dunes get a third factor, by offset, for the waves trapped in the sand; null gives it only where they are plain.</summary>
    public bool? Trapped { get; init; }

    internal bool MeasuresTrapped => Trapped ?? OffsetBin is not null;
}

/// <summary>The stations of a survey, sources first, and for each trace the indices of its two stations and its offset.</summary>
public sealed record DuneLayout(bool[] OnDune, int[] Line, string[] LineNames, ReadOnlyMemory<int> Source, ReadOnlyMemory<int> Receiver, ReadOnlyMemory<double> Offset);

/// <summary>
/// Which mean each trace enters: −1 for none. The first groups are the sabkha references, Bins for each line; the stations follow,
/// and last, for trapped waves, the dune-to-dune traces of each line and bin. Reference is the group with which a trace is compared.
/// </summary>
public sealed record TraceGroups(int[] Group, int[] Reference, int Bins, int References, AmplificationOptions Settings)
{
    private const int MostBins = 10_000;

    // Beyond this a position is unset, as on auxiliary traces, and must not stretch the bins.
    private const double LongestOffset = 1e5;

    public static TraceGroups Assign(DuneLayout layout, AmplificationOptions options, Work work)
    {
        ReadOnlySpan<int> source = layout.Source.Span, receiver = layout.Receiver.Span;
        ReadOnlySpan<double> offset = layout.Offset.Span;
        (double farthest, int unplaced) = (1e-3, 0);
        foreach (double distance in offset)
        {
            (farthest, unplaced) = distance <= LongestOffset ? (Math.Max(farthest, distance), unplaced) : (farthest, unplaced + 1);
        }

        InputException.Require(unplaced < offset.Length, "Every offset is over 100 km. Check that sources and receivers share one coordinate system, in m.");
        if (unplaced > 0)
        {
            work.Warn($"{unplaced:N0} traces have offsets over 100 km, so one of their positions is unset. They were left out of the estimate.");
        }

        (options, int bins) = Complete(layout, options, farthest);
        var groups = new TraceGroups(new int[offset.Length], new int[offset.Length], bins, bins * layout.LineNames.Length, options);
        bool[] covered = new bool[groups.References];
        for (int trace = 0; trace < offset.Length; trace++)
        {
            bool inside = offset[trace] <= farthest && (options.Offsets is not [double near, double far] || (offset[trace] >= near && offset[trace] <= far));
            int reference = (layout.Line[receiver[trace]] * bins) + (inside && options.OffsetBin is double width ? BinOf(offset[trace], width) : 0);
            groups.Reference[trace] = reference;
            groups.Group[trace] = !inside ? -1 : (layout.OnDune[source[trace]], layout.OnDune[receiver[trace]]) switch
            {
                (false, false) => reference,
                (true, false) => groups.References + source[trace],
                (false, true) => groups.References + receiver[trace],
                _ => options.MeasuresTrapped ? groups.References + layout.OnDune.Length + reference : -1,
            };
            covered[reference] |= groups.Group[trace] == reference;
        }

        for (int line = 0; line < layout.LineNames.Length; line++)
        {
            if (!covered.AsSpan(line * bins, bins).Contains(true))
            {
                throw new InputException(WhyNoReference(layout, line, options));
            }
        }

        for (int trace = 0; trace < offset.Length; trace++)
        {
            groups.Group[trace] = covered[groups.Reference[trace]] ? groups.Group[trace] : -1;
        }

        return groups;
    }

    internal static string NameOf(string[] lineNames, int line) => lineNames.Length > 1 ? $"Line {lineNames[line]}" : "The line";

    // The slack keeps offsets that differ only by rounding in one bin.
    private static int BinOf(double offset, double width) => (int)((offset / width) + 1e-6);

    private static (AmplificationOptions, int Bins) Complete(DuneLayout layout, AmplificationOptions options, double farthest)
    {
        InputException.RequireWithin(options.WhiteNoise, 1e-9, 1, "white_noise");
        if (options.Offsets is { } window)
        {
            InputException.Require(window is [>= 0, _] && window[1] >= window[0], "offsets must be a least and a greatest distance in m, such as (200, 800).");
            if (options.OffsetBin is null)
            {
                InputException.Require(options.Trapped is not true, "Trapped waves are measured in offset bins. Leave offsets out, or give offset_bin too.");
                return (options, 1);
            }
        }

        double width = options.OffsetBin ?? (farthest / Math.Clamp(SabkhaOffsets(layout, line: null).Count() / layout.LineNames.Length / 30, 8, 100));
        InputException.RequirePositive(width, "offset_bin");
        InputException.Require(farthest / width < MostBins, $"An offset_bin of {width:G6} m makes more than {MostBins:N0} bins. Widen it.");
        return (options with { OffsetBin = width }, BinOf(farthest, width) + 1);
    }

    private static IEnumerable<double> SabkhaOffsets(DuneLayout layout, int? line)
    {
        for (int trace = 0; trace < layout.Offset.Length; trace++)
        {
            (int source, int receiver) = (layout.Source.Span[trace], layout.Receiver.Span[trace]);
            if (!layout.OnDune[source] && !layout.OnDune[receiver] && layout.Offset.Span[trace] <= LongestOffset && (line is null || layout.Line[receiver] == line))
            {
                yield return layout.Offset.Span[trace];
            }
        }
    }

    private static string WhyNoReference(DuneLayout layout, int line, AmplificationOptions options)
    {
        double[] offsets = [.. SabkhaOffsets(layout, line)];
        string name = NameOf(layout.LineNames, line);
        return offsets.Length == 0
            ? $"{name} has no sabkha-to-sabkha traces (source and receiver both off the dunes), so there is no reference. Check which stations are marked as on a dune."
            : $"The offset window, {options.Offsets![0]:G6} to {options.Offsets[1]:G6} m, is empty of sabkha-to-sabkha traces. {name} has them at offsets from {offsets.Min():G6} to {offsets.Max():G6} m.";
    }
}
