using SeisBridge.Numerics;
using Lanes = System.Numerics.Vector<float>;

namespace SeisBridge.Passive.Hv;

/// <summary>The smoothing window (sin x / x)⁴ with x = b log₁₀(f / centre), out to its first zeros.</summary>
internal sealed class KonnoOhmachi
{
    private readonly (int First, float[] Weights)[] windows;

    /// <summary>For so many bins, which lie a step apart from 0 Hz on.</summary>
    public KonnoOhmachi(ReadOnlySpan<double> centres, double b, double step, int bins)
    {
        double reach = Reach(b);
        int end = (int)Math.Min(bins, (centres[^1] * reach / step) + 1);
        (double X, double Sin, double Cos) PhaseAt(double frequency)
        {
            double x = b * Math.Log10(frequency);
            (double sin, double cos) = Math.SinCos(x);
            return (x, sin, cos);
        }

        var phases = new (double X, double Sin, double Cos)[end];
        for (int k = 1; k < end; k++)
        {
            phases[k] = PhaseAt(k * step);
        }

        windows = new (int, float[])[centres.Length];
        for (int i = 0; i < centres.Length; i++)
        {
            int first = (int)(centres[i] / reach / step) + 1;
            float[] weights = new float[Math.Min(end, (int)(centres[i] * reach / step) + 1) - first];
            (double centre, double sin, double cos) = PhaseAt(centres[i]);
            double total = 0;
            for (int k = 0; k < weights.Length; k++)
            {
                (double X, double Sin, double Cos) bin = phases[first + k];
                double x = bin.X - centre, sinc = Math.Abs(x) < 1e-6 ? 1 : ((bin.Sin * cos) - (bin.Cos * sin)) / x;
                total += weights[k] = (float)(sinc * sinc * sinc * sinc);
            }

            System.Numerics.Tensors.TensorPrimitives.Multiply(weights, (float)(1 / total), weights);
            windows[i] = (first, weights);
        }

        Bins = end;
    }

    /// <summary>No window reaches this bin.</summary>
    public int Bins { get; }

    /// <summary>The lowest centre whose window is sure to hold a bin well inside it.</summary>
    public static double LowestCentre(double b, double step) => 1.5 * step / (Reach(b) - (1 / Reach(b)));

    /// <summary>The weighted mean of a spectrum at each centre, for one spectrum in each lane.</summary>
    public unsafe void Apply(ReadOnlySpan<Lanes> spectrum, Span<Lanes> means)
    {
        for (int i = 0; i < windows.Length; i++)
        {
            // Four sums, so that none waits for the last addition.
            Lanes a = default, b = default, c = default, d = default;
            (int first, float[] weights) = windows[i];
            fixed (Lanes* bins = spectrum.Slice(first, weights.Length))
            fixed (float* start = weights)
            {
                Lanes* bin = bins;
                float* weight = start, end = start + weights.Length;
                for (; weight + 4 <= end; weight += 4, bin += 4)
                {
                    a = VectorMath.Fma(new Lanes(weight[0]), bin[0], a);
                    b = VectorMath.Fma(new Lanes(weight[1]), bin[1], b);
                    c = VectorMath.Fma(new Lanes(weight[2]), bin[2], c);
                    d = VectorMath.Fma(new Lanes(weight[3]), bin[3], d);
                }

                for (; weight < end; weight++, bin++)
                {
                    a = VectorMath.Fma(new Lanes(*weight), *bin, a);
                }
            }

            means[i] = a + b + c + d;
        }
    }

    private static double Reach(double b) => Math.Pow(10, Math.PI / b);
}
