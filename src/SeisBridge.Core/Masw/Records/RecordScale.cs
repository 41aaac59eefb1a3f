using System.Numerics;
using SeisBridge.Masw.Imaging;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>
/// The band in which the records hold a travelling wave, and roughly how fast it is. Every other scale of the
/// inversion follows from these, and they need no picks.
/// </summary>
/// <param name="Frequency">The band, in Hz, rising.</param>
/// <param name="Velocity">The strongest wave at each, in m/s, made never to rise with frequency.</param>
/// <param name="Farthest">The longest offset, in m.</param>
internal sealed record RecordScale(double[] Frequency, double[] Velocity, double Farthest)
{
    private const double FrequencyStep = 0.07;

    /// <summary>The stacks that are scanned, and the traces of each: few near ones, and more for long waves.</summary>
    private const int MostStacks = 8, NearTraces = 12, MostTraces = 32;

    private const int StepsPerLobe = 6;

    /// <summary>The standard normal score of a beam that noise reaches at about one frequency in twenty.</summary>
    private const double Significance = 3.1;

    /// <summary>Peaks this close below one cycle a spacing are long waves that wrapped round.</summary>
    private const double LastCycle = 0.88;

    /// <summary>A band is at least this many steps wide, and bridges gaps of this many.</summary>
    private const int FewestSteps = 7, WidestGap = 3;

    /// <summary>A spectrum this far below its peak is rounding or leakage, however coherent.</summary>
    private const double Faintest = 3e-3;

    /// <summary>The longest wave, in longest offsets, and the shortest, in receiver spacings.</summary>
    private const double LongestWave = 1.5, ShortestWave = 1.0;

    /// <summary>No ground carries surface waves beyond these speeds, in m/s.</summary>
    private const double SlowestWave = 10, FastestWave = 4000;

    public double Slowest => Velocity[^1];

    public double Shortest => Slowest / Frequency[^1];

    public double Longest => Math.Min(Velocity[0] / Frequency[0], LongestWave * Farthest);

    public double VelocityAt(double frequency) => Axis.Interpolate(Frequency, Velocity, frequency);

    /// <param name="band">In Hz; null finds it.</param>
    public static RecordScale Of(ShotRecords records, List<BlowStack> stacks, IReadOnlyList<double>? band, Work work)
    {
        int fullest = stacks.Max(stack => stack.Offsets.Length);
        stacks = Spaced(stacks.FindAll(stack => 2 * stack.Offsets.Length > fullest), MostStacks);
        double spacing = Spread.Of(stacks.ConvertAll(stack => stack.Offsets)).Spacing;
        double farthest = stacks.Max(stack => stack.Offsets[^1]), duration = records.Data.Columns * records.Dt;
        double low = Math.Max(band?[0] ?? 0, Math.Max(1 / duration, SlowestWave / farthest));
        double high = Math.Min(band?[1] ?? double.MaxValue, Math.Min(0.4 / records.Dt, FastestWave / spacing));
        InputException.Require(
            Math.Log(high / low) >= FewestSteps * FrequencyStep,
            $"There is too little band to fit: {low:G3} to {high:G3} Hz. Check dt ({records.Dt:G3} s), "
            + $"the receiver spacing ({spacing:G3} m) and any frequency limits.");
        double[] frequency = Axis.Geometric(low, high, 1 + (int)Math.Ceiling(Math.Log(high / low) / FrequencyStep));
        List<BalancedSpectra> gathers = BalancedSpectra.Of(
            stacks, new TraceSpectra(frequency, records.Dt), double.NegativeInfinity, farthest, work);
        InputException.Require(gathers.Count > 0, "The traces differ so wildly in strength that too few can be used.");
        double[] velocity = new double[frequency.Length];
        work.For(frequency.Length, f => velocity[f] = frequency[f] / Wavenumber(gathers, f, spacing, farthest));
        double[] level = [.. frequency.Select((_, f) => Robust.Median(gathers.Select(gather => 1 / gather.Weights[f, 0])))];
        double floor = Faintest * level.Max();
        List<int> found = LongestRun([.. Enumerable.Range(0, frequency.Length).Where(f => velocity[f] > 0 && level[f] > floor)]);
        InputException.Require(
            found.Count >= FewestSteps,
            "The records hold no wave that travels along the spread, only noise. "
            + "Check the geometry and the trigger, and look at the gathers.");

        // A running median removes stray peaks, and the running minimum higher modes and aliases.
        double[] rough = [.. found.Select((_, i) => Robust.Median(
            found.Skip(Math.Clamp(i - 2, 0, found.Count - 5)).Take(5).Select(f => velocity[f])))];
        for (int i = 1; i < rough.Length; i++)
        {
            rough[i] = Math.Min(rough[i], rough[i - 1]);
        }

        int count = band is not null ? found.Count
            : Math.Max(FewestSteps, found.Count(f => rough[^1] >= ShortestWave * spacing * frequency[f]));
        return new RecordScale([.. found.Take(count).Select(f => frequency[f])], rough[..count], farthest);
    }

