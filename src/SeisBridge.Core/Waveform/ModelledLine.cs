using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Masw.Records;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Signal;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>A section's records in the place of real ones, each shot with the source that suits it best.</summary>
internal static class ModelledLine
{
    /// <summary>The widest element, in nearest offsets.</summary>
    private const double WidestElement = 1.7;

    private const int ShotsAtOnce = 16;

    /// <param name="places">Where each trace's source and receiver are in the plane of the line.</param>
    public static void Compute(
        ShotRecords records, Picks places, GivenSection section, double referenceFrequency,
        FittedPart part, Array2D<float> modelled, Work work)
    {
        var grid = new GroundGrid(section.X, section.Depth, Ground.Infer(places), referenceFrequency);
        double[] model = section.On(grid, null);
        Wave wave = part.Component == Component.Transverse ? Wave.Love : Wave.Rayleigh;
        double spreading = part.Source == SourceShape.Point ? SourceSpreading.OfPoint : 0;
        var rule = new MeshRule(grid, wave, WidestElement * part.Offsets[0]);
        ModelledRecords.Compute(records, part, modelled, work, (step, damping, count) =>
        {
            var spectra = new Array2D<Complex>(records.Count, count);
            int[][] patches = [.. Enumerable.Range(0, records.Count).GroupBy(trace => places.Sources[trace].X)
                .OrderBy(shot => shot.Key).Chunk(ShotsAtOnce)
                    .Select(shots => shots.SelectMany(shot => shot).ToArray())];
            int first = Math.Max(1, (int)(part.Frequencies[0] / ModelledRecords.Skirt / step));
            work.Plan(patches.Length * (count - first));
            work.For(patches.Length * Math.Max(0, count - first), () => new ElasticField<float>(), (i, field) =>
            {
                (int[] traces, int f) = (patches[i % patches.Length], count - 1 - (i / patches.Length));
                double[] sources = [.. traces.Select(trace => places.Sources[trace].X).Distinct()];
                double[] all = [.. sources, .. traces.Select(trace => places.Receivers[trace].X)];
                var mesh = new ElementMesh(rule, model, f * step, all.Min(), all.Max());
                field.Solve(mesh, model, new(2 * Math.PI * f * step, -damping),
                    [.. sources.Select(x => Tap.At(mesh, x, true))]);
                foreach (int trace in traces)
                {
                    Tap receiver = Tap.At(mesh, places.Receivers[trace].X, part.Component == Component.Vertical);
                    spectra[trace, f] = field.Motion(receiver, Array.IndexOf(sources, places.Sources[trace].X))
                        * Math.Pow(Math.Max(records.Offset(trace), part.Offsets[0] / 4), -spreading);
                }

                work.Advance();
            });
            return trace => spectra.Row(trace).ToArray();
        });
    }

    /// <summary>Real traces, cut to the band that modelled ones have.</summary>
    public static void InBand(Array2D<float> data, double dt, FittedPart part, Array2D<float> passed)
    {
        var fourier = new RealFourier(2 * data.Columns);
        double step = fourier.FrequencyStep(dt);
        double[] samples = new double[data.Columns];
        double[] gains =
            [.. Enumerable.Range(0, fourier.Spectrum.Length).Select(f => ModelledRecords.Passed(f * step, part))];
        for (int trace = 0; trace < data.Rows; trace++)
        {
            // Padding would turn an offset into a step, which has energy in the band.
            TensorPrimitives.ConvertTruncating<float, double>(data.Row(trace), samples);
            TensorPrimitives.Subtract(samples, TensorPrimitives.Average<double>(samples), samples);
            Span<Complex> spectrum = fourier.Forward(samples);
            for (int f = 0; f < gains.Length; f++)
            {
                spectrum[f] *= gains[f];
            }

            fourier.Inverse(passed.Row(trace));
        }
    }
}
