using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Refraction;
using ShotRecords = SeisBridge.Signal.ShotRecords;

namespace SeisBridge.Interferometry.Waves;

/// <param name="Model">The unknowns of a <see cref="WaveLine"/>; none if the records do not suit.</param>
/// <param name="Explained">The share of the records' power.</param>
/// <param name="Frequency">In Hz.</param>
/// <param name="Refusal">Why there is no model.</param>
internal sealed record WaveBaseline(double[] Model, double Explained, double[] Frequency, string Refusal = "");

/// <summary>The change of ln velocity and its floor, as (z, x) on the tomogram's grid.</summary>
internal sealed record WaveSection(Array2D<double> Change, Array2D<double> Floor);

/// <param name="Model">To hand to the next survey.</param>
/// <param name="IsSound">Whether the fit is good enough to replace the images by rays.</param>
internal sealed record WaveImage(
    WaveSection Vp, WaveSection Vs, double[] Model, double Explained, bool IsSound, Doubts Doubts);

/// <summary>The changes of Vp and Vs together, from the change of the waveforms.</summary>
internal sealed class WaveChange
{
    /// <summary>Where the baseline starts, if the images by rays say nothing.</summary>
    private const double UsualQuality = 20, UsualRatio = 1.8;

    /// <summary>A survey that misses by less is nowhere a cycle off, so all offsets can be fitted at once.</summary>
    private const double InPhase = 0.1;

    /// <summary>A stage ends after so many steps, or with one that gains less than this share of the misfit.</summary>
    private const int MostSteps = 6;

    private const double EarlyGain = 0.2, LastGain = 0.03;

    /// <summary>The longest offset of each early stage, in wavelengths. At 2, half a cycle is 25%.</summary>
    private static readonly double[] BaselineReaches = [3, 7], MonitorReaches = [2, 4, 8];

    /// <summary>Changes of ln velocity of the whole ground, which are tried as starts.</summary>
    private static readonly double[] Scalings = [-0.5, -0.3, -0.15, 0.15, 0.3];

    private readonly SectionGrid grid;
    private readonly WaveLine? line;
    private readonly double[] vp;

    public WaveChange(Section tomogram, Ground ground, double[] receiverX, ModeCurve curve)
    {
        grid = new(tomogram.X, tomogram.Z, ground, (row, column) => !double.IsNaN(tomogram.Values[row, column]));
        line = WaveLine.For(new(receiverX), ground, curve);
        vp = grid.Model(tomogram.Values);
    }

    /// <param name="onset">The first break of each row, in s.</param>
    /// <param name="vs">The image by wavenumbers.</param>
    public WaveBaseline Baseline(ShotRecords records, double[] onset, Array2D<double> vs, Work work)
    {
        if (line is null)
        {
            return new([], double.NaN, [], "The surface waves lack the wavelengths that suit the spread.");
        }

        if (new SurveySpectra(line, onset, records) is not { Shots.Length: >= WaveVerdict.FewestShots } layout)
        {
            return new([], double.NaN, [], WaveVerdict.TooFewShots);
        }

        var fit = new WaveFit(line, layout, layout.Of(records, work), null, Start(line, grid.Model(vs)), work);
        Descend(fit, BaselineReaches);
        double miss = fit.Miss;
        string refusal = WaveVerdict.Refusal(miss);
        return new(refusal == "" ? fit.Unknowns : [], WaveVerdict.Explained(miss), line.Frequency, refusal);
    }

