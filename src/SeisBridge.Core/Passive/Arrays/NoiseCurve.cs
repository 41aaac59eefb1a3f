using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Passive.Arrays;

/// <summary>One array's curve with its evidence. Velocities are in m/s, and NaN where there is none.</summary>
internal sealed record ArrayCurve(double[] Frequency, double[] Velocity, double[] Uncertainty, NoiseGap[] Reason)
{
    public required double[] Capon { get; init; }

    public required double[] Beam { get; init; }

    public required double[] Spac { get; init; }

    /// <summary>The trial wavenumbers, and the evidence on (frequency, wavenumber).</summary>
    public required double[] Rings { get; init; }

    public required Array2D<double> Image { get; init; }

    /// <summary>The distances of groups of pairs in m, and their real coherence on (frequency, group).</summary>
    public required double[] Separation { get; init; }

    public required Array2D<double> Coherence { get; init; }

    /// <summary>What a diffuse wave of the picked velocity would give them.</summary>
    public required Array2D<double> CoherenceFit { get; init; }

    public required double[] Kept { get; init; }

    public required ArrayBand Band { get; init; }

    /// <summary>The names of the stations that were used.</summary>
    public required string[] Stations { get; init; }

    /// <summary>Those of them that form an <see cref="InnerArray"/>.</summary>
    public required string[] Inner { get; init; }

    /// <summary>Why the others were left out.</summary>
    public required List<string> Cures { get; init; }

    public required Doubts Doubts { get; init; }
}

/// <summary>The wavelengths that an array measures and its size, in m.</summary>
internal sealed record ArrayBand(double Shortest, double Longest, double Aperture, bool IsLine)
{
    public static ArrayBand Of(ArrayLayout layout) =>
        new(2 * Math.PI / layout.Highest, 2 * Math.PI / layout.Lowest, layout.Aperture, layout.IsLine);
}

/// <summary>From one array's noise to its dispersion curve.</summary>
internal static class NoiseCurve
{
    /// <summary>The work grows as the cube of a planar array's stations, and as the square of a line's.</summary>
    private const int FewestStations = 4, MostStations = 128, FewestOnLine = 6, MostOnLine = 256;

    /// <summary>In m. Beyond, the positions are more likely in other units.</summary>
    public const double LeastAperture = 0.3, MostAperture = 20_000;

    /// <summary>Frequencies are tried from waves of this speed in m/s at the array's longest wavelength.</summary>
    private const double SlowestLongWave = 60;

    private const int ShownSeparations = 16;

    /// <param name="horizontals">Of the same stations, if the records are vertical and there are any.</param>
    public static ArrayCurve Pick(NoiseRecords records, NoiseRecords? horizontals, NoiseOptions options, Work work)
    {
        options.Check();
        NoiseRecords given = records;
        List<string> cures = [];
        records = Sound(records, cures, work);
        NoisePicker picker = Scan(records, options, work);
        if (StationCheck.OutOfStep(records, picker.Spectra) is { Count: > 0 } faults)
        {
            records = Without(records, faults, cures);
            picker = Scan(records, options, work);
        }

        var doubts = new Doubts();
        double[] frequency = [.. picker.Spectra.Select(each => each.Frequency)];
        NoisePick[] picks = PickTrend.Smoothed(frequency, PickTrend.Consistent(frequency, picker.Pick(doubts, work)));
        picks = [.. picks.Zip(frequency, (pick, hertz) => picker.Limited(pick, hertz, pick.Wavenumber))];
        if (options.Wave == Wave.Rayleigh)
        {
            picks = WeakVertical.Weigh(given, horizontals, frequency, picks, doubts);
        }

        double[] Speeds(Func<NoisePick, double> wavenumber) =>
            [.. frequency.Zip(picks, (hertz, pick) => 2 * Math.PI * hertz / wavenumber(pick))];
        var bins = new SeparationBins(records.Layout, records.Layout.Aperture / ShownSeparations);
        (double[] Observed, double[] Fit)[] shown =
            [.. picker.Spectra.Zip(picks, (at, pick) => Shown(picker.Correlation(at, pick.Wavenumber), bins))];
        return new(
            frequency, Speeds(pick => pick.Wavenumber), Speeds(pick => pick.Wavenumber / pick.Deviation),
            Array.ConvertAll(picks, pick => pick.Gap))
        {
            Capon = Speeds(pick => pick.Capon),
            Beam = Speeds(pick => pick.Beam),
            Spac = Speeds(pick => pick.Spac),
            Rings = picker.Rings,
            Image = Table(picker.Image),
            Separation = bins.Distance,
            Coherence = Table([.. shown.Select(each => each.Observed)]),
            CoherenceFit = Table([.. shown.Select(each => each.Fit)]),
            Kept = [.. picker.Spectra.Select(each => each.Kept)],
            Band = ArrayBand.Of(records.Layout),
            Stations = records.Names,
            Inner = Array.ConvertAll(InnerArray.Of(records.Layout), station => records.Names[station]),
            Cures = cures,
            Doubts = doubts,
        };
    }

