using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Refraction.Picking;

/// <summary>A blow that is part of a stack.</summary>
/// <param name="Lag">How much later its waves are than those of the middle blow, in s.</param>
/// <param name="Sign">−1 if it was struck the other way.</param>
internal sealed record Blow(int[] Rows, double Lag, int Sign);

/// <summary>Finds the blows at one source position that show the same waves, and how late each is.</summary>
internal sealed class RepeatedBlows(Gathers gathers)
{
    /// <summary>
    /// The mean correlation over the receivers that shows the same waves. Noise, or another source position, gives
    /// under 0.2.
    /// </summary>
    private const double LeastLikeness = 0.4;

    /// <summary>What a match of opposite sign counts for, since ringing waves have one half a period away.</summary>
    private const double Opposite = 0.8;

    /// <summary>So many blows are tried as the one to match the others with. One of them will be sound.</summary>
    private const int MostPilots = 5;

    private readonly double cell = TimeCurve.SameBlow * gathers.Positions.Spacing();

    public (long, long) Receiver(int row) => Key(gathers.Positions.Receivers[row]);

    /// <summary>Every shot, in groups to be stacked. One that is like no other is a group by itself.</summary>
    public List<Blow[]> Groups(Work work)
    {
        // A shot that holds a receiver twice has several components, which cannot be told apart here.
        List<int[]>[] places = [.. gathers.Shots()
            .GroupBy(rows => (
                Key(gathers.Positions.Sources[rows[0]]),
                rows.DistinctBy(Receiver).Count() < rows.Length ? rows[0] : -1))
            .Select(place => place.ToList())];
        var groups = new List<Blow[]>[places.Length];
        work.For(places.Length, k => groups[k] = Split(places[k], work));
        return [.. groups.SelectMany(group => group)];
    }

    private (long, long) Key(Point at) =>
        cell > 0 ? ((long)Math.Round(at.X / cell), (long)Math.Round(at.Z / cell)) : default;

    private List<Blow[]> Split(List<int[]> shots, Work work)
    {
        List<Blow[]> groups = [];
        if (shots.Count > 1)
        {
            int reach = (int)Math.Min(ShotPicker.TriggerSlack / gathers.Dt, gathers.Data.Columns / 2);
            var fourier = new RealFourier(gathers.Data.Columns + reach);

            // Far traces may be mostly noise, which is different on every blow.
            double near = Robust.Median(shots.SelectMany(rows => rows).Select(gathers.Positions.Distance));
            var spectra = shots.ToDictionary(rows => rows, rows => rows
                .Where(i => gathers.Positions.Distance(i) <= near).ToDictionary(Receiver, i => Spectrum(i, fourier)));
            while (shots.Count > 1)
            {
                work.ThrowIfCancelled();
                (Blow Blow, double Likeness)[] best = shots.Take(MostPilots)
                    .Select(pilot => shots
                        .Select(rows => Match(rows, spectra[rows], pilot, spectra[pilot], fourier, reach))
                        .Where(match => match.Likeness > LeastLikeness).ToArray())
                    .MaxBy(matches => matches.Sum(match => match.Likeness))!;
                double middle = best.Select(match => match.Blow.Lag).Order().ElementAt(best.Length / 2);
                groups.Add([.. best.Select(match => match.Blow with { Lag = match.Blow.Lag - middle })]);
                shots = [.. shots.Except(best.Select(match => match.Blow.Rows))];
            }
        }

        return [.. groups, .. shots.Select(rows => new[] { new Blow(rows, 0, 1) })];
    }

    /// <summary>
    /// Of a trace without its mean, and with a power of 1, so that no near trace rules. Null if it is blank.
    /// </summary>
    private Complex[]? Spectrum(int row, RealFourier fourier)
    {
        double[] samples = new double[gathers.Data.Columns];
        TensorPrimitives.ConvertChecked<float, double>(gathers.Data.Row(row), samples);
        TensorPrimitives.Subtract(samples, samples.Average(), samples);
        double size = TensorPrimitives.Norm<double>(samples);
        TensorPrimitives.Divide(samples, size, samples);
        return size > 0 ? fourier.Forward(samples).ToArray() : null;
    }

    private (Blow Blow, double Likeness) Match(
        int[] rows, Dictionary<(long, long), Complex[]?> own, int[] pilot, Dictionary<(long, long), Complex[]?> theirs,
        RealFourier fourier, int reach)
    {
        if (rows == pilot)
        {
            return (new(rows, 0, 1), 1);
        }

        Span<Complex> cross = fourier.Spectrum;
        cross.Clear();
        foreach (((long, long) receiver, Complex[]? first) in own)
        {
            Complex[]? second = theirs.GetValueOrDefault(receiver);
            for (int f = 0; first is not null && f < second?.Length; f++)
            {
                cross[f] += first[f] * Complex.Conjugate(second[f]);
            }
        }

        // Receivers that the pilot lacks count as unlike, so spreads that merely overlap stay apart.
        double[] likeness = fourier.Inverse().ToArray();
        int count = Math.Max(1, Math.Max(own.Count, theirs.Count));
        double At(int lag) => likeness[(lag + likeness.Length) % likeness.Length] / count;
        int best = Enumerable.Range(-reach, (2 * reach) + 1).MaxBy(lag => Math.Max(At(lag), -Opposite * At(lag)));
        int sign = At(best) < 0 ? -1 : 1;
        double samples = best + Parabola.PeakShift(sign * At(best - 1), sign * At(best), sign * At(best + 1));
        double late = (samples * gathers.Dt) + gathers.Delay[rows[0]] - gathers.Delay[pilot[0]];
        return (new(rows, late, sign), sign * At(best));
    }
}
