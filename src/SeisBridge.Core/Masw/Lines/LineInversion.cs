using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>Vs below every station. Tables have one row a station, of NaN where it has no curve; speeds are in m/s and depths in m.</summary>
/// <param name="Depth">The columns of <paramref name="Models"/> and of the band.</param>
/// <param name="Models">The fitted models on those depths.</param>
/// <param name="VsLow">The 5th percentile, over the fits of many assumptions.</param>
/// <param name="VsHigh">The 95th.</param>
/// <param name="LayerVs">On (station, layer).</param>
/// <param name="LayerThickness">Likewise; 0 for the half-space.</param>
/// <param name="Predicted">Phase velocity on (station, frequency).</param>
/// <param name="Misfit">The RMS residual in standard deviations of the picks.</param>
/// <param name="DepthOfInvestigation">Where the band opens, or half the longest wavelength.</param>
/// <param name="Settings">As they were used.</param>
public sealed record LineSection(
    double[] Depth,
    SampledModels Models,
    Array2D<double> VsLow,
    Array2D<double> VsHigh,
    Array2D<double> LayerVs,
    Array2D<double> LayerThickness,
    Array2D<double> Predicted,
    double[] Misfit,
    double[] DepthOfInvestigation,
    LineInversionOptions Settings)
{
    /// <summary>The 5th percentile of each station's Vs30.</summary>
    public double[] Vs30Low { get; init; } = [];

    /// <summary>The 95th.</summary>
    public double[] Vs30High { get; init; } = [];

    /// <summary>Half the longest wavelength.</summary>
    public double[] DepthSensed { get; init; } = [];

    /// <summary>How deep the given Vp is known; NaN where Vp is assumed.</summary>
    public double[] AnchorDepth { get; init; } = [];
}

/// <summary>What ties the lines of a survey together. With it, each can be inverted alone to the same result.</summary>
/// <param name="Lines">The stations of each line that have enough picks, in rising order.</param>
/// <param name="Depth">The common depth axis in m.</param>
/// <param name="VpRows">For each station, its row of the known Vp.</param>
/// <param name="StartRows">Likewise for the starting Vs.</param>
public sealed record LinePlan(int[][] Lines, double[] Depth, int[]? VpRows, int[]? StartRows);

/// <summary>Laterally constrained inversion: every curve of a line is fitted at once, each model tied to its neighbours.</summary>
public static class LineInversion
{
    private const int MostPicks = 24;

    /// <summary>Reversals are tried where misfit and penalty exceed this much a pick, and kept if they cut it by this factor.</summary>
    private const double PoorFit = 1.3, ReversalGain = 1.3;

    /// <summary>
    /// Smooth picks can be fitted far within their errors, which they share. So reversals are tried from this much
    /// already, but must then cut it by this factor. Where Vs only rises, they cut it by 1.1 at most.
    /// </summary>
    private const double LooseFit = 0.15, ClearGain = 1.5;

    /// <summary>In shortest wavelengths. The waves know ground above this depth only by its average.</summary>
    private const double LeastReach = 0.25;

    /// <summary>Of Vs across a drilled top of rock. A gradient gives up to this from layer to layer.</summary>
    private const double LeastRockRatio = 1.25;

    /// <summary>The arguments are those of <see cref="Invert"/>.</summary>
    public static LinePlan Plan(CurveSet curves, LineInversionOptions options, StationProfiles? knownVp, StationProfiles? startVs, Work work)
    {
        options.Check();
        List<LineStation[]> lines = Lines(curves, curves.Usable(MostPicks, work), null);
        int[][] stations = [.. lines.Select(line => line.Select(station => station.Index).Order().ToArray())];
        return new LinePlan(stations, DepthAxis(lines), knownVp?.NearestRows(curves, "vp", work), startVs?.NearestRows(curves, "start", work));
    }

    /// <param name="curves">The picks.</param>
    /// <param name="options">Layers, smoothing and what is assumed of Vp.</param>
    /// <param name="knownVp">Replaces those assumptions.</param>
    /// <param name="startVs">Vs to start from; each line keeps that fit if it is better than the one from the curves alone.</param>
    /// <param name="work">Lines run side by side.</param>
    /// <param name="depth">From a <see cref="LinePlan"/>; null chooses it for these curves.</param>
    public static LineSection Invert(
        CurveSet curves, LineInversionOptions options, StationProfiles? knownVp, StationProfiles? startVs, Work work,
        double[]? depth = null) =>
        Invert(curves, options, knownVp, startVs, KnownRock.None, work, depth);

