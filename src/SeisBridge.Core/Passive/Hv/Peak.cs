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

    // The variance of the level across a peak, times its cycles in a window: 0.49 for Gaussian noise, and a margin.
    private const double SteadyVariance = 0.75;

    // The swing allowed beyond that. Wind acts below 2 Hz, where calm records add none; above, traffic adds up to 0.3.
    private const double HighestWind = 2, WindSwing = 0.15, TrafficSwing = 0.35;

    // In Hz. A sensor on soil rocks at 25 Hz and up, and the peak passes every other test.
    private const double LowestSeating = 20;

    public Flaw Flaw { get; private init; }

    /// <summary>What is wrong with a flawed peak above 2, as the rest of a sentence that names it.</summary>
    public string Objection => Flaw switch
    {
        Flaw.MachineLine => "holds a narrow undamped line, as a machine makes",
        Flaw.LowEdge => "lies at the low edge of the band: it is wind or tilt, or a resonance lower still",
        Flaw.HighEdge => "lies at the high edge of the band",
        Flaw.FewWindows => $"rests on fewer than {FewestWindows} windows or 200 cycles; record for longer",
        Flaw.ShortWindows =>
            $"needs windows of {Math.Ceiling(FewestCycles / Frequency)} s; record for longer, or set window",
        Flaw.Unsteady => "comes and goes, as wind or a passing source does",
        Flaw.SensorSeating => "may be the sensor rocking on the soil; if it is the ground's, ask for it with search",
        Flaw.Broad => $"does not fall to half its height on its {(Sesame.FallsBelow ? "high" : "low")} side",
        _ => "varies too much between windows",
    };

    public static Peak At(MeanCurve curve, int point, WindowPeaks windows, bool isAskedFor)
    {
        double frequency = curve.Summit(point, i => curve.Mean[i]);
        double steady = Math.Sqrt(SteadyVariance / (frequency * curve.Seconds));
        double mostSwing = double.Hypot(steady, frequency < HighestWind ? WindSwing : TrafficSwing);
        bool isOnLine = curve.Around(point, 1 / MachineLines.Reach, MachineLines.Reach).Any(i => curve.HasLine[i]);
        var sesame = Sesame.Of(curve, point, windows.Scatter);
        Flaw flaw =
            !sesame.Height ? Flaw.Low
            : isOnLine ? Flaw.MachineLine
            : !sesame.FallsBelow && frequency < Reach * curve.Frequency[0] ? Flaw.LowEdge
            : !sesame.FallsAbove && frequency > curve.Frequency[^1] / Reach ? Flaw.HighEdge
            : curve.Windows < FewestWindows ? Flaw.FewWindows
            : frequency * curve.Seconds < FewestCycles ? Flaw.ShortWindows
            : !sesame.Cycles ? Flaw.FewWindows
            : windows.Swing > mostSwing ? Flaw.Unsteady
            : frequency > LowestSeating && !isAskedFor ? Flaw.SensorSeating
            : !sesame.FallsBelow || !sesame.FallsAbove ? Flaw.Broad
            : !sesame.IsReliable || !sesame.HeightScatter || windows.Scatter > MostScatter ? Flaw.Scattered
            : Flaw.None;
        return new Peak(point, frequency, Math.Exp(curve.Mean[point]), windows, sesame) { Flaw = flaw };
    }
}
