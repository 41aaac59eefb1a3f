using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using SeisBridge.Masw.Records;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Waveform.Solver;

/// <summary>
/// A model's complex moduli at the points of a mesh, and the way back from derivatives by those to the model's.
/// Q, Qp/Qs and density follow the same laws as in the fit of flat layers. One instance serves one thread.
/// </summary>
internal sealed class MeshMedium
{
    /// <summary>Speeds are in units of this, in m/s, and density is 1 there: floats then have room both ways.</summary>
    private const double UnitSpeed = GroundShape.UsualVs;

    private const double DensityPower = GroundShape.UsualDensityPower;

    private readonly double[][] values = [[], [], []], slopes = [[], [], []];
    private ElementMesh mesh = null!;
    private Complex logFrequency;
    private double[] row = [];

    /// <summary>The complex angular frequency over the unit of speed.</summary>
    public Complex Omega { get; private set; }

    /// <summary>μ at each point.</summary>
    public Complex[] Shear { get; private set; } = [];

    /// <summary>λ + 2μ.</summary>
    public Complex[] Axial { get; private set; } = [];

    public double[] Density { get; private set; } = [];

    public void Fill(ElementMesh on, double[] model, Complex omega)
    {
        (mesh, Omega) = (on, omega / UnitSpeed);
        logFrequency = Complex.Log(Complex.ImaginaryOne * omega / (2 * Math.PI * mesh.Grid.ReferenceFrequency));
        int count = mesh.PointCount;
        if (Shear.Length < count)
        {
            (Shear, Axial, Density) = (new Complex[count], new Complex[count], new double[count]);
            for (int i = 0; i < GroundGrid.Properties; i++)
            {
                (values[i], slopes[i]) = (new double[count], new double[count]);
            }
        }

        row = row.Length == mesh.Grid.Columns ? row : new double[mesh.Grid.Columns];
        foreach (Property property in Enum.GetValues<Property>())
        {
            Sample(mesh.Grid.Of(model, property), values[(int)property]);
        }

        Span<double> vs = values[0].AsSpan(0, count), vp = values[1].AsSpan(0, count), q = values[2].AsSpan(0, count);
        TensorPrimitives.Subtract(vs, Math.Log(UnitSpeed), vs);
        TensorPrimitives.Subtract(vp, Math.Log(UnitSpeed), vp);
        TensorPrimitives.Multiply(vs, DensityPower, Density);
        TensorPrimitives.Exp(Density.AsSpan(0, count), Density);
        TensorPrimitives.Exp(vs, vs);
        TensorPrimitives.Exp(vp, vp);
        TensorPrimitives.Exp(q, q);
        for (int i = 0; i < count; i++)
        {
            double loss = Loss(q[i]);
            Shear[i] = Density[i] * vs[i] * vs[i] * Dispersed(loss);
            Axial[i] = Density[i] * vp[i] * vp[i] * Dispersed(loss / WavefieldMisfit.QualityRatio);
        }
    }

    /// <summary>A value for each node of the grid, averaged around each point of the mesh last filled.</summary>
    public void Sample(ReadOnlySpan<double> nodes, Span<double> sampled)
    {
        (SparseRows along, SparseRows down) = (mesh.Along.Means, mesh.Down.Means);
        Range columns = ColumnsOf(mesh);
        Span<double> part = row.AsSpan(columns);
        for (int j = 0; j < down.Rows; j++)
        {
            part.Clear();
            for (int k = down.Starts[j]; k < down.Starts[j + 1]; k++)
            {
                ReadOnlySpan<double> from = nodes.Slice(down.Indices[k] * row.Length, row.Length)[columns];
                TensorPrimitives.MultiplyAdd(from, down.Values[k], part, part);
            }

            for (int i = 0; i < along.Rows; i++)
            {
                sampled[(j * along.Rows) + i] = along.Dot(i, row);
            }
        }
    }

    /// <summary>Takes the derivatives of a misfit by one point's μ, λ + 2μ and density.</summary>
    public void SetSlopes(int point, Complex byShear, Complex byAxial, double byDensity)
    {
        Complex shear = byShear * Shear[point], axial = byAxial * Axial[point];
        double quality = values[2][point], loss = Loss(quality), ratio = WavefieldMisfit.QualityRatio;
        slopes[0][point] = (2 * shear.Real) + (DensityPower * (shear.Real + axial.Real + (byDensity * Density[point])));
        slopes[1][point] = 2 * axial.Real;
        slopes[2][point] = ((shear * ByLoss(loss)) + (axial * ByLoss(loss / ratio) / ratio)).Real
            * ((1 / (quality * quality)) - 1) / (Math.PI * quality);
    }

    /// <summary>The columns of the grid that the mesh touches.</summary>
    public static Range ColumnsOf(ElementMesh mesh) => mesh.Along.Means.Indices[0]..(mesh.Along.Means.Indices[^1] + 1);

    /// <summary>Adds the slopes to a gradient that holds only those columns.</summary>
    public void AddSlopes(Span<double> gradient)
    {
        (SparseRows along, SparseRows down) = (mesh.Along.Means, mesh.Down.Means);
        Span<double> part = row.AsSpan(ColumnsOf(mesh));
        for (int property = 0; property < GroundGrid.Properties; property++)
        {
            for (int j = 0; j < down.Rows; j++)
            {
                part.Clear();
                for (int i = 0; i < along.Rows; i++)
                {
                    along.AddRow(i, slopes[property][(j * along.Rows) + i], row);
                }

                for (int k = down.Starts[j]; k < down.Starts[j + 1]; k++)
                {
                    int first = ((property * mesh.Grid.Rows) + down.Indices[k]) * part.Length;
                    Span<double> to = gradient.Slice(first, part.Length);
                    TensorPrimitives.MultiplyAdd(part, down.Values[k], to, to);
                }
            }
        }
    }

    /// <summary><see cref="ViscoelasticGround.LossOf"/> by its series, to 0.3% at a Q of 3.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Loss(double quality) => (1 - (1 / (3 * quality * quality))) / (Math.PI * quality);

    /// <summary><see cref="ViscoelasticGround.ModulusFactor"/> likewise.</summary>
    private Complex Dispersed(double loss)
    {
        Complex x = loss * ((2 * logFrequency) - (Math.PI * Math.PI / 4 * loss)), square = x * x;
        return 1 + x + (square * (0.5 + (x * (1 / 6.0)) + (square * ((1 / 24.0) + (x * (1 / 120.0))))));
    }

    private Complex ByLoss(double loss) => (2 * logFrequency) - (Math.PI * Math.PI / 2 * loss);
}
