using SeisBridge.Quality;

namespace SeisBridge.Masw.Picking;

/// <summary>From a map of peaks to a curve, with a reason for every gap.</summary>
/// <param name="arrivals">Null where there are no records, or no Rayleigh waves.</param>
internal sealed class CurveBuilder(PeakMap map, PickOptions options, FirstArrivals? arrivals = null)
{
    public const int FewestPicks = 6;

    /// <summary>A fundamental mode hardly speeds up with frequency; a ridge that does is passing from mode to mode.</summary>
    private const double MostRise = 0.05;

    /// <summary>Nor is a rise within this many deviations of the picks one.</summary>
    private const double RiseDeviations = 1.5;

    /// <summary>Short wavelengths count as less clear by this power, since higher modes take over there.</summary>
    private const double ShortWavePenalty = 0.25;

    /// <summary>As a ratio of frequencies: wider than a notch of the source's spectrum.</summary>
    private const double WideGap = 1.45;

    /// <summary>
    /// A ridge is lost to the near field if it would come within this ratio of the longest wavelength.
    /// </summary>
    private const double NearLimit = 1.05;

    private readonly PickLimits limits = new(map, options);
    private readonly Gap[] reasons = new Gap[map.Rows.Length];
    private readonly Doubts doubts = new();

    public Curve Build()
    {
        ModeLabels labels = Label(new RidgeTracer(map, limits).Trace());
        List<Peak> picks = labels.Fundamental is { } ridge ? Trim(ridge) : [];
        if (picks.Count < FewestPicks)
        {
            picks.Clear();
        }

        List<ModePicks> modes = [ModePicks.Of(picks, limits, reasons.Length)];
        Ridge? fundamental = picks.Count > 0 ? new Ridge(picks) : null;
        double quality = fundamental is null ? 0 : CurveQuality.Of(fundamental);
        double[] aperture = Array.ConvertAll(reasons, _ => double.NaN);
        bool isOfMixedModes = false;
        if (fundamental is not null)
        {
            DoubtMode(fundamental, labels);
            isOfMixedModes = doubts.Reasons.Count > 0;
            CurveQuality.Judge(quality, doubts);
            modes.AddRange(labels.HigherModes(fundamental).Select(mode => ModePicks.Of(mode.Peaks, limits, reasons.Length)));
            picks.ForEach(peak => aperture[peak.Row] = 1 / limits.Lobe(peak));
        }
        else
        {
            doubts.Add(Verdict.Unreliable, reasons.Contains(Gap.FasterThanFirstArrivals)
                ? "The only ridge travels with the first arrivals, so it is a P wave, and nothing was picked."
                : "No surface wave could be followed across frequency, so nothing was picked. Check the geometry.");
        }

        for (int row = 0; row < reasons.Length; row++)
        {
            reasons[row] = !double.IsNaN(modes[0].Velocity[row]) ? Gap.None
                : reasons[row] == Gap.None ? WhyNoPick(row, fundamental) : reasons[row];
        }

        double[] wavelengths = [limits.ShortestWavelength, limits.LongestWavelength];
        return new Curve(map.Grid.Frequency, modes, reasons, quality, doubts.Reasons, wavelengths)
        {
            Verdict = doubts.Verdict,
            Aperture = aperture,
            IsOfMixedModes = isOfMixedModes,
        };
    }

    /// <summary>Numbers the ridges that are no P waves.</summary>
    private ModeLabels Label(List<Ridge> ridges)
    {
        var labels = new ModeLabels(ridges, limits);
        while (labels.Fundamental is { } ridge && arrivals?.Carry(ridge) == true)
        {
            ridge.Peaks.ForEach(peak => reasons[peak.Row] = Gap.FasterThanFirstArrivals);
            ridges.RemoveAll(piece => ridge.Peaks.Contains(piece.First));
            labels = new ModeLabels(ridges, limits);
        }

        return labels;
    }

    private List<Peak> Trim(Ridge ridge)
    {
        foreach (Peak peak in ridge.Peaks)
        {
            reasons[peak.Row] = !PickLimits.IsAgreed(peak) ? Gap.ShotsDisagree
                : arrivals?.AreOutrunBy(peak) == true ? Gap.FasterThanFirstArrivals : Gap.None;
        }

        List<Peak> agreed = ridge.Peaks.FindAll(peak => reasons[peak.Row] == Gap.None);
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
            doubts.Add(
                Verdict.Doubtful,
                $"Above {agreed[last].Frequency:G3} Hz the ridge speeds up with frequency, as it does when a stiff "
                + "layer lies on a softer one and modes take turns.");
        }

        return agreed[first..(last + 1)];
    }

    private int Clearest(List<Peak> peaks) => peaks.IndexOf(peaks.MaxBy(peak => peak.Power * peak.Power
        * Math.Min(limits.Resolution(peak), Math.Pow(limits.Resolution(peak), -ShortWavePenalty)))!);

    /// <summary>The last peak, walking in a direction, before the ridge turns the wrong way for good.</summary>
    private int EndOfSteadyPart(List<Peak> peaks, double[] logVelocity, int start, int direction)
    {
        int extreme = start, i = start;
        for (; i + direction >= 0 && i + direction < peaks.Count; i += direction)
        {
            double rise = direction * (logVelocity[i + direction] - logVelocity[extreme]);
            if (rise > Math.Max(MostRise, RiseDeviations * limits.Uncertainty(peaks[extreme])))
            {
                return extreme;
            }

            extreme = rise < 0 ? i + direction : extreme;
        }

        return i;
    }

    private void DoubtMode(Ridge fundamental, ModeLabels labels)
    {
        if (arrivals?.MayCarry(fundamental) == true)
        {
            doubts.Add(Verdict.Doubtful, "Nothing arrives ahead of the ridge, so it may be a P wave.");
        }

        if (fundamental.IsAirWave)
        {
            doubts.Add(
                Verdict.Doubtful,
                "The only ridge keeps the speed of sound in air at every frequency, and may be the air wave.");
        }

        if (labels.HasSlowerRidge(fundamental))
        {
            doubts.Add(
                Verdict.Doubtful, "A fainter, slower ridge lies under the picks, which may be of a higher mode.");
        }

        bool hasWideGap = fundamental.Peaks.Zip(fundamental.Peaks.Skip(1))
            .Any(pair => pair.Second.Frequency > WideGap * pair.First.Frequency
            && map.Rows[(pair.First.Row + pair.Second.Row) / 2] is [{ Power: > PickLimits.PlainPower }, ..]);
        if (hasWideGap || labels.HasStrandedRidge(fundamental))
        {
            doubts.Add(
                Verdict.Doubtful,
                "Faster modes interrupt the slowest ridge over a wide band, as they do above a buried soft layer.");
        }
    }

    private Gap WhyNoPick(int row, Ridge? fundamental)
    {
        if (fundamental is not null && (row < fundamental.First.Row || row > fundamental.Last.Row))
        {
            double wavenumber = fundamental.WavenumberAt(map.Grid.Frequency[row]);
            if (row < fundamental.First.Row
                ? wavenumber * limits.LongestWavelength < NearLimit : wavenumber * 2 * map.Spread.Spacing > 1)
            {
                return row < fundamental.First.Row ? Gap.NearField : Gap.Aliased;
            }
        }

        return fundamental is not null && Array.Exists(map.Rows[row], limits.Admits) ? Gap.OnlyOtherModes : Gap.NoCoherentWave;
    }
}
