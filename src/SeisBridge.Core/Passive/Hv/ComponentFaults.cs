using SeisBridge.Numerics;

namespace SeisBridge.Passive.Hv;

/// <summary>Components that record something, but not what their label says.</summary>
internal static class ComponentFaults
{
    // Of ln H/V. Two sensors never agree this well at every frequency.
    private const double Copied = 1e-4;

    // In a narrower band one peak could set the level.
    private const double NarrowestBand = 10;

    // Over most of the band, ground keeps the horizontals within a factor of 2 of each other, and H/V within 0.4 to 3.
    private const double MostUnequal = 3, HighestLevel = 5, LowestLevel = 0.2;

    // Above the tilt, no resonance keeps H/V this high over a quarter of the band.
    private const double AboveTilt = 1, HighestQuartile = 10;

    // RMS of the logarithm of a ratio. Two horizontals differ by 0.1 to 0.2, and each from the vertical by more.
    private const double UnlikeHorizontals = 0.3, LikerThanThat = 2;

    /// <summary>What is wrong, if anything, from mean ln H/V of the two horizontals, together and apart.</summary>
    public static string? Find(MeanCurve curve, double[] first, double[] second)
    {
        double[] frequency = curve.Frequency, between = [.. first.Zip(second, (one, other) => one - other)];
        if (first.All(value => Math.Abs(value) < Copied) || second.All(value => Math.Abs(value) < Copied))
        {
            return "The vertical is a copy of a horizontal, so the components are mislabelled.";
        }

        if (frequency[^1] < NarrowestBand * frequency[0])
        {
            return null;
        }

        double[] high = [.. curve.Mean.Where((_, i) => frequency[i] > AboveTilt)];
        bool isWide = frequency[^1] > NarrowestBand * Math.Max(AboveTilt, frequency[0]);
        double level = Math.Exp(Robust.Median(curve.Mean)), unequal = Robust.Median(between);
        if (Math.Abs(unequal) > Math.Log(MostUnequal))
        {
            return $"The {(unequal < 0 ? "first" : "second")} horizontal is {Math.Exp(Math.Abs(unequal)):F0} times " +
                "weaker than the other, so it is dead or has another gain.";
        }

        if (level > HighestLevel || (isWide && Robust.Quantile(high, 0.75) > Math.Log(HighestQuartile)))
        {
            return "The vertical is far weaker than the horizontals, so it is dead or has another gain.";
        }

        if (level < LowestLevel)
        {
            return "The horizontals are far weaker than the vertical, so they are dead or have another gain.";
        }

        // Tilt may load one horizontal alone, so the lowest frequencies say nothing here.
        int from = isWide ? Array.FindIndex(frequency, f => f > AboveTilt / 4) : 0;
        double Size(double[] ratio) => Math.Sqrt(ratio.Skip(from).Average(value => value * value));
        return Size(between) > Math.Max(UnlikeHorizontals, LikerThanThat * Math.Min(Size(first), Size(second)))
            ? $"The vertical resembles the {(Size(first) < Size(second) ? "first" : "second")} horizontal more than " +
                "the other horizontal does, so the components may be mislabelled."
            : null;
    }
}
