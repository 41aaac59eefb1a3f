using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Masw.Imaging;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Picking;

/// <summary>The traces First to End − 1 of one gather.</summary>
internal readonly record struct Member(int Gather, int First, int End)
{
    public int Count => End - First;
}

/// <summary>
/// Images windows one frequency at a time and keeps only their peaks. Running sums along each gather
/// are shared by all the windows that overlap it. One instance serves one thread.
/// </summary>
internal sealed class PeakScan
{
    private readonly SearchGrid grid;
    private readonly IReadOnlyList<BalancedGather> gathers;
    private readonly IReadOnlyList<Member[]> windows;
    private readonly Steering[] steering;
    private readonly Vector<float>[][] sums;
    private readonly Array2D<Vector<float>> memberPower;
    private readonly Vector<float>[] stack;
    private readonly Phasor[] ones;

    public PeakScan(SearchGrid grid, IReadOnlyList<BalancedGather> gathers, IReadOnlyList<Member[]> windows)
    {
        (this.grid, this.gathers, this.windows) = (grid, gathers, windows);
        stack = new Vector<float>[Steering.VectorsFor(grid.Wavenumbers)];
        steering = new Steering[gathers.Count];
        ones = [.. Enumerable.Repeat(new Phasor(1, 0), gathers.Max(gather => gather.Count))];
        bool sharesNothing = windows is [var only] && Array.TrueForAll(only, member => member.Count == gathers[member.Gather].Count);
        sums = sharesNothing ? [] : [.. gathers.Select(gather => GC.AllocateUninitializedArray<Vector<float>>(2 * stack.Length * (gather.Count + 1)))];
        memberPower = new Array2D<Vector<float>>(windows.Max(window => window.Length), stack.Length);
    }

    public static Spread SpreadOf(IReadOnlyList<BalancedGather> gathers, Member[] window) =>
        Spread.Of([.. window.Select(member => gathers[member.Gather].Offsets[member.First..member.End])]);

    /// <summary>One map a window. Cylindrical steering suits offsets from a point source, plane steering separations.</summary>
    public PeakMap[] Run(bool cylindrical, Work work, OffsetChoice? choice = null)
    {
        PeakMap[] maps = EmptyMaps();
        Aim(cylindrical);
        for (int row = 0; row < grid.Frequency.Length; row++)
        {
            work.ThrowIfCancelled();
            Accumulate(row);
            for (int w = 0; w < windows.Count; w++)
            {
                ReadOnlySpan<float> power = Stack(windows[w], row);
                foreach (Peak peak in maps[w].Add(row, power))
                {
                    CompareShots(peak, windows[w], maps[w].HalfLobe);
                }

                choice?.Weigh(w, row, maps[w], power);
            }
        }

        return maps;
    }

    /// <summary>Each window's side lobes come from its response to a wave of zero wavenumber.</summary>
    private PeakMap[] EmptyMaps()
    {
        Aim(cylindrical: false);
        Accumulate(null);
        var maps = new PeakMap[windows.Count];
        for (int w = 0; w < maps.Length; w++)
        {
            float[] envelope = new float[grid.Wavenumbers];
            maps[w] = new PeakMap(grid, SpreadOf(gathers, windows[w]), envelope);
            ReadOnlySpan<float> response = Stack(windows[w], null);
            int reach = maps[w].HalfLobe;
            for (int i = 0; i < envelope.Length; i++)
            {
                // Two peaks cannot lie within one main lobe, so its flank is no side lobe.
                int from = Math.Min(Math.Max(2 * reach, i - reach), envelope.Length - 1);
                envelope[i] = TensorPrimitives.Max(response[from..Math.Clamp(i + reach + 1, from + 1, envelope.Length)]);
            }
        }

        return maps;
    }

    /// <summary>A gather's values at a frequency, or ones.</summary>
    private ReadOnlySpan<Phasor> Spectrum(int gather, int? row) => row is { } f ? gathers[gather].At(f) : ones.AsSpan(0, gathers[gather].Count);

    private void Accumulate(int? row)
    {
        for (int g = 0; g < sums.Length; g++)
        {
            steering[g].Accumulate(Spectrum(g, row), sums[g]);
        }
    }

    private void Aim(bool cylindrical)
    {
        Vector<float>[] wavenumbers = Steering.Pack(grid.WavenumberAxis());
        for (int g = 0; g < gathers.Count; g++)
        {
            if (g > 0 && Gather.HaveSameOffsets(gathers[g].Offsets, gathers[g - 1].Offsets))
            {
                steering[g] = steering[g - 1];
                continue;
            }

            steering[g] ??= new Steering(grid.Wavenumbers);
            steering[g].Aim(gathers[g].Offsets, wavenumbers, 1, cylindrical);
        }
    }

    /// <summary>The window's power at a frequency, or for unit spectra; each member's share stays in its row.</summary>
    private ReadOnlySpan<float> Stack(Member[] window, int? row)
    {
        int traces = 0;
        foreach (Member member in window)
        {
            traces += member.Count;
        }

        Array.Clear(stack);
        for (int m = 0; m < window.Length; m++)
        {
            Member member = window[m];
            ReadOnlySpan<Phasor> spectrum = Spectrum(member.Gather, row)[member.First..member.End];
            float energy = TensorPrimitives.SumOfSquares(MemoryMarshal.Cast<Phasor, float>(spectrum));
            float weight = energy > 1e-12f ? 1 / (energy * traces) : 0;
            Span<Vector<float>> power = memberPower.Row(m);
            if (sums.Length > 0)
            {
                Steering.WindowPower(sums[member.Gather], member.First, member.End, weight, power);
            }
            else
            {
                power.Clear();
                steering[member.Gather].AddPower(spectrum, weight, power);
            }

            for (int v = 0; v < stack.Length; v++)
            {
                stack[v] += power[v];
            }
        }

        return Steering.Floats(stack)[..grid.Wavenumbers];
    }

    /// <summary>Climbs from the stack's peak to each shot's own, and measures how well they agree.</summary>
    private void CompareShots(Peak peak, Member[] window, int halfLobe)
    {
        double centre = peak.Wavenumber / grid.WavenumberStep, total = 0, supporting = 0, weight = 0, squares = 0;
        int start = (int)Math.Round(centre), found = 0;
        int lowest = Math.Max(1, start - halfLobe), highest = Math.Min(grid.Wavenumbers - 2, start + halfLobe);
        for (int m = 0; m < window.Length; m++)
        {
            ReadOnlySpan<float> power = Steering.Floats(memberPower.Row(m));
            int i = Math.Clamp(start, lowest, highest), step = power[i + 1] > power[i] ? 1 : -1;
            while (i >= lowest && i <= highest && power[i + step] > power[i])
            {
                i += step;
            }

            total += window[m].Count;
            if (i >= lowest && i <= highest)
            {
                found++;
                weight += power[i];
                supporting += window[m].Count;
                double miss = PeakMap.Refine(power, i) - centre;
                squares += power[i] * miss * miss;
            }
        }

        peak.Support = supporting / total;
        peak.Scatter = found > 1 && weight > 0 ? Math.Sqrt(squares / weight * found / (found - 1)) / centre : 0;
    }
}