    internal static LineSection Invert(
        CurveSet curves, LineInversionOptions options, StationProfiles? knownVp, StationProfiles? startVs,
        KnownRock rock, Work work, double[]? depth)
    {
        options.Check();
        Observations?[] picks = curves.Usable(MostPicks, work);
        (VelocityLog[]? vp, VelocityLog[]? start) = (knownVp?.NearestLogs(curves, "vp", work), startVs?.NearestLogs(curves, "start", work));
        List<LineStation[]> lines = Lines(curves, picks, vp);
        depth ??= DepthAxis(lines);
        Array2D<double> Table(int columns) => Array2D.Unknown(curves.Count, columns);
        var section = new LineSection(
            depth, SampledModels.Unknown(curves.Count, depth.Length), Table(depth.Length), Table(depth.Length), Table(options.Layers), Table(options.Layers),
            Table(curves.Frequency.Length), Table(1).Values.ToArray(), Table(1).Values.ToArray(), options)
        {
            Vs30Low = Table(1).Values.ToArray(),
            Vs30High = Table(1).Values.ToArray(),
            DepthSensed = Table(1).Values.ToArray(),
            AnchorDepth = Table(1).Values.ToArray(),
        };
        work.Plan(lines.Sum(line => line.Length));
        int threads = Math.Max(1, work.Threads / lines.Count);
        work.For(lines.Count, i =>
        {
            double reach = Robust.Median(lines[i].Select(station => station.Extent.Longest));
            LineStation[] line = Array.ConvertAll(lines[i], station =>
                station with { RockDepth = rock.Depth(station.Place, reach), RockVs = rock.Vs(station.Place, reach) });
            LineStation? drilled = line.MinBy(station => station.RockDepth?.Deviation);
            var setting = new LineSetting(options, reach, drilled?.RockDepth is { } known ? Math.Exp(known.Log) : null);
            var keys = new KeyStations(line, reach);
            LineFit fit = Fit(line, keys, setting, start, work);
            foreach ((LineStation station, double[] own) in line.Zip(fit.Parameters.Chunk(2 * options.Layers)))
            {
                Record(section, curves, station, new LayeredLine([station], fit.Setting), own, work);
            }

            if (drilled?.RockDepth is not null)
            {
                DoubtRock(section.LayerVs.Row(drilled.Index), new LayeredLine([drilled], setting).Rock, work);
            }

            double[] misfit = Array.ConvertAll(keys.Stations, station => section.Misfit[station.Index]);
            var ensemble = new LineEnsemble(keys, curves, misfit, fit.Setting, work.Inner(threads));
            for (int place = 0; place < line.Length; place++)
            {
                RecordBand(section, line[place], ensemble.Below(place, line[place], section.Depth));
                work.Advance();
            }

            double Reached(LineStation each) => section.DepthOfInvestigation[each.Index] / each.Extent.Shortest;
            if (Robust.Median(line.Select(Reached)) < LeastReach)
            {
                work.Warn("On some lines the picks are too few or too vague to resolve Vs at any depth.");
            }
        });
        return section;
    }

    private static LineFit Fit(
        LineStation[] line, KeyStations keys, LineSetting setting, VelocityLog[]? start, Work work)
    {
        LineFit fit = new LineSearch(line, keys, setting, work).Best(start);
        LineSetting free = setting with { Options = setting.Options with { Reversals = true } };
        double perPick = fit.Objective / line.Sum(station => station.Picks.Count);
        if (setting.Options.Reversals is null && perPick > LooseFit
            && new LineSearch(line, keys, free, work).Best(start) is var reversed
            && (perPick > PoorFit ? ReversalGain : ClearGain) * reversed.Objective < fit.Objective)
        {
            work.Warn(
                "On some lines no model whose Vs only rises fits the picks, so reversals were allowed. "
                + "Modes are easily confused on such ground.");
            return reversed;
        }

        return fit;
    }

    /// <summary>Given a wrong depth, the fit obeys it with a layer that is no rock, and keeps its own step.</summary>
    private static void DoubtRock(ReadOnlySpan<double> vs, int rock, Work work)
    {
        if (vs[rock] < LeastRockRatio * vs[rock - 1])
        {
            work.Warn("The curves show no rise of Vs at the given depth of rock. Check rock_depth and its positions.");
        }
    }

    private static List<LineStation[]> Lines(CurveSet curves, Observations?[] picks, VelocityLog[]? vp) =>
        curves.Lines(Enumerable.Range(0, curves.Count).Where(station => picks[station] is not null)).ConvertAll(
            line => Array.ConvertAll(line, station => new LineStation(
                station, curves.Place(station), MergingModes.Discount(picks[station]!),
                new CurveExtent(picks[station]!), vp?[station])));

    private static double[] DepthAxis(List<LineStation[]> lines) => CurveExtent.DepthAxis([.. lines.SelectMany(line => line).Select(station => station.Extent)]);

    private static void Record(
        LineSection section, CurveSet curves, LineStation station, LayeredLine shape, double[] parameters, Work work)
    {
        int row = station.Index;
        var model = new LayeredModel(shape.Layers);
        shape.Build(0, parameters, model);
        section.Models.Set(row, model, section.Depth);
        model.Vs.CopyTo(section.LayerVs.Row(row));
        ((double[])[.. model.Thickness, 0]).CopyTo(section.LayerThickness.Row(row));
        new ModeSolver(shape.Layers, work)
            .Solve(model, new Branch(curves.Wave, 0, curves.Frequency), section.Predicted.Row(row));
        section.Misfit[row] = CurveResponse.Misfit(model, new Observations([curves.Mode(row)]), work);
        if (station.Vp is { } known)
        {
            section.AnchorDepth[row] = known.IsUniform ? double.PositiveInfinity : known.DeepestSample;
        }
    }

    private static void RecordBand(
        LineSection section, LineStation station, (Array2D<double> Vs, double[] Vs30) members)
    {
        int row = station.Index;
        Band band = Band.Of(members.Vs);
        for (int i = 0; i < section.Depth.Length; i++)
        {
            double vs = section.Models.Vs[row, i];
            (section.VsLow[row, i], section.VsHigh[row, i]) = (Math.Min(vs, band.Low[i]), Math.Max(vs, band.High[i]));
        }

        section.Vs30Low[row] = Math.Min(section.Models.Vs30[row], Robust.Quantile(members.Vs30, 0.05));
        section.Vs30High[row] = Math.Max(section.Models.Vs30[row], Robust.Quantile(members.Vs30, 0.95));
        section.DepthSensed[row] = station.Extent.Longest / 2;
        section.DepthOfInvestigation[row] = Investigation.Depth(
            section.Depth, section.VsLow.Row(row), section.VsHigh.Row(row), station.Extent.Shortest / 2,
            section.DepthSensed[row]);
    }
}
