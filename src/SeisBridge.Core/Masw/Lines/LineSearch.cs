using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Lines;

/// <summary>The parameters of all stations, and their misfit plus penalty.</summary>
internal sealed record LineFit(LineSetting Setting, double[] Parameters, double Objective);

/// <summary>
/// Least squares keeps the layer at which its start had the main contrast, so a line's key stations are fitted from
/// several starts. The best of them starts the fit of all stations.
/// </summary>
internal sealed class LineSearch(LineStation[] line, KeyStations keys, LineSetting setting, Work work)
{
    private const int CarryingIterations = 8, MostIterations = 60;

    /// <summary>The depths of the half-space in the starts, as shares of the longest wavelength.</summary>
    private static readonly double[] Bottoms = [0.1, 0.2, 0.35, 0.6];

    /// <summary>The same for a start that is given.</summary>
    private const double GivenBottom = 0.45;

    /// <summary>Scores of Poisson's ratio. A steep curve often has one fit for dry soil and another for wet.</summary>
    private static readonly double[] Scores = [0, 1.5];

    public LineFit Best(VelocityLog[]? startVs)
    {
        var shape = new LayeredLine(keys.Stations, setting) { Crowd = line.Length / (double)keys.Stations.Length };
        var fit = new SectionFit(shape, work);
        double[] scores = line[0].Vp is null ? Scores : Scores[..1];
        List<double[]> starts = [.. Bottoms.SelectMany(bottom => scores.Select(score => Continue(bottom, score)))];
        if (startVs is not null)
        {
            starts.Add([.. keys.Stations.SelectMany(station => new LayeredLine([station], setting)
                .Start(GivenBottom * setting.Reach, startVs[station.Index].Average))]);
        }

        double[][] best = [.. starts.MinBy(start => Rank(fit.Run(start, MostIterations)))!.Chunk(shape.Count)];
        double[] all = [.. Enumerable.Range(0, line.Length).SelectMany(station => keys.Interpolate(best, station))];
        return new LineFit(setting, all, new SectionFit(new LayeredLine(line, setting), work).Run(all, MostIterations));
    }

    private static double Rank(double objective) => double.IsNaN(objective) ? double.PositiveInfinity : objective;

    /// <summary>Fits one key, then each from its neighbour, so that all give their layers the same meaning.</summary>
    private double[] Continue(double bottomShare, double poisson)
    {
        LineStation[] stations = keys.Stations;
        var shape = new LayeredLine([stations[keys.Seed]], setting);
        double[][] solved = new double[stations.Length][];
        new SectionFit(shape, work).Run(solved[keys.Seed] = shape.Start(bottomShare, poisson), MostIterations);
        foreach ((int key, int from) in keys.Outward())
        {
            var tied = new LayeredLine([stations[key]], setting) { Neighbour = (stations[from], solved[from]) };
            new SectionFit(tied, work).Run(solved[key] = [.. solved[from]], CarryingIterations);
        }

        return [.. solved.SelectMany(parameters => parameters)];
    }
}
