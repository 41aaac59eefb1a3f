using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>
/// eᴴMe for many Hermitian matrices M and the plane waves e on a ring of wavenumber. It is linear in the products of
/// pairs of e, so those are made once and the rest is one real matrix product. With two channels a station, the waves
/// move the ground across their path. One instance serves one thread.
/// </summary>
internal sealed class BeamScan
{
    /// <summary>Added to the coherence's diagonal for Capon's beam, against errors in gain and position.</summary>
    public const double Loading = 0.02;

    private static readonly int Tile = BlockProduct<float>.Columns;

    private readonly ArrayLayout layout;
    private readonly int channels, terms, count;
    private readonly float[] weights, products, sums;
    private readonly Vector<float>[] real, imaginary;
    private float[] forms = [];

    /// <param name="matrices">Only their lower triangles are read.</param>
    public BeamScan(ArrayLayout layout, IReadOnlyList<Complex[]> matrices)
    {
        (this.layout, count, terms) = (layout, matrices.Count, matrices[0].Length);
        channels = (int)Math.Sqrt(terms);
        int rows = Lanes.Padded(count, BlockProduct<float>.Rows);
        (weights, products, sums) = (new float[rows * terms], new float[terms * Tile], new float[rows * Tile]);
        (real, imaginary) = (new Vector<float>[channels], new Vector<float>[channels]);
        int at = 0;
        foreach (Complex[] matrix in matrices)
        {
            for (int i = 0; i < channels; i++)
            {
                weights[at++] = (float)matrix[(i * channels) + i].Real;
                foreach (Complex value in matrix.AsSpan(i * channels, i))
                {
                    (weights[at++], weights[at++]) = ((float)(2 * value.Real), (float)(-2 * value.Imaginary));
                }
            }
        }
    }

    /// <summary>The matrix whose form is the inverse of Capon's power.</summary>
    public static Complex[] Capon(Complex[] coherence) => new Whitening(coherence, Loading).Inverse();

    /// <summary>
    /// On (matrix, bearing), for waves that come from evenly spaced bearings, clockwise from north. The next call
    /// overwrites it.
    /// </summary>
    public Array2D<float> Ring(double wavenumber, int bearings)
    {
        forms = forms.Length < count * bearings ? new float[2 * count * bearings] : forms;
        for (int first = 0; first < bearings; first += Tile)
        {
            for (int half = 0; half < 2; half++)
            {
                Vector<float> index = Vector<float>.Indices + Vector.Create((float)(first + (half * Tile / 2)));
                Steer(wavenumber, index * (float)(2 * Math.PI / bearings));
                Multiply(half);
            }

            Array.Clear(sums);
            for (int row = 0; row < count; row += BlockProduct<float>.Rows)
            {
                BlockProduct<float>.Add(
                    weights.AsSpan(row * terms), terms, 1, products, sums.AsSpan(row * Tile), Tile, terms, Tile);
            }

            for (int row = 0; row < count; row++)
            {
                sums.AsSpan(row * Tile, Math.Min(Tile, bearings - first))
                    .CopyTo(forms.AsSpan((row * bearings) + first));
            }
        }

        return new(forms.AsMemory(0, count * bearings), count, bearings);
    }

    /// <summary>On (matrix, ring): the least form at any bearing.</summary>
    public double[][] Least(ReadOnlySpan<double> rings)
    {
        int length = rings.Length;
        double[][] least = [.. Enumerable.Range(0, count).Select(_ => new double[length])];
        for (int ring = 0; ring < length; ring++)
        {
            // Not padded to the vectors' width, which would make the result depend on the processor.
            int bearings = Lanes.Padded((int)Math.Ceiling(2 * Math.PI * rings[ring] / layout.Step), 32);
            Array2D<float> found = Ring(rings[ring], bearings);
            for (int row = 0; row < count; row++)
            {
                Span<float> own = found.Row(row);
                int at = Math.Max(0, own.IndexOf(TensorPrimitives.Min<float>(own)));
                (double before, double after) = (own[(at + bearings - 1) % bearings], own[(at + 1) % bearings]);
                least[row][ring] = own[at] + ((after - before) * Parabola.PeakShift(-before, -own[at], -after) / 4);
            }
        }

        return least;
    }

    private void Steer(double wavenumber, Vector<float> bearing)
    {
        Vector<float> east = Lanes.Sine(bearing, out Vector<float> versine), north = Vector<float>.One - versine;
        for (int i = 0; i < layout.Count; i++)
        {
            Vector<float> phase =
                (east * (float)(wavenumber * layout.East[i])) + (north * (float)(wavenumber * layout.North[i]));
            Vector<float> sine = Lanes.Sine(phase, out versine), cosine = Vector<float>.One - versine;
            (real[i], imaginary[i]) = (cosine, sine);
            if (channels > layout.Count)
            {
                (real[i], imaginary[i]) = (-east * cosine, -east * sine);
                (real[layout.Count + i], imaginary[layout.Count + i]) = (north * cosine, north * sine);
            }
        }
    }

    private void Multiply(int half)
    {
        Span<Vector<float>> table = MemoryMarshal.Cast<float, Vector<float>>(products.AsSpan());
        for (int i = 0, at = half; i < channels; i++)
        {
            (Vector<float> a, Vector<float> b) = (real[i], imaginary[i]);
            table[at] = (a * a) + (b * b);
            at += 2;
            for (int j = 0; j < i; j++, at += 4)
            {
                table[at] = VectorMath.Fma(a, real[j], b * imaginary[j]);
                table[at + 2] = VectorMath.Fma(a, imaginary[j], -b * real[j]);
            }
        }
    }
}
