using System.Numerics;
using System.Runtime.InteropServices;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// Compares a ground's wavefield g with the records d. In each window the source is one complex number, so it
/// drops out: the share explained is |gᴴd|² / (|g|² |d|²). The misfit is the mean of ln(1 − explained + floor),
/// which lets noisy windows weigh little. One instance serves one thread.
/// </summary>
internal sealed class WavefieldMisfit
{
    /// <summary>Each layer has four columns of derivatives: ln Vs, ln Vp, ln thickness, and γ of S waves.</summary>
    public const int ColumnsPerLayer = 4, Loss = 3;

    /// <summary>Qp over Qs. The records hardly tell, and water stiffens soil without adding loss.</summary>
    public const double QualityRatio = 1.5;

    /// <summary>No real ground is layered well enough for a smaller unexplained share to mean more.</summary>
    private const double Floor = 0.03;

    /// <summary>Of the diagonal: covers the rounding of the sums, which are in single precision.</summary>
    private const double Rounding = 5e-7;

    private readonly WindowedRecords records;
    private readonly LayeredWavefield<float> field;
    private readonly Complex[] motion, pull;
    private readonly double[] pressure;
    private readonly int columns, width;
    private readonly float[] slopes, projections, squares, projectedSquares, descent;

    public WavefieldMisfit(WindowedRecords records, int layers, bool withSlopes = true)
    {
        int offsets = records.Set.Offsets.Length;
        (this.records, columns) = (records, withSlopes ? ColumnsPerLayer * layers : 0);
        width = Lanes.Padded(Lanes.Padded(columns, BlockProduct<float>.Rows), BlockProduct<float>.Columns);
        field = new LayeredWavefield<float>(layers, records.Set.Transforms, withSlopes);
        (motion, pull, pressure) = (new Complex[offsets], new Complex[offsets], new double[offsets]);
        slopes = new float[2 * offsets * width];
        projections = new float[2 * records.Windows.Max(windows => windows.Length) * width];
        (squares, projectedSquares, descent) = (new float[width * width], new float[width * width], new float[width]);
        ExplainedAt = new double[records.Windows.Length];
    }

    /// <summary>Factors on the windows, by the set's frequency and gather; null for none.</summary>
    public Array2D<double>? Resampling { get; set; }

    /// <summary>The share of the records that the last ground explained, at each of the set's frequencies.</summary>
    public double[] ExplainedAt { get; }

    public double Explained => ExplainedAt.Average();

    /// <summary>Half the misfit's gradient, negated, after <see cref="Of"/> with slopes.</summary>
    public double Descent(int column) => descent[column];

    /// <summary>Half its Gauss–Newton curvature, likewise.</summary>
    public double Curvature(int first, int second)
    {
        int at = (Math.Max(first, second) * width) + Math.Min(first, second);
        return (squares[at] * (first == second ? 1 + Rounding : 1)) - projectedSquares[at];
    }

    public double Of(ViscoelasticGround ground, bool withSlopes = false)
    {
        RecordSet set = records.Set;
        double misfit = 0;
        if (withSlopes)
        {
            Array.Clear(squares);
            Array.Clear(projectedSquares);
            Array.Clear(descent);
        }

        for (int f = 0; f < set.Rows.Length; f++)
        {
            var omega = new Complex(2 * Math.PI * set.Setting.Frequency[set.Rows[f]], -set.Setting.Limits.Damping);
            field.Solve(ground, omega, set.Transforms[f], withSlopes);
            ReadOnlySpan<float> parts = field.Motion;
            for (int j = 0; j < motion.Length; j++)
            {
                motion[j] = new Complex(parts[j], parts[(parts.Length / 2) + j]);
            }

            if (withSlopes)
            {
                GatherSlopes(ground, ground.LogFrequency(omega));
            }

            misfit += Compare(f, withSlopes);
        }

        return misfit;
    }

    private double Compare(int f, bool withSlopes)
    {
        Window[] windows = records.Windows[f];
        double misfit = 0, explained = 0, shares = 1e-300;
        for (int w = 0; w < windows.Length; w++)
        {
            (int gather, int[] at, Complex[] data, double[] weights, double share) = windows[w];
            (Complex cross, double power) = (0, 1e-300);
            for (int j = 0; j < at.Length; j++)
            {
                Complex model = motion[at[j]] * weights[j];
                cross += Complex.Conjugate(model) * data[j];
                power += BlowStack.Power(model);
            }

            double fitted = BlowStack.Power(cross) / power, weight = share * (Resampling?[f, gather] ?? 1);
            misfit += weight * Math.Log(1 - fitted + Floor);
            (explained, shares) = (explained + (share * fitted), shares + share);
            if (withSlopes)
            {
                Project(windows[w], cross / power, power, weight / (1 - fitted + Floor), Pair(projections, w));
            }
        }

        ExplainedAt[f] = explained / shares;
        if (withSlopes)
        {
            AddOffsets();
            AddSquares(projections, 2 * windows.Length, projectedSquares);
        }

        return misfit;
    }

