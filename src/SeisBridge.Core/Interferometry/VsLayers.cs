using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Interferometry;

/// <summary>
/// Columns of layers that follow the ground, as fine as the surface waves can resolve. Cells are numbered
/// down each column in turn, and the last of a column is the half-space.
/// </summary>
internal sealed class VsLayers
{
    private const int MostColumns = 96;
    private const int MostLayers = 14;
    private const double Growth = 1.25;
    private const double LeastGuide = 0.05;

    // A step of ln Vp between cells that any tomogram has, and so is no structure.
    private const double LeastStep = 0.03;
    private readonly SectionGrid section;
    private readonly double reach;

    public VsLayers(SectionGrid section, Spread spread, WaveBands bands)
    {
        this.section = section;
        (double shortest, double longest) = (bands.Wavelength.Min(), bands.Wavelength.Max());
        int gaps = (int)Math.Clamp(Math.Round(spread.Length / Math.Max(spread.Spacing, 0.75 * shortest)), 2, MostColumns - 1);
        X = Axis.Linear(spread.Receivers[0], spread.Receivers[^1], gaps + 1);
        reach = longest / 3;

        // Each layer is thicker than the last by a fixed factor, from about a quarter of the shortest wavelength.
        int layers = (int)Math.Clamp(Math.Ceiling(Math.Log(1 + ((Growth - 1) * 2 * longest / shortest), Growth)), 3, MostLayers - 1);
        double Top(int layer) => longest / 2 * (Math.Pow(Growth, layer) - 1) / (Math.Pow(Growth, layers) - 1);
        Thickness = [.. Enumerable.Range(0, layers + 1).Select(layer => Top(layer + 1) - Top(layer))];
        Depth = [.. Thickness.Select((thickness, layer) => Top(layer) + (thickness / 2))];
    }

    public double[] X { get; }

    /// <summary>Of each layer's middle.</summary>
    public double[] Depth { get; }

    /// <summary>The half-space is given one too, as the part of it that is sensed.</summary>
    public double[] Thickness { get; }

    public int Layers => Depth.Length;

    public int Count => X.Length * Layers;

    private double Width => X[1] - X[0];

    /// <summary>The harmonic mean in each cell of a velocity on the tomogram's cells.</summary>
    public double[] Average(double[] velocity)
    {
        double[] shifts = [-1.0 / 3, 0, 1.0 / 3];
        double[] averages = new double[Count];
        for (int cell = 0; cell < Count; cell++)
        {
            (int column, int layer) = Math.DivRem(cell, Layers);
            averages[cell] = 1 / shifts.Select(shift => X[column] + (shift * Width))
                .SelectMany(x => shifts.Select(shift => 1 / section.Sample(velocity, new(x, section.Ground.At(x) - Depth[layer] - (shift * Thickness[layer])))))
                .Average();
        }

        InputException.Require(averages.All(double.IsFinite), "The tomogram has no Vp under some receivers.");
        return averages;
    }

    /// <summary>Values interpolated to the tomogram's cells, as (z, x); NaN beyond the receivers and the waves' reach.</summary>
    public Array2D<double> Section(double[] values) => section.Section(section.Model(point =>
    {
        double depth = section.Ground.DepthOf(point), margin = section.CellWidth / 2;
        int column = Axis.Interval(X, point.X);
        double In(int index) => Axis.Interpolate(Depth, values.AsSpan(index * Layers, Layers), depth);
        return depth > Math.Max(reach, section.CellHeight) || point.X < X[0] - margin || point.X > X[^1] + margin
            ? double.NaN
            : double.Lerp(In(column), In(column + 1), Math.Clamp((point.X - X[column]) / Width, 0, 1));
    }));

    /// <summary>∫ (∂m/∂x)² + (verticalWeight ∂m/∂z)² + (m / extent)² dA, with the gradients let off where Vp steps.</summary>
    public Penalty Roughness(double[] vp, double verticalWeight, double extent)
    {
        List<Link> links = [];
        for (int cell = 0; cell < Count; cell++)
        {
            int layer = cell % Layers;
            if (layer + 1 < Layers)
            {
                links.Add(new(cell, cell + 1, verticalWeight * verticalWeight * Width / (Depth[layer + 1] - Depth[layer])));
            }

            if (cell + Layers < Count)
            {
                links.Add(new(cell, cell + Layers, Thickness[layer] / Width));
            }
        }

        double Step(Link link) => Math.Abs(Math.Log(vp[link.High] / vp[link.Low]));
        double usual = Math.Max(LeastStep, Robust.Median(links.Where(link => link.High == link.Low + 1).Select(Step)));
        return new(
            [.. links.Select(link => link with { Weight = link.Weight * Math.Max(LeastGuide, 1 / (1 + Math.Pow(Step(link) / usual, 2))) })],
            [.. Enumerable.Range(0, Count).Select(cell => Width * Thickness[cell % Layers] / (extent * extent))]);
    }
}
