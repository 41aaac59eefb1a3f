using System.Numerics.Tensors;

namespace SeisBridge.Signal;

/// <summary>
/// Discrete prolate spheroidal sequences of unit energy: the leading eigenvectors of Slepian's (1978) tridiagonal matrix,
/// by bisection and inverse iteration, which take time in proportion to the length.
/// </summary>
internal static class Slepian
{
    public static float[][] Tapers(int length, double timeBandwidth, int count)
    {
        double cosine = Math.Cos(2 * Math.PI * timeBandwidth / length);
        double[] diagonal = [.. Enumerable.Range(0, length).Select(i => Math.Pow((length - 1 - (2.0 * i)) / 2, 2) * cosine)];
        double[] beside = [.. Enumerable.Range(0, length).Select(i => i * (double)(length - i) / 2)];
        return [.. Enumerable.Range(0, count).Select(order => Taper(diagonal, beside, order))];
    }

    private static float[] Taper(double[] diagonal, double[] beside, int order)
    {
        int length = diagonal.Length;
        double[] pivots = new double[length];
        double high = (double)length * length, low = -high;

        // Eigenvalues lie about 1 apart or more, so each inverse iteration from here gains three digits.
        // With millions of samples, doubles lie farther apart than that tolerance.
        while (high - low > 1e-3 && Math.BitIncrement(low) < high)
        {
            double middle = (low + high) / 2;
            (low, high) = CountAbove(diagonal, beside, middle, pivots) > order ? (middle, high) : (low, middle);
        }

        CountAbove(diagonal, beside, high + 1e-4, pivots);
        double[] vector = [.. Enumerable.Range(0, length).Select(i => Math.Sin(Math.PI * (order + 1) * (i + 0.5) / length))];
        for (int round = 0; round < 4; round++)
        {
            for (int i = 1; i < length; i++)
            {
                vector[i] -= beside[i] / pivots[i - 1] * vector[i - 1];
            }

            for (int i = length - 1; i >= 0; i--)
            {
                vector[i] = (vector[i] - (i + 1 < length ? beside[i + 1] * vector[i + 1] : 0)) / pivots[i];
            }

            TensorPrimitives.Divide(vector, TensorPrimitives.Norm<double>(vector), vector);
        }

        return Array.ConvertAll(vector, value => (float)value);
    }

    /// <summary>Factors the shifted matrix; its positive pivots number the eigenvalues above the shift.</summary>
    private static int CountAbove(double[] diagonal, double[] beside, double shift, double[] pivots)
    {
        int above = 0;
        double pivot = 1;
        for (int i = 0; i < diagonal.Length; i++)
        {
            pivot = diagonal[i] - shift - (beside[i] * beside[i] / pivot);
            pivots[i] = pivot = pivot == 0 ? -1e-12 : pivot;
            above += pivot > 0 ? 1 : 0;
        }

        return above;
    }
}
