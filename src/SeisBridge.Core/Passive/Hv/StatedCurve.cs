using SeisBridge.Quality;

namespace SeisBridge.Passive.Hv;

/// <summary>What a file says of its curve; NaN where it is silent. A vetted f0 is one that we chose.</summary>
internal sealed record StatedPeak(int Windows, double Seconds, double F0, WindowPeaks InWindows, bool IsVetted);

/// <summary>Judges a curve that was computed elsewhere, as far as that can be done without its windows.</summary>
internal static class StatedCurve
{
    // The stated f0 must be this near a peak of the curve.
    private const double Tolerance = 1.05;

    // Without a stated length, windows are taken to hold SESAME's ten cycles at the lowest frequency.
    private const double AssumedCycles = 10;

    public static StationRatio Judge(double[] frequency, double[] hv, double[] low, double[] high, StatedPeak stated)
    {
        double[] mean = [.. hv.Select(value => Math.Log(value))];
        double[] deviation = [.. low.Zip(high, (under, over) => Math.Log(over / under) / 2)];
        double seconds = stated.Seconds > 0 ? stated.Seconds : AssumedCycles / frequency[0];
        var curve = new MeanCurve(frequency, mean, deviation, stated.Windows, seconds);
        var doubts = new Doubts();
        var answer = StationRatio.Of(curve, Choose(curve, stated, doubts), doubts);
        return answer with { Hv = hv, Low = low, High = high, Seconds = stated.Seconds };
    }

    private static PeakChoice Choose(MeanCurve curve, StatedPeak stated, Doubts doubts)
    {
        bool IsStated(double frequency) => Math.Abs(Math.Log(frequency / stated.F0)) <= Math.Log(Tolerance);
        WindowPeaks InWindows(int point) =>
            IsStated(curve.Frequency[point]) ? stated.InWindows : new WindowPeaks(double.NaN, double.NaN);

        // Geopsy states the highest peak, which need not be the fundamental.
        double[]? search = stated.IsVetted && stated.F0 > 0 ? [stated.F0 / Tolerance, stated.F0 * Tolerance] : null;
        var choice = PeakChoice.Of(curve, InWindows, search, stated.Windows > 0 ? doubts : new Doubts());
        string? objection = choice switch
        {
            { Peaks: [] } => null,
            _ when stated.Windows == 0 => "The file does not give the number of windows.",
            { IsClear: false } => null,
            _ when !(stated.F0 > 0 && stated.InWindows.Scatter > 0) =>
                "The file does not give f0 with its scatter over windows.",
            _ when !IsStated(choice.Candidate!.Frequency) =>
                $"The file gives {stated.F0:G3} Hz, but the lowest clear peak is {choice.Candidate.Frequency:G3} Hz.",
            _ => null,
        };
        if (objection is not null)
        {
            doubts.Add(Verdict.Doubtful, objection);
            return choice with { IsClear = false, Reason = objection };
        }

        return choice.IsClear ? choice with { Candidate = choice.Candidate! with { Frequency = stated.F0 } } : choice;
    }
}
