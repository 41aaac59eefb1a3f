using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Signal;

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
    public const double Floor = 0.03;

    /// <summary>Of the diagonal: covers the rounding of the sums, which are in single precision.</summary>
    private const double Rounding = 5e-7;

    /// <summary>The power, over that at the loudest offset, below which a modelled window is only rounding.</summary>
    private const float Faintest = 1e-18f;

    private readonly WindowedRecords records;
    private readonly LayeredWavefield<float> field;
    private readonly Phasor[] motion, pull, factors;
    private readonly float[] pressure;
    private readonly int columns, width;
    private readonly float[] slopes, projections, squares, projectedSquares, descent;

    public WavefieldMisfit(WindowedRecords records, int layers, bool withSlopes = true)
    {
        int offsets = records.Set.Offsets.Length;
        (this.records, columns) = (records, withSlopes ? ColumnsPerLayer * layers : 0);
        width = Lanes.Padded(Lanes.Padded(columns, BlockProduct<float>.Rows), BlockProduct<float>.Columns);
        field = new LayeredWavefield<float>(layers, records.Set.Transforms, withSlopes);
        (motion, pull, pressure) = (new Phasor[offsets], new Phasor[offsets], new float[offsets]);
        factors = new Phasor[records.Set.Gathers.Max(gather => gather.Count)];
        slopes = new float[2 * offsets * width];
        projections = new float[2 * records.Windows.Max(windows => windows.Length) * width];
        (squares, projectedSquares, descent) = (new float[width * width], new float[width * width], new float[width]);
        ExplainedAt = new double[records.Windows.Length];
    }

    /// <summary>Factors on the windows, by the set's frequency and gather; an empty row skips its frequency.</summary>
    public double[][]? Resampling { get; set; }

    /// <summary>If set, it is shown each window, by the set's frequency, with what is left of its data.</summary>
    public Action<int, Window, Phasor[]>? Observer { get; set; }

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

    /// <summary>One comparison with one ground, for what it explains; see <see cref="Observer"/>.</summary>
    public static WavefieldMisfit Once(
        WindowedRecords records, ViscoelasticGround ground, Action<int, Window, Phasor[]>? observer = null)
    {
        var comparison = new WavefieldMisfit(records, ground.Elastic.Layers, false) { Observer = observer };
        comparison.Of(ground);
        return comparison;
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
            if (Resampling?[f] is [])
            {
                continue;
            }

            var omega = new Complex(2 * Math.PI * set.Setting.Frequency[set.Rows[f]], -set.Setting.Limits.Damping);
            field.Solve(ground, omega, set.Transforms[f], withSlopes);
            ReadOnlySpan<float> parts = field.Motion;
            float unit = 1 / Math.Abs(TensorPrimitives.MaxMagnitude(parts));
            for (int j = 0; j < motion.Length; j++)
            {
                motion[j] = new Phasor(parts[j], parts[(parts.Length / 2) + j]) * unit;
            }

            if (withSlopes)
            {
                GatherSlopes(ground, ground.LogFrequency(omega), unit);
            }

            misfit += Compare(f, withSlopes);
        }

        return misfit;
    }

    private double Compare(int f, bool withSlopes)
    {
        Window[] windows = records.Windows[f];
        double misfit = 0, explained = 0, shares = double.Epsilon;
        for (int w = 0; w < windows.Length; w++)
        {
            (int gather, int[] at, Phasor[] data, float[] weights, double share, _) = windows[w];
            (Phasor cross, float power) = (default, Faintest);
            for (int j = 0; j < at.Length; j++)
            {
                Phasor model = motion[at[j]] * weights[j];
                cross += model.Conjugate * data[j];
                power += model.Power;
            }

            double fitted = cross.Power / power, weight = share * (Resampling?[f][gather] ?? 1);
            misfit += weight * Math.Log(1 - fitted + Floor);
            Observer?.Invoke(f, windows[w], Residuals(windows[w], cross * (1 / power)));
            (explained, shares) = (explained + (share * fitted), shares + share);
            if (withSlopes)
            {
                Project(windows[w], cross * (1 / power), power, (float)(weight / (1 - fitted + Floor)),
                    Pair(projections, w));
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

    private Phasor[] Residuals(Window window, Phasor source) =>
        [.. window.Data.Select((data, j) => data - (source * motion[window.Columns[j]] * window.Weights[j]))];

    /// <summary>
    /// Notes what a window asks of each offset, and the part of the slopes that its source would absorb.
    /// </summary>
    private void Project(Window window, Phasor source, float power, float weight, Span<Vector<float>> projection)
    {
        (_, int[] at, Phasor[] data, float[] weights, _, _) = window;
        float strength = weight * source.Power, scale = MathF.Sqrt(strength) / MathF.Sqrt(power);
        for (int j = 0; j < at.Length; j++)
        {
            Phasor model = motion[at[j]] * weights[j];
            pressure[at[j]] += strength * weights[j] * weights[j];
            pull[at[j]] += source.Conjugate * (data[j] - (source * model)) * (weight * weights[j]);
            factors[j] = model * (scale * weights[j]);
        }

        int half = projection.Length / 2;
        ReadOnlySpan<Vector<float>> all = MemoryMarshal.Cast<float, Vector<float>>(slopes);
        ReadOnlySpan<Phasor> by = factors.AsSpan(0, at.Length);
        for (int i = 0; i * Vector<float>.Count < columns; i++)
        {
            Vector<float> aa = default, ab = default, ba = default, bb = default;
            for (int j = 0; j < by.Length; j++)
            {
                int row = (2 * half * at[j]) + i;
                Vector<float> a = all[row], b = all[row + half];
                Vector<float> re = Vector.Create(by[j].Real), im = Vector.Create(by[j].Imaginary);
                (aa, ab) = (Lanes.Fma(re, a, aa), Lanes.Fma(re, b, ab));
                (ba, bb) = (Lanes.Fma(im, a, ba), Lanes.Fma(im, b, bb));
            }

            (projection[i], projection[half + i]) = (aa + bb, ab - ba);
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

            (pull[j], pressure[j]) = (default, 0);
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

    /// <summary>
    /// Lays the derivatives out as (offset, real or imaginary, column); that by γ follows from the velocities'.
    /// </summary>
    private void GatherSlopes(ViscoelasticGround ground, Complex logFrequency, float unit)
    {
        for (int layer = 0; layer < ground.Elastic.Layers; layer++)
        {
            ReadOnlySpan<float> vs = field.Slope(layer, ComplianceTable<float>.Vs);
            ReadOnlySpan<float> vp = field.Slope(layer, ComplianceTable<float>.Vp);
            ReadOnlySpan<float> thickness = field.Slope(layer, ComplianceTable<float>.Thickness);
            float turn = (float)logFrequency.Imaginary;
            float shear = (float)ViscoelasticGround.LossSlope(ground.ShearLoss[layer], logFrequency).Real;
            float compression = (float)ViscoelasticGround.LossSlope(ground.CompressionLoss[layer], logFrequency).Real;
            for (int j = 0; j < motion.Length; j++)
            {
                int i = j + (vs.Length / 2), at = (2 * width * j) + (ColumnsPerLayer * layer);
                float pRe = vp[j] * (float)(1 / QualityRatio), pIm = vp[i] * (float)(1 / QualityRatio);
                float lossRe = (shear * vs[j]) + (compression * pRe) - (turn * (vs[i] + pIm));
                float lossIm = (shear * vs[i]) + (compression * pIm) + (turn * (vs[j] + pRe));
                (new Vector4(vs[j], vp[j], thickness[j], lossRe) * unit).CopyTo(slopes, at);
                (new Vector4(vs[i], vp[i], thickness[i], lossIm) * unit).CopyTo(slopes, at + width);
            }
        }
    }

    /// <summary>A row of real parts and the row of imaginary ones after it.</summary>
    private Span<Vector<float>> Pair(float[] rows, int index) =>
        MemoryMarshal.Cast<float, Vector<float>>(rows.AsSpan(2 * index * width, 2 * width));
}
