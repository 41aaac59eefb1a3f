using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>Why a station has no curve.</summary>
public enum StationGap
{
    None,
    LineShorterThanWindow,
    NoUsableShots,
    NoCoherentWave,
    NeighboursDisagree,
}

/// <summary>The curves of one line. Tables are (station, frequency); speeds are in m/s and positions in m.</summary>
/// <param name="FirstTrace">A row of the records that belongs to the line.</param>
/// <param name="Frequency">In Hz. Lines of one survey differ only in where this axis starts and ends.</param>
/// <param name="Velocity">Of the fundamental mode; NaN where there is no pick.</param>
/// <param name="Uncertainty">One standard deviation.</param>
/// <param name="Gaps">The <see cref="Gap"/> of each cell.</param>
/// <param name="Stations">Where each curve lies, and how good it is.</param>
/// <param name="Settings">With what was chosen automatically filled in.</param>
public sealed record LineCurves(int FirstTrace, double[] Frequency, Array2D<double> Velocity,
    Array2D<double> Uncertainty, Array2D<int> Gaps, Stations Stations, LinePickOptions Settings)
{
    /// <summary>For each station, whether its picks may not all be the fundamental mode.</summary>
    public bool[] Doubted { get; init; } = [];
}

/// <summary>One value a station. Distance runs along the line from its first station.</summary>
public sealed record Stations(double[] X, double[] Y, double[] Z, double[] Distance, double[] Quality, int[] Shots, StationGap[] Reason);

/// <summary>A dispersion curve for every position of a window that moves along each line.</summary>
public static class LinePicker
{
    /// <summary>Enough to share most of the running sums, and few enough that they stay in cache.</summary>
    private const int WindowsAtOnce = 48;

    /// <summary>Enough to see whether the ground changes along a spread.</summary>
    private const int FewWindows = 9;

    /// <summary>What the quality of a curve is multiplied by if its modes may be mixed.</summary>
    private const double MixedQuality = 0.5;

    /// <summary>The traces of each line, from a geometry as <see cref="ShotRecords"/> takes it. Picked alone and in this order, they give the same curves.</summary>
    public static int[][] Split(Array2D<double> geometry, LinePickOptions options)
    {
        options.Check();
        return [.. LineSplitter.Split(new ShotRecords(new Array2D<float>(geometry.Rows, 0), 1, geometry)).Select(line => line.ToArray())];
    }

    public static LineCurves[] Pick(ShotRecords records, LinePickOptions options, Work work)
    {
        options.Check();
        List<List<int>> lines = LineSplitter.Split(records);
        var picked = new LineCurves[lines.Count];
        work.Plan(lines.Count);
        work.For(lines.Count, i =>
        {
            picked[i] = PickLine(records, lines[i], options, work.Inner(Math.Max(1, work.Threads / lines.Count)));
            work.Advance();
        });
        return picked;
    }

    /// <summary>The curves of a few windows along one spread, as <see cref="Pick"/> would begin with.</summary>
    internal static Curve?[] SomeWindows(ShotRecords records, PickOptions limits, Work work)
    {
        var options = new LinePickOptions
        {
            Frequencies = limits.Frequencies,
            Velocities = limits.Velocities,
            Wavelengths = limits.Wavelengths,
            Wave = limits.Wave,
        };
        try
        {
            var line = new LineWindows(records, LineSplitter.Split(records).MaxBy(each => each.Count)!, options, work);
            int[] windows = [.. Sampling.Spaced([.. Enumerable.Range(0, line.Count)], FewWindows)];
            return Curves(records, line, windows, Array.ConvertAll(windows, line.Members), options, work).Curves;
        }
        catch (InputException)
        {
            // A spread that cannot be cut into windows has none to disagree with.
            return [];
        }
    }

    private static LineCurves PickLine(ShotRecords records, List<int> traces, LinePickOptions options, Work work)
    {
        var line = new LineWindows(records, traces, options, work);
        int[] windows = [.. Enumerable.Range(0, Math.Max(1, line.Count))];
        Member[][] members = Array.ConvertAll(windows, line.Members);
        (double[] frequency, Curve?[] curves) = Curves(records, line, windows, members, options, work);
        if (line.Gathers.Count > 0 && line.IsOneSpread)
        {
            List<Gather> whole = Gather.Split(records, traces, CurvePicker.FewestTraces);
            BranchNumbers.OfWindows(CurvePicker.OfGathers(records, whole, options, work).Curve, curves);
        }

        double[] kept = NeighbourCheck.Apply(curves, line.Window / 2 / options.Step);
        LineCurves picked = Tabulate(traces[0], line, frequency, curves, kept, members,
            options with { Window = line.Window, Offsets = line.Count > 0 ? line.Offsets : options.Offsets });
        return picked with { Doubted = Array.ConvertAll(curves, curve => curve?.IsOfMixedModes == true) };
    }

