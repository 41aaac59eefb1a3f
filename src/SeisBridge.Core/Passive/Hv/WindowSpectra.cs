using System.Numerics;
using System.Numerics.Tensors;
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
    private readonly LaneBuffer series, other, vertical, first, second, both;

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
            WindowRatios[] ratios = [.. batch.Select(_ => new WindowRatios(frequencies))];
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
            Smooth(ratios);
            all.AddRange(ratios);
        }

        return [.. all];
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
            float low = TensorPrimitives.MinNumber(samples), high = TensorPrimitives.MaxNumber(samples);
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

    private void Smooth(WindowRatios[] ratios)
    {
        // The samples are spent, so their buffers take the amplitudes.
        Lanes* z = vertical.Start, x = first.Start, y = second.Start, xy = both.Start;
        Lanes* h = series.Start, v = other.Start;
        for (int k = 0; k < smoothing.Bins; k++)
        {
            (h[k], v[k]) = (Vector.SquareRoot((x[k] + y[k]) * 0.5f), Vector.SquareRoot(z[k]));
        }

        for (int i = 0; i < frequencies; i++)
        {
            (int k, float[] weights) = smoothing[i];
            Lanes sumH = default, sumV = default, sumZ = default, sumX = default, sumY = default, sumXy = default;
            foreach (float each in weights)
            {
                var weight = new Lanes(each);
                sumH = VectorMath.Fma(weight, h[k], sumH);
                sumV = VectorMath.Fma(weight, v[k], sumV);
                sumZ = VectorMath.Fma(weight, z[k], sumZ);
                sumX = VectorMath.Fma(weight, x[k], sumX);
                sumY = VectorMath.Fma(weight, y[k], sumY);
                sumXy = VectorMath.Fma(weight, xy[k++], sumXy);
            }

            Lanes ratio = Vector.Log(sumH / sumV), one = sumX / sumZ, two = sumY / sumZ;
            Lanes cross = (sumXy - sumX - sumY) / sumZ, level = Vector.Log(sumV);
            Lanes crestH = Vector.SquareRoot((sumX + sumY) * 0.5f) / sumH, crestV = Vector.SquareRoot(sumZ) / sumV;
            for (int lane = 0; lane < ratios.Length; lane++)
            {
                WindowRatios to = ratios[lane];
                (to.Ratio[i], to.First[i], to.Second[i]) = (ratio[lane], one[lane], two[lane]);
                (to.Cross[i], to.HorizontalCrest[i], to.VerticalCrest[i]) = (cross[lane], crestH[lane], crestV[lane]);
                to.Vertical[i] = level[lane];
            }
        }
    }
}
