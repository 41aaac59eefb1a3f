using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Numerics;
using SeisBridge.Signal;
using Lanes = System.Numerics.Vector<float>;

namespace SeisBridge.Passive.Hv;

/// <summary>Turns windows of one length into ratios, one window in each SIMD lane. It serves one thread.</summary>
internal sealed unsafe class WindowSpectra
{
    // Of samples scaled to ±1. It is far under their rounding, and keeps a ratio finite where a spectrum is zero.
    private const float LeastPower = 1e-20f;

    private readonly int frequencies;
    private readonly float[] taper, ramp;
    private readonly LaneFourier fourier;
    private readonly KonnoOhmachi smoothing;
    private readonly Array2D<float> detrended;
    private readonly LaneBuffer series, other, vertical, first, second, both, smoothed;

    public WindowSpectra(int length, double dt, ReadOnlySpan<double> frequency, HvOptions options)
    {
        (Length, frequencies, fourier) = (length, frequency.Length, new LaneFourier(length));
        smoothing = new KonnoOhmachi(frequency, options.Smoothing, Step(length, dt), fourier.Frequencies);
        (taper, ramp) = (new float[length], new float[length]);
        for (int i = 0; i < length; i++)
        {
            double place = (2.0 * i / (length - 1)) - 1;
            taper[i] = options.Taper > 0 ? (float)Taper.Ramp((1 - Math.Abs(place)) / options.Taper) : 1;
            ramp[i] = (float)place;
        }

        TensorPrimitives.Divide(ramp, TensorPrimitives.Norm(ramp), ramp);
        detrended = new Array2D<float>(LaneBuffer.Width, length);
        (series, other) = (new LaneBuffer(length), new LaneBuffer(length));
        LaneBuffer Spectrum() => new(fourier.Frequencies);
        (vertical, first, second, both) = (Spectrum(), Spectrum(), Spectrum(), Spectrum());
        smoothed = new LaneBuffer(WindowRatios.Parts * frequencies);
    }

    public int Length { get; }

    /// <summary>The distance between bins, in Hz.</summary>
    public static double Step(int length, double dt) => 1 / (RealFourier.PaddedLength(length) * dt);

    public WindowRatios[] Measure(StationRecords records, Window[] windows, Work work)
    {
        var all = new List<WindowRatios>();
        foreach (Window[] batch in windows.Chunk(LaneBuffer.Width))
        {
            work.ThrowIfCancelled();
            int size = WindowRatios.Parts * frequencies;
            var table = new Array2D<float>(batch.Length, size);
            WindowRatios[] ratios = [.. batch.Select((_, i) => new WindowRatios(table.Values.Slice(i * size, size)))];
            float[] ranges = Load(records, batch, 0, ratios, series, null);
            Power(series, vertical);
            Load(records, batch, 1, ratios, series, ranges);
            Power(series, first);
            Load(records, batch, 2, ratios, other, ranges);
            Power(other, second);

            // The power of the sum gives the cross-spectrum, and with it every azimuth.
            Lanes* sum = series.Start, added = other.Start;
            for (int i = 0; i < Length; i++)
            {
                sum[i] += added[i];
            }

            Power(series, both);
            Smooth();
            smoothed.Take(table, LaneBuffer.InOrder.AsSpan(0, batch.Length), LaneBuffer.Ones);
            all.AddRange(ratios);
        }

        return [.. all];
    }

    /// <summary>In one pass. A window is never shorter than a vector.</summary>
    private static (float Low, float High) Extremes(ReadOnlySpan<float> samples)
    {
        Lanes low = new(samples[^Lanes.Count..]), high = low;
        foreach (Lanes each in MemoryMarshal.Cast<float, Lanes>(samples))
        {
            (low, high) = (Vector.MinNative(low, each), Vector.MaxNative(high, each));
        }

        Span<float> both = stackalloc float[2 * Lanes.Count];
        low.CopyTo(both);
        high.CopyTo(both[Lanes.Count..]);
        return (TensorPrimitives.Min<float>(both), TensorPrimitives.Max<float>(both));
    }

    /// <summary>Detrends one component into the lanes, in units of the vertical's ranges. Gives its own.</summary>
    private float[] Load(
        StationRecords records, Window[] batch, int component, WindowRatios[] ratios, LaneBuffer lanes, float[]? units)
    {
        // Beyond this a component is plainly dead, and its square would overflow.
        const float MostUnequal = 1e6f;
        float[] ranges = new float[batch.Length], scales = new float[batch.Length];
        for (int lane = 0; lane < batch.Length; lane++)
        {
            ReadOnlySpan<float> samples = records.Samples(batch[lane], component, Length);
            (float low, float high) = Extremes(samples);
            ranges[lane] = Math.Max((high / 2) - (low / 2), 1e-37f);
            scales[lane] = units is null ? 1 : Math.Clamp(ranges[lane] / units[lane], 1 / MostUnequal, MostUnequal);

            Span<float> row = detrended.Row(lane);
            TensorPrimitives.Subtract(samples, (high / 2) + (low / 2), row);
            TensorPrimitives.Multiply(row, 1 / ranges[lane], row);
            float sum = TensorPrimitives.Sum(row);
            InputException.Require(float.IsFinite(sum), "The traces hold NaN or infinite samples. Set them to zero.");
            TensorPrimitives.Subtract(row, sum / Length, row);
            TensorPrimitives.MultiplyAdd(ramp, -TensorPrimitives.Dot(row, ramp), row, row);
            ratios[lane].IsClipped |= Rejection.IsClipped(samples, low, high);
            ratios[lane].Burst = Math.Max(ratios[lane].Burst, Rejection.Burst(row, records.Dt));
        }

        lanes.Put(detrended, LaneBuffer.InOrder.AsSpan(0, batch.Length), scales);
        return ranges;
    }

    private void Power(LaneBuffer lanes, LaneBuffer power)
    {
        power.Span.Fill(new Lanes(LeastPower));
        fourier.AddPower(lanes, taper, power);
    }

    private void Smooth()
    {
        // The samples are spent, so their buffers take the amplitudes.
        Lanes* z = vertical.Start, x = first.Start, y = second.Start, h = series.Start, v = other.Start;
        for (int k = 0; k < smoothing.Bins; k++)
        {
            (h[k], v[k]) = (Vector.SquareRoot((x[k] + y[k]) * 0.5f), Vector.SquareRoot(z[k]));
        }

        // One spectrum at a time stays in the nearest cache.
        int n = frequencies;
        ReadOnlySpan<LaneBuffer> spectra = [series, first, second, both, vertical, other];
        for (int part = 0; part < spectra.Length; part++)
        {
            smoothing.Apply(spectra[part].Span, smoothed.Span.Slice(part * n, n));
        }

        Lanes* to = smoothed.Start;
        for (Lanes* at = to; at < to + n; at++)
        {
            Lanes meanH = at[0], powerX = at[n], powerY = at[2 * n], powerZ = at[4 * n], meanV = at[5 * n];
            (at[0], at[n], at[2 * n]) = (Vector.Log(meanH / meanV), powerX / powerZ, powerY / powerZ);
            at[3 * n] = (at[3 * n] - powerX - powerY) / powerZ;
            at[4 * n] = Vector.SquareRoot((powerX + powerY) * 0.5f) / meanH;
            (at[5 * n], at[6 * n]) = (Vector.SquareRoot(powerZ) / meanV, Vector.Log(meanV));
        }
    }
}
