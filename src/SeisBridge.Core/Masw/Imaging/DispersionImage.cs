using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Imaging;

public enum ImageMethod
{
    /// <summary>Plane waves, every spectrum cut to unit amplitude.</summary>
    PhaseShift,

    /// <summary>Plane waves, amplitudes as recorded.</summary>
    Fk,

    /// <summary>Plane waves, traces of equal energy weighted by the length of line that each stands for.</summary>
    SlantStack,

    /// <summary>Cylindrical waves, amplitudes multiplied by the square root of offset.</summary>
    Beamformer,
}

/// <summary>Beam power over frequency and phase velocity: 1 for a single clean wave, about 1/N for noise on N traces.</summary>
public static class DispersionImage
{
    internal const int FewestTraces = 3;
    private const int GathersAtOnce = 64;

    /// <summary>Of the spectra in hand, and of one thread's steering: 400 MB.</summary>
    private const long MostPhasors = 50_000_000;

    /// <summary>Stacks the powers of all gathers, each weighted by its live traces, into (frequency, velocity).</summary>
    public static Spread Compute(ShotRecords records, ImageMethod method, double[] frequency, double[] velocity, Array2D<double> image, Work work)
    {
        CheckAxes(frequency, velocity, records.Dt);
        InputException.RequireLength(image.Values.Length, frequency.Length * velocity.Length, "The image");
        List<Gather> gathers = Gather.Require(records, FewestTraces);
        long traces = gathers.Max(gather => gather.Count), longerAxis = Math.Max(frequency.Length, velocity.Length);
        InputException.Require(
            traces * longerAxis <= MostPhasors,
            $"A gather of {traces:N0} traces allows {MostPhasors / traces:N0} frequencies or velocities, not {longerAxis:N0}. Give fewer, or fewer traces.");
        int atOnce = (int)Math.Min(GathersAtOnce, MostPhasors / (traces * frequency.Length));
        var transform = new TraceSpectra(frequency, records.Dt);
        Vector<float>[] slowness = Steering.Pack(Array.ConvertAll(velocity, value => 1 / value));
        var power = new Array2D<Vector<float>>(frequency.Length, slowness.Length);
        work.Plan(gathers.Count);
        foreach (Gather[] batch in SameOffsetsTogether(gathers).Chunk(atOnce))
        {
            var spectra = new Phasor[batch.Length][];
            work.For(batch.Length, i => spectra[i] = Weighted(transform.Transform(records, batch[i].Traces, Gather.EarliestTime, double.PositiveInfinity), records, batch[i], method));
            work.For(frequency.Length, () => new Steering(velocity.Length), (f, steering) =>
            {
                for (int i = 0; i < batch.Length; i++)
                {
                    if (i == 0 || !Gather.HaveSameOffsets(batch[i].Offsets, batch[i - 1].Offsets))
                    {
                        steering.Aim(batch[i].Offsets, slowness, frequency[f], method == ImageMethod.Beamformer);
                    }

                    Span<Phasor> spectrum = spectra[i].AsSpan(f * batch[i].Count, batch[i].Count);
                    float energy = TensorPrimitives.SumOfSquares<float>(System.Runtime.InteropServices.MemoryMarshal.Cast<Phasor, float>(spectrum));
                    steering.AddPower(spectrum, energy > 1e-30f ? 1 / energy : 0, power.Row(f));
                }
            });
            work.Advance(batch.Length);
        }

        for (int f = 0; f < frequency.Length; f++)
        {
            TensorPrimitives.ConvertChecked<float, double>(Steering.Floats(power.Row(f))[..velocity.Length], image.Row(f));
        }

        TensorPrimitives.Divide(image.Values.Span, gathers.Sum(gather => gather.Count), image.Values.Span);
        return Spread.Of(gathers.ConvertAll(gather => gather.Offsets));
    }

    private static void CheckAxes(double[] frequency, double[] velocity, double dt)
    {
        InputException.Require(frequency.Length is > 0 and <= 100_000, "frequency must hold between 1 and 100,000 values.");
        InputException.RequirePositive(frequency, "frequency");
        double highest = TensorPrimitives.Max<double>(frequency);
        InputException.Require(highest * dt <= 0.5 + 1e-9, $"frequency reaches {highest:G6} Hz, above the records' Nyquist frequency of {0.5 / dt:G6} Hz.");
        InputException.Require(velocity.Length > 0, "velocity is empty.");
        InputException.RequirePositive(velocity, "velocity");
    }

    /// <summary>Gathers with the same offsets share their steering, which costs more than using it.</summary>
    private static List<Gather> SameOffsetsTogether(List<Gather> gathers) =>
        [.. gathers.OrderBy(gather => Math.Round(TensorPrimitives.Norm<double>(gather.Offsets), 5))];

    private static Phasor[] Weighted(Phasor[] spectra, ShotRecords records, Gather gather, ImageMethod method)
    {
        if (method == ImageMethod.PhaseShift)
        {
            foreach (ref Phasor value in spectra.AsSpan())
            {
                value *= value.Power > 0 ? 1 / MathF.Sqrt(value.Power) : 0;
            }
        }
        else if (method != ImageMethod.Fk)
        {
            double[] weights = new double[gather.Count];
            for (int j = 0; j < weights.Length; j++)
            {
                double share = gather.Offsets[Math.Min(j + 1, weights.Length - 1)] - gather.Offsets[Math.Max(j - 1, 0)];
                weights[j] = method == ImageMethod.Beamformer ? Math.Sqrt(gather.Offsets[j]) : share / Deviation(records.Data.Row(gather.Traces[j]));
            }

            double largest = weights.Max();
            for (int i = 0; i < spectra.Length; i++)
            {
                spectra[i] *= (float)(weights[i % weights.Length] / largest);
            }
        }

        return spectra;
    }

    private static double Deviation(ReadOnlySpan<float> samples)
    {
        double sum = 0, squares = 0;
        foreach (float sample in samples)
        {
            double change = (double)sample - samples[0];
            (sum, squares) = (sum + change, squares + (change * change));
        }

        return Math.Sqrt(squares - (sum * sum / samples.Length));
    }
}
