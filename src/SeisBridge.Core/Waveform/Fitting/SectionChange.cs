using SeisBridge.Inversion;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform.Fitting;

/// <summary>The lengths in m over which a stage may change the top of a model. They grow with depth.</summary>
internal readonly record struct Detail(double Width, double Height)
{
    /// <summary>The shares of the depth that they grow by, as only longer waves reach it.</summary>
    private const double Widening = 0.35, Thickening = 0.15;

    public Detail At(double depth) => new(Width + (Widening * depth), Height + (Thickening * depth));
}

/// <summary>
/// What one stage may do to a model: add smooth changes to its three properties, and slide it up or down. Sliding
/// moves an interface and keeps it sharp, where smooth changes would leave a false edge behind.
/// </summary>
internal sealed class SectionChange : IModelMap
{
    private const int Slide = GroundGrid.Properties, Fields = Slide + 1;

    /// <summary>Bounds on ln Vp/Vs and ln Qs, which a model approaches softly with this sharpness.</summary>
    private static readonly double LeastRatio = Math.Log(1.42), LeastQuality = Math.Log(3), MostQuality = Math.Log(300);

    private const double Sharpness = 20;

    /// <summary>
    /// The changes that are allowed: of which field, how large (in logarithms, or rows), and how many details wide
    /// and tall. The wide ones let level ground change as a whole, at little cost.
    /// </summary>
    private static readonly (int Field, double Size, double Wider, double Taller)[] Kinds =
    [
        ((int)Property.Vs, 0.04, 1, 1),
        ((int)Property.Vs, 0.024, 4, 1),
        ((int)Property.Vs, 0.016, 20, 1),
        ((int)Property.Vp, 0.05, 2, 1.5),
        ((int)Property.Vp, 0.03, 20, 1),
        ((int)Property.Qs, 0.1, 8, 4),
        ((int)Property.Qs, 0.2, 40, 20),
        (Slide, 8, 1, 4),
        (Slide, 2, 20, 1),
    ];

    /// <summary>
    /// The waves weaken with depth, so a velocity's change grows by its size in so many details, up to a limit.
    /// </summary>
    private const double GrowthDepth = 2, MostGrowth = 6;

    /// <summary>Of a station's ln gain.</summary>
    private const double GainSize = 0.05;

    /// <summary>
    /// Vp takes this share of a change of Vs, up to this Vp/Vs. Beyond, water carries it, and it stays.
    /// </summary>
    private const double Following = 0.8, DryRatio = 2.2;

    /// <summary>
    /// Loss in soil says nothing of that in the rock below it. So beyond this multiple of the slowest wave, a change
    /// of Q fades as the square of Vs.
    /// </summary>
    private const double RockContrast = 2;

    private readonly LineSetting setting;
    private readonly GroundGrid grid;
    private readonly double[] start, follows, soil, bySlide, ratioSlope, qualitySlope, fields;
    private readonly List<(int Field, SplineField Splines)> parts = [];

    /// <param name="fitsLoss">Whether Q may change, which needs long windows.</param>
    public SectionChange(LineSetting setting, double[] start, Detail detail, bool fitsLoss)
    {
        (this.setting, grid, this.start) = (setting, setting.Grid, start);
        (bySlide, ratioSlope, qualitySlope) = (new double[grid.Size], new double[grid.Count], new double[grid.Count]);
        fields = new double[Fields * grid.Count];
        foreach ((int field, double size, double wider, double taller) in Kinds)
        {
            double Growth(double depth) =>
                field < (int)Property.Qs ? Math.Min(MostGrowth, 1 + (depth / (GrowthDepth * detail.Height))) : 1;
            if (fitsLoss || field != (int)Property.Qs)
            {
                parts.Add((field, new(
                    grid, depth => wider * detail.At(depth).Width, depth => taller * detail.At(depth).Height,
                    depth => size * Growth(depth))));
            }
        }

        follows = [.. Enumerable.Range(0, grid.Count).Select(
            i => Following * Math.Min(1, Math.Pow(DryRatio * Math.Exp(start[i] - start[grid.Count + i]), 2)))];
        double rock = Math.Log(RockContrast * setting.Line.Scale.Slowest);
        soil = [.. start.Take(grid.Count).Select(vs => Math.Exp(-2 * Math.Max(0, vs - rock)))];
        Unknowns = parts.Sum(part => part.Splines.Count) + setting.ModelSize - grid.Size;
    }

