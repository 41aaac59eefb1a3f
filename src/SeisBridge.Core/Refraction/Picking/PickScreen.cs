using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>Drops picks that are on noise or on a later cycle, and gives the rest the errors that they show.</summary>
internal static class PickScreen
{
    /// <summary>In periods. With a larger error, it is not even known which swing a faint pick is on.</summary>
    private const double LargestError = 0.25;

    /// <summary>So many traces without a pick are more than a dead channel or two.</summary>
    private const int LongestGap = 3;

    /// <summary>Signal over noise that a path through noise seldom reaches.</summary>
    private const double StandsAlone = 4;

    /// <summary>The picks on each side of one that give the slope there, despite their scatter.</summary>
    private const int SlopeTraces = 5;

    /// <summary>With fewer reciprocal pairs, a shot's scatter is chance.</summary>
    private const int FewestPairs = 2;

    public static void Apply(Gathers gathers, Onsets onsets, double period, double slowest)
    {
        Picks picks = gathers.Positions with { Time = onsets.Time };
        int[][] shots = gathers.Shots(), sides = [.. shots.SelectMany(picks.Sides)];
        bool IsVague(int i) => onsets.Error[i] > LargestError * period && onsets.Strength[i] < SidePicker.Clear;
        Array.ForEach([.. Enumerable.Range(0, picks.Count).Where(IsVague)], onsets.Drop);
        Array.ForEach([.. shots.SelectMany(shot => BeforeTheBlow(shot, picks, onsets, period, slowest))], onsets.Drop);
        Array.ForEach([.. sides.SelectMany(side => Adrift(side, picks, onsets, period))], onsets.Drop);
        new CrossingRays(picks, onsets.Strength, period).Slipped(shots).ForEach(onsets.Drop);
        Array.ForEach(sides, side => DropUnsupported(side, onsets));

        // A shot's picks are no better than they agree with their reverses; half of that variance is theirs.
        ReciprocityResult reverse = Reciprocity.Check(picks, gathers.Shot);
        foreach ((int row, int shot) in gathers.Shot.Index().Where(each => reverse.Pairs[each.Item] >= FewestPairs))
        {
            onsets.Error[row] = Math.Max(onsets.Error[row], reverse.Scatter[shot] / Math.Sqrt(2));
        }
    }

    /// <summary>
    /// After a trigger that fired early, one side may follow noise at time zero. The clearest pick shows when the blow
    /// fell at the earliest.
    /// </summary>
    private static IEnumerable<int> BeforeTheBlow(int[] shot, Picks picks, Onsets onsets, double period, double slowest)
    {
        int clearest = shot.MaxBy(i => double.IsNaN(onsets.Time[i]) ? 0 : onsets.Strength[i]);
        double blow = onsets.Time[clearest] - (picks.Distance(clearest) / slowest);
        return shot.Where(i => onsets.Strength[clearest] > SidePicker.Clear && onsets.Time[i] < blow - (period / 2));
    }

    /// <summary>
    /// A path that has lost the arrival stays at one time, as if the wave outran any rock. That shows only where such
    /// a wave would take a good part of a period to pass.
    /// </summary>
    private static IEnumerable<int> Adrift(int[] side, Picks picks, Onsets onsets, double period)
    {
        int[] timed = Array.FindAll(side, i => !double.IsNaN(onsets.Time[i]));
        return timed.Where((row, k) =>
        {
            int[] near = timed[Math.Max(0, k - SlopeTraces)..Math.Min(timed.Length, k + SlopeTraces + 1)];
            double least = (picks.Distance(near[^1]) - picks.Distance(near[0])) / OnsetTrace.Fastest;
            return least > LargestError * period && onsets.Strength[row] < StandsAlone
                && Robust.Median(near.Select(i => onsets.Strength[i])) < StandsAlone
                && picks.Slowness(near) < 1 / OnsetTrace.Fastest;
        });
    }

    /// <summary>A faint pick leans on the clear ones before it, which it cannot do across a gap.</summary>
    private static void DropUnsupported(int[] side, Onsets onsets)
    {
        int gap = 0;
        foreach (int row in side)
        {
            if (gap >= LongestGap && !(onsets.Strength[row] > StandsAlone))
            {
                onsets.Drop(row);
            }

            gap = double.IsNaN(onsets.Time[row]) ? gap + 1 : 0;
        }
    }
}
