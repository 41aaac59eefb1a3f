using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform.Fitting;

/// <summary>How a model fits one gather at one frequency.</summary>
/// <param name="Motion">The model's, weighted like the data.</param>
internal sealed record Comparison(GatherFit Fit, Tally Tally, Complex[] Motion);

/// <summary>
/// The misfit of some gathers' spectra to a section's wavefield. Its meshes suit the model that it is made with.
/// </summary>
internal sealed class WaveformTerm : IGradientTerm
{
    /// <summary>
    /// The χ² of one unit of misfit, for each station and the root of the shots that it records. It grows slower
    /// than the traces, since what a 2D section cannot explain is shared between shots.
    /// </summary>
    private const double WeightPerStation = 20;

    /// <summary>Traces are used from this share of a wavelength on, or of the widest element if that is less.</summary>
    public const double NearestShare = 0.6;

    private readonly LineSetting setting;
    private readonly MeshRule rule;
    private readonly Part[] parts;
    private readonly double weight;
    private readonly Work work;

    /// <param name="frequency">In Hz: the rows of the gathers' spectra.</param>
    /// <param name="window">From the middle of a window of offsets to its edge, in wavelengths.</param>
    /// <param name="looseness">See <see cref="LeftOutShots.Looseness"/>.</param>
    public WaveformTerm(
        LineSetting setting, IReadOnlyList<LineGather> gathers, double[] frequency, double window, double[] model,
        Work work, double looseness = 1, double fineness = 1)
    {
        (this.setting, this.work) = (setting, work);
        rule = setting.Meshes with { Fineness = fineness * setting.Meshes.Fineness };
        List<Patch> patches = Patch.Of(gathers);
        double stations = gathers.SelectMany(gather => gather.Stations).Distinct().Count();
        double traces = gathers.Sum(gather => gather.Spectra.Count);
        weight = WeightPerStation * Math.Sqrt(stations / traces) / (frequency.Length * looseness);

        // The costliest come first, so that threads end together.
        parts = new Part[patches.Count * frequency.Length];
        work.For(parts.Length, i =>
        {
            int row = frequency.Length - 1 - (i / patches.Count);
            parts[i] = Prepare(patches[i % patches.Count], row, frequency[row], window, model);
        });
    }

    public double Evaluate(double[] model, double[] gradient)
    {
        Run(model, gradient, null);
        return weight * parts.SelectMany(part => part.Gathers).Sum(each => each.Tally.Misfit);
    }

    /// <summary>Adds the gradient of random residuals, whose covariance is half the misfit's curvature.</summary>
    public void AddNoise(double[] model, double[] gradient, long seed) => Run(model, gradient, seed);

    /// <summary>In a fixed order, so that the threads do not change the sum.</summary>
    private void Collect(double[] gradient)
    {
        GroundGrid grid = setting.Grid;
        foreach (Part part in parts)
        {
            (int first, int count) = MeshMedium.ColumnsOf(part.Mesh).GetOffsetAndLength(grid.Columns);
            for (int row = 0; row < GroundGrid.Properties * grid.Rows; row++)
            {
                Span<double> to = gradient.AsSpan((row * grid.Columns) + first, count);
                TensorPrimitives.Add(to, part.Gradient.AsSpan(row * count, count), to);
            }

            foreach (Compared each in part.Gathers)
            {
                for (int j = 0; j < each.ByGain.Length; j++)
                {
                    gradient[setting.FirstGain + each.Fit.Gather.Stations[j]] += each.ByGain[j];
                }
            }
        }
    }

    public List<Comparison> Compare(double[] model)
    {
        Run(model, null, null);
        return [.. parts.SelectMany(part => part.Gathers)
            .Select(each => new Comparison(each.Fit, each.Tally, [.. each.Motion]))];
    }

    private Part Prepare(Patch patch, int row, double frequency, double window, double[] model)
    {
        LineRecords line = setting.Line;
        var mesh = new ElementMesh(rule, model, frequency, patch.Left, patch.Right);
        double[] sources = patch.Sources;
        double wavelength = line.Wavelength(frequency);
        double nearest = NearestShare * Math.Min(wavelength, setting.Meshes.Widest);
        Dictionary<double, Tap> taps = patch.Gathers.SelectMany(gather => gather.Receivers).Distinct()
            .ToDictionary(x => x, x => Tap.At(mesh, x, line.Options.Component == Component.Vertical));
        return new(
            mesh,
            new Complex(2 * Math.PI * frequency, -line.Damping),
            Array.ConvertAll(sources, x => Tap.At(mesh, x, isVertical: true)),
            [.. patch.Gathers.Select(gather => new Compared(
                new GatherFit(gather, row, window * wavelength, nearest),
                Array.IndexOf(sources, gather.Source),
                Array.ConvertAll(gather.Receivers, x => taps[x])))]);
    }

    private void Run(double[] model, double[]? gradient, long? seed)
    {
        work.For(parts.Length, i => Run(parts[i], model, gradient is not null, seed is { } own ? new(own, i) : null));
        if (gradient is not null)
        {
            Collect(gradient);
        }
    }

    private void Run(Part part, double[] model, bool withGradient, SeededRandom? noise)
    {
        ElasticField<float> field = setting.Idle.TryTake(out ElasticField<float>? idle) ? idle : new();
        field.Solve(part.Mesh, model, part.Omega, part.Sources);
        foreach (Compared each in part.Gathers)
        {
            Compare(each, field, model, noise);
        }

        if (withGradient)
        {
            int columns = MeshMedium.ColumnsOf(part.Mesh).GetOffsetAndLength(setting.Grid.Columns).Length;
            part.Gradient =
                part.Gradient is [] ? new double[GroundGrid.Properties * setting.Grid.Rows * columns] : part.Gradient;
            Array.Clear(part.Gradient);
            field.AddGradient(part.Gradient);
        }

        setting.Idle.Add(field);
    }

    private void Compare(Compared each, ElasticField<float> field, double[] model, SeededRandom? noise)
    {
        LineGather gather = each.Fit.Gather;
        Span<double> weights = gather.Spectra.Weights.Row(each.Fit.Row), factors = each.ByGain;
        var slopes = new Complex[weights.Length];
        for (int j = 0; j < weights.Length; j++)
        {
            double gain =
                model[setting.FirstGain + gather.Stations[j]] - (model[setting.Spreading] * each.LogOffsets[j]);
            factors[j] = weights[j] / weights[0] * Math.Exp(gain);
            each.Motion[j] = factors[j] * field.Motion(each.Receivers[j], each.Lane);
        }

        each.Tally = each.Fit.Compare(each.Motion, slopes, noise);
        double scale = noise is null ? weight : Math.Sqrt(weight);
        for (int j = 0; j < weights.Length; j++)
        {
            field.AddSlope(each.Receivers[j], each.Lane, scale * factors[j] * slopes[j]);
            each.ByGain[j] = scale * (slopes[j] * each.Motion[j]).Real;
        }
    }

    /// <summary>One patch at one frequency: the unit of parallel work.</summary>
    private sealed record Part(ElementMesh Mesh, Complex Omega, Tap[] Sources, Compared[] Gathers)
    {
        public double[] Gradient { get; set; } = [];
    }

    private sealed record Compared(GatherFit Fit, int Lane, Tap[] Receivers)
    {
        public double[] LogOffsets { get; } = Array.ConvertAll(Fit.Gather.Spectra.Offsets, Math.Log);

        public double[] ByGain { get; } = new double[Receivers.Length];

        public Complex[] Motion { get; } = new Complex[Receivers.Length];

        public Tally Tally { get; set; }
    }
}
