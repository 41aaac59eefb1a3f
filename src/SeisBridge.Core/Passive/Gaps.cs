namespace SeisBridge.Passive;

/// <summary>Gaps and padding in continuous records, which show as runs of equal samples.</summary>
internal static class Gaps
{
    // A quiet digitiser repeats a count a few times, and the more often the faster it samples.
    private const int FewestSamples = 10;
    private const double ShortestSeconds = 0.1;

    /// <summary>The runs in one trace, in order. Each ends before its End.</summary>
    public static List<(int Start, int End)> In(ReadOnlySpan<float> trace, double dt)
    {
        int shortest = (int)Math.Clamp(ShortestSeconds / dt, FewestSamples, int.MaxValue), step = shortest / 2;
        var gaps = new List<(int, int)>();

        // Any run that is long enough holds two probes in a row.
        for (int probe = 0; probe < trace.Length - step; probe += step)
        {
            float value = trace[probe];
            if (value != trace[probe + step])
            {
                continue;
            }

            int start = probe, end = probe;
            while (start > 0 && trace[start - 1] == value)
            {
                start--;
            }

            while (end < trace.Length && trace[end] == value)
            {
                end++;
            }

            if (end - start >= shortest)
            {
                gaps.Add((start, end));
                probe = end - step;
            }
        }

        return gaps;
    }

    /// <summary>The stretches of so many samples that lie outside all gaps, which may be of several traces.</summary>
    public static List<(int Start, int End)> Outside(IEnumerable<(int Start, int End)> gaps, int samples)
    {
        var stretches = new List<(int, int)>();
        int from = 0;
        foreach ((int start, int end) in gaps.Append((Start: samples, End: samples)).OrderBy(gap => gap.Start))
        {
            if (start > from)
            {
                stretches.Add((from, start));
            }

            from = Math.Max(from, end);
        }

        return stretches;
    }
}