    public int Unknowns { get; }

    public double[] Build(double[] unknowns)
    {
        double[] change = fields, model = [.. start];
        Array.Clear(change);
        int at = 0, count = grid.Count;
        foreach ((int field, SplineField splines) in parts)
        {
            splines.Add(unknowns.AsSpan(at, splines.Count), change.AsSpan(field * count, count));
            at += splines.Count;
        }

        for (int i = grid.Size; i < model.Length; i++)
        {
            model[i] += SizeOf(i) * unknowns[at++];
        }

        for (int i = 0; i < count; i++)
        {
            SlideTo(model, i, change[(Slide * count) + i]);
            double vs = model[i] += change[i], vp = model[count + i] + change[count + i] + (follows[i] * change[i]);
            model[count + i] = vs + AtLeast(vp - vs, LeastRatio, out ratioSlope[i]);
            double quality =
                AtLeast(model[(2 * count) + i] + (soil[i] * change[(2 * count) + i]), LeastQuality, out double low);
            model[(2 * count) + i] = -AtLeast(-quality, -MostQuality, out double high);
            qualitySlope[i] = low * high;
        }

        return model;
    }

    public double[] Pull(double[] gradient)
    {
        double[] byChange = fields, pulled = new double[Unknowns];
        int at = 0, count = grid.Count;
        for (int i = 0; i < count; i++)
        {
            double vp = gradient[count + i] * ratioSlope[i], vs = gradient[i] + gradient[count + i] - vp;
            double quality = gradient[(2 * count) + i] * qualitySlope[i];
            (byChange[i], byChange[count + i], byChange[(2 * count) + i]) =
                (vs + (follows[i] * vp), vp, soil[i] * quality);
            byChange[(Slide * count) + i] =
                (vs * bySlide[i]) + (vp * bySlide[count + i]) + (quality * bySlide[(2 * count) + i]);
        }

        foreach ((int field, SplineField splines) in parts)
        {
            splines.Pull(byChange.AsSpan(field * count, count), pulled.AsSpan(at, splines.Count));
            at += splines.Count;
        }

        for (int i = grid.Size; i < gradient.Length; i++)
        {
            pulled[at++] = SizeOf(i) * gradient[i];
        }

        return pulled;
    }

    /// <summary>The value itself, until it comes within 1/<see cref="Sharpness"/> of the bound.</summary>
    private static double AtLeast(double value, double bound, out double slope)
    {
        double margin = Sharpness * (value - bound);
        slope = margin < 1 ? 1 / ((2 - margin) * (2 - margin)) : 1;
        return margin < 1 ? bound + (1 / (Sharpness * (2 - margin))) : value;
    }

    private double SizeOf(int index) => index == setting.Spreading ? 0 : GainSize;

    /// <summary>Gives a node the start's values from so many rows below it, by a cubic that never overshoots.</summary>
    private void SlideTo(double[] model, int node, double rows)
    {
        (int row, int column) = Math.DivRem(node, grid.Columns);
        double place = Math.Clamp(row + rows, -1, grid.Rows), t = place - Math.Floor(place);
        int above = (int)Math.Floor(place), last = grid.Rows - 1;
        (int r0, int r1) = (Math.Clamp(above - 1, 0, last) * grid.Columns, Math.Clamp(above, 0, last) * grid.Columns);
        (int r2, int r3) =
            (Math.Clamp(above + 1, 0, last) * grid.Columns, Math.Clamp(above + 2, 0, last) * grid.Columns);
        static double Tangent(double a, double b) => a * b > 0 ? 2 * a * b / (a + b) : 0;
        for (int first = column, i = node; i < grid.Size; first += grid.Count, i += grid.Count)
        {
            double value = start[first + r1], step = start[first + r2] - value;
            double from = Tangent(value - start[first + r0], step),
                to = Tangent(step, start[first + r3] - start[first + r2]);
            double square = (3 * step) - (2 * from) - to, cube = from + to - (2 * step);
            model[i] = value + (t * (from + (t * (square + (t * cube)))));
            bySlide[i] = from + (t * ((2 * square) + (3 * t * cube)));
        }
    }
}
