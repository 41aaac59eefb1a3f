using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Lines;

/// <summary>Least squares keeps the layer at which its start had the main contrast, so a line is fitted from several starts.</summary>
internal sealed class LineSearch(LineStation[] line, LineInversionOptions options, double reach, Work work)
{
    private const int ScreeningIterations = 8, MostIterations = 60;

    /// <summary>The depths of the half-space in the starts, as shares of the longest wavelength.</summary>
    private static readonly double[] Bottoms = [0.1, 0.2, 0.35, 0.6];

    public (double Objective, double[] Parameters) Best(VelocityLog[]? startVs)
    {
        var shape = new LayeredLine(line, options, reach);
        var fit = new SectionFit(Array.ConvertAll(line, station => station.Picks), shape, work);
        List<double[]> starts =
            [Bottoms.Select(Continue).MinBy(parameters => Rank(fit.Run(parameters, ScreeningIterations)))!];
        if (startVs is not null)
        {
            starts.Add([.. line.SelectMany(station => shape.Start(0.45 * reach, startVs[station.Index].Average))]);
        }

        return starts.Select(parameters => (fit.Run(parameters, MostIterations), parameters))
            .MinBy(tried => Rank(tried.Item1));
    }

    private static double Rank(double objective) => double.IsNaN(objective) ? double.PositiveInfinity : objective;

    /// <summary>Fits a station that sees much contrast, then each next one from its neighbour, so that all give their layers the same meaning.</summary>
    private double[] Continue(double bottomShare)
    {
        int seed = Enumerable.Range(0, line.Length).OrderBy(i => line[i].Extent.Rise).ElementAt(9 * line.Length / 10);
        var shape = new LayeredLine([line[seed]], options, reach);
        CurveExtent extent = line[seed].Extent;
        double rock = bottomShare * extent.Longest;
        double[][] solved = new double[line.Length][];
        solved[seed] = shape.Start(rock, (top, bottom) => top < 0.999 * rock ? extent.RoughVs((top + bottom) / 2) : 2 * extent.Fastest);
        new SectionFit([line[seed].Picks], shape, work).Run(solved[seed], MostIterations);
        foreach (int direction in (int[])[1, -1])
        {
            for (int i = seed + direction; i >= 0 && i < line.Length; i += direction)
            {
                solved[i] = [.. solved[i - direction]];
                var tied = new LayeredLine([line[i]], options, reach, (line[i - direction], solved[i - direction]));
                new SectionFit([line[i].Picks], tied, work).Run(solved[i], ScreeningIterations);
            }
        }

        return [.. solved.SelectMany(parameters => parameters)];
    }
}
