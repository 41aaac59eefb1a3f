namespace SeisBridge.Masw.Picking;

/// <summary>Links peaks into ridges, from the strongest on. A ridge takes the closest peak, never the loudest.</summary>
internal sealed class RidgeTracer(PeakMap map, PickLimits limits)
{
    /// <summary>A notch of the spectrum hides a few frequencies; after more, the next peak could be any wave.</summary>
    private const int MostMisses = 3;

    /// <summary>Noise rarely lines up this many peaks, over this ratio of frequencies and this share of them.</summary>
    private const int FewestPeaks = 6;

    private const double NarrowestBand = 1.18, LeastFilled = 0.6;

    /// <summary>Within fewer, neighbouring frequencies repeat the same noise.</summary>
    private const double FewestIndependentFrequencies = 3;

    /// <summary>Three peaks jitter, so a seed may have half the least steepness of a ridge.</summary>
    private const double LeastSeedSteepness = Ridge.LeastSteepness / 2;

    /// <summary>
    /// So few peaks, so many frequencies from the rest of a ridge, are more likely chance than its wave.
    /// </summary>
    private const int LooseEnd = 2, LooseGap = 2;

    private readonly HashSet<Peak> taken = new(ReferenceEqualityComparer.Instance);

    public List<Ridge> Trace()
    {
        var ridges = new List<Ridge>();

        // A peak is the better seed the more lobes it lies from zero, up to a few.
        IEnumerable<Peak> seeds = map.Rows.SelectMany(row => row)
            .Where(peak => limits.Admits(peak) && !limits.IsAmbiguous(peak))
            .OrderByDescending(peak => peak.Power * Math.Min(1, limits.Resolution(peak)));
        foreach (Peak seed in seeds)
        {
            if (!taken.Contains(seed) && Start(seed) is { } ridge)
            {
                Extend(ridge, +1);
                Extend(ridge, -1);
                DropLooseEnds(ridge.Peaks);
                if (IsWave(ridge))
                {
                    taken.UnionWith(ridge.Peaks);
                    ridges.Add(ridge);
                }
            }
        }

        return ridges;
    }

    private static void DropLooseEnds(List<Peak> peaks)
    {
        for (int end = 0; end < 2; end++, peaks.Reverse())
        {
            for (int i = 0; i < LooseEnd && i + 1 < peaks.Count; i++)
            {
                if (Math.Abs(peaks[i + 1].Row - peaks[i].Row) > LooseGap)
                {
                    peaks.RemoveRange(0, i + 1);
                    i = -1;
                }
            }
        }
    }

    /// <summary>The seed with the two neighbours that make the straightest line at a slope that a wave can have.</summary>
    private Ridge? Start(Peak seed)
    {
        if (seed.Row == 0 || seed.Row == map.Rows.Length - 1)
        {
            return null;
        }

        Ridge? best = null;
        double least = limits.Tolerance(seed, seed.Wavenumber) / 2;
        foreach (Peak before in map.Rows[seed.Row - 1])
        {
            foreach (Peak after in map.Rows[seed.Row + 1])
            {
                double band = after.Frequency - before.Frequency, rise = after.Wavenumber - before.Wavenumber;
                double bend = Math.Abs(double.Lerp(before.Wavenumber, after.Wavenumber, (seed.Frequency - before.Frequency) / band) - seed.Wavenumber);
                double level = band / seed.Velocity;
                if (bend < least && rise > LeastSeedSteepness * level && rise < Ridge.MostSteepness * level
                    && IsFree(before) && IsFree(after))
                {
                    (best, least) = (new Ridge([before, seed, after]), bend);
                }
            }
        }

        return best;
    }

    private void Extend(Ridge ridge, int direction)
    {
        int misses = 0;
        for (int row = (direction > 0 ? ridge.Last : ridge.First).Row + direction; row >= 0 && row < map.Rows.Length && misses <= MostMisses; row += direction)
        {
            double predicted = ridge.WavenumberAt(map.Grid.Frequency[row]), least = double.PositiveInfinity;
            double own = limits.Tolerance(direction > 0 ? ridge.Last : ridge.First, predicted);
            Peak? closest = null;
            foreach (Peak peak in map.Rows[row])
            {
                double miss = Math.Abs(peak.Wavenumber - predicted);
                if (miss < least && miss < Math.Max(own, limits.Tolerance(peak, predicted)) && IsFree(peak))
                {
                    (closest, least) = (peak, miss);
                }
            }

            misses = closest is null ? misses + 1 : 0;
            if (closest is not null)
            {
                ridge.Peaks.Insert(direction > 0 ? ridge.Peaks.Count : 0, closest);
            }
        }
    }

    private bool IsFree(Peak peak) => limits.Admits(peak) && !taken.Contains(peak);

    /// <summary>Noise makes short or ragged ridges, and echoes make ones whose energy would travel toward the source.</summary>
    private bool IsWave(Ridge ridge) =>
        ridge.Peaks.Count >= FewestPeaks
        && ridge.Peaks.Count >= LeastFilled * (ridge.Last.Row - ridge.First.Row + 1)
        && ridge.Last.Frequency >= NarrowestBand * ridge.First.Frequency
        && (ridge.Last.Frequency - ridge.First.Frequency) * map.Grid.Duration >= FewestIndependentFrequencies
        && ridge.Steepness > Ridge.LeastSteepness;
}
