using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interferometry;

public sealed record VirtualGatherOptions
{
    /// <summary>The standard deviation of the smoothing that isolates the mode, in wavelengths; 0 for none.</summary>
    public double Isolation { get; init; } = 1;

    /// <summary>The x of the two end shots; null for those nearest the ends of the spread.</summary>
    public double[]? Ends { get; init; }
}

/// <summary>The distinct receiver positions, and the x of the two end shots.</summary>
public sealed record SpreadLayout(double[] Receivers, double[] Ends, double Tolerance);

/// <summary>Traces, one a row, with each one's position and the time of its first sample.</summary>
public sealed record LineRecords(Array2D<float> Data, double Dt, double[] SourceX, double[] ReceiverX, double[] Delay);

/// <summary>Parsimonious surface-wave interferometry: a gather at any receiver, from the two end shots.</summary>
public static class VirtualGathers
{
    // Of the strongest product of the two shots' spectra.
    private const double WaterLevel = 1e-3;

    public static SpreadLayout Layout(double[] sourceX, double[] receiverX, double[]? ends)
    {
        var spread = new Spread(receiverX);
        (double first, double last) = spread.Ends(Spread.Distinct(sourceX, spread.Tolerance), ends);
        return new(spread.Receivers, [first, last], spread.Tolerance);
    }

    /// <summary>Fills one row for each (source, receiver). Sources index the layout's receivers; the first sample is at `start` s.</summary>
    public static VirtualGatherOptions Compute(
        LineRecords records, ModeCurve firstCurve, ModeCurve lastCurve, int[] sources, double start, VirtualGatherOptions options, Array2D<float> gathers, Work work)
    {
        InputException.RequireWithin(options.Isolation, 0, 100, "isolation");
        var spread = new Spread(records.ReceiverX);
        double[] ends = Layout(records.SourceX, records.ReceiverX, options.Ends).Ends;
        int count = spread.Receivers.Length;
        InputException.RequireLength(gathers.Rows, sources.Length * count, "gathers");
        var fourier = new RealFourier(2 * records.Data.Columns);
        EndShot first = Load(records, spread, ends[0], firstCurve, fourier, work);
        EndShot last = Load(records, spread, ends[1], lastCurve, fourier, work);
        (Complex[][] rightward, Complex[][] leftward) = Factors(first, last, count, fourier.Length / 2, start, options.Isolation, work);

        work.Plan(sources.Length);
        work.For(sources.Length, () => new RealFourier(fourier.Length), (shot, transform) =>
        {
            for (int receiver = 0; receiver < count; receiver++)
            {
                (int left, int right) = (Math.Min(sources[shot], receiver), Math.Max(sources[shot], receiver));
                double spreading = 1 / Math.Sqrt(Math.Max(spread.Receivers[right] - spread.Receivers[left], spread.Spacing / 2));
                Span<Complex> spectrum = transform.Spectrum;
                for (int bin = 0; bin < spectrum.Length; bin++)
                {
                    spectrum[bin] = rightward[right][bin] * leftward[left][bin] * spreading;
                }

                transform.Inverse(gathers.Row((shot * count) + receiver));
            }

            work.Advance();
        });
        return options with { Ends = ends };
    }

    /// <summary>Spectra by receiver, such that rightward[C] × leftward[B] is the wave from B to C.</summary>
    private static (Complex[][] Rightward, Complex[][] Leftward) Factors(EndShot first, EndShot last, int count, int nyquist, double start, double isolation, Work work)
    {
        Complex[][] rightward = [.. Enumerable.Range(0, count).Select(_ => new Complex[nyquist + 1])];
        Complex[][] leftward = Array.ConvertAll(rightward, _ => new Complex[nyquist + 1]);
        double[] strength = new double[nyquist];
        work.For(nyquist - 1, index =>
        {
            int bin = index + 1;
            (Complex[] forward, Complex[] reverse) = (first.Isolated(bin, isolation), last.Isolated(bin, isolation));

            // At every receiver the two waves together have crossed the line once. Their mean product
            // stands for the trace from A to D, which is the noisiest, and is not recorded for off-end shots.
            Complex crossing = 0;
            for (int i = 0; i < count; i++)
            {
                crossing += forward[i] * reverse[i] / count;
                strength[bin] += (forward[i] * reverse[i]).Magnitude / count;
            }

            Complex common = last.Wavelet(bin) * Complex.Conjugate(crossing) * Complex.FromPolarCoordinates(1, 2 * Math.PI * bin * last.FrequencyStep * start);
            for (int i = 0; i < count; i++)
            {
                (rightward[i][bin], leftward[i][bin]) = (forward[i], reverse[i] * common);
            }
        });

        double floor = WaterLevel * strength.Max();
        InputException.Require(floor > 0, "The two end shots share no frequencies.");
        foreach (Complex[] spectrum in leftward)
        {
            for (int bin = 1; bin < nyquist; bin++)
            {
                spectrum[bin] /= (strength[bin] * strength[bin]) + (floor * floor);
            }
        }

        return (rightward, leftward);
    }

    private static EndShot Load(LineRecords records, Spread spread, double source, ModeCurve curve, RealFourier fourier, Work work)
    {
        curve.Check();
        InputException.Require(curve.Frequency.Length > 0, $"There is no dispersion curve for the end shot at x = {source:G6} m. Give one with curve=.");
        var shot = new EndShot(spread, source, fourier, records.Dt);
        IEnumerable<int> rows = Enumerable.Range(0, records.SourceX.Length)
            .Where(row => Math.Abs(records.SourceX[row] - source) <= spread.Tolerance && records.Data.Row(row).ContainsAnyExcept(0f));
        foreach (IGrouping<int, int> repeats in rows.GroupBy(row => Axis.Nearest(spread.Receivers, records.ReceiverX[row])))
        {
            foreach (int row in repeats)
            {
                shot.Add(repeats.Key, fourier.Forward(records.Data.Row(row)), records.Delay[row], 1.0 / repeats.Count());
            }
        }

        InputException.Require(
            2 * shot.LiveCount > spread.Receivers.Length,
            $"The end shot at x = {source:G6} m has signal at only {shot.LiveCount} of {spread.Receivers.Length} receivers. Both end shots must cover the whole spread.");
        shot.Follow(curve, work);
        return shot;
    }
}
