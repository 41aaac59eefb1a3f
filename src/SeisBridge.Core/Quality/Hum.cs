using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>
/// Mains hum, as steady sinusoids. They are measured where each trace is quiet and subtracted from all of it,
/// so that, unlike a notch filter, the cure takes nothing from the waves and rings before no first break.
/// </summary>
internal sealed class Hum
{
    private static readonly double[] Mains = [50, 60];

    /// <summary>Transformers and rectifiers add the odd ones.</summary>
    private static readonly int[] Harmonics = [1, 3, 5];

    /// <summary>In Hz. A grid keeps within 0.2 of its frequency, and a generator within about this.</summary>
    private const double MostDrift = 1;

    /// <summary>Fewer blocks of one period cannot tell a steady tone from ringing ground.</summary>
    private const int FewestBlocks = 6;

    /// <summary>A trace hums if the tone is this share of its quiet parts' power, and steady in them.</summary>
    private const double HumShare = 0.5;

    /// <summary>Fainter than this share of a trace's peak, hum hides not even a first break.</summary>
    private const double Harmless = 0.005;

    /// <summary>The traces that are searched for hum, and the share of them that must have it.</summary>
    private const int Sampled = 96;

    private const double Widespread = 0.1;

    private readonly ShotRecords records;
    private readonly int block, blocks;

    private Hum(ShotRecords records, double mains)
    {
        (this.records, Frequency) = (records, mains);
        block = (int)Math.Clamp(Math.Round(1 / (mains * records.Dt)), 1, int.MaxValue);
        blocks = block >= 4 ? records.Data.Columns / block : 0;
    }

    /// <summary>Nominal, in Hz.</summary>
    public double Frequency { get; }

    /// <summary>Null if the records have none that matters.</summary>
    public static Hum? Find(ShotRecords records, TraceShape[] shapes)
    {
        // A step that shares no factor with the number of channels visits them all.
        int step = (records.Count / Sampled) | 1;
        step += step > 1 && step % 3 == 0 ? 2 : 0;
        (Hum? found, double most) = (null, Widespread);
        foreach (double mains in Mains)
        {
            var hum = new Hum(records, mains);
            if (hum.blocks < FewestBlocks)
            {
                continue;
            }

            var tone = new Tone(hum, mains);
            int humming = 0, live = 0;
            for (int trace = 0; trace < records.Count; trace += step)
            {
                live += shapes[trace].Peak > 0 ? 1 : 0;
                humming += shapes[trace].Peak > 0 && hum.Hums(hum.Measure(trace, shapes[trace], tone), Drifts) ? 1 : 0;
            }

            (found, most) = humming > most * live ? (hum, (double)humming / live) : (found, most);
        }

        return found;
    }

    private static double[] Drifts { get; } = Axis.Linear(-MostDrift, MostDrift, 9);

    /// <summary>Writes the records without it, and returns the traces that had it.</summary>
    public int[] Remove(TraceShape[] shapes, Array2D<float> cleaned, Work work)
    {
        records.Data.Values.CopyTo(cleaned.Values);
        List<List<int>> shots = ShotRecords.Group(Enumerable.Range(0, records.Count), records.Shot);
        bool[] hums = new bool[records.Count];
        var nominal = new Tone(this, Frequency);
        work.For(shots.Count, s =>
        {
            List<int> live = shots[s].FindAll(trace => shapes[trace].Peak > 0);
            List<Blocks> measured = live.ConvertAll(trace => Measure(trace, shapes[trace], nominal));
            double drift = Drift(measured);
            Tone[] tones = [.. Harmonics.Select(n => n * (Frequency + drift)).Where(f => f * records.Dt < 0.45)
                .Select(f => new Tone(this, f))];
            for (int i = 0; i < live.Count; i++)
            {
                hums[live[i]] = Hums(measured[i], [drift]);
            }

            for (int i = 0; i < live.Count && live.Exists(trace => hums[trace]); i++)
            {
                Subtract(cleaned.Row(live[i]), (float)shapes[live[i]].Peak, tones);
            }
        });
        return [.. Enumerable.Range(0, hums.Length).Where(trace => hums[trace])];
    }

    private Blocks Measure(int trace, TraceShape shape, Tone tone)
    {
        float[] scaled = new float[records.Data.Columns];
        TensorPrimitives.Divide(records.Data.Row(trace), (float)shape.Peak, scaled);
        return new Blocks(tone.Amplitudes(scaled), Weights(scaled));
    }

    /// <summary>The inverse power of each block, so that the quiet ones decide; they sum to 1 over it.</summary>
    private (double[] Share, double Power) Weights(ReadOnlySpan<float> samples)
    {
        double[] power = new double[blocks];
        for (int b = 0; b < blocks; b++)
        {
            ReadOnlySpan<float> part = samples.Slice(b * block, block);
            double mean = TensorPrimitives.Sum(part) / block;
            power[b] = part.ContainsAnyExcept(part[0])
                ? Math.Max(1e-14, (TensorPrimitives.SumOfSquares(part) / block) - (mean * mean)) : double.NaN;
        }

        // A mute or a padding is no sign that the mains stopped, and one lull does not outweigh the rest.
        double floor = Robust.Quantile(power, (double)FewestBlocks / 2 / blocks), total = 0, typical = 0;
        double[] share =
            Array.ConvertAll(power, value => double.IsNaN(value) ? 0 : Math.Pow(floor / (value + floor), 2));
        for (int b = 0; b < blocks; b++)
        {
            (total, typical) = (total + share[b], typical + (share[b] > 0 ? share[b] * power[b] : 0));
        }

        TensorPrimitives.Divide(share, Math.Max(total, double.Epsilon), share);
        return (share, typical / total);
    }

