using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Amplification;

/// <summary>Divides each trace's spectrum by the factors of its two stations, with zero phase.</summary>
public static class DuneCorrection
{
    private const int TracesInPiece = 256;

    /// <summary>
    /// <paramref name="source"/> and <paramref name="receiver"/> give each trace's rows of <paramref name="factors"/>, or −1 for none.
    /// A trace with neither is copied unchanged. Factors are taken as 1 above their last frequency.
    /// </summary>
    public static void Apply(Array2D<float> data, double dt, double[] frequency, Array2D<float> factors, int[] source, int[] receiver, Array2D<float> corrected, Work work)
    {
        Array2D<float> inverses = Inverses(frequency, factors, RealFourier.PaddedLength(data.Columns), dt, work);
        work.Plan(data.Rows);
        work.For((data.Rows + TracesInPiece - 1) / TracesInPiece, () => new Batch(data, inverses, corrected), (piece, batch) =>
        {
            int first = piece * TracesInPiece, end = Math.Min(data.Rows, first + TracesInPiece);
            for (int trace = first; trace < end; trace++)
            {
                if (source[trace] < 0 && receiver[trace] < 0)
                {
                    data.Row(trace).CopyTo(corrected.Row(trace));
                }
                else
                {
                    batch.Add(trace, source[trace], receiver[trace]);
                }
            }

            batch.Finish();
            work.Advance(end - first);
        });
    }

    /// <summary>
    /// The spectra of 1 / F on a transform of twice the length. Each impulse response is cut to ± half the length first,
    /// so that two of them and a trace fit without wrapping around.
    /// </summary>
    private static Array2D<float> Inverses(double[] frequency, Array2D<float> factors, int length, double dt, Work work)
    {
        InputException.Require(frequency.Length >= 2 && Axis.IsRising(frequency), "The factors' frequencies must rise.");
        InputException.Require((long)factors.Rows * length <= 1 << 30, $"Filters for {factors.Rows:N0} stations are too many at once. Take a few lines at a time.");
        var inverses = new Array2D<float>(factors.Rows, length + 1);
        (int Below, double Share)[] places = [.. Enumerable.Range(0, (length / 2) + 1).Select(k => Place(frequency, k / (length * dt)))];
        work.For(factors.Rows, () => (Short: new RealFourier(length), Long: new RealFourier(2 * length), Padded: new double[2 * length]), (station, scratch) =>
        {
            ReadOnlySpan<float> factor = factors.Row(station);
            InputException.Require(TensorPrimitives.Min(factor) > 0 && float.IsFinite(TensorPrimitives.Max(factor)), "A station's factor must be positive and finite at every frequency, or NaN at all.");
            Span<Complex> spectrum = scratch.Short.Spectrum;
            for (int k = 0; k < places.Length; k++)
            {
                (int below, double share) = places[k];
                spectrum[k] = below < 0 ? 1 : 1 / double.Lerp(factor[below], factor[below + 1], share);
            }

            Span<double> response = scratch.Short.Inverse();
            response[length / 2] /= 2;
            response[..((length / 2) + 1)].CopyTo(scratch.Padded);
            response[(length / 2)..].CopyTo(scratch.Padded.AsSpan(3 * length / 2));
            spectrum = scratch.Long.Forward(scratch.Padded);
            Span<float> inverse = inverses.Row(station);
            for (int k = 0; k < inverse.Length; k++)
            {
                inverse[k] = (float)spectrum[k].Real;
            }
        });
        return inverses;
    }

    private static (int Below, double Share) Place(double[] axis, double frequency)
    {
        (int below, _, double share) = Axis.Bracket(axis, frequency);
        return frequency > axis[^1] * (1 + 1e-9) ? (-1, 0) : (below, share);
    }

    private sealed class Batch(Array2D<float> data, Array2D<float> inverses, Array2D<float> corrected)
    {
        private readonly LaneFourier fourier = new(2 * (inverses.Columns - 1));
        private readonly LaneBuffer traces = new(data.Columns), gains = new(inverses.Columns);
        private readonly Array2D<float> products = new(LaneBuffer.Width, inverses.Columns);
        private readonly int[] rows = new int[LaneBuffer.Width];
        private readonly float[] sizes = new float[LaneBuffer.Width], shrinks = new float[LaneBuffer.Width];
        private int waiting;

        public void Add(int trace, int source, int receiver)
        {
            float size = LaneBuffer.SizeOf(data.Row(trace));
            (rows[waiting], sizes[waiting], shrinks[waiting]) = (trace, size, size > 0 ? 1 / size : 0);
            if (source >= 0 && receiver >= 0)
            {
                TensorPrimitives.Multiply(inverses.Row(source), inverses.Row(receiver), products.Row(waiting));
            }
            else
            {
                inverses.Row(Math.Max(source, receiver)).CopyTo(products.Row(waiting));
            }

            if (++waiting == LaneBuffer.Width)
            {
                Finish();
            }
        }

        public void Finish()
        {
            if (waiting > 0)
            {
                traces.Put(data, rows.AsSpan(0, waiting), shrinks);
                gains.Put(products, LaneBuffer.InOrder.AsSpan(0, waiting), LaneBuffer.Ones);
                fourier.Filter(traces, gains);
                traces.Take(corrected, rows.AsSpan(0, waiting), sizes);
                waiting = 0;
            }
        }
    }
}
