using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>What a ground was fitted to.</summary>
/// <param name="Frequencies">The band, in Hz.</param>
/// <param name="Offsets">The nearest and farthest, in m.</param>
internal sealed record FittedPart(Component Component, SourceShape Source, double[] Frequencies, double[] Offsets);

/// <summary>A ground's records in the place of real ones, each shot with the source that suits it best.</summary>
internal static class ModelledRecords
{
    /// <summary>
    /// In nepers over the padded trace. It is light, since undoing it also magnifies the source's errors.
    /// </summary>
    private const double WrapDecay = 2;

    /// <summary>Beyond the band, spectra fade out over this factor of frequency.</summary>
    public const double Skirt = 1.3;

    /// <summary>The nearest fitted offset is a mean of several, so traces this much nearer were fitted too.</summary>
    private const double NearestShare = 0.9;

    public static void Compute(
        ShotRecords records, ViscoelasticGround ground, FittedPart part, Array2D<float> modelled, Work work) =>
        Compute(records, part, modelled, work, (step, damping, count) =>
        {
            double[] offsets = [.. Enumerable.Range(0, records.Count).Select(records.Offset)];
            var spectra = new LayeredSpectra(ground, part.Component, part.Source, offsets, step, damping, count, work);
            return trace => spectra.At(offsets[trace]).ToArray();
        });

    /// <param name="solve">
    /// Given a step in Hz, a damping and a count, it returns each trace's spectrum under a unit source, from 0 Hz on.
    /// </param>
    public static void Compute(
        ShotRecords records, FittedPart part, Array2D<float> modelled, Work work,
        Func<double, double, int, Func<int, Complex[]>> solve)
    {
        var sizes = new RealFourier(2 * records.Data.Columns);
        double step = sizes.FrequencyStep(records.Dt), damping = WrapDecay * step;
        int count = (int)Math.Min(sizes.Length / 2, 1 + (Skirt * part.Frequencies[1] / step));
        Func<int, Complex[]> green = solve(step, damping, count);
        double[] decay =
            [.. Enumerable.Range(0, records.Data.Columns).Select(i => Math.Exp(-damping * records.Dt * i))];
        List<List<int>> shots = ShotRecords.Group(Enumerable.Range(0, records.Count), records.Shot);
        work.For(shots.Count, () => new RealFourier(sizes.Length), (shot, fourier) =>
        {
            Complex[] Green(int trace)
            {
                double lag = records.Delay(trace) - records.Delay(shots[shot][0]);
                return [.. green(trace)
                    .Select((value, f) => value * Complex.Exp(lag * new Complex(damping, 2 * Math.PI * f * step)))];
            }

            bool WasFitted(int trace) =>
                records.Offset(trace) >= NearestShare * part.Offsets[0] && !records.IsFlat(trace);
            var source = new Complex[count];
            double[] power = new double[count];
            foreach (int trace in shots[shot].Where(WasFitted))
            {
                Span<Complex> data = fourier.Forward(
                    [.. records.Data.Row(trace).ToArray().Zip(decay, (sample, factor) => sample * factor)]);
                Complex[] model = Green(trace);

                // Every trace counts alike, however far.
                double weight = 1 / model.Select((value, f) => BlowStack.Power(value) * Passed(f * step, part)).Sum();
                for (int f = 0; f < count; f++)
                {
                    source[f] += weight * Complex.Conjugate(model[f]) * data[f];
                    power[f] += weight * BlowStack.Power(model[f]);
                }
            }

            foreach (int trace in shots[shot])
            {
                fourier.Spectrum.Clear();
                foreach ((int f, Complex value) in Green(trace).Index().Where(each => power[each.Index] > 0))
                {
                    fourier.Spectrum[f] = value * source[f] / power[f] * Passed(f * step, part);
                }

                Span<double> samples = fourier.Inverse()[..decay.Length];
                TensorPrimitives.Divide(samples, decay, samples);
                TensorPrimitives.ConvertTruncating<double, float>(samples, modelled.Row(trace));
            }
        });
    }

    public static double Passed(double frequency, FittedPart part)
    {
        double outside = Math.Max(Math.Log(part.Frequencies[0] / frequency), Math.Log(frequency / part.Frequencies[1]));
        return Math.Pow(Math.Cos(Math.PI / 2 * Math.Clamp(outside / Math.Log(Skirt), 0, 1)), 2);
    }
}
