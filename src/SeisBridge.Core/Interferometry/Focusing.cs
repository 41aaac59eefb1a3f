using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>
/// Smoothing that is strong enough to quieten noise also spreads and weakens a real change. It is relaxed
/// around changes that pass the noise floor, and nowhere else, so an image of noise alone is left as it is.
/// </summary>
internal static class Focusing
{
    public const int Passes = 3;
    private const double LeastShare = 0.04;

    // As shares of the floor.
    private const double Rim = 0.5;
    private const double HalfRelaxed = 0.6;

    // Of the strongest change: its blurred fringe can pass the floor too, and should not be let off.
    private const double Fringe = 0.12;

    /// <summary>The cells above their floor, and those joined to them that have the same sign and a good part of it.</summary>
    public static bool[] Detected(Penalty penalty, double[] image, double[] floor)
    {
        double Ratio(int cell) => image[cell] / floor[cell];
        bool[] found = [.. floor.Select((_, cell) => Math.Abs(Ratio(cell)) > 1)];
        for (bool grew = found.Contains(true); grew;)
        {
            grew = false;
            foreach ((int low, int high, _) in penalty.Links)
            {
                if (found[low] != found[high] && Ratio(low) * Ratio(high) > 0 && Math.Abs(Ratio(found[low] ? high : low)) > Rim)
                {
                    found[low] = found[high] = grew = true;
                }
            }
        }

        return found;
    }

    /// <summary>Minimum-support weights: the larger a detected change, the less it is penalised.</summary>
    public static Penalty Relaxed(Penalty penalty, bool[] detected, double[] image, double[] floor)
    {
        double fringe = Fringe * detected.Select((isReal, cell) => isReal ? Math.Abs(image[cell]) : 0).Max();
        double[] share = [.. penalty.Damping.Select(_ => 1.0)];
        for (int cell = 0; cell < detected.Length; cell++)
        {
            share[cell] = detected[cell] ? Math.Max(LeastShare, 1 / (1 + Math.Pow(image[cell] / Math.Max(fringe, HalfRelaxed * floor[cell]), 2))) : 1;
        }

        return new(
            Array.ConvertAll(penalty.Links, link => link with { Weight = link.Weight * Math.Sqrt(share[link.Low] * share[link.High]) }),
            [.. penalty.Damping.Zip(share, (damping, part) => damping * part)]);
    }
}
