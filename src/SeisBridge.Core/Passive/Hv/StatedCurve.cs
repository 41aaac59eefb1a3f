using SeisBridge.Quality;

namespace SeisBridge.Passive.Hv;

/// <summary>What a file says of its curve; NaN where it is silent.</summary>
internal sealed record StatedPeak(int Windows, double Seconds, double F0, double WindowsF0, double Scatter);

/// <summary>Judges a curve that was computed elsewhere, as far as that can be done without its windows.</summary>
internal static class StatedCurve
{
    // The stated f0 must be this near a peak of the curve.
    private const double Tolerance = 1.05;

    // Without a stated length, windows are taken to hold SESAME's ten cycles at the lowest frequency.
    private const double AssumedCycles = 10;

    public static StationRatio Judge(double[] frequency, double[] hv, double[] low, double[] high, StatedPeak stated)
    {
        double[] deviation = [.. low.Zip(high, (under, over) => Math.Log(over / under) / 2)];
        double seconds = stated.Seconds > 0 ? stated.Seconds : AssumedCycles / frequency[0];
        var curve = new MeanCurve(frequency, [.. hv.Select(value => Math.Log(value))], deviation, stated.Windows, seconds);
        var doubts = new Doubts();
        double[]? search = stated.F0 > 0 ? [stated.F0 / Tolerance, stated.F0 * Tolerance] : null;
        var choice = PeakChoice.Of(curve, _ => new WindowPeaks(stated.WindowsF0, stated.Scatter), search, doubts);
        if (choice.IsClear && !(stated.F0 > 0 && stated.Scatter > 0))
        {
            choice = choice with { IsClear = false, Reason = "The file does not give f0 with its scatter over windows." };
            doubts.Add(Verdict.Doubtful, choice.Reason);
        }
        else if (choice.IsClear)
        {
            choice = choice with
            {
                Candidate = choice.Candidate! with { Frequency = stated.F0 },
                Reason = $"The file gives the peak at {stated.F0:G3} Hz, and it is clear.",
            };
        }

        return StationRatio.Of(curve, choice, doubts) with { Hv = hv, Low = low, High = high, Seconds = stated.Seconds };
    }
}
