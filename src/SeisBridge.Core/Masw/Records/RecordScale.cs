using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>
/// The band in which the records hold a travelling wave, and roughly how fast it is. Every other scale of the
/// inversion follows from these, and they need no picks.
/// </summary>
/// <param name="Frequency">The band, in Hz, rising.</param>
/// <param name="Velocity">The strongest wave at each, in m/s, made never to rise with frequency.</param>
/// <param name="Power">Of that wave, from 0 to 1; zero where it is too long or short to be sharp.</param>
/// <param name="Farthest">The longest offset, in m.</param>
internal sealed record RecordScale(double[] Frequency, double[] Velocity, double[] Power, double Farthest)
{
    private const double FrequencyStep = 0.07;

    private const int MostStacks = 8;

    /// <summary>The share of a record's length that is read before the shot, for zero-phase sources.</summary>
    private const double Lead = 0.06;

    /// <summary>
    /// Along a ridge ln velocity changes by less than this a step; a clear one has this share of the best's power.
    /// </summary>
    private const double SmoothChange = 0.15, ClearShare = 0.6;

    /// <summary>Below the first clear ridge, a wave slower than this share of it is an artefact.</summary>
    private const double SlowestLongWave = 0.5;

    /// <summary>A band is at least this many steps wide, and bridges gaps of this many.</summary>
    private const int FewestSteps = 7, WidestGap = 3;

    /// <summary>A spectrum this far below its peak is rounding or leakage, however coherent.</summary>
    private const double Faintest = 2e-3;

    /// <summary>The longest wave, in longest offsets, and the shortest, in receiver spacings.</summary>
    private const double LongestWave = 1.1, ShortestWave = 1.0;

    /// <summary>No ground carries surface waves beyond these speeds, in m/s.</summary>
    private const double SlowestWave = 10, FastestWave = 4000;

    /// <summary>
    /// If the strongest wave is always this much faster than a pick, the band ends so far past the last pick.
    /// </summary>
    private const double Outshone = 1.3, PastPicks = 1.1;

    public double Slowest => Velocity[^1];

    public double Shortest => Slowest / Frequency[^1];

    /// <summary>
    /// In m. The offsets limit how deep a source is felt, and its near field reaches that deep in any band.
    /// </summary>
    public double Longest => Math.Clamp(Velocity[0] / Frequency[0], Farthest / 2, Farthest);

    public double VelocityAt(double frequency) => Axis.Interpolate(Frequency, Velocity, frequency);

    /// <summary>Slowed to a picked curve, for ground in which a guided wave is louder than the surface wave.</summary>
    public RecordScale NoFasterThan(ObservedMode? curve)
    {
        (double At, double Speed)[] picks =
            [.. curve?.Frequency.Zip(curve.Velocity).Where(pick => double.IsFinite(pick.Second)) ?? []];
        double Slowed(double frequency, double own) =>
            picks.Where(pick => pick.At <= frequency).Select(pick => pick.Speed).Append(own).Min();
        bool isOutshone = picks.Any(pick => Outshone * pick.Speed < Slowest);
        int count = isOutshone ? Frequency.Count(f => f <= PastPicks * picks[^1].At) : Frequency.Length;
        Range kept = ..Math.Max(count, FewestSteps);
        return new(Frequency[kept], [.. Frequency[kept].Zip(Velocity, Slowed)], Power[kept], Farthest);
    }

    /// <param name="band">In Hz; null finds it.</param>
    /// <param name="farthest">The longest offset to use, in m.</param>
    public static RecordScale Of(
        ShotRecords records, List<BlowStack> stacks, IReadOnlyList<double>? band, double farthest, Work work)
    {
        int Usable(BlowStack stack) => stack.Offsets.Count(offset => offset <= farthest);
        int fullest = stacks.Max(Usable);
        stacks = Sampling.Spaced(stacks.FindAll(stack => 2 * Usable(stack) > fullest), MostStacks);
        double spacing = Spread.Of(stacks.ConvertAll(stack => stack.Offsets)).Spacing;
        double duration = records.Data.Columns * records.Dt;
        double low = Math.Max(band?[0] ?? 0, Math.Max(1 / duration, SlowestWave / farthest));
        double high = Math.Min(band?[1] ?? double.MaxValue, Math.Min(0.4 / records.Dt, FastestWave / spacing));
        InputException.Require(
            Math.Log(high / low) >= FewestSteps * FrequencyStep,
            $"There is too little band to fit: {low:G3} to {high:G3} Hz. Check dt ({records.Dt:G3} s), "
            + $"the receiver spacing ({spacing:G3} m) and any frequency limits.");
        double[] frequency = Axis.Geometric(low, high, 1 + (int)Math.Ceiling(Math.Log(high / low) / FrequencyStep));
        List<BalancedSpectra> gathers = BalancedSpectra.Of(
            stacks, new TraceSpectra(frequency, records.Dt), -Lead * duration, farthest, work);
        InputException.Require(gathers.Count > 0, "The traces differ so wildly in strength that too few can be used.");
        var peaks = new BeamPeak[frequency.Length];
        work.For(frequency.Length, f => peaks[f] = BeamPeak.Of(gathers, f, spacing, LongestWave * farthest));
        double[] velocity = [.. frequency.Zip(peaks, (f, peak) => f / peak.Wavenumber)];
        double[] level =
            [.. frequency.Select((_, f) => Robust.Median(gathers.Select(gather => 1 / gather.Weights[f, 0])))];
        double floor = Faintest * level.Max();
        double[] power = Array.ConvertAll(peaks, peak => peak.IsSharp ? peak.Power : 0);
        bool IsOnRidge(int f) =>
            f > 0 && level[f] > floor && Math.Abs(Math.Log(velocity[f] / velocity[f - 1])) < SmoothChange;
        int anchor = Anchor([.. power.Select((value, f) => IsOnRidge(f) ? value : 0)]);
        double slow = SlowestLongWave * Robust.Median(velocity.Skip(anchor).Take(FewestSteps));
        List<int> found = RunThrough(anchor, [.. Enumerable.Range(0, frequency.Length)
            .Where(f => level[f] > floor && velocity[f] > (f < anchor ? slow : 0))]);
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
        found = found[..count];
        return new([.. found.Select(f => frequency[f])], rough[..count], [.. found.Select(f => power[f])], farthest);
    }

    /// <summary>
    /// Where the lowest of the clear ridges starts. Those above may be P waves, the air wave or aliases.
    /// </summary>
    private static int Anchor(double[] strength)
    {
        double[] sums = [.. strength.Select((own, f) => own > 0 ? strength.Skip(f).Take(FewestSteps).Sum() : 0)];
        double clear = ClearShare * sums.Max();
        return clear > 0 ? Array.FindIndex(sums, sum => sum >= clear) : -1;
    }

    /// <summary>The stretch with no wide gap that holds a step, less any stragglers at its ends.</summary>
    private static List<int> RunThrough(int anchor, int[] steps)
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

        return runs.Find(run => run.Contains(anchor)) ?? [];
    }
}
