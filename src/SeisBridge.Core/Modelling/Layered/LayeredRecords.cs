using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Modelling.Layered;

/// <summary>Particle velocity in m/s, one row a trace, with the time of the first sample.</summary>
internal sealed record LayeredTraces(Array2D<float> Data, double Delay, LayeredOptions Settings);

/// <summary>Shot records of layered ground, from its wavefield at complex frequencies.</summary>
internal static class LayeredRecords
{
    private const long MostSamples = 250_000_000;

    /// <summary>In nepers: how far what wraps round in time is kept down.</summary>
    private const double WrapDecay = 7;

    /// <summary>Frequencies at which the source is weaker than this share of its peak are left out.</summary>
    private const double Silent = 1e-5;

    /// <summary>The share of the band below Nyquist's frequency that is tapered.</summary>
    private const double NyquistTaper = 0.2;

    /// <summary>
    /// The default spread is this many peak wavelengths long, and a period has about this many samples.
    /// </summary>
    private const double DefaultWavelengths = 10, DefaultSamples = 30;

    /// <summary>Wave groups are this much slower than the lowest Vs, at worst.</summary>
    private const double GroupLag = 1.6;

    /// <param name="models">One model. If its first Vs is zero, that layer is water, and the rest is on the
    /// seabed.</param>
    /// <param name="qs">For each layer; infinite for none.</param>
    /// <param name="qp">Likewise.</param>
    /// <param name="offsets">Of each trace in m; their sign is ignored.</param>
    /// <param name="wavelet">The force from time zero on, in N or N/m; null for a Ricker wavelet.</param>
    public static LayeredTraces Compute(
        ModelBatch models, double[] qs, double[] qp, double[] offsets, double[]? wavelet, LayeredOptions options,
        Work work)
    {
        InputException.Require(
            offsets.Length > 0 && offsets.All(double.IsFinite) && offsets.Any(offset => offset != 0),
            "source_x and receiver_x must be finite positions, and not all the same.");
        InputException.Require(wavelet is null || options.Dt is not null, "A wavelet needs its sample interval, dt.");
        InputException.RequireWithin(options.Noise, 0, 100, "noise");
        ViscoelasticGround ground = ViscoelasticGround.Of(models, qs, qp, options.Frequency ?? 1);
        double farthest = offsets.Max(Math.Abs), slowest = ground.Elastic.Vs.Min();
        InputException.RequirePositive(options.Dt ?? 1, "dt");
        SourceWavelet? given = wavelet is null ? null : SourceWavelet.OfSamples(wavelet, options.Dt!.Value);
        double peak = options.Frequency ?? given?.Peak ?? Math.Min(
            Axis.RoundStep(DefaultWavelengths * slowest / farthest), 0.1 / options.Dt ?? double.MaxValue);
        double dt = options.Dt ?? Axis.RoundStep(1 / (DefaultSamples * peak));
        InputException.Require(
            given is not null || 2 * SourceWavelet.RickerBandwidth * peak * dt <= 1,
            $"A dt of {dt:G4} s is too coarse for a frequency of {peak:G4} Hz. Give at most {0.2 / peak:G4} s.");
        SourceWavelet force = given ?? SourceWavelet.OfRicker(peak, dt);
        double duration = options.Duration ?? ((GroupLag * farthest / slowest) + (2 * force.End));
        InputException.RequirePositive(duration, "duration");
        double samples = Math.Floor(((duration - force.Start) / dt) + 1e-6) + 1;
        InputException.Require(
            samples * offsets.Length <= MostSamples,
            $"{offsets.Length} traces of {samples:G6} samples are over {MostSamples:N0} in all. "
            + "Check dt and duration.");

        var data = new Array2D<float>(offsets.Length, (int)samples);
        options = options with { Frequency = peak, Dt = dt, Duration = duration };
        Record(ground with { ReferenceFrequency = peak }, force, offsets, options, data, work);
        double[] peaks =
            [.. offsets.Select((_, i) => (double)Math.Abs(TensorPrimitives.MaxMagnitude<float>(data.Row(i))))];
        if (options.Noise > 0)
        {
            WhiteNoise.Add(data, options.Noise * Robust.Median(peaks), options.Seed, work);
        }

        return new LayeredTraces(data, force.Start, options);
    }

    private static void Record(
        ViscoelasticGround ground, SourceWavelet force, double[] offsets, LayeredOptions options, Array2D<float> data,
        Work work)
    {
        double dt = options.Dt!.Value;
        var fourier = new RealFourier(2 * data.Columns);
        double damping = WrapDecay / (fourier.Length * dt), step = fourier.FrequencyStep(dt);
        Complex[] source = SourceSpectrum(force, dt, damping, data.Columns, fourier);
        var spectra =
            new LayeredSpectra(ground, options.Component, options.Source, offsets, step, damping, source.Length, work);
        double[] growth = [.. Enumerable.Range(0, data.Columns).Select(i => Math.Exp(damping * dt * i))];
        work.For(offsets.Length, () => new RealFourier(fourier.Length), (trace, inverse) =>
        {
            ReadOnlySpan<Complex> motion = spectra.At(offsets[trace]);
            inverse.Spectrum.Clear();
            for (int f = 0; f < source.Length; f++)
            {
                inverse.Spectrum[f] = motion[f] * source[f] * new Complex(damping, 2 * Math.PI * f * step);
            }

            Span<double> samples = inverse.Inverse()[..data.Columns];
            TensorPrimitives.Multiply(samples, growth, samples);
            TensorPrimitives.ConvertTruncating<double, float>(samples, data.Row(trace));
        });
    }

    /// <summary>Of the damped force, up to where it falls silent.</summary>
    private static Complex[] SourceSpectrum(
        SourceWavelet force, double dt, double damping, int samples, RealFourier fourier)
    {
        int count = Math.Min(fourier.Length, Math.Max(samples, 1 + (int)((force.End - force.Start) / dt)));
        double[] damped = [.. Enumerable.Range(0, count)
            .Select(i => force.Height * force.At(force.Start + (i * dt)) * Math.Exp(-damping * i * dt))];
        Complex[] spectrum = [.. fourier.Forward(damped)];
        for (int f = 0; f < spectrum.Length; f++)
        {
            double room = Math.Min(1, (spectrum.Length - 1.0 - f) / (NyquistTaper * spectrum.Length));
            spectrum[f] *= Math.Pow(Math.Sin(Math.PI / 2 * room), 2);
        }

        double floor = Silent * spectrum.Max(Complex.Abs);
        return spectrum[..(1 + Math.Max(1, Array.FindLastIndex(spectrum, value => value.Magnitude > floor)))];
    }
}
