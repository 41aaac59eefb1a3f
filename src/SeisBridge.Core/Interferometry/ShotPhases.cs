using System.Numerics;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interferometry;

/// <summary>By what share the wavenumber around X exceeds that of the reference.</summary>
/// <param name="Footprint">The weights, which sum to 1, with which it averages the model's columns from First on.</param>
internal sealed record PhaseGradient(double X, double Value, int First, double[] Footprint)
{
    public double Average(ReadOnlySpan<double> columns) => System.Numerics.Tensors.TensorPrimitives.Dot(Footprint, columns.Slice(First, Footprint.Length));
}

/// <summary>
/// How fast the phase of one mode turns along one side of a shot: against the curve, or against the same traces
/// of another survey. Only phase differences between receivers are used, so the wavelet and the trigger drop out.
/// </summary>
internal sealed class ShotPhases
{
    // In wavelengths: the Gaussian that isolates the mode, and the near field that is left out.
    private const double BeamWidth = 0.5;
    private const double NearField = 0.5;

    // In standard deviations of the Gaussian.
    private const double BeamReach = 3;

    // The mode's share of the power, below which the phase belongs to some other wave.
    private const double LeastPower = 0.4;

    private readonly WaveBands bands;
    private readonly double[] offsets;
    private readonly double direction;
    private readonly Complex[][] waves;
    private readonly Complex[][]? reference;

    /// <param name="rows">The traces, which are in the same rows of both surveys, by rising offset.</param>
    public ShotPhases(ShotRecords records, ShotRecords? before, int[] rows, WaveBands bands, TraceSpectra transform, TraceSpectra transformBefore)
    {
        this.bands = bands;
        Source = records.Source(rows[0]).X;
        direction = Math.Sign(records.Receiver(rows[^1]).X - Source);
        offsets = Array.ConvertAll(rows, row => Math.Abs(records.Receiver(row).X - Source));
        waves = Flattened(records, rows, transform);
        reference = before is null ? null : Flattened(before, rows, transformBefore);
    }

    public double Source { get; }

    /// <summary>In order of rising x.</summary>
    public PhaseGradient[] Gradients(int band, double spacing, double[] columns)
    {
        double wavelength = bands.Wavelength[band], width = Math.Max(BeamWidth * wavelength, spacing);
        int nearest = Array.FindIndex(offsets, offset => offset >= Math.Max(NearField * wavelength, 0.75 * spacing));
        int steps = nearest < 0 ? 0 : (int)(((offsets[^1] - offsets[nearest]) / width) + 1e-6);
        if (steps < 1)
        {
            return [];
        }

        Beam[] beams = [.. Axis.Linear(offsets[nearest], offsets[^1], steps + 1).Select(centre => BeamAt(band, centre, width, nearest, spacing)).OfType<Beam>()];
        List<PhaseGradient> found = [];
        foreach ((Beam near, Beam far) in beams.Zip(beams.Skip(1)))
        {
            double distance = far.Offset - near.Offset;
            Complex turn = near.Sums.Zip(far.Sums, (one, next) => one * Complex.Conjugate(next)).Aggregate(Complex.Add);

            // Across a gap in the spread, whole cycles could be lost.
            if (distance > 0.5 * width && distance < 2.5 * width && turn != 0)
            {
                (int first, double[] footprint) = Footprint(near, far, columns);
                found.Add(new(Source + (direction * (near.Offset + far.Offset) / 2), turn.Phase / distance * wavelength / (2 * Math.PI), first, footprint));
            }
        }

        return [.. found.OrderBy(gradient => gradient.X)];
    }