    private bool Hums(Blocks measured, double[] drifts)
    {
        double amplitude = 0, independent = 1 / TensorPrimitives.SumOfSquares<double>(measured.Weights.Share);
        foreach (double drift in drifts)
        {
            amplitude = Math.Max(amplitude, Mean(measured.Amplitudes, measured.Weights.Share, drift).Magnitude);
        }

        return amplitude > Harmless && independent >= FewestBlocks / 2.0
            && amplitude * amplitude / 2 > (HumShare + ((1 - HumShare) / independent)) * measured.Weights.Power;
    }

    /// <summary>Of the mains during one shot, in Hz: where the traces' tones add up best.</summary>
    private double Drift(List<Blocks> traces)
    {
        double best = 0, step = MostDrift / 4;
        for (int round = 0; round < 3; round++, step /= 4)
        {
            double[] tried = Axis.Linear(best - (4 * step), best + (4 * step), 9);
            double[] power = Array.ConvertAll(tried, drift => traces.Sum(each => each.Weights.Power > 0
                ? Math.Pow(Mean(each.Amplitudes, each.Weights.Share, drift).Magnitude, 2) / each.Weights.Power : 0));
            int i = Math.Clamp(TensorPrimitives.IndexOfMax<double>(power), 1, tried.Length - 2);
            best = tried[i] + (step * Math.Clamp(Parabola.PeakShift(power[i - 1], power[i], power[i + 1]), -1, 1));
        }

        return double.IsFinite(best) ? best : 0;
    }

    private Complex Mean(Complex[] amplitudes, double[] share, double drift)
    {
        Complex sum = 0, turn = Complex.FromPolarCoordinates(1, -2 * Math.PI * drift * block * records.Dt);
        for (int b = blocks - 1; b >= 0; b--)
        {
            sum = (sum * turn) + (share[b] * amplitudes[b]);
        }

        return sum;
    }

    /// <summary>The second round weighs by what the first leaves, which shows the quiet parts better.</summary>
    private void Subtract(Span<float> trace, float peak, Tone[] tones)
    {
        float[] scaled = new float[trace.Length];
        for (int round = 0; round < 2; round++)
        {
            TensorPrimitives.Divide(trace, peak, scaled);
            double[] share = Weights(scaled).Share;
            foreach (Tone tone in tones)
            {
                Complex[] amplitudes = tone.Amplitudes(scaled);
                Complex mean = Mean(amplitudes, share, 0);
                double variance = 0;
                for (int b = 0; b < blocks; b++)
                {
                    variance += Math.Pow(share[b] * (amplitudes[b] - mean).Magnitude, 2);
                }

                // A tone that is no surer than its own error is left alone.
                double power = Math.Pow(mean.Magnitude, 2);
                tone.Add(power > variance ? -peak * (1 - (variance / power)) * mean : 0, trace);
            }
        }
    }

    private sealed record Blocks(Complex[] Amplitudes, (double[] Share, double Power) Weights);

    private sealed class Tone
    {
        private readonly Hum hum;
        private readonly float[] cosine, sine;

        public Tone(Hum hum, double frequency)
        {
            (this.hum, cosine, sine) = (hum, new float[hum.records.Data.Columns], new float[hum.records.Data.Columns]);
            Complex phasor = 1, turn = Complex.FromPolarCoordinates(1, 2 * Math.PI * frequency * hum.records.Dt);
            for (int i = 0; i < cosine.Length; i++, phasor *= turn)
            {
                (cosine[i], sine[i]) = ((float)phasor.Real, (float)phasor.Imaginary);
            }
        }

        /// <summary>In each block, about the block's own mean.</summary>
        public Complex[] Amplitudes(ReadOnlySpan<float> samples)
        {
            var amplitudes = new Complex[hum.blocks];
            float[] centred = new float[hum.block];
            for (int b = 0, start = 0; b < amplitudes.Length; b++, start += hum.block)
            {
                ReadOnlySpan<float> part = samples.Slice(start, hum.block);
                TensorPrimitives.Subtract(part, TensorPrimitives.Sum(part) / hum.block, centred);
                amplitudes[b] = 2.0 / hum.block * new Complex(
                    TensorPrimitives.Dot(centred, cosine.AsSpan(start, hum.block)),
                    -TensorPrimitives.Dot(centred, sine.AsSpan(start, hum.block)));
            }

            return amplitudes;
        }

        public void Add(Complex amplitude, Span<float> trace)
        {
            TensorPrimitives.MultiplyAdd(cosine, (float)amplitude.Real, trace, trace);
            TensorPrimitives.MultiplyAdd(sine, (float)-amplitude.Imaginary, trace, trace);
        }
    }
}
