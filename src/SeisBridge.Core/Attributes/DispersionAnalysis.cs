using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Attributes;

/// <summary>Values has a row for each trace, laid out as (frequency, sample). The other tables are (trace, frequency), and empty unless balanced.</summary>
public sealed record SpectraResult(double[] Frequency, Array2D<float> Values, Array2D<double> ReferenceEnergy, Array2D<double> EffectiveFrequency);

/// <summary>
/// The dispersion attribute of Yu et al. (2026). Every trace stands alone, so a cube may be split anywhere
/// once its options are resolved. Reference windows are in s from each trace's first sample, and NaN where there is none.
/// </summary>
public static class DispersionAnalysis
{
    private const double MostSpectralValues = 5e8;

    /// <summary>Fills dp and dpCentre, and returns the mean frequency of each trace's reference.</summary>
    public static double[] Compute(
        Array2D<float> traces, double dt, double[] from, double[] to, DispersionOptions options, Array2D<float> dp, Array2D<float> dpCentre, Work work)
    {
        DispersionOptions settings = Resolve(traces, dt, from, to, options);
        double[] referenceFrequency = new double[traces.Rows];
        work.Plan(traces.Rows);
        work.For(traces.Rows, () => new DispersionTrace(traces.Columns, dt, settings), (row, attribute) =>
        {
            attribute.Fit(traces.Row(row), from[row], to[row], dp.Row(row), dpCentre.Row(row));
            referenceFrequency[row] = attribute.ReferenceFrequency;
            work.Advance();
        });
        return referenceFrequency;
    }

    public static SpectraResult Balance(Array2D<float> traces, double dt, double[] from, double[] to, DispersionOptions options, Work work)
    {
        DispersionOptions settings = Resolve(traces, dt, from, to, options);
        double[] frequency = settings.Frequencies();
        Array2D<float> balanced = Spectra(traces, frequency);
        Array2D<double> energy = new(traces.Rows, frequency.Length), effective = new(traces.Rows, frequency.Length);
        work.Plan(traces.Rows);
        work.For(traces.Rows, () => new DispersionTrace(traces.Columns, dt, settings, wholeBand: true), (row, attribute) =>
        {
            attribute.Spectra(traces.Row(row), from[row], to[row], balanced.Row(row));
            attribute.ReferenceEnergy.CopyTo(energy.Row(row));
            attribute.EffectiveFrequency.CopyTo(effective.Row(row));
            work.Advance();
        });
        return new SpectraResult(frequency, balanced, energy, effective);
    }

    public static SpectraResult Spwvd(Array2D<float> traces, double dt, DispersionOptions options, Work work)
    {
        DispersionOptions settings = options.Resolved(traces, dt, [.. Enumerable.Repeat(double.NaN, traces.Rows)]);
        double[] frequency = settings.Frequencies();
        Array2D<float> energy = Spectra(traces, frequency);
        work.Plan(traces.Rows);
        work.For(traces.Rows, () => new WignerVille(traces.Columns, dt, frequency, settings.LagWidth!.Value, settings.TimeWidth!.Value), (row, distribution) =>
        {
            distribution.Transform(traces.Row(row));
            InputException.Require(distribution.Gain < 1e36, "The samples are too large for their energy to fit single precision. Scale them down.");
            for (int f = 0; f < frequency.Length; f++)
            {
                TensorPrimitives.Multiply(distribution.Row(f), (float)distribution.Gain, energy.Row(row).Slice(f * traces.Columns, traces.Columns));
            }

            work.Advance();
        });
        return new SpectraResult(frequency, energy, new(0, 0), new(0, 0));
    }

    private static DispersionOptions Resolve(Array2D<float> traces, double dt, double[] from, double[] to, DispersionOptions options)
    {
        InputException.RequireLength(from.Length, traces.Rows, "reference");
        InputException.RequireLength(to.Length, traces.Rows, "reference");
        return options.Resolved(traces, dt, [.. from.Zip(to, (start, end) => (start + end) / 2)]);
    }

    private static Array2D<float> Spectra(Array2D<float> traces, double[] frequency)
    {
        double count = (double)traces.Rows * traces.Columns * frequency.Length;
        InputException.Require(count <= MostSpectralValues, $"These spectra would hold {count:G3} values; the limit is {MostSpectralValues:G1}. Take fewer traces.");
        return new Array2D<float>(traces.Rows, traces.Columns * frequency.Length);
    }
}
