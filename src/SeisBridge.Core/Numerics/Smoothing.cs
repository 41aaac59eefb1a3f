using System.Numerics.Tensors;

namespace SeisBridge.Numerics;

/// <summary>Curves through scattered points.</summary>
internal static class Smoothing
{
    /// <summary>
    /// A quadratic fitted around <paramref name="at"/> with Gaussian weights of standard deviation
    /// <paramref name="width"/>. It relaxes toward a line where the points cannot fix a curvature.
    /// </summary>
    public static double LocalQuadratic(ReadOnlySpan<double> x, ReadOnlySpan<double> y, double at, double width)
    {
        double s0 = 0, s1 = 0, s2 = 0, s3 = 0, s4 = 0, t0 = 0, t1 = 0, t2 = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double u = (x[i] - at) / width, u2 = u * u;

            // The slow tail carries the fit across gaps.
            double w = (u2 < 25 ? Math.Exp(-u2 / 2) : 0) + (1e-6 / (1 + (u2 * u2 * u2 * u2)));
            (s0, s1, s2, s3, s4) = (s0 + w, s1 + (w * u), s2 + (w * u2), s3 + (w * u2 * u), s4 + (w * u2 * u2));
            (t0, t1, t2) = (t0 + (w * y[i]), t1 + (w * u * y[i]), t2 + (w * u2 * y[i]));
        }

        double slopeTerm = s2 + (1e-6 * s0), curveTerm = s4 + (1e-2 * s0);
        double a = (slopeTerm * curveTerm) - (s3 * s3), b = (s2 * s3) - (s1 * curveTerm), c = (s1 * s3) - (slopeTerm * s2);
        return ((a * t0) + (b * t1) + (c * t2)) / ((a * s0) + (b * s1) + (c * s2));
    }

    public static double[] LocalQuadratic(double[] x, double[] y, double width) => Array.ConvertAll(x, at => LocalQuadratic(x, y, at, width));

    /// <summary>
    /// Evenly spaced values under a Gaussian of so many steps, whose weights sum to 1 at the ends too.
    /// </summary>
    public static double[] Gaussian(ReadOnlySpan<double> values, double deviation)
    {
        int reach = (int)Math.Min(values.Length, 3 * deviation);
        double[] weights =
            [.. Enumerable.Range(-reach, (2 * reach) + 1)
                .Select(i => i == 0 ? 1 : Math.Exp(-0.5 * i * i / (deviation * deviation)))];
        double[] smooth = new double[values.Length];
        for (int i = 0; i < smooth.Length; i++)
        {
            (int first, int end) = (Math.Max(0, i - reach), Math.Min(smooth.Length, i + reach + 1));
            ReadOnlySpan<double> near = weights.AsSpan(first - i + reach, end - first);
            smooth[i] = TensorPrimitives.Dot(near, values[first..end]) / TensorPrimitives.Sum(near);
        }

        return smooth;
    }

    /// <summary>The closest sequence that never falls (isotonic regression, by pooling adjacent violators).</summary>
    public static double[] Rising(ReadOnlySpan<double> values)
    {
        double[] means = new double[values.Length];
        int[] counts = new int[values.Length];
        int pools = 0;
        foreach (double value in values)
        {
            (means[pools], counts[pools]) = (value, 1);
            for (; pools > 0 && means[pools - 1] > means[pools]; pools--)
            {
                counts[pools - 1] += counts[pools];
                means[pools - 1] += (means[pools] - means[pools - 1]) * counts[pools] / counts[pools - 1];
            }

            pools++;
        }

        double[] rising = new double[values.Length];
        for (int pool = 0, start = 0; pool < pools; start += counts[pool++])
        {
            rising.AsSpan(start, counts[pool]).Fill(means[pool]);
        }

        return rising;
    }
}
