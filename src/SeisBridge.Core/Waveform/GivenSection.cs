using SeisBridge.Numerics;
using SeisBridge.Refraction;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>
/// A caller's section, as (depth, x). A property that it lacks is empty, and NaN takes the nearest value.
/// </summary>
internal sealed record GivenSection(double[] X, double[] Depth, Array2D<double>[] Values)
{
    private const double UsualVpOverVs = 2, UsualQuality = 20, LeastVpOverVs = 1.45;

    /// <summary>No ground has speeds in m/s, or a Q, beyond these.</summary>
    private const double SlowestGround = 10, FastestGround = 9000, LeastQuality = 2;

    public bool Has(Property property) => Values[(int)property].Values.ToArray().Any(double.IsFinite);

    /// <param name="otherwise">A model that gives what this lacks; null for usual values.</param>
    public double[] On(GroundGrid grid, double[]? otherwise)
    {
        var own = new GroundGrid(X, Depth, new Ground([0], [0]), grid.ReferenceFrequency);
        double[] model = otherwise?[..grid.Size] ?? new double[grid.Size];
        foreach (Property property in Enum.GetValues<Property>())
        {
            double[]? filled = Has(property) ? Filled(property) : null;
            Span<double> values = grid.Of(model, property);
            for (int i = 0; i < values.Length; i++)
            {
                values[i] = filled is not null
                    ? own.ValueAt(filled, grid.X[i % grid.Columns], grid.Depth[i / grid.Columns])
                    : otherwise is not null ? values[i]
                    : property == Property.Vp ? model[i] + Math.Log(UsualVpOverVs)
                    : Math.Log(UsualQuality);
                values[i] =
                    property == Property.Vp ? Math.Max(values[i], model[i] + Math.Log(LeastVpOverVs)) : values[i];
            }
        }

        return model;
    }

    /// <summary>Logarithms, with gaps filled down each column and then along each row.</summary>
    private double[] Filled(Property property)
    {
        double[] values = Values[(int)property].Values.ToArray();
        (double least, double most) =
            property == Property.Qs ? (LeastQuality, double.MaxValue) : (SlowestGround, FastestGround);
        foreach (double value in values.Where(value => value < least || value > most).Take(1))
        {
            throw new InputException(
                $"The section has a {property} of {value:G4}. Speeds must be in m/s, and Q not 1/Q.");
        }

        void Fill(double[] axis, int first, int step)
        {
            int[] known = [.. Enumerable.Range(0, axis.Length).Where(i => !double.IsNaN(values[first + (i * step)]))];
            (double[] at, double[] held) =
                ([.. known.Select(i => axis[i])], [.. known.Select(i => values[first + (i * step)])]);
            for (int i = 0; i < axis.Length && known.Length > 0; i++)
            {
                values[first + (i * step)] = Axis.Interpolate(at, held, axis[i]);
            }
        }

        Enumerable.Range(0, X.Length).ToList().ForEach(column => Fill(Depth, column, X.Length));
        Enumerable.Range(0, Depth.Length).ToList().ForEach(row => Fill(X, row * X.Length, 1));
        return Array.ConvertAll(values, Math.Log);
    }
}