    /// <summary>The rows of the two surveys correspond. Null if they share too few shots.</summary>
    /// <param name="onset">The earlier of their first breaks, in s.</param>
    /// <param name="before">The baseline's fit.</param>
    /// <param name="last">The last survey's model.</param>
    /// <param name="rayVp">This survey's image by rays.</param>
    public WaveImage? Monitor(
        ShotRecords baseline, ShotRecords monitor, double[] onset, WaveBaseline before, double[] last,
        Array2D<double> rayVp, Work work)
    {
        SurveySpectra? layout = line is null ? null : new(line, onset, baseline, monitor);
        if (line is null || layout is not { Shots.Length: >= WaveVerdict.FewestShots })
        {
            return null;
        }

        var fit = new WaveFit(line, layout, layout.Of(monitor, work), layout.Of(baseline, work), before.Model, work);
        double unchanged = fit.Miss;
        if (unchanged > InPhase)
        {
            fit.MoveToBest([last, .. Guesses(line, before.Model, grid.Model(rayVp))]);
        }

        Descend(fit, fit.Miss > InPhase ? MonitorReaches : unchanged > InPhase ? MonitorReaches[^1..] : []);
        (double miss, double missBefore) = (fit.Miss, 1 - before.Explained);
        double[] change = fit.Change, floor = WaveFloor.Of(line, change, fit.Deviation(), missBefore);
        double leak = WaveFloor.Leak(missBefore) * change[..line.Nodes].Max(Math.Abs);
        (bool isSound, Doubts doubts) = WaveVerdict.Judge(missBefore, unchanged, miss, leak);
        return new(
            Section(line, change[line.Nodes..], floor[line.Nodes..]), Section(line, change, floor),
            isSound ? fit.Unknowns : last, WaveVerdict.Explained(miss), isSound, doubts);
    }

    private static void Descend(WaveFit fit, double[] reaches)
    {
        void Stage(double reach, double leastGain)
        {
            int steps = 1;
            while (fit.Step(reach) >= leastGain && steps < MostSteps)
            {
                steps++;
            }
        }

        foreach (double reach in reaches)
        {
            Stage(reach, EarlyGain);
            fit.Remesh(isFine: reach == reaches[^1]);
        }

        if (reaches is [])
        {
            fit.Remesh(isFine: true);
        }

        Stage(double.PositiveInfinity, LastGain);
    }

    /// <summary>Below the nodes, the last row's change continues, and nothing can pass the floor.</summary>
    private WaveSection Section(WaveLine on, double[] change, double[] floor)
    {
        double Unseen(Point point) =>
            grid.Ground.DepthOf(point) > on.Grid.Depth[^1] ? Math.Abs(on.At(change, point)) : 0;
        return new(
            grid.Section(grid.Model(point => on.At(change, point))),
            grid.Section(grid.Model(point => on.At(floor, point) + Unseen(point))));
    }

    /// <summary>First arrivals cannot skip a cycle, so their image leads to the right one, if Vs follows.</summary>
    private IEnumerable<double[]> Guesses(WaveLine on, double[] model, double[] rayVp)
    {
        double[] logs = [.. rayVp.Zip(vp, (now, then) => Math.Log(now / then))];
        double ByRays(int node) => grid.Sample(logs, on.PlaceOf(node)) is var value and not double.NaN ? value : 0;
        double[] Changed(Func<int, double> by, double vsShare)
        {
            double[] guess = [.. model];
            for (int node = 0; node < on.Nodes; node++)
            {
                guess[node] += vsShare * by(node);
                guess[on.Nodes + node] += by(node);
            }

            on.Bound(guess);
            return guess;
        }

        return [Changed(ByRays, 0), Changed(ByRays, 1), .. Scalings.Select(log => Changed(_ => log, 1))];
    }

    /// <summary>The median of each row of the images by rays, whose detail along the line is mostly noise.</summary>
    private double[] Start(WaveLine on, double[] vs)
    {
        double[] start = new double[on.Unknowns];
        (double ratio, double p) = (Math.Log(UsualRatio), Math.Log(vp.Min()));
        for (int first = 0; first < on.Nodes; first += on.Grid.Columns)
        {
            double Median(double[] image) => Robust.Median(Enumerable.Range(first, on.Grid.Columns)
                .Select(node => Math.Log(grid.Sample(image, on.PlaceOf(node)))));
            p = Median(vp) is var known and not double.NaN ? known : p;
            ratio = p - Median(vs) is var found and not double.NaN ? found : ratio;
            start.AsSpan(first, on.Grid.Columns).Fill(p - ratio);
            start.AsSpan(on.Nodes + first, on.Grid.Columns).Fill(p);
        }

        start[on.Quality] = Math.Log(UsualQuality);
        on.Bound(start);
        return start;
    }
}
