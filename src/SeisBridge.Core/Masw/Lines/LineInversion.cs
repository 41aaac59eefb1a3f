using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>Vs below every station. Tables have one row a station, of NaN where it has no curve; speeds are in m/s and depths in m.</summary>
/// <param name="Depth">The columns of <paramref name="Models"/> and of the band.</param>
/// <param name="Models">The fitted models on those depths.</param>
/// <param name="VsLow">The 5th percentile, from the linearised fit.</param>
/// <param name="VsHigh">The 95th.</param>
/// <param name="LayerVs">On (station, layer).</param>
/// <param name="LayerThickness">Likewise; 0 for the half-space.</param>
/// <param name="Predicted">Phase velocity on (station, frequency).</param>
/// <param name="Misfit">The RMS residual in standard deviations of the picks.</param>
/// <param name="DepthOfInvestigation">Half the longest wavelength.</param>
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
    LineInversionOptions Settings);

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
    private const int Draws = 48;

    /// <summary>The errors of a smooth curve amount to about this many independent picks.</summary>
    private const double IndependentPicks = 8;

    /// <summary>Reversals are tried where misfit and penalty exceed this much a pick, and kept if they cut it by this factor.</summary>
    private const double PoorFit = 1.3, ReversalGain = 1.3;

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
    public static LineSection Invert(CurveSet curves, LineInversionOptions options, StationProfiles? knownVp, StationProfiles? startVs, Work work, double[]? depth = null)
    {
        options.Check();
        Observations?[] picks = curves.Usable(MostPicks, work);
        (VelocityLog[]? vp, VelocityLog[]? start) = (knownVp?.NearestLogs(curves, "vp", work), startVs?.NearestLogs(curves, "start", work));
        List<LineStation[]> lines = Lines(curves, picks, vp);
        depth ??= DepthAxis(lines);
        Array2D<double> Table(int columns) => Array2D.Unknown(curves.Count, columns);
        var section = new LineSection(
            depth, SampledModels.Unknown(curves.Count, depth.Length), Table(depth.Length), Table(depth.Length), Table(options.Layers), Table(options.Layers),
            Table(curves.Frequency.Length), Table(1).Values.ToArray(), Table(1).Values.ToArray(), options);
        work.Plan(lines.Sum(line => line.Length));
        work.For(lines.Count, i =>
        {
            LineStation[] line = lines[i];
            double reach = Robust.Median(line.Select(station => station.Extent.Longest));
            LineInversionOptions chosen = options;
            (double objective, double[] parameters) = new LineSearch(line, chosen, reach, work).Best(start);
            if (options.Reversals is null && objective > PoorFit * line.Sum(station => station.Picks.Count)
                && new LineSearch(line, options with { Reversals = true }, reach, work).Best(start) is var reversed && ReversalGain * reversed.Objective < objective)
            {
                (chosen, parameters) = (options with { Reversals = true }, reversed.Parameters);
                work.Warn("On some lines no model whose Vs only rises fits the picks, so reversals were allowed. Modes are easily confused on such ground.");
            }

            for (int station = 0, count = parameters.Length / line.Length; station < line.Length; station++)
            {
                Record(section, curves, line[station], new LayeredLine([line[station]], chosen, reach),
                    parameters[(station * count)..((station + 1) * count)], work);
                work.Advance();
            }
        });
        return section;
    }

    private static List<LineStation[]> Lines(CurveSet curves, Observations?[] picks, VelocityLog[]? vp) =>
        curves.Lines(Enumerable.Range(0, curves.Count).Where(station => picks[station] is not null)).ConvertAll(
            line => Array.ConvertAll(line, station => new LineStation(station, curves.Place(station), picks[station]!, new CurveExtent(picks[station]!), vp?[station])));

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
        section.DepthOfInvestigation[row] = station.Extent.Longest / 2;
        double variance = Math.Max(1, station.Picks.Count / IndependentPicks) * Math.Max(1, section.Misfit[row] * section.Misfit[row]);
        if (new SectionFit([station.Picks], shape, work).Precision(parameters, variance) is { } precision)
        {
            RecordBand(section, row, shape, parameters, precision);
        }
    }

    /// <summary>From the station's own picks alone: its neighbours share its receivers, and so its errors.</summary>
    private static void RecordBand(LineSection section, int row, LayeredLine shape, double[] parameters, BandedCholesky precision)
    {
        var random = new SeededRandom(section.Settings.Seed);
        var members = new Array2D<double>(Draws, section.Depth.Length);
        var model = new LayeredModel(shape.Layers);
        double[] drawn = new double[parameters.Length];
        for (int member = 0; member < Draws; member++)
        {
            precision.Draw(random, drawn);
            System.Numerics.Tensors.TensorPrimitives.Add(drawn, parameters, drawn);
            shape.Build(0, drawn, model);
            model.Sample(model.Vs, section.Depth, members.Row(member));
        }

        Band band = Band.Of(members);
        for (int i = 0; i < section.Depth.Length; i++)
        {
            double vs = section.Models.Vs[row, i];
            (section.VsLow[row, i], section.VsHigh[row, i]) = (Math.Min(vs, band.Low[i]), Math.Max(vs, band.High[i]));
        }
    }
}
