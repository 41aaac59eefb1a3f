using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Tests.Signal;

public class LaneFourierTests
{
    [Test]
    public void RowsSurviveTheLanesAndIdleLanesAreSilent([Values(1, 4, 7, 67)] int samples)
    {
        for (int count = LaneBuffer.Width; count > 0; count--)
        {
            (Array2D<float> series, var copy, var lanes) = (Noise(samples), new Array2D<float>(LaneBuffer.Width, samples), new LaneBuffer(samples));
            int[] rows = [.. Enumerable.Range(0, count).Reverse()];
            lanes.Put(series, LaneBuffer.InOrder, LaneBuffer.Ones);
            lanes.Put(series, rows, [.. LaneBuffer.InOrder.Select(lane => MathF.ScaleB(1, lane))]);
            lanes.Take(copy, [.. rows, .. LaneBuffer.InOrder[count..]], [.. LaneBuffer.InOrder.Select(lane => MathF.ScaleB(1, -lane))]);
            series.Values.Span[(count * samples)..].Clear();
            Assert.That(copy.Values.ToArray(), Is.EqualTo(series.Values.ToArray()));
        }
    }

    [Test]
    public void PowerAndFilterMatchTheDoublePrecisionTransform([Values(5, 16, 100, 256, 1000, 2048)] int samples)
    {
        (var fourier, var reference) = (new LaneFourier(samples), new RealFourier(samples));
        (Array2D<float> series, Array2D<float> gains) = (Noise(samples), Noise(fourier.Frequencies));
        (var traces, var power, var gainLanes) = (new LaneBuffer(samples), new LaneBuffer(fourier.Frequencies), new LaneBuffer(fourier.Frequencies));
        traces.Put(series, LaneBuffer.InOrder, LaneBuffer.Ones);
        gainLanes.Put(gains, LaneBuffer.InOrder, LaneBuffer.Ones);
        fourier.AddPower(traces, [.. Enumerable.Repeat(1f, samples)], power);
        fourier.Filter(traces, gainLanes);
        foreach (int lane in LaneBuffer.InOrder)
        {
            Span<Complex> spectrum = reference.Forward(series.Row(lane));
            Assert.That(power.Span.ToArray().Select(value => Math.Sqrt(value[lane])), Is.EqualTo(spectrum.ToArray().Select(Complex.Abs)).Within(1e-4));
            for (int k = 0; k < spectrum.Length; k++)
            {
                spectrum[k] *= gains[lane, k];
            }

            Assert.That(traces.Span.ToArray().Select(value => (double)value[lane]), Is.EqualTo(reference.Inverse()[..samples].ToArray()).Within(1e-5));
        }
    }

    private static Array2D<float> Noise(int samples)
    {
        (var random, var series) = (new Random(samples), new Array2D<float>(LaneBuffer.Width, samples));
        foreach (ref float value in series.Values.Span)
        {
            value = random.NextSingle() - 0.5f;
        }

        return series;
    }
}
