using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Interferometry.Waves;

/// <summary>
/// One shot's spectra against a prediction of them, all as (frequency, receiver). The blow's spectrum and each
/// trace's gain are unknown, so the prediction is scaled by one complex number a frequency and one real a trace.
/// </summary>
internal sealed class ShotMatch
{
    /// <summary>The two kinds of scale are nearly independent, so they settle in a few turns.</summary>
    private const int Turns = 3;

    private readonly Complex[] scale, fitted;
    private readonly double[] weights;
    private readonly int receivers, frequencies;

    /// <param name="weights">1 over the deviation of each value's real and imaginary part; 0 leaves it out.</param>
    public ShotMatch(Complex[] observed, Complex[] predicted, double[] weights, int receivers)
    {
        (this.weights, this.receivers, frequencies) = (weights, receivers, observed.Length / receivers);
        scale = [.. observed.Select(_ => Complex.One)];
        for (int turn = 0; turn < Turns; turn++)
        {
            for (int f = 0; f < frequencies; f++)
            {
                Rescale(observed, predicted, f * receivers, 1, receivers, isGain: false);
            }

            for (int receiver = 0; receiver < receivers; receiver++)
            {
                Rescale(observed, predicted, receiver, receivers, frequencies, isGain: true);
            }
        }

        fitted = [.. predicted.Select((value, i) => scale[i] * value)];
        Residuals = [.. observed.Select((value, i) => value - fitted[i])];
    }

    /// <summary>What each predicted value was multiplied by.</summary>
    public IReadOnlyList<Complex> Scale => scale;

    /// <summary>Without the weights.</summary>
    public Complex[] Residuals { get; }

    public double Misfit => Residuals.Select((value, i) => Power(weights[i] * value)).Sum();

    public static double Power(Complex value) => (value.Real * value.Real) + (value.Imaginary * value.Imaginary);

    /// <summary>Turns derivatives of the motion into those of the weighted fit, less what the scales absorb.</summary>
    /// <param name="rows">The real and the imaginary part for each value.</param>
    /// <param name="transfer">The derivative of each predicted value by the motion.</param>
    /// <returns>The weighted residual of each row.</returns>
    public float[] Linearise(Array2D<float> rows, Complex[] transfer)
    {
        float[] re = new float[rows.Columns], im = new float[rows.Columns], residuals = new float[rows.Rows];
        for (int i = 0; i < weights.Length; i++)
        {
            (residuals[2 * i], residuals[(2 * i) + 1]) =
                ((float)(weights[i] * Residuals[i].Real), (float)(weights[i] * Residuals[i].Imaginary));
            rows.Row(2 * i).CopyTo(re);
            rows.Row((2 * i) + 1).CopyTo(im);
            rows.Values.Span.Slice(2 * i * rows.Columns, 2 * rows.Columns).Clear();
            if (weights[i] > 0)
            {
                AddProduct(weights[i] * scale[i] * transfer[i], re, im, rows.Row(2 * i), rows.Row((2 * i) + 1));
            }
        }

        for (int receiver = 0; receiver < receivers; receiver++)
        {
            Project(rows, receiver, receivers, frequencies, re, im, isGain: true);
        }

        for (int f = 0; f < frequencies; f++)
        {
            Project(rows, f * receivers, 1, receivers, re, im, isGain: false);
        }

        return residuals;
    }

    private static void AddProduct(Complex factor, Span<float> re, Span<float> im, Span<float> toRe, Span<float> toIm)
    {
        TensorPrimitives.MultiplyAdd(re, (float)factor.Real, toRe, toRe);
        TensorPrimitives.MultiplyAdd(im, -(float)factor.Imaginary, toRe, toRe);
        TensorPrimitives.MultiplyAdd(im, (float)factor.Real, toIm, toIm);
        TensorPrimitives.MultiplyAdd(re, (float)factor.Imaginary, toIm, toIm);
    }

    /// <summary>To equal power, so that a wrong prediction cannot hide by shrinking.</summary>
    private void Rescale(Complex[] observed, Complex[] predicted, int first, int step, int count, bool isGain)
    {
        (Complex product, double wanted, double power) = (0, 0, 0);
        for (int i = first; i < first + (count * step); i += step)
        {
            (Complex one, Complex other) = (weights[i] * observed[i], weights[i] * scale[i] * predicted[i]);
            (product, wanted, power) =
                (product + (one * Complex.Conjugate(other)), wanted + Power(one), power + Power(other));
        }

        Complex factor = Complex.FromPolarCoordinates(Math.Sqrt(wanted / power), isGain ? 0 : product.Phase);
        for (int i = first; i < first + (count * step) && power > 0 && wanted > 0; i += step)
        {
            scale[i] *= factor;
        }
    }

    private void Project(Array2D<float> rows, int first, int step, int count, float[] re, float[] im, bool isGain)
    {
        int[] used = [.. Enumerable.Range(0, count).Select(k => first + (k * step)).Where(i => weights[i] > 0)];
        double norm = Math.Sqrt(used.Sum(i => Power(weights[i] * fitted[i])));
        if (!(norm > 0))
        {
            return;
        }

        Array.Clear(re);
        Array.Clear(im);
        foreach (int i in used)
        {
            Complex unit = weights[i] * fitted[i] / norm;
            AddProduct(Complex.Conjugate(unit), rows.Row(2 * i), rows.Row((2 * i) + 1), re, im);
        }

        if (isGain)
        {
            Array.Clear(im);
        }

        foreach (int i in used)
        {
            AddProduct(-weights[i] * fitted[i] / norm, re, im, rows.Row(2 * i), rows.Row((2 * i) + 1));
        }
    }
}
