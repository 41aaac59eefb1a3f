using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interferometry;

internal sealed record WavenumberPick(int Shot, int Band, PhaseGradient Gradient, double Error);

/// <summary>The phase gradients of every shot. All shots cross the same ground, so their disagreement is the error.</summary>
internal static class LocalWavenumbers
{
    private const int MostWitnesses = 12;
    private const int Neighbours = 2;

    /// <param name="before">The same traces in the baseline, or null to measure against the curve.</param>
    /// <param name="leastError">As a share of the wavenumber.</param>
    public static WavenumberPick[] Measure(ShotRecords records, ShotRecords? before, WaveBands bands, double spacing, double[] columns, double leastError, Work work)
    {
        InputException.Require(
            bands.Frequency[^1] < 0.5 / Math.Max(records.Dt, before?.Dt ?? 0), $"The records are sampled too coarsely for the curve's {bands.Frequency[^1]:G4} Hz.");
        int[][] sides =
        [
            .. Enumerable.Range(0, records.Count)
                .Where(row => !records.IsFlat(row) && (before is null || !before.IsFlat(row)))
                .GroupBy(row => (records.Source(row).X, records.Receiver(row).X > records.Source(row).X))
                .Select(side => side.OrderBy(row => Math.Abs(records.Receiver(row).X - side.Key.X)).ToArray()),
        ];
        TraceSpectra transform = new(bands.Frequency, records.Dt), transformBefore = before is null || before.Dt == records.Dt ? transform : new(bands.Frequency, before.Dt);
        var gradients = new PhaseGradient[sides.Length][][];
        work.For(sides.Length, side =>
        {
            var phases = new ShotPhases(records, before, sides[side], bands, transform, transformBefore);
            gradients[side] = [.. Enumerable.Range(0, bands.Count).Select(band => phases.Gradients(band, spacing, columns))];
        });

        double[] sources = Array.ConvertAll(sides, rows => records.Source(rows[0]).X), shots = [.. sources.Distinct()];
        Trace[][] values = Array.ConvertAll(gradients, side => Array.ConvertAll(side, Trace.Of));
        var picks = new WavenumberPick[sides.Length][];
        work.For(sides.Length, side =>
        {
            int[] others = [.. Enumerable.Range(0, sides.Length).Where(other => sources[other] != sources[side]).OrderBy(other => Math.Abs(sources[other] - sources[side]))];
            Trace[] scatter = [.. values[side].Select((own, band) => Disagreement(own, Array.ConvertAll(others, other => values[other][band])))];
            double Error(int band, double x) => Math.Sqrt(Mean(scatter[Math.Max(0, band - 1)..Math.Min(bands.Count, band + 2)].Select(near => near.Nearest(x))));
            int shot = Array.IndexOf(shots, sources[side]);
            picks[side] =
            [
                .. gradients[side].SelectMany((row, band) => row.Select(gradient => new WavenumberPick(shot, band, gradient, double.Hypot(leastError, Error(band, gradient.X))))),
            ];
        });
        WavenumberPick[] confirmed = [.. picks.SelectMany(side => side).Where(pick => !double.IsNaN(pick.Error))];
        InputException.Require(confirmed.Length >= 2 * bands.Count, "Vs needs two shots or more whose surface waves cross the same receivers.");
        return confirmed;
    }

    /// <summary>The running mean square of the departure from the other shots' median; NaN where there are none.</summary>
    private static Trace Disagreement(Trace own, Trace[] others)
    {
        double[] squares =
        [
            .. own.X.Zip(own.Values, (x, value) =>
                Math.Pow(value - Robust.Median(others.Select(other => other.At(x)).Where(double.IsFinite).Take(MostWitnesses)), 2)),
        ];
        return own with { Values = [.. squares.Select((_, i) => Mean(squares[Math.Max(0, i - Neighbours)..Math.Min(squares.Length, i + Neighbours + 1)]))] };
    }

    private static double Mean(IEnumerable<double> values) => values.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average();

    private sealed record Trace(double[] X, double[] Values)
    {
        public static Trace Of(PhaseGradient[] gradients) => new(Array.ConvertAll(gradients, one => one.X), Array.ConvertAll(gradients, one => one.Value));

        public double At(double x) => Axis.InterpolateInside(X, Values, x);

        public double Nearest(double x) => X.Length > 0 ? Axis.Interpolate(X, Values, x) : double.NaN;
    }
}
