using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>Each frequency is picked alone, with an error of its own; a mode runs smoothly through them all.</summary>
internal static class PickTrend
{
    /// <summary>On each side of a pick.</summary>
    private const int Neighbours = 3;

    /// <summary>
    /// A pick is dropped if it is this many deviations, or this much in ln, off its neighbours' trend.
    /// </summary>
    private const double MostOffTrend = 2.5, FarOffTrend = 0.09;

    /// <summary>In ln frequency: about three picks, and well under the width of any bend that layers make.</summary>
    private const double Width = 0.17;

    /// <summary>Drops picks that stand alone, or off the line through their neighbours.</summary>
    public static NoisePick[] Consistent(double[] frequency, NoisePick[] picks) => [.. picks.Select((pick, f) =>
    {
        int[] near = [.. Enumerable.Range(f - Neighbours, (2 * Neighbours) + 1)
            .Where(i => i != f && i >= 0 && i < picks.Length && picks[i].IsPicked)];
        (double slope, double level) = Robust.Line(
            Array.ConvertAll(near, i => Math.Log(frequency[i] / frequency[f])),
            Array.ConvertAll(near, i => Math.Log(picks[i].Wavenumber / pick.Wavenumber)));
        return double.IsFinite(slope) && Math.Abs(level) < Math.Min(MostOffTrend * pick.Deviation, FarOffTrend)
            ? pick
            : pick.Dropped(NoiseGap.NeighboursDisagree);
    })];

    /// <summary>No pick moves by more than its deviation.</summary>
    public static NoisePick[] Smoothed(double[] frequency, NoisePick[] picks)
    {
        double[] x = [.. frequency.Where((_, f) => picks[f].IsPicked).Select(hertz => Math.Log(hertz))];
        double[] y = [.. picks.Where(pick => pick.IsPicked).Select(pick => Math.Log(pick.Wavenumber))];
        return [.. picks.Select((pick, f) => !pick.IsPicked ? pick : pick with
        {
            Wavenumber = pick.Wavenumber * Math.Exp(Math.Clamp(
                Smoothing.LocalQuadratic(x, y, Math.Log(frequency[f]), Width) - Math.Log(pick.Wavenumber),
                -pick.Deviation, pick.Deviation)),
        })];
    }
}
