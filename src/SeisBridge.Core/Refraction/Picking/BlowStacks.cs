using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>Records with repeated blows stacked, and the way back from the stacks' picks to every trace.</summary>
internal sealed class BlowStacks
{
    /// <summary>A trace's noise is that of the quietest of so many parts, which needs no pre-trigger.</summary>
    private const int Parts = 8;

    private readonly List<(int Row, Blow Blow)[]> members = [];
    private readonly Gathers given;

    public BlowStacks(Gathers given, Work work)
    {
        (this.given, Gathers) = (given, given);
        var blows = new RepeatedBlows(given);
        List<Blow[]> groups = blows.Groups(work);
        Stacked = groups.Where(group => group.Length > 1).Sum(group => group.Length);
        if (Stacked == 0)
        {
            return;
        }

        List<int> shot = [];
        foreach ((int number, Blow[] group) in groups.Index())
        {
            members.AddRange(group.SelectMany(blow => blow.Rows.Select(row => (Row: row, Blow: blow)))
                .GroupBy(each => group.Length > 1 ? blows.Receiver(each.Row) : (each.Row, 0))
                .Select(all => all.ToArray()));
            shot.AddRange(Enumerable.Repeat(number, members.Count - shot.Count));
        }

        T[] Firsts<T>(T[] values) => [.. members.Select(traces => values[traces[0].Row])];
        Picks at = given.Positions;
        Gathers = new(
            new(members.Count, given.Data.Columns), given.Dt, Firsts(given.Delay), [.. shot],
            new(Firsts(at.Sources), Firsts(at.Receivers), Firsts(at.Time), Firsts(at.Error)));
        work.For(members.Count, Stack);
    }

    public Gathers Gathers { get; }

    /// <summary>How many blows went into stacks.</summary>
    public int Stacked { get; }

    /// <summary>Each trace gets its stack's pick, on the clock of its own blow.</summary>
    public Onsets Unstack(Onsets stacked)
    {
        if (Stacked == 0)
        {
            return stacked;
        }

        var onsets = Onsets.None(given.Data.Rows);
        foreach ((int k, (int Row, Blow Blow)[] traces) in members.Index())
        {
            foreach ((int row, Blow blow) in traces.Where(each => OnsetFilters.Range(given.Data.Row(each.Row)) > 0))
            {
                onsets.Time[row] = stacked.Time[k] + blow.Lag;
                (onsets.Error[row], onsets.Strength[row]) = (stacked.Error[k], stacked.Strength[k]);
            }
        }

        return onsets;
    }

    /// <summary>A trace noisier than the median weighs less; a quieter one no more, as it may be unplugged.</summary>
    private void Stack(int k)
    {
        (int Row, Blow Blow)[] traces = members[k];
        double[] noise = Array.ConvertAll(traces, each => Noise(given.Data.Row(each.Row)));
        double usual = noise.Where(value => value > 0).Order().ElementAtOrDefault((noise.Count(v => v > 0) - 1) / 2);
        Span<float> sum = Gathers.Data.Row(k);
        foreach (((int row, Blow blow), double own) in traces.Zip(noise))
        {
            Span<float> trace = given.Data.Row(row);
            float weight = blow.Sign * (float)(own > usual && usual > 0 ? usual / own : 1);
            int shift = (int)Math.Round((blow.Lag + Gathers.Delay[k] - given.Delay[row]) / given.Dt);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += weight * trace[Math.Clamp(i + shift, 0, trace.Length - 1)];
            }
        }
    }

    /// <summary>As a variance.</summary>
    private static double Noise(ReadOnlySpan<float> trace)
    {
        double[] samples = new double[trace.Length];
        TensorPrimitives.ConvertChecked(trace, samples.AsSpan());
        int length = samples.Length / Parts;
        return Enumerable.Range(0, Parts)
            .Min(part => Math.Pow(TensorPrimitives.StdDev<double>(samples.AsSpan(part * length, length)), 2));
    }
}
