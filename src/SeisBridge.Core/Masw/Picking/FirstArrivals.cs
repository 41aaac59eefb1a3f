using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Refraction;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Picking;

/// <summary>
/// Tells P waves from Rayleigh waves. A Rayleigh wave is slower than 0.66 Vp, so it cannot keep up with the first
/// arrivals that have dived as deep as it reaches. They are picked only when a ridge is fast enough to raise doubt.
/// </summary>
internal sealed class FirstArrivals
{
    /// <summary>A ridge that never falls under this share of their speed is one of them, or a guided P wave.</summary>
    private const double RidingShare = 0.7;

    /// <summary>Waves this many times faster than the ground roll are told from it.</summary>
    private const double Lead = 2.5;

    /// <summary>In m/s. Rayleigh waves this fast are on rock, where the P wave before them is plain.</summary>
    private const double Rocky = 700;

    /// <summary>Refractions from half a wavelength down come first from this many wavelengths out.</summary>
    private const double Crossover = 2;

    /// <summary>An onset fainter than this, against the noise before it, may be a later wave.</summary>
    private const double FaintestOnset = 4;

    /// <summary>Shares of a spread: that a gather needs to reach deep, and that gives one refractor's speed.</summary>
    private const double NearlyFull = 0.75, FittedShare = 0.34;

    private const int MostGathers = 3, FewestPicks = 6, MostPicks = 40;

    private readonly double groundRoll;
    private readonly Lazy<(double[] Offset, double[] Time)[]> curves;

    private FirstArrivals(ShotRecords records, List<Gather> gathers, double groundRoll, Work work)
    {
        this.groundRoll = groundRoll;
        curves = new(() =>
        {
            int fullest = gathers.Max(gather => gather.Count);
            return [.. Sampling.Spaced(gathers.FindAll(gather => gather.Count > NearlyFull * fullest), MostGathers)
                .Select(gather => Pick(records, gather, work)).Where(curve => curve.Offset.Length >= FewestPicks)];
        });
    }

    /// <summary>Null for Love waves, whose first arrivals are shear waves of their own speed.</summary>
    public static FirstArrivals? For(
        ShotRecords records, List<Gather> gathers, Passage passage, PickOptions options, Work work) =>
        options.Wave == Dispersion.Wave.Rayleigh ? new(records, gathers, passage.Speed, work) : null;

    /// <summary>Whether the whole ridge travels with them, far ahead of the ground roll.</summary>
    public bool Carry(Ridge ridge) => ridge.Slowest.Velocity > Lead * groundRoll && Rides(ridge.Slowest);

    /// <summary>
    /// Whether a fast ridge has nothing ahead of it, although no slower wave says that it is a P wave.
    /// </summary>
    public bool MayCarry(Ridge ridge) => ridge.Slowest.Velocity > Rocky && Rides(ridge.Slowest);

    public bool AreOutrunBy(Peak peak) =>
        peak.Velocity > Math.Max(Rocky, Lead * groundRoll)
        && Speed(peak, mustReach: true) is var speed && speed > Lead * groundRoll && peak.Velocity > speed;

    private bool Rides(Peak peak) => peak.Velocity > RidingShare * Speed(peak, mustReach: false);

    /// <summary>Their apparent velocity where they have sampled the depths of a wave; NaN if it is not known.</summary>
    /// <param name="mustReach">Otherwise the far end of a spread that is too short will do.</param>
    private double Speed(Peak peak, bool mustReach) => Robust.Median(Array.ConvertAll(curves.Value, curve =>
    {
        int first = Array.FindIndex(curve.Offset, offset => offset * peak.Wavenumber >= Crossover);
        int count = Math.Max(FewestPicks, (int)(FittedShare * curve.Offset.Length)), last = curve.Offset.Length - count;
        if (mustReach && (first < 0 || first > last))
        {
            return double.NaN;
        }

        first = first < 0 ? last : Math.Min(first, last);
        double slope = Robust.Line(curve.Offset.AsSpan(first, count), curve.Time.AsSpan(first, count)).Slope;
        return slope > 0 && !Ridge.IsSpeedOfSound(1 / slope) ? 1 / slope : double.NaN;
    }));

    private static (double[] Offset, double[] Time) Pick(ShotRecords records, Gather gather, Work work)
    {
        List<int> some = Sampling.Spaced([.. Enumerable.Range(0, gather.Count)], MostPicks);
        var data = new Array2D<float>(some.Count, records.Data.Columns);
        var positions = new Array2D<double>(some.Count, 4);
        foreach ((int row, int j) in some.Index())
        {
            records.Data.Row(gather.Traces[j]).CopyTo(data.Row(row));
            positions[row, 2] = gather.Offsets[j];
        }

        double[] delay = [.. some.ConvertAll(j => records.Delay(gather.Traces[j]))];
        try
        {
            FirstBreakResult picks = FirstBreaks.Pick(
                new Gathers(data, records.Dt, delay, new int[some.Count], Picks.From(positions)), new(), work.Quiet());
            int[] clear = [.. Enumerable.Range(0, some.Count)
                .Where(i => double.IsFinite(picks.Time[i]) && picks.SignalToNoise[i] >= FaintestOnset)];
            return (Array.ConvertAll(clear, i => positions[i, 2]), Array.ConvertAll(clear, i => picks.Time[i]));
        }
        catch (InputException)
        {
            // Traces too short or blank for first breaks set no limit.
            return ([], []);
        }
    }
}