    /// <summary>Spectra as [frequency][trace], of unit power in each band, less the phase that the curve predicts.</summary>
    private Complex[][] Flattened(ShotRecords records, int[] rows, TraceSpectra transform)
    {
        // No surface wave is much slower than half its phase velocity, so the rest is noise.
        double margin = 3 / bands.Centres[0];
        Phasor[] spectra = transform.Transform(records, rows, -margin, (2 * offsets[^1] / bands.Velocity.Min()) + margin);
        Complex[][] flat = Array.ConvertAll(bands.Frequency, _ => new Complex[rows.Length]);
        for (int first = 0; first < flat.Length; first += WaveBands.Samples)
        {
            for (int trace = 0; trace < rows.Length; trace++)
            {
                double power = 0;
                for (int sample = first; sample < first + WaveBands.Samples; sample++)
                {
                    power += spectra[(sample * rows.Length) + trace].Power;
                }

                for (int sample = first; sample < first + WaveBands.Samples && power > 0; sample++)
                {
                    Phasor value = spectra[(sample * rows.Length) + trace];
                    flat[sample][trace] = new Complex(value.Real, value.Imaginary)
                        * Complex.FromPolarCoordinates(1 / Math.Sqrt(power), bands.Wavenumber(sample) * offsets[trace]);
                }
            }
        }

        return flat;
    }

    private Beam? BeamAt(int band, double centre, double width, int nearest, double spacing)
    {
        int first = Array.FindIndex(offsets, nearest, offset => offset > centre - (BeamReach * width));

        // A beam that stopped short at an end of the traces would let other waves in.
        double Fade(double inside) => Taper.Ramp((inside + spacing) / (2 * width));
        double Weight(double offset) => Math.Exp(-0.5 * Math.Pow((offset - centre) / width, 2)) * Fade(offset - offsets[nearest]) * Fade(offsets[^1] - offset);
        double[] weights = [.. offsets.Skip(first).TakeWhile(offset => offset < centre + (BeamReach * width)).Select(Weight)];
        double total = weights.Sum();
        if (total < 0.3)
        {
            return null;
        }

        weights = Array.ConvertAll(weights, weight => weight / total);
        Complex Sum(Complex[] wave)
        {
            Complex sum = 0;
            for (int i = 0; i < weights.Length; i++)
            {
                sum += weights[i] * wave[first + i];
            }

            return sum;
        }

        Complex[] Sums(Complex[][] spectra) => Array.ConvertAll(spectra[(band * WaveBands.Samples)..((band + 1) * WaveBands.Samples)], Sum);
        Complex[] now = Sums(waves), then = reference is null ? now : Sums(reference), products = [.. now.Zip(then, (one, other) => one * Complex.Conjugate(other))];
        return products.Sum(product => product.Magnitude) < LeastPower
            ? null
            : new(first, weights, weights.Select((weight, i) => weight * offsets[first + i]).Sum(), reference is null ? now : products);
    }

    /// <summary>The ground between two traces counts as much as the far beam outweighs the near one beyond it.</summary>
    private (int First, double[] Weights) Footprint(Beam near, Beam far, double[] columns)
    {
        double[] weights = new double[columns.Length];
        double excess = 0, width = columns[1] - columns[0];
        for (int trace = near.First; trace + 1 < far.First + far.Weights.Length; trace++)
        {
            excess += near.WeightOf(trace) - far.WeightOf(trace);
            double gap = offsets[trace + 1] - offsets[trace];
            int parts = (int)Math.Ceiling(gap / width);
            for (int part = 0; part < parts; part++)
            {
                double x = Source + (direction * (offsets[trace] + (gap * (part + 0.5) / parts)));
                int column = Axis.Interval(columns, x);
                double right = Math.Clamp((x - columns[column]) / width, 0, 1), share = excess * gap / parts / (far.Offset - near.Offset);
                weights[column] += (1 - right) * share;
                weights[column + 1] += right * share;
            }
        }

        int first = weights.AsSpan().IndexOfAnyExcept(0.0);
        return (first, weights[first..(weights.AsSpan().LastIndexOfAnyExcept(0.0) + 1)]);
    }

    /// <summary>A weighted sum of the traces from First on, at each frequency of a band.</summary>
    private sealed record Beam(int First, double[] Weights, double Offset, Complex[] Sums)
    {
        public double WeightOf(int trace) => trace >= First && trace < First + Weights.Length ? Weights[trace - First] : 0;
    }
}
