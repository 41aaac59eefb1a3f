using System.Numerics;
using SeisBridge.Masw.Records;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Solver;
using static SeisBridge.Waveform.Solver.Lobatto;
using Lane = SeisBridge.Numerics.ComplexLanes<float>;

namespace SeisBridge.Interferometry.Waves;

/// <summary>
/// The motion of every trace at one frequency, and its derivative by every unknown. By reciprocity that is the
/// product of the shot's strain and the strain of a force at the receiver. One instance serves one thread.
/// </summary>
internal sealed unsafe class WaveKernels(WaveLine line, double[] shots, double[] receivers)
{
    private const int Strains = ElasticField<float>.Measures;

    /// <summary>A wetness whose weight is not worth the work.</summary>
    private const double Dry = 0.005;

    private static readonly int Width = Vector<float>.Count;

    private readonly ElasticField<float> field = new();
    private readonly Scratch<Lane> shotStrains = new(), strains = new(), sums = new();
    private ElementMesh mesh = null!;
    private Tap[] geophones = [];
    private Complex omega;
    private double quality;
    private double[] wetness = [], wetAtPoints = [];

    /// <summary>As (shot, receiver).</summary>
    public Array2D<Complex> Motion(ElementMesh on, double[] unknowns, double[] wet, Complex frequency)
    {
        (mesh, omega, quality, wetness) = (on, frequency, Math.Exp(unknowns[line.Quality]), wet);
        field.Solve(
            mesh, line.Model(unknowns, wetness), omega, TapsAt(shots),
            medium => AddWeight(medium, unknowns[line.WetDensity]));
        geophones = TapsAt(receivers);
        var motion = new Array2D<Complex>(shots.Length, receivers.Length);
        for (int receiver = 0; receiver < receivers.Length; receiver++)
        {
            for (int shot = 0; shot < shots.Length; shot++)
            {
                motion[shot, receiver] = field.Motion(geophones[receiver], shot);
            }
        }

        return motion;
    }

    /// <summary>Of the last motion. The slight tie of density to Vs is left out.</summary>
    /// <param name="into">For each shot: a row of the real parts and one of the imaginary, for each receiver.</param>
    /// <param name="first">The row of the first receiver.</param>
    public void Derive(Array2D<float>[] into, int first)
    {
        SplitMatrix<float> fields = field.Forward, reverse = field.Reciprocal(geophones);
        int perBlock = Strains * mesh.PointCount;
        Lane* forward = shotStrains.Reserve(perBlock * (fields.Width / Width));
        for (int shot = 0; shot < shots.Length; shot += Width)
        {
            field.Strain(fields.From(0, shot), forward + (shot / Width * perBlock));
        }

        Lane* backward = strains.Reserve(perBlock);
        for (int receiver = 0; receiver < receivers.Length; receiver += Width)
        {
            field.Strain(reverse.From(0, receiver), backward);
            for (int shot = 0; shot < shots.Length; shot++)
            {
                Lane* kernel = Correlate((float*)(forward + (shot / Width * perBlock)) + (shot % Width), backward);
                for (int lane = 0; lane < Math.Min(Width, receivers.Length - receiver); lane++)
                {
                    int row = first + (2 * (receiver + lane));
                    Span<float> re = into[shot].Row(row), im = into[shot].Row(row + 1);
                    float* from = (float*)kernel + lane;
                    for (int i = 0; i < line.Unknowns; i++, from += 2 * Width)
                    {
                        (re[i], im[i]) = (from[0], from[Width]);
                    }
                }
            }
        }
    }

    /// <summary>Raises the density, and the moduli with it, by so much for each unit of wetness.</summary>
    private void AddWeight(MeshMedium medium, double log)
    {
        wetAtPoints = wetAtPoints.Length < mesh.PointCount ? new double[mesh.PointCount] : wetAtPoints;
        medium.Sample(wetness, wetAtPoints);
        for (int point = 0; point < mesh.PointCount; point++)
        {
            double factor = Math.Exp(log * wetAtPoints[point]);
            medium.Shear[point] *= factor;
            medium.Axial[point] *= factor;
            medium.Density[point] *= factor;
        }
    }

