namespace SeisBridge.Masw.Picking;

/// <summary>From a map of peaks to a curve, with a reason for every gap.</summary>
internal sealed class CurveBuilder(PeakMap map, PickOptions options)
{
    public const int FewestPicks = 6;

    /// <summary>A fundamental mode hardly speeds up with frequency; a ridge that does is passing from mode to mode.</summary>
    private const double MostRise = 0.05;

    private readonly PickLimits limits = new(map, options);
    private readonly Gap[] reasons = new Gap[map.Rows.Length];
    private readonly List<string> doubts = [];

    public Curve Build()
    {
        var labels = new ModeLabels(new RidgeTracer(map, limits).Trace(), limits);
        List<Peak> picks = labels.Fundamental is { } ridge ? Trim(ridge) : [];
        if (picks.Count < FewestPicks)
        {
            picks.Clear();
        }

        List<ModePicks> modes = [ModePicks.Of(picks, limits, reasons.Length)];
        Ridge? fundamental = picks.Count > 0 ? new Ridge(picks) : null;
        if (fundamental is not null)
        {
            Doubt(fundamental, labels);
            modes.AddRange(labels.HigherModes(fundamental).Select(mode => ModePicks.Of(mode.Peaks, limits, reasons.Length)));
        }

        for (int row = 0; row < reasons.Length; row++)
        {
            reasons[row] = reasons[row] == Gap.None && double.IsNaN(modes[0].Velocity[row]) ? WhyNoPick(row, fundamental) : reasons[row];
        }

        double quality = fundamental is null ? 0 : Quality(fundamental);
        return new Curve(map.Grid.Frequency, modes, reasons, quality, doubts, [limits.ShortestWavelength, limits.LongestWavelength]);
    }

    private static double Quality(Ridge ridge)
    {
        double[] smooth = ridge.SmoothLogVelocity();
        double roughness = Math.Sqrt(ridge.Peaks.Select((peak, i) => Math.Pow(Math.Log(peak.Velocity) - smooth[i], 2)).Average());
        double octaves = Math.Log2(ridge.Peaks.Max(peak => peak.Wavenumber) / ridge.Peaks.Min(peak => peak.Wavenumber));
        return ridge.Strength / (ridge.Last.Row - ridge.First.Row + 1) * Math.Min(1, octaves / 4) * Math.Exp(-roughness / 0.03);
    }

    private List<Peak> Trim(Ridge ridge)
    {
        foreach (Peak peak in ridge.Peaks)
        {
            reasons[peak.Row] = PickLimits.IsAgreed(peak) ? Gap.None : Gap.ShotsDisagree;
        }

        List<Peak> agreed = ridge.Peaks.FindAll(PickLimits.IsAgreed);
        if (agreed.Count < FewestPicks)
        {
            return [];
        }

        // Walk outward from the clearest long wavelength, since higher modes take over at short ones.
        double[] smooth = new Ridge(agreed).SmoothLogVelocity();
        int anchor = Clearest(agreed), first;
        while ((first = EndOfSteadyPart(agreed, smooth, anchor, -1)) > 0 && agreed.Take(first).Count(peak => peak.IsStrongest && limits.IsResolved(peak)) >= FewestPicks)
        {
            // The ridge is plainly slower at lower frequencies, so this part is a higher mode.
            anchor = Clearest(agreed[..first]);
        }

        int last = EndOfSteadyPart(agreed, smooth, anchor, +1);
        foreach (Peak peak in agreed[..first].Concat(agreed[(last + 1)..]))
        {
            reasons[peak.Row] = Gap.ModesMixed;
        }

        if (agreed.Count - last > FewestPicks)
        {
            doubts.Add($"Above {agreed[last].Frequency:G3} Hz the ridge speeds up with frequency, as it does when a stiff layer lies on a softer one and modes take turns.");
        }

        return agreed[first..(last + 1)];
    }

    private int Clearest(List<Peak> peaks) => peaks.IndexOf(
        peaks.MaxBy(peak => peak.Power * peak.Power * Math.Min(peak.Wavenumber / (2.5 * limits.Lobe), Math.Pow(2.5 * limits.Lobe / peak.Wavenumber, 0.25)))!);

    /// <summary>The last peak, walking in a direction, before the ridge turns the wrong way for good.</summary>
    private int EndOfSteadyPart(List<Peak> peaks, double[] logVelocity, int start, int direction)
    {
        int extreme = start, i = start;
        for (; i + direction >= 0 && i + direction < peaks.Count; i += direction)
        {
            double rise = direction * (logVelocity[i + direction] - logVelocity[extreme]);
            if (rise > Math.Max(MostRise, 1.5 * limits.Uncertainty(peaks[extreme])))
            {
                return extreme;
            }

            extreme = rise < 0 ? i + direction : extreme;
        }

        return i;
    }

    private void Doubt(Ridge fundamental, ModeLabels labels)
    {
        if (fundamental.IsAirWave)
        {
            doubts.Add("The only ridge keeps the speed of sound in air at every frequency, and may be the air wave.");
        }

        bool hasWideGap = fundamental.Peaks.Zip(fundamental.Peaks.Skip(1)).Any(pair => pair.Second.Frequency > 1.45 * pair.First.Frequency
            && map.Rows[(pair.First.Row + pair.Second.Row) / 2] is [{ Power: > 0.4 }, ..]);
        if (hasWideGap || labels.HasStrandedRidge(fundamental))
        {
            doubts.Add("Faster modes interrupt the slowest ridge over a wide band, as they do above a buried soft layer.");
        }
    }

    private Gap WhyNoPick(int row, Ridge? fundamental)
    {
        if (fundamental is not null && (row < fundamental.First.Row || row > fundamental.Last.Row))
        {
            double wavenumber = fundamental.WavenumberAt(map.Grid.Frequency[row]);
            if (row < fundamental.First.Row ? wavenumber * limits.LongestWavelength < 1.05 : wavenumber * 2 * map.Spread.Spacing > 1)
            {
                return row < fundamental.First.Row ? Gap.NearField : Gap.Aliased;
            }
        }

        return fundamental is not null && Array.Exists(map.Rows[row], limits.Admits) ? Gap.OnlyOtherModes : Gap.NoCoherentWave;
    }
}
