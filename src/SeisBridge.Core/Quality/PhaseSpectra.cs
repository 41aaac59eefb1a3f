using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Quality;

/// <summary>The phases of traces, in the band where the shots are strong.</summary>
internal sealed class PhaseSpectra
{
    /// <summary>About as many as are independent in a hammer record's ground roll.</summary>
    public const int Frequencies = 24;

    /// <summary>The band, as shares of the frequency that halves the traces' energy.</summary>
    private const double Lowest = 0.35, Highest = 1.5;

    private const int SurveyedGathers = 4, SurveyedTraces = 8, SurveyedFrequencies = 48;

    /// <summary>A wave rings for up to this many periods after its peak; later samples only add noise.</summary>
    private const double TailPeriods = 6;

    private readonly ShotRecords records;
    private readonly TraceShape[] shapes;
    private readonly TraceSpectra transform;

    public PhaseSpectra(ShotRecords records, List<Gather> gathers, TraceShape[] shapes)
    {
        (this.records, this.shapes) = (records, shapes);
        Middle = MiddleFrequency(gathers);
        Frequency = Axis.Linear(Lowest * Middle, Highest * Middle, Frequencies);
        transform = new TraceSpectra(Frequency, records.Dt);
    }

    /// <summary>In Hz, as is the next.</summary>
    public double Middle { get; }

    public double[] Frequency { get; }

    /// <summary>Of unit size, or zero, as (trace, frequency). Time runs from the shot.</summary>
    public Array2D<Phasor> Of(int[] traces)
    {
        double latest = Robust.Quantile(Array.ConvertAll(traces, trace => shapes[trace].PeakTime), 0.9);
        double end = double.IsNaN(latest) ? double.PositiveInfinity : latest + (TailPeriods / Middle);
        Phasor[] spectra = transform.Transform(records, traces, Gather.EarliestTime, end);
        double start = records.FirstTimeFrom(traces[0], Gather.EarliestTime);
        var phases = new Array2D<Phasor>(traces.Length, Frequencies);
        Span<Phasor> values = phases.Values.Span;
        for (int f = 0; f < Frequencies; f++)
        {
            Phasor turn = Phasor.OfAngle(-2 * Math.PI * Frequency[f] * start);
            for (int j = 0; j < traces.Length; j++)
            {
                values[(j * Frequencies) + f] = spectra[(f * traces.Length) + j].Unit * turn;
            }
        }

        return phases;
    }

    private double MiddleFrequency(List<Gather> gathers)
    {
        double duration = records.Data.Columns * records.Dt;
        double[] frequency =
            Axis.Geometric(Math.Min(3 / duration, 0.1 / records.Dt), 0.25 / records.Dt, SurveyedFrequencies);
        var survey = new TraceSpectra(frequency, records.Dt);
        var middles = new List<double>();
        double[] energy = new double[frequency.Length];
        foreach (Gather gather in Sampling.Spaced(gathers, SurveyedGathers))
        {
            int[] traces = [.. Sampling.Spaced([.. gather.Traces[..((gather.Count + 1) * 2 / 3)]], SurveyedTraces)];
            Phasor[] spectra = survey.Transform(records, traces, Gather.EarliestTime, double.PositiveInfinity);
            for (int j = 0; j < traces.Length; j++)
            {
                // Squared power, which broad noise hardly adds to, times the width of each step.
                double sum = 0;
                for (int f = 0; f < frequency.Length; f++)
                {
                    energy[f] = sum += Math.Pow(spectra[(f * traces.Length) + j].Power, 2) * frequency[f];
                }

                int middle = Array.FindIndex(energy, value => value > sum / 2);
                middles.Add(middle < 0 ? double.NaN : frequency[middle]);
            }
        }

        return Robust.Median(middles) is > 0 and var found ? found : TensorPrimitives.Max<double>(frequency);
    }
}
