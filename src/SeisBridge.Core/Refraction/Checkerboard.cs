using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

public sealed record CheckerboardOptions
{
    /// <summary>Of a square, in m; null for a tenth of the line.</summary>
    public double? Width { get; init; }

    /// <summary>Null for half the usual depth of the rays.</summary>
    public double? Height { get; init; }

    /// <summary>The largest relative change of velocity.</summary>
    public double Amplitude { get; init; } = 0.1;

    public long Seed { get; init; }
}

/// <summary>Relative changes of velocity as (z, x), and from 0 to 1 how alike they are within a square of each cell.</summary>
public sealed record CheckerboardResult(Array2D<double> Pattern, Array2D<double> Recovered, Array2D<double> Semblance, CheckerboardOptions Settings);

/// <summary>What a survey would recover of a known pattern laid over its tomogram.</summary>
public static class Checkerboard
{
    /// <param name="inversion">The settings that made the tomogram.</param>
    public static CheckerboardResult Test(Medium medium, Picks picks, TomographyOptions inversion, CheckerboardOptions options, Work work)
    {
        inversion.Check();
        picks.RequireEnoughToInvert();
        InputException.RequireWithin(options.Amplitude, 1e-3, 0.5, "amplitude");
        (SectionGrid grid, RayTracer tracer, double[] slowness, double[]? ratio) = medium.Prepare(picks);
        double[] coverage = tracer.Trace(slowness, work, ratio).Lengths.ColumnSums(), depths = grid.Model(grid.Ground.DepthOf);
        double reach = Robust.Quantile(depths.Where((_, i) => coverage[i] > 0), 0.9);
        double width = options.Width ?? Math.Max(2 * grid.CellWidth, (grid.X[^1] - grid.X[0]) / 10), height = options.Height ?? Math.Max(2 * grid.CellHeight, reach / 2);
        InputException.RequireWithin(width, grid.CellWidth, 1e9, "width");
        InputException.RequireWithin(height, grid.CellHeight, 1e9, "height");

        double[] pattern = grid.Model(p => options.Amplitude * Math.Sin(Math.PI * (p.X - grid.XEdges[0]) / width) * Math.Sin(Math.PI * grid.Ground.DepthOf(p) / height));
        double[] times = tracer.Trace([.. slowness.Zip(pattern, (s, change) => s / (1 + change))], work, ratio).Times;
        var random = new SeededRandom(options.Seed);
        Picks noisy = picks with { Time = [.. times.Select((time, i) => picks.IsUsable(i) ? time + (picks.Error[i] * random.Normal()) : double.NaN)] };
        double[] start = [.. slowness.Concat(ratio ?? []).Select(value => Math.Log(value))];
        work.Plan(5);
        double[] model = new TravelTimeInversion(grid, tracer, inversion).Run(noisy, start, start, work).Model;
        double[] recovered = [.. slowness.Select((s, i) => (s / Math.Exp(model[i])) - 1)];
        double[] semblance = Semblance(grid, pattern, recovered, (int)Math.Min(grid.Rows, height / grid.CellHeight / 2), (int)Math.Min(grid.Columns, width / grid.CellWidth / 2), work);
        return new(grid.Section(pattern), grid.Section(recovered), grid.Section(semblance), options with { Width = width, Height = height });
    }

    /// <summary>Zelt's (1998) measure: 1 for perfect recovery, and 0.5 for none.</summary>
    private static double[] Semblance(SectionGrid grid, double[] first, double[] second, int rows, int columns, Work work)
    {
        double[] semblance = new double[grid.Count];
        work.For(grid.Count, cell =>
        {
            (int row, int column) = grid.PlaceOf(cell);
            double together = 0, apart = 0;
            for (int c = column - columns; c <= column + columns; c++)
            {
                for (int r = row - rows; r <= row + rows; r++)
                {
                    if (grid.UnknownAt(r, c) is >= 0 and int i)
                    {
                        together += (first[i] + second[i]) * (first[i] + second[i]);
                        apart += (first[i] * first[i]) + (second[i] * second[i]);
                    }
                }
            }

            semblance[cell] = together / (2 * apart);
        });
        return semblance;
    }
}