    private static (double[] Frequency, Curve?[] Curves) Curves(
        ShotRecords records, LineWindows line, int[] windows, Member[][] members, LinePickOptions options, Work work)
    {
        var curves = new Curve?[members.Length];
        if (line.Gathers.Count == 0)
        {
            return ([], curves);
        }

        var grid = SearchGrid.For(line.Nominal, records, options);
        var transform = new TraceSpectra(grid.Frequency, records.Dt);
        var gathers = new BalancedGather[line.Gathers.Count];
        work.For(gathers.Length, i => gathers[i] = BalancedGather.Of(records, line.Gathers[i], transform));
        int[][] chunks = [.. Enumerable.Range(0, windows.Length).Where(i => members[i].Length > 0)
            .Chunk(options.Gather == WindowGather.Window ? WindowsAtOnce : 1)];
        work.For(chunks.Length, c =>
        {
            int[] chunk = chunks[c];
            PeakMap[] maps = options.Gather == WindowGather.Window
                ? ScanWindows(grid, gathers, Array.ConvertAll(chunk, i => members[i]), work)
                : ScanMidpoint(grid, line, gathers, members[chunk[0]], line.Centre(windows[chunk[0]]), work);
            for (int i = 0; i < maps.Length; i++)
            {
                curves[chunk[i]] = new CurveBuilder(maps[i], options, line.Arrivals).Build();
            }
        });
        return (grid.Frequency, curves);
    }

    private static PeakMap[] ScanWindows(SearchGrid grid, BalancedGather[] gathers, Member[][] windows, Work work)
    {
        List<int> used = [.. windows.SelectMany(window => window).Select(member => member.Gather).Distinct().Order()];
        Member[][] renumbered = Array.ConvertAll(windows, window => Array.ConvertAll(window, member => member with { Gather = used.BinarySearch(member.Gather) }));
        return new PeakScan(grid, used.ConvertAll(g => gathers[g]), renumbered).Run(cylindrical: true, work);
    }

    private static PeakMap[] ScanMidpoint(SearchGrid grid, LineWindows line, BalancedGather[] gathers, Member[] members, double centre, Work work)
    {
        List<BalancedGather> stacks = MidpointGathers.Of(line, gathers, members, centre);
        if (stacks.Count == 0)
        {
            return [];
        }

        PeakMap[] maps = new PeakScan(grid, stacks, [[.. stacks.Select((stack, i) => new Member(i, 0, stack.Count))]]).Run(cylindrical: false, work);

        // What can be trusted depends on the true receivers and offsets, not on the separations.
        maps[0].Spread = PeakScan.SpreadOf(gathers, members);
        maps[0].Sharpness = 2;
        return maps;
    }

    private static LineCurves Tabulate(int firstTrace, LineWindows line, double[] frequency, Curve?[] curves, double[] kept, Member[][] members, LinePickOptions settings)
    {
        int count = curves.Length;
        (Array2D<double> velocity, Array2D<double> uncertainty) = (Array2D.Unknown(count, frequency.Length), Array2D.Unknown(count, frequency.Length));
        var gaps = new Array2D<int>(count, frequency.Length);
        var stations = new Stations(new double[count], new double[count], new double[count], new double[count], new double[count], new int[count], new StationGap[count]);
        for (int i = 0; i < count; i++)
        {
            ((stations.X[i], stations.Y[i]), stations.Z[i]) = line.Locate(i);
            (stations.Distance[i], stations.Shots[i]) = (line.Centre(i) - line.Centre(0), members[i].Length);
            if (curves[i] is not { } curve)
            {
                gaps.Row(i).Fill((int)Gap.NoCoherentWave);
                stations.Reason[i] = line.Count == 0 ? StationGap.LineShorterThanWindow : StationGap.NoUsableShots;
                continue;
            }

            curve.Modes[0].Velocity.CopyTo(velocity.Row(i));
            curve.Modes[0].Uncertainty.CopyTo(uncertainty.Row(i));
            Array.ConvertAll(curve.Reason, gap => (int)gap).CopyTo(gaps.Row(i));
            stations.Quality[i] = curve.Quality * kept[i] * (curve.IsOfMixedModes ? MixedQuality : 1);
            stations.Reason[i] = kept[i] > 0 ? StationGap.None : curve.Quality > 0 ? StationGap.NeighboursDisagree : StationGap.NoCoherentWave;
        }

        return new LineCurves(firstTrace, frequency, velocity, uncertainty, gaps, stations, settings);
    }
}
