using System.Numerics;
using FftFlat;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Processing;

/// <summary>The fan of apparent velocities to reject, in m/s, in both directions.</summary>
public sealed record FanOptions
{
    public double Slowest { get; init; }

    public double Fastest { get; init; }

    /// <summary>Frequencies above this, in Hz, are left alone; by default none is.</summary>
    public double? Below { get; init; }

    /// <summary>The width of the ramps outside the fan, as a share of each limit.</summary>
    public double Taper { get; init; } = 0.2;
}

/// <summary>Amplitude as (frequency, wavenumber). Wavenumbers are in cycles a metre, positive for waves that travel up the line.</summary>
public sealed record FkSpectrum(double[] Frequency, double[] Wavenumber, Array2D<double> Amplitude);

/// <summary>Two-dimensional transforms of gathers whose receivers are evenly spaced, though some may be missing.</summary>
public static class FrequencyWavenumber
{
    private const double FarthestOffGrid = 0.25;

    public static FkSpectrum Spectrum(Traces traces, double[] position, Work work)
    {
        var gather = new Gather(traces, [.. Enumerable.Range(0, traces.Count)], position, traces.Samples, work);
        var amplitude = new Array2D<double>(gather.Frequencies, gather.Width);
        gather.ForEachFrequency((k, values) =>
        {
            for (int i = 0; i < gather.Width; i++)
            {
                amplitude[k, i] = values[((3 * gather.Width / 2) - i) % gather.Width].Magnitude * traces.Dt * gather.Spacing;
            }
        });
        double[] wavenumber = [.. Enumerable.Range(-gather.Width / 2, gather.Width).Select(i => i / (gather.Width * gather.Spacing))];
        return new FkSpectrum(Axis.Linear(0, 0.5 / traces.Dt, gather.Frequencies), wavenumber, amplitude);
    }

    public static FanOptions Reject(Traces traces, int[] shot, double[] position, FanOptions options, Array2D<float> result, Work work)
    {
        InputException.Require(options.Slowest >= 0 && options.Fastest > options.Slowest && double.IsFinite(options.Fastest), "velocity must be a positive number of m/s, or a slowest and a fastest.");
        InputException.RequirePositive(options.Below ?? 1, "below");
        InputException.RequireWithin(options.Taper, 0.01, 0.99, "taper");
        int[][] shots = [.. Enumerable.Range(0, traces.Count).GroupBy(trace => shot[trace]).Select(rows => rows.ToArray())];
        work.Plan(shots.Length);
        work.For(shots.Length, index =>
        {
            var gather = new Gather(traces, shots[index], position, 2 * traces.Samples, work);
            gather.ForEachFrequency((k, values) =>
            {
                double frequency = k * 0.5 / (traces.Dt * (gather.Frequencies - 1));
                for (int i = 0; i < values.Length; i++)
                {
                    values[i] *= 1 - Rejection(frequency, Math.Min(i, values.Length - i) / (values.Length * gather.Spacing), options);
                }

                gather.Restore(k, values);
            });
            gather.Write(result);
            work.Advance();
        });
        return options;
    }

    private static double Rejection(double frequency, double wavenumber, FanOptions fan)
    {
        double velocity = wavenumber > 0 ? frequency / wavenumber : double.PositiveInfinity;
        double share = Taper.Ramp(1 - (((velocity / fan.Fastest) - 1) / fan.Taper));
        share *= fan.Slowest > 0 ? Taper.Ramp(1 - ((1 - (velocity / fan.Slowest)) / fan.Taper)) : 1;
        return fan.Below is double below ? share * Taper.Ramp(1 - (((frequency / below) - 1) / fan.Taper)) : share;
    }

    private sealed class Gather
    {
        private readonly Traces traces;
        private readonly int[] rows;
        private readonly int[] slots;
        private readonly Complex[][] spectra;
        private readonly RealFourier fourier;
        private readonly FastFourierTransform across;
        private readonly Work work;

        public Gather(Traces traces, int[] rows, double[] position, int paddedSamples, Work work)
        {
            (this.traces, this.rows, this.work) = (traces, rows, work);
            InputException.Require(rows.All(row => Math.Abs(traces.Delay[row] - traces.Delay[rows[0]]) < 0.01 * traces.Dt), "The traces of a gather must start at the same time for an f–k transform.");
            (slots, Spacing) = Slots(Array.ConvertAll(rows, row => position[row]));
            (fourier, Width) = (new RealFourier(paddedSamples), RealFourier.PaddedLength(2 * (slots.Max() + 1)));
            across = new FastFourierTransform(Width);
            spectra = Array.ConvertAll(rows, row => fourier.Forward(traces.Data.Row(row)).ToArray());
        }

        public double Spacing { get; }

        public int Width { get; }

        public int Frequencies => (fourier.Length / 2) + 1;

        public void ForEachFrequency(Action<int, Complex[]> use)
        {
            var values = new Complex[Width];
            for (int k = 0; k < Frequencies; k++)
            {
                work.ThrowIfCancelled();
                Array.Clear(values);
                for (int i = 0; i < rows.Length; i++)
                {
                    values[slots[i]] = spectra[i][k];
                }

                across.Forward(values);
                use(k, values);
            }
        }

        public void Restore(int k, Complex[] values)
        {
            across.Inverse(values);
            for (int i = 0; i < rows.Length; i++)
            {
                spectra[i][k] = values[slots[i]];
            }
        }

        /// <summary>Dead traces stay dead.</summary>
        public void Write(Array2D<float> result)
        {
            for (int i = 0; i < rows.Length; i++)
            {
                spectra[i].CopyTo(fourier.Spectrum);
                fourier.Inverse(result.Row(rows[i]));
                if (!traces.Data.Row(rows[i]).ContainsAnyExcept(0f))
                {
                    result.Row(rows[i]).Clear();
                }
            }
        }

        private static (int[] Slots, double Spacing) Slots(double[] position)
        {
            InputException.Require(position.Length >= 4, $"An f–k transform needs 4 traces or more in each gather, and one has {position.Length}.");
            double[] sorted = [.. position.Order()], gaps = Axis.Gaps(sorted);
            double usual = Robust.Median(gaps), span = sorted[^1] - sorted[0], spacing = span / gaps.Sum(gap => Math.Round(gap / usual));
            double[] places = Array.ConvertAll(position, value => (value - sorted[0]) / spacing);
            int[] slots = Array.ConvertAll(places, place => (int)Math.Round(place));
            InputException.Require(
                span / spacing <= 8 * position.Length && slots.Distinct().Count() == slots.Length && places.All(place => Math.Abs(place - Math.Round(place)) <= FarthestOffGrid),
                $"An f–k transform needs evenly spaced receivers, one trace on each, but a gather has spacings from {gaps.Min():G4} to {gaps.Max():G4} m.");
            return (slots, spacing);
        }
    }
}