    public static int Fewest(ArrayLayout layout) => layout.IsLine ? FewestOnLine : FewestStations;

    /// <summary>Without the stations that are dead or whose clocks are off.</summary>
    public static NoiseRecords Sound(NoiseRecords records, List<string> cures, Work work)
    {
        ArrayLayout layout = records.Layout;
        int most = layout.IsLine ? MostOnLine : MostStations;
        InputException.Require(
            layout.Count <= most,
            $"The array has {layout.Count} stations, and may have {most}. Select those over the ground that you want.");
        InputException.Require(
            layout.Aperture is >= LeastAperture and <= MostAperture,
            $"The array is {layout.Aperture:G3} m across. Check the units of its positions.");
        records = Without(records, StationCheck.Silent(records), cures);
        return Without(records, ClockCheck.Faults(records, work), cures);
    }

    private static NoiseRecords Without(NoiseRecords records, Dictionary<int, string> faults, List<string> cures)
    {
        string[] names = records.Names;
        cures.AddRange(faults.GroupBy(each => each.Value, each => names[each.Key]).Select(group => group.Count() == 1
            ? $"Station {group.First()} {group.Key}, and was left out."
            : $"Each of stations {string.Join(", ", group)} {group.Key}, and was left out."));
        int left = names.Length - faults.Count;
        void Require(int fewest, string what) => InputException.Require(
            left >= fewest,
            string.Join(" ", [$"{what} needs {fewest} stations that record together, and has {left}.", .. cures]));
        Require(FewestStations, "An array");
        records = faults.Count > 0 ? records.Without(faults.Keys) : records;
        Require(Fewest(records.Layout), "A line");
        return records;
    }

    private static NoisePicker Scan(NoiseRecords records, NoiseOptions options, Work work)
    {
        ArrayLayout layout = records.Layout;
        InputException.Require(
            !layout.IsLine || options.Method is NoiseMethod.Auto or NoiseMethod.Spac,
            "The stations lie on a line, where a beam cannot tell speed from direction. Leave method unset.");
        InputException.Require(
            layout.IsLine || !options.NeedsLine,
            "One horizontal mixes Love and Rayleigh waves unless the stations lie on a line. Give north and east.");
        NoisePicker picker = layout.IsLine ? new StraightPicker(records, options) : new PlanePicker(records, options);

        // Whatever the caller's limit: only a ridge that is followed from its long waves is known to be no alias.
        double low = SlowestLongWave * picker.Rings[0] / (2 * Math.PI);
        double high = Math.Min(
            Math.Min(options.Frequencies?[1] ?? double.MaxValue, CrossSpectra.Highest(records.Dt)),
            options.Velocities[1] * layout.Highest / (2 * Math.PI));
        double[] frequency = CrossSpectra.Frequencies(low, high);
        InputException.Require(
            frequency.Length > 0 && !(options.Frequencies?[0] > high),
            $"The picks must lie above {Math.Max(low, options.Frequencies?[0] ?? 0):G3} Hz, "
            + $"but the records, the array and the limits end at {high:G3} Hz.");
        foreach (Coherence[] octave in CrossSpectra.Of(records, frequency, picker.MostBlocks, work))
        {
            picker.Add(octave, work);
        }

        InputException.Require(
            picker.Spectra.Count > 0,
            $"The stations share too little time without gaps or transients: even {frequency[^1]:G3} Hz needs "
            + $"{CrossSpectra.FewestWindows} windows of 32 to 64 periods. Record noise for some minutes.");
        return picker;
    }

    private static (double[] Observed, double[] Fit) Shown(
        (double[] Observed, double[] Shape) pairs, SeparationBins bins)
    {
        double size =
            Math.Clamp(pairs.Observed.Zip(pairs.Shape, (a, b) => a * b).Sum() / pairs.Shape.Sum(b => b * b), 0, 1);
        return (bins.Means(pairs.Observed), Array.ConvertAll(bins.Means(pairs.Shape), mean => size * mean));
    }

    private static Array2D<double> Table(List<double[]> rows) =>
        new(rows.SelectMany(row => row).ToArray(), rows.Count, rows[0].Length);
}
