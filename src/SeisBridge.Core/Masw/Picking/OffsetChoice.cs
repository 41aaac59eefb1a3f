using System.Numerics.Tensors;

namespace SeisBridge.Masw.Picking;

/// <summary>
/// Chooses, for each wave at each frequency, how far out to take the traces. Traces that hold the wave add to its
/// beam, and those beyond its reach only dilute it; so the spread is cut where the beam stands highest above noise.
/// </summary>
internal sealed class OffsetChoice(SearchGrid grid, PickOptions options)
{
    /// <summary>Each spread that is tried has this share of the length of the last.</summary>
    private const double Shortening = 0.65;

    /// <summary>With fewer traces, two modes fall within one lobe.</summary>
    private const int FewestTraces = 10;

    /// <summary>A shorter spread resolves less, so its beam must be this much better.</summary>
    private const double Margin = 1.15;

    /// <summary>Each spread is one more chance for noise, so only a plain peak may come from a shorter one.</summary>
    private const double LeastPower = 0.35;

    /// <summary>Fewer wavelengths than this in a shorter spread give a worse pick than the whole does.</summary>
    private const double FewestWavelengths = 1.5;

    private readonly float[] longer = new float[grid.Wavenumbers];
    private readonly List<Peak>[] chosen = [.. grid.Frequency.Select(_ => new List<Peak>())];

    /// <summary>The peaks of all the gathers together, each from the traces that suit it.</summary>
    public static PeakMap Scan(SearchGrid grid, BalancedGather[] gathers, PickOptions options, Work work)
    {
        var choice = new OffsetChoice(grid, options);
        PeakMap whole = new PeakScan(grid, gathers, Spreads(gathers)).Run(cylindrical: true, work, choice)[0];
        for (int row = 0; row < whole.Rows.Length; row++)
        {
            whole.Rows[row] = [.. choice.chosen[row].OrderByDescending(peak => peak.Power)];
        }

        return whole;
    }

    /// <summary>All the traces, then ever fewer of the near ones.</summary>
    private static List<Member[]> Spreads(BalancedGather[] gathers)
    {
        List<Member[]> spreads = [[.. gathers.Select((gather, i) => new Member(i, 0, gather.Count))]];
        double nearest = gathers.Min(gather => gather.Offsets[0]);
        for (double length = Shortening * (gathers.Max(gather => gather.Offsets[^1]) - nearest); ; length *= Shortening)
        {
            Member[] members = [.. gathers
                .Select((gather, i) => new Member(i, 0, gather.Offsets.Count(offset => offset < nearest + length)))
                .Where(member => member.Count >= FewestTraces
                    && gathers[member.Gather].Offsets[member.End - 1] > gathers[member.Gather].Offsets[0])];
            if (members.Length == 0)
            {
                return spreads;
            }

            spreads.Add(members);
        }
    }

    /// <summary>Takes the beam of each of the <see cref="Spreads"/> in turn, at one frequency.</summary>
    public void Weigh(int spread, int row, PeakMap map, ReadOnlySpan<float> power)
    {
        // The coherent energy of all gathers, less what noise gives each.
        float traces = (float)(map.Spread.Traces * map.Spread.Gathers), noise = map.Spread.Gathers;
        if (spread == 0)
        {
            chosen[row].AddRange(map.Rows[row]);
            Array.Clear(longer);
        }

        var limits = new PickLimits(map, options);
        foreach (Peak peak in spread == 0 ? [] : map.Rows[row])
        {
            int centre = (int)Math.Round(peak.Wavenumber / grid.WavenumberStep);
            int first = Math.Max(0, centre - map.HalfLobe), end = Math.Min(longer.Length, centre + map.HalfLobe + 1);
            if (peak.Power >= LeastPower && peak.Wavenumber * map.Spread.Aperture >= FewestWavelengths
                && limits.Admits(peak) && PickLimits.IsAgreed(peak)
                && (peak.Power * traces) - noise > Margin * TensorPrimitives.Max<float>(longer.AsSpan(first..end)))
            {
                chosen[row].RemoveAll(other => Math.Abs(other.Wavenumber - peak.Wavenumber) * map.Spread.Aperture < 1);
                chosen[row].Add(peak with { NearSpread = map.Spread });
            }
        }

        for (int i = 0; i < longer.Length; i++)
        {
            longer[i] = Math.Max(longer[i], (power[i] * traces) - noise);
        }
    }
}