    /// <summary>Notes what a window asks of each offset, and the part of the slopes that its source would absorb.</summary>
    private void Project(Window window, Complex source, double power, double weight, Span<Vector<float>> projection)
    {
        (_, int[] at, Complex[] data, double[] weights, _) = window;
        double strength = weight * BlowStack.Power(source), scale = Math.Sqrt(strength / power);
        int half = projection.Length / 2;
        projection.Clear();
        for (int j = 0; j < at.Length; j++)
        {
            Complex model = motion[at[j]] * weights[j];
            pressure[at[j]] += strength * weights[j] * weights[j];
            pull[at[j]] += weight * weights[j] * Complex.Conjugate(source) * (data[j] - (source * model));
            Vector<float> re = Lanes.Of<float>(scale * weights[j] * model.Real);
            Vector<float> im = Lanes.Of<float>(scale * weights[j] * model.Imaginary);
            Span<Vector<float>> slope = Pair(slopes, at[j]);
            for (int i = 0; i < half; i++)
            {
                Vector<float> a = slope[i], b = slope[half + i];
                projection[i] = Lanes.Fma(re, a, Lanes.Fma(im, b, projection[i]));
                projection[half + i] = Lanes.Fma(re, b, projection[half + i] - (im * a));
            }
        }
    }

    private void AddOffsets()
    {
        Span<Vector<float>> sum = MemoryMarshal.Cast<float, Vector<float>>(descent.AsSpan());
        for (int j = 0; j < motion.Length; j++)
        {
            Vector<float> re = Lanes.Of<float>(pull[j].Real), im = Lanes.Of<float>(pull[j].Imaginary);
            Vector<float> root = Lanes.Of<float>(Math.Sqrt(pressure[j]));
            Span<Vector<float>> slope = Pair(slopes, j);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] = Lanes.Fma(re, slope[i], Lanes.Fma(im, slope[sum.Length + i], sum[i]));
                slope[i] *= root;
                slope[sum.Length + i] *= root;
            }

            (pull[j], pressure[j]) = (0, 0);
        }

        AddSquares(slopes, 2 * motion.Length, squares);
    }

    /// <summary>Adds the lower triangle of rowsᵀ · rows.</summary>
    private void AddSquares(float[] rows, int count, float[] sum)
    {
        for (int first = 0; first < columns; first += BlockProduct<float>.Rows)
        {
            int last = Math.Min(columns, first + BlockProduct<float>.Rows);
            BlockProduct<float>.Add(rows.AsSpan(first), 1, width, rows, sum.AsSpan(first * width), width, count, last);
        }
    }

    /// <summary>Lays the derivatives out as (offset, real or imaginary, column); that by γ follows from the velocities'.</summary>
    private void GatherSlopes(ViscoelasticGround ground, Complex logFrequency)
    {
        for (int layer = 0; layer < ground.Elastic.Layers; layer++)
        {
            ReadOnlySpan<float> vs = field.Slope(layer, ComplianceTable<float>.Vs);
            ReadOnlySpan<float> vp = field.Slope(layer, ComplianceTable<float>.Vp);
            ReadOnlySpan<float> thickness = field.Slope(layer, ComplianceTable<float>.Thickness);
            float turn = (float)logFrequency.Imaginary;
            float shear = (float)ViscoelasticGround.LossSlope(ground.ShearLoss[layer], logFrequency).Real;
            float compression = (float)ViscoelasticGround.LossSlope(ground.CompressionLoss[layer], logFrequency).Real;
            for (int j = 0, i = vs.Length / 2, at = ColumnsPerLayer * layer; j < motion.Length; j++, i++, at += 2 * width)
            {
                float pRe = vp[j] * (float)(1 / QualityRatio), pIm = vp[i] * (float)(1 / QualityRatio);
                float lossRe = (shear * vs[j]) + (compression * pRe) - (turn * (vs[i] + pIm));
                float lossIm = (shear * vs[i]) + (compression * pIm) + (turn * (vs[j] + pRe));
                new Vector4(vs[j], vp[j], thickness[j], lossRe).CopyTo(slopes, at);
                new Vector4(vs[i], vp[i], thickness[i], lossIm).CopyTo(slopes, at + width);
            }
        }
    }

    /// <summary>A row of real parts and the row of imaginary ones after it.</summary>
    private Span<Vector<float>> Pair(float[] rows, int index) =>
        MemoryMarshal.Cast<float, Vector<float>>(rows.AsSpan(2 * index * width, 2 * width));
}
