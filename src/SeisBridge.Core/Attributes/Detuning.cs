using MathNet.Numerics.Statistics;
using SeisBridge.Modelling.Reflection;
using SeisBridge.Numerics;

namespace SeisBridge.Attributes;

/// <summary>One value for each place on the map.</summary>
/// <param name="Tuning">The Dp of the bed when dry and elastic.</param>
/// <param name="Gain">How many times larger the bed makes the rock's own dispersion.</param>
/// <param name="Detuned">(Dp − tuning) / gain.</param>
/// <param name="PerMetre">The change in the de-tuned value for each metre added to the stated thickness.</param>
/// <param name="Sensitive">Whether, at that thickness, the modelled Dp ranks saturations as the rock does.</param>
/// <param name="Bed">The settings, with defaults filled in.</param>
public sealed record DetuningResult(double[] Tuning, double[] Gain, double[] Detuned, double[] PerMetre, bool[] Sensitive, BedOptions Bed);

/// <summary>Takes thin-bed tuning out of Dp, by modelling the bed at each thickness.</summary>
public static class Detuning
{
    private const double NodesInWavelength = 800;
    private const int MostNodes = 4000;
    private const double LeastRankCorrelation = 0.9;
    private const int ThicknessesFitted = 12;
    private const double LeastGain = 1e-6;

    // Dispersion collapses near full saturation, so that end is left out of the gain.
    private static readonly double[] Saturations = [0, 0.15, 0.3, 0.45, 0.6, 0.75, 0.9];

    /// <summary>
    /// Thickness is in m, and NaN where unknown. With `atCentre`, Dp is that at the dominant frequency.
    /// Without a wavelet, a Ricker wavelet is fitted to the mean frequency of the reference at each place.
    /// </summary>
    public static DetuningResult Apply(double[] dp, double[] thickness, double[] referenceFrequency, Layer[] layers, BedOptions bed, bool atCentre, Work work)
    {
        InputException.RequireLength(thickness.Length, dp.Length, "thickness");
        double[] known = Array.FindAll(thickness, value => !double.IsNaN(value));
        InputException.Require(known.Length > 0, "thickness is unknown everywhere on the map.");
        (double thinnest, double thickest) = (known.Min(), known.Max());
        InputException.RequireWithin(thinnest, 0, 1e4, "thickness, in m,");
        InputException.RequireWithin(thickest, 0, 1e4, "thickness, in m,");
        InputException.RequireLength(referenceFrequency.Length, dp.Length, "reference_frequency");
        BedModel Model(Wavelet? wavelet) => new(layers, bed with { Wavelet = wavelet }, _ => thickest);
        BedModel model = Model(bed.Wavelet ?? FitRicker(Model, thickness, referenceFrequency, work));
        double frequency = model.Settings.Attribute.Frequency!.Value, step = model.Bed.Vertical(frequency).Velocity / frequency / NodesInWavelength;
        double[] nodes = Axis.Linear(Math.Max(0, thinnest - step), thickest + step, (int)Math.Min(MostNodes, ((thickest - thinnest) / step) + 3));
        (double[] tuning, double[] gain, bool[] ranks) = Tabulate(model, nodes, reading => atCentre ? reading.Centre : reading.Scanned, work);
        InputException.Require(Array.Exists(tuning, double.IsFinite), "The wavelet has no energy at the frequencies that are scanned.");

        var result = new DetuningResult(new double[dp.Length], new double[dp.Length], new double[dp.Length], new double[dp.Length], new bool[dp.Length], model.Settings);
        for (int i = 0; i < dp.Length; i++)
        {
            result.Tuning[i] = Axis.InterpolateInside(nodes, tuning, thickness[i]);
            result.Gain[i] = Axis.InterpolateInside(nodes, gain, thickness[i]);
            result.Detuned[i] = Math.Abs(result.Gain[i]) > LeastGain ? (dp[i] - result.Tuning[i]) / result.Gain[i] : double.NaN;
            int node = Axis.Interval(nodes, thickness[i]);
            double change = tuning[node + 1] - tuning[node] + (result.Detuned[i] * (gain[node + 1] - gain[node]));
            result.PerMetre[i] = -change / (nodes[node + 1] - nodes[node]) / result.Gain[i];
            result.Sensitive[i] = double.IsFinite(result.Detuned[i]) && ranks[node] && ranks[node + 1];
        }

        return result;
    }

    /// <summary>An error of 2% in the wavelet's frequency can outweigh the fluid, so the data must settle it.</summary>
    private static Wavelet FitRicker(Func<Wavelet?, BedModel> makeModel, double[] thickness, double[] referenceFrequency, Work work)
    {
        int[] known = [.. Enumerable.Range(0, thickness.Length).Where(i => double.IsFinite(thickness[i] + referenceFrequency[i])).OrderBy(i => thickness[i])];
        InputException.Require(known.Length > 0, "The map has no value where the thickness is known.");
        int[][] groups = [.. known.Chunk((known.Length + ThicknessesFitted - 1) / ThicknessesFitted)];
        (double Thickness, double Frequency)[] seen =
            Array.ConvertAll(groups, group => (thickness[group[group.Length / 2]], Robust.Median(group.Select(i => referenceFrequency[i]))));
        double Misfit(double peak)
        {
            BedModel model = makeModel(new Wavelet { PeakFrequency = peak });
            var reader = new BedModel.Reader(model, work);
            return Robust.Median(seen.Select(place =>
            {
                reader.Load(model.With(place.Thickness, Saturations.Average())).Read();
                return reader.ReferenceFrequency - place.Frequency;
            }));
        }

        BedOptions settings = makeModel(null).Settings;
        double guess = settings.Wavelet!.PeakFrequency, highest = Math.Min(2 * guess, Wavelet.HighestPeak(settings.Dt));
        InputException.Require(
            MathNet.Numerics.RootFinding.Brent.TryFindRoot(Misfit, guess / 2, highest, 1e-4 * guess, 40, out double fitted),
            $"No Ricker wavelet of {guess / 2:G3} to {highest:G3} Hz matches the spectrum of the reference. Give wavelet=.");
        return new Wavelet { PeakFrequency = fitted };
    }

    private static (double[] Tuning, double[] Gain, bool[] Ranks) Tabulate(BedModel model, double[] nodes, Func<Reading, double> part, Work work)
    {
        double[] rock = Array.ConvertAll(Saturations, wet => part(model.RockSlope(wet)));
        InputException.Require(rock.Max() > 1e-12, "The target has no dispersion at these frequencies, so nothing would be left after de-tuning.");
        double[] tuning = new double[nodes.Length], gain = new double[nodes.Length];
        bool[] ranks = new bool[nodes.Length];
        work.Plan(nodes.Length);
        work.For(nodes.Length, () => new BedModel.Reader(model, work), (node, reader) =>
        {
            tuning[node] = part(reader.Load(model.With(nodes[node], 0, isElastic: true)).Read());
            double[] excess = Array.ConvertAll(Saturations, wet => part(reader.Load(model.With(nodes[node], wet)).Read()) - tuning[node]);
            gain[node] = excess.Zip(rock, (seen, own) => seen * own).Sum() / rock.Sum(own => own * own);
            ranks[node] = Array.TrueForAll(excess, double.IsFinite) && Math.CopySign(1, gain[node]) * Correlation.Spearman(excess, rock) >= LeastRankCorrelation;
            work.Advance();
        });
        return (tuning, gain, ranks);
    }
}
