using System.Runtime.CompilerServices;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Passive.Hv;

/// <summary>One station's answer. Its curves, if any, start at point First of the common frequencies.</summary>
internal sealed record StationRatio(PeakChoice Choice, Doubts Doubts)
{
    public int First { get; init; }

    public double[] Hv { get; init; } = [];

    public double[] Low { get; init; } = [];

    public double[] High { get; init; } = [];

    public Array2D<double>? ByAzimuth { get; init; }

    public double Seconds { get; init; } = double.NaN;

    public int Kept { get; init; }

    public Dropped Dropped { get; init; } = new();

    public static StationRatio Of(MeanCurve curve, PeakChoice choice, Doubts doubts) => new(choice, doubts)
    {
        Hv = [.. curve.Mean.Select(Math.Exp)],
        Low = [.. curve.Mean.Zip(curve.Deviation, (mean, deviation) => Math.Exp(mean - deviation))],
        High = [.. curve.Mean.Zip(curve.Deviation, (mean, deviation) => Math.Exp(mean + deviation))],
        Seconds = curve.Seconds,
        Kept = curve.Windows,
    };

    public static StationRatio Failed(string reason)
    {
        var doubts = new Doubts();
        doubts.Add(Verdict.Unreliable, reason);
        return new StationRatio(PeakChoice.None(reason), doubts);
    }
}

internal sealed record StationRatios(double[] Frequency, double[] Azimuth, StationRatio[] Stations, HvOptions Settings);

/// <summary>The horizontal-to-vertical spectral ratio of ambient noise.</summary>
internal static class SpectralRatio
{
    /// <summary>In a window, at the lowest frequency of a curve.</summary>
    public const double FewestCycles = 5;

    // Of the sampling rate. Anti-alias filters cut in above it.
    private const double UsualTop = 0.4;

    // Between the strongest azimuth and the weakest. Flat layers give under 1.5.
    private const double MostDirectional = 2;

    private static readonly string[] ComponentNames = ["vertical", "first horizontal", "second horizontal"];

    /// <summary>A take has a station from 0, and the rows and delays of its vertical and two horizontals.</summary>
    public static StationRatios Compute(
        Array2D<float> data, double dt, int[] station, Array2D<int> rows, Array2D<double> delays,
        HvOptions options, Work work)
    {
        double[] grid = options.Grid();
        ILookup<int, int> takes = Enumerable.Range(0, station.Length).ToLookup(take => station[take]);
        var answers = new StationRatio[takes.Count];
        work.Plan(answers.Length);
        work.For(answers.Length, () => new StrongBox<WindowSpectra?>(), (index, spectra) =>
        {
            var records = StationRecords.Of(data, dt, takes[index], rows, delays);
            answers[index] = OfStation(records, grid, options, ref spectra.Value, work);
            work.Advance();
        });
        double[] azimuth = [.. Enumerable.Range(0, MeanCurve.Azimuths).Select(i => 180.0 * i / MeanCurve.Azimuths)];
        return new StationRatios(grid, azimuth, answers, options);
    }

    private static StationRatio OfStation(
        StationRecords records, double[] grid, HvOptions options, ref WindowSpectra? spectra, Work work)
    {
        if (records.Dead.Select(component => ComponentNames[component]).ToArray() is [_, ..] dead)
        {
            string verb = dead.Length == 1 ? "is dead: its" : "are dead: their";
            return StationRatio.Failed($"The {string.Join(" and the ", dead)} {verb} samples are constant.");
        }

        double dt = records.Dt;
        double samples = options.Window is { } asked
            ? Math.Round(asked / dt)
            : records.SuitedLength(FewestCycles / grid[0]);
        if (samples < StationRecords.FewestSamples || samples > records.Longest)
        {
            return StationRatio.Failed(
                $"No window of {samples * dt:G4} s fits: it needs at least {StationRecords.FewestSamples} samples, " +
                $"and the components share at most {records.Longest * dt:G4} s without a gap.");
        }

        int length = (int)samples;
        double seconds = length * dt, top = (options.Frequencies is null ? UsualTop : 0.5) / dt;
        double lowest = Math.Max(
            FewestCycles / seconds, KonnoOhmachi.LowestCentre(options.Smoothing, WindowSpectra.Step(length, dt)));
        double[] frequency = Array.FindAll(grid, f => f >= lowest && f <= top);
        if (frequency.Length < 3)
        {
            return StationRatio.Failed(
                $"Windows of {seconds:G4} s hold {lowest:G3} to {top:G3} Hz, which leaves nothing of the band from " +
                $"{grid[0]:G3} to {grid[^1]:G3} Hz. Change frequencies or window.");
        }

        spectra = spectra?.Length == length ? spectra : new WindowSpectra(length, dt, frequency, options);
        (Window[] windows, int lost) = records.Lay(length);
        WindowRatios[] all = spectra.Measure(records, windows, work);
        (WindowRatios[] kept, Dropped dropped) = options.Reject ? Rejection.Sift(all) : (all, new Dropped());
        StationRatio answer = kept.Length == 0
            ? StationRatio.Failed("Every window is clipped. Record with less gain.")
            : Judged(MeanCurve.Of(kept, frequency, seconds), kept, all.Length, options);
        if (records.LameTakes > 0)
        {
            answer.Doubts.Add(Verdict.Doubtful, $"A component is dead in {records.LameTakes} of the recordings.");
        }

        return answer with { First = Array.IndexOf(grid, frequency[0]), Dropped = dropped with { Gap = lost } };
    }

    private static StationRatio Judged(MeanCurve curve, WindowRatios[] kept, int measured, HvOptions options)
    {
        var doubts = new Doubts();
        Array2D<double> byAzimuth = MeanCurve.ByAzimuth(kept);
        double[] first = byAzimuth.Row(0).ToArray(), second = byAzimuth.Row(MeanCurve.Azimuths / 2).ToArray();
        PeakChoice choice;
        if (ComponentFaults.Find(curve, first, second) is { } fault)
        {
            doubts.Add(Verdict.Unreliable, fault);
            choice = PeakChoice.None(fault);
        }
        else
        {
            choice = PeakChoice.Of(curve, point => WindowPeaks.Of(kept, curve, point), options.Search, doubts);
        }

        if (kept.Length < Peak.FewestWindows || 2 * kept.Length < measured)
        {
            doubts.Add(Verdict.Doubtful, $"The curve rests on only {kept.Length} of {measured} windows.");
        }

        if (choice is { IsClear: true, Candidate: { } peak })
        {
            double[] heights = [.. Enumerable.Range(0, byAzimuth.Rows).Select(row => byAzimuth[row, peak.Point])];
            double factor = Math.Exp(heights.Max() - heights.Min());
            if (factor > MostDirectional)
            {
                doubts.Add(
                    Verdict.Doubtful,
                    $"The peak is {factor:F1} times higher along one azimuth than another, as near a building, a " +
                    "slope or a single source.");
            }
        }

        System.Numerics.Tensors.TensorPrimitives.Exp(byAzimuth.Values.Span, byAzimuth.Values.Span);
        return StationRatio.Of(curve, choice, doubts) with { ByAzimuth = byAzimuth };
    }
}
