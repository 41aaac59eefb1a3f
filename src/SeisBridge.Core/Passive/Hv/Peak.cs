namespace SeisBridge.Passive.Hv;

/// <summary>Why a peak is not clear.</summary>
internal enum Flaw
{
    None,
    Low,
    MachineLine,
    LowEdge,
    HighEdge,
    FewWindows,
    ShortWindows,
    Unsteady,
    SensorSeating,
    Broad,
    Scattered,
}

/// <summary>The geometric mean of the windows' own peak frequencies, and the deviation of their logarithms.</summary>
internal readonly record struct WindowPeaks(double Mean, double Scatter)
{
    /// <summary>Each window's highest value near a point of the mean curve.</summary>
    public static WindowPeaks Of(WindowRatios[] windows, MeanCurve curve, int point)
    {
        (int first, int last) = curve.Ends(point, 1 / Peak.Reach, Peak.Reach);
        double[] logarithms = Array.ConvertAll(windows, window =>
        {
            int top = first + System.Numerics.Tensors.TensorPrimitives.IndexOfMax(window.Ratio[first..(last + 1)]);
            return Math.Log(curve.Summit(top, i => window.Ratio[i]));
        });

        // No peak is placed more finely than the curve is sampled.
        double step = Math.Log(curve.Frequency[1] / curve.Frequency[0]);
        (double mean, double scatter) = MathNet.Numerics.Statistics.ArrayStatistics.MeanStandardDeviation(logarithms);
        return new WindowPeaks(Math.Exp(mean), Math.Max(scatter, step / 2));
    }
}

/// <summary>A maximum of the mean curve, and whether it can be trusted as a resonance of the ground.</summary>
internal sealed record Peak(int Point, double Frequency, double Amplitude, WindowPeaks Windows, Sesame Sesame)
{
    /// <summary>Maxima nearer than this factor are one peak, and each window's own is sought within it.</summary>
    public const double Reach = 1.5;

    public const int FewestWindows = 10;

    // Then the curve reaches a third of the frequency, where the fundamental would lie if this were an overtone.
    private const double FewestCycles = 3 * SpectralRatio.FewestCycles;

    // Peaks that fall anywhere within reach scatter by this much. It stands in for SESAME's fourth and fifth
    // criteria, which a broad and unmistakable peak meets or fails by chance, and which f0's error expresses anyway.
    private const double MostScatter = 0.23;

    // A line this near moves the summit.
    private const double LineReach = 1.1;

    // Of ln H/V, beyond what steady noise gives with a margin. Traffic adds about 0.15, and gusts over 0.4.
    private const double GustDeviation = 0.3, SteadyMargin = 1.5;

    // In Hz. A sensor on soil rocks at 25 Hz and up, and the peak passes every other test.
    private const double LowestSeating = 20;

    public Flaw Flaw { get; private init; }

    /// <summary>What is wrong with it, as the rest of a sentence that names it.</summary>
    public string Objection => Flaw switch
    {
        Flaw.None => "is clear",
        Flaw.Low => $"reaches only {Amplitude:F1}, where a clear one exceeds {Sesame.LeastHeight}",
        Flaw.MachineLine => "holds a narrow undamped line, as a machine makes",
        Flaw.LowEdge => "lies at the low edge of the band: it is wind or tilt, or a resonance lower still",
        Flaw.HighEdge => "lies at the high edge of the band",
        Flaw.FewWindows => $"rests on fewer than {FewestWindows} windows or 200 cycles; record for longer",
        Flaw.ShortWindows => $"needs windows of {Math.Ceiling(FewestCycles / Frequency)} s; record for longer",
        Flaw.Unsteady => "comes and goes, as wind or a passing source does",
        Flaw.SensorSeating => "may be the sensor rocking on the soil; if it is the ground's, ask for it with search",
        Flaw.Broad => $"does not fall to half its height on its {(Sesame.FallsBelow ? "high" : "low")} side",
        _ => "varies too much between windows",
    };

    public static Peak At(MeanCurve curve, int point, WindowPeaks windows, bool isAskedFor)
    {
        double frequency = curve.Summit(point, i => curve.Mean[i]), deviation = curve.Deviation[point];
        double mostVariance = (SteadyMargin * curve.SteadyVariance(frequency)) + (GustDeviation * GustDeviation);
        var sesame = Sesame.Of(curve, point, windows.Scatter);
        Flaw flaw =
            !sesame.Height ? Flaw.Low
            : curve.Around(point, 1 / LineReach, LineReach).Any(i => curve.HasLine[i]) ? Flaw.MachineLine
            : !sesame.FallsBelow && frequency < Reach * curve.Frequency[0] ? Flaw.LowEdge
            : !sesame.FallsAbove && frequency > curve.Frequency[^1] / Reach ? Flaw.HighEdge
            : curve.Windows < FewestWindows ? Flaw.FewWindows
            : frequency * curve.Seconds < FewestCycles ? Flaw.ShortWindows
            : !sesame.Cycles ? Flaw.FewWindows
            : deviation * deviation > mostVariance ? Flaw.Unsteady
            : frequency > LowestSeating && !isAskedFor ? Flaw.SensorSeating
            : !sesame.FallsBelow || !sesame.FallsAbove ? Flaw.Broad
            : !sesame.IsReliable || !sesame.HeightScatter || windows.Scatter > MostScatter ? Flaw.Scattered
            : Flaw.None;
        return new Peak(point, frequency, Math.Exp(curve.Mean[point]), windows, sesame) { Flaw = flaw };
    }
}
