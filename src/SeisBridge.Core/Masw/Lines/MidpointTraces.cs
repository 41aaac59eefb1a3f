using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// The CMP cross-correlation gathers in time, to look at or to process elsewhere. Each array has one value a trace.
/// </summary>
/// <param name="Data">On (trace, lag): the mean correlation coefficient of its pairs.</param>
/// <param name="Delay">The first lag in s.</param>
/// <param name="Station">Its row among the places that were asked for.</param>
/// <param name="Separation">Of the pairs, in m.</param>
/// <param name="Fold">How many they are.</param>
/// <param name="Direction">Of the line.</param>
internal sealed record MidpointTraces(
    Array2D<float> Data, double Delay, int[] Station, double[] Separation, int[] Fold, Point Direction)
{
    /// <summary>Of the samples: enough negative lags to hold the wavelet at zero separation.</summary>
    private const double EarlyShare = 0.1;

    /// <param name="records">Of one line.</param>
    /// <param name="places">One row a station: x and y.</param>
    public static MidpointTraces Of(ShotRecords records, Array2D<double> places, LinePickOptions options, Work work)
    {
        var line = LineWindows.Of(records, options, work);
        List<(int Station, List<TracePair> Pairs)> bins = [];
        for (int station = 0; station < places.Rows; station++)
        {
            int window = line.WindowAt(new Point(places[station, 0], places[station, 1]));
            bins.AddRange(MidpointGathers.Bins(line, line.Members(window), line.Centre(window)).Values
                .Select(pairs => (station, pairs)));
        }

        int samples = records.Data.Columns, early = (int)(EarlyShare * samples);
        var data = new Array2D<float>(bins.Count, samples);
        var spectra = new System.Collections.Concurrent.ConcurrentDictionary<int, Complex[]>();
        work.For(bins.Count, () => new RealFourier(2 * samples), (row, fourier) =>
        {
            var sum = new Complex[fourier.Spectrum.Length];
            foreach ((int gather, int near, int far) in bins[row].Pairs)
            {
                Complex[] Spectrum(int i) =>
                    spectra.GetOrAdd(line.Gathers[gather].Traces[i], trace => UnitSpectrum(records, trace, fourier));
                (Complex[] first, Complex[] second) = (Spectrum(near), Spectrum(far));
                for (int f = 0; f < sum.Length; f++)
                {
                    sum[f] += second[f] * Complex.Conjugate(first[f]);
                }
            }

            sum.CopyTo(fourier.Spectrum);
            Span<double> lags = fourier.Inverse();
            for (int i = 0; i < samples; i++)
            {
                data[row, i] = (float)(lags[(i - early + lags.Length) % lags.Length] / bins[row].Pairs.Count);
            }
        });
        return new MidpointTraces(
            data, -early * records.Dt, [.. bins.Select(bin => bin.Station)],
            [.. bins.Select(bin => MidpointGathers.Separation(line, bin.Pairs))],
            [.. bins.Select(bin => bin.Pairs.Count)], line.Direction);
    }

    /// <summary>Of unit energy, so that near shots do not drown far ones, and timed from the shot.</summary>
    private static Complex[] UnitSpectrum(ShotRecords records, int trace, RealFourier fourier)
    {
        double[] samples = [.. records.Data.Row(trace)];
        TensorPrimitives.Subtract(samples, samples.Average(), samples);
        double size = TensorPrimitives.Norm<double>(samples);
        double turn = -2 * Math.PI * fourier.FrequencyStep(records.Dt) * records.Delay(trace);
        return [.. fourier.Forward(samples).ToArray()
            .Select((value, f) => value * Complex.FromPolarCoordinates(size > 0 ? 1 / size : 0, turn * f))];
    }
}