    /// <summary>At most so many of the items, evenly spread, with both ends.</summary>
    public static List<T> Spaced<T>(IReadOnlyList<T> items, int most) => items.Count <= most
        ? [.. items]
        : [.. Enumerable.Range(0, most).Select(i => items[(int)Math.Round(i * (items.Count - 1.0) / (most - 1))])];

    /// <summary>Of the strongest wave, in cycles a metre; NaN if noise could have made it, or it is too long.</summary>
    private static double Wavenumber(List<BalancedSpectra> gathers, int f, double spacing, double farthest)
    {
        foreach (int traces in (int[])[MostTraces, NearTraces])
        {
            double aperture = gathers.Max(gather => gather.Offsets[Math.Min(traces, gather.Count) - 1] - gather.Offsets[0]);
            double[] beam = new double[(int)Math.Clamp(StepsPerLobe * aperture / spacing, 32, 1024)];
            gathers.ForEach(gather => AddBeam(gather, f, Math.Min(traces, gather.Count), 1 / (spacing * beam.Length), beam));
            int peak = System.Numerics.Tensors.TensorPrimitives.IndexOfMax<double>(beam), stacked = gathers.Count;

            // The mean of several beams of noise has a gamma distribution (Wilson and Hilferty's quantile).
            double chance = Math.Pow(1 - (1.0 / (9 * stacked)) + (Significance / Math.Sqrt(9 * stacked)), 3);
            double count = gathers.Average(gather => Math.Min(traces, gather.Count));
            if (beam[peak] / stacked > 1 - Math.Exp(-chance / (count - 1)))
            {
                double wavenumber = peak / (spacing * beam.Length);
                return peak < LastCycle * beam.Length && wavenumber * LongestWave * farthest >= 1 ? wavenumber : double.NaN;
            }
        }

        return double.NaN;
    }

    private static void AddBeam(BalancedSpectra gather, int f, int traces, double step, double[] beam)
    {
        var sums = new Complex[beam.Length];
        double power = 0;
        for (int j = 0; j < traces; j++)
        {
            Complex value = gather.Data[f, j], turn = Complex.FromPolarCoordinates(1, 2 * Math.PI * step * gather.Offsets[j]);
            power += BlowStack.Power(value);
            for (int i = 0; i < sums.Length; i++, value *= turn)
            {
                sums[i] += value;
            }
        }

        for (int i = 0; i < sums.Length && power > 0; i++)
        {
            beam[i] += BlowStack.Power(sums[i]) / (traces * power);
        }
    }

    /// <summary>The longest stretch with no wide gap, less any stragglers at its ends.</summary>
    private static List<int> LongestRun(int[] steps)
    {
        List<List<int>> runs = [[]];
        foreach (int step in steps.Where(step => steps.Contains(step - 1) || steps.Contains(step + 1)))
        {
            if (runs[^1] is [.., int last] && step - last > WidestGap + 1)
            {
                runs.Add([]);
            }

            runs[^1].Add(step);
        }

        return runs.MaxBy(run => run.Count)!;
    }
}