    private Tap[] TapsAt(double[] places) => Array.ConvertAll(places, x => Tap.At(mesh, x, true));

    /// <summary>The derivatives of one shot's traces at a vector of receivers, gathered from points to nodes.</summary>
    /// <param name="shot">The shot's lane of the first strain.</param>
    private Lane* Correlate(float* shot, Lane* receiver)
    {
        (SparseRows along, SparseRows down) = (mesh.Along.Means, mesh.Down.Means);
        (int nodes, int columns) = (line.Nodes, line.Grid.Columns);
        Lane* kernel = sums.Zeros(line.Unknowns + (2 * columns)), level = kernel + line.Unknowns;
        MeshMedium medium = field.Medium;
        Complex inertia = -medium.Omega * medium.Omega;
        for (int j = 0, point = 0; j < down.Rows; j++)
        {
            new Span<Lane>(level, 2 * columns).Clear();
            Complex height = -0.5 * Weights[j % Points] * mesh.Down.Sizes[j / Points];
            for (int i = 0; i < along.Rows; i++, point++, shot += 2 * Strains * Width, receiver += Strains)
            {
                Complex area = height * Weights[i % Points] * mesh.Along.Sizes[i / Points];
                Lane xx = Broadcast(shot), zz = Broadcast(shot + (2 * Width)), xz = Broadcast(shot + (4 * Width));
                Lane mixed = (xx * receiver[1]) + (zz * receiver[0]);
                Lane byVs = new Lane(area * medium.Shear[point]) * ((xz * receiver[2]) - mixed - mixed);
                Lane byVp = new Lane(area * medium.Axial[point]) * (xx + zz) * (receiver[0] + receiver[1]);
                if (wetAtPoints[point] > Dry)
                {
                    Lane motions = (Broadcast(shot + (6 * Width)) * receiver[3])
                        + (Broadcast(shot + (8 * Width)) * receiver[4]);
                    Lane byMass = new Lane(area * inertia * medium.Density[point]) * motions;
                    kernel[line.WetDensity] += (byVs + byVp + byMass) * Lanes.Of<float>(wetAtPoints[point] / 2);
                }

                for (int k = along.Starts[i]; k < along.Starts[i + 1]; k++)
                {
                    var share = Vector.Create((float)along.Values[k]);
                    level[along.Indices[k]] += byVs * share;
                    level[columns + along.Indices[k]] += byVp * share;
                }
            }

            for (int k = down.Starts[j]; k < down.Starts[j + 1]; k++)
            {
                var share = Vector.Create((float)down.Values[k]);
                Lane* to = kernel + (down.Indices[k] * columns);
                for (int column = 0; column < columns; column++)
                {
                    to[column] += level[column] * share;
                    to[nodes + column] += level[columns + column] * share;
                }
            }
        }

        // Q acts as an imaginary change of every velocity at once.
        Lane total = default, wet = default;
        var lesser = Vector.Create((float)(1 / WavefieldMisfit.QualityRatio));
        for (int node = 0; node < nodes; node++)
        {
            Lane both = kernel[node] + (kernel[nodes + node] * lesser);
            total += both;
            wet += both * Lanes.Of<float>(wetness[node]);
        }

        Complex relative = Complex.ImaginaryOne * omega / (2 * Math.PI * line.Grid.ReferenceFrequency);
        var byQuality = new Lane(-Complex.Log(relative) / (Math.PI * quality));
        (kernel[line.Quality], kernel[line.WetQuality]) = (total * byQuality, wet * byQuality);
        return kernel;
    }

    private static Lane Broadcast(float* value) => new(Vector.Create(value[0]), Vector.Create(value[Width]));
}
