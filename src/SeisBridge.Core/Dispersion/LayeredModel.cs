namespace SeisBridge.Dispersion;

public enum Wave
{
    Rayleigh,
    Love,
}

/// <summary>Flat elastic layers over a half-space, in SI units. The half-space has no thickness.</summary>
public sealed record LayeredModel(double[] Thickness, double[] Vp, double[] Vs, double[] Density)
{
    internal LayeredModel(int layers)
        : this(new double[layers - 1], new double[layers], new double[layers], new double[layers])
    {
    }

    internal int Layers => Vs.Length;

    /// <summary>Whether the first layer is a fluid. Only the dispersion solver understands that.</summary>
    internal bool HasWater => Vs[0] == 0;

    /// <summary>
    /// Each sample of Vs stands for the layer that reaches halfway to its neighbours; NaN is passed over, and
    /// gives null if there is nothing else. Vp is left at zero.
    /// </summary>
    internal static LayeredModel? FromSamples(double[] depth, double[] vs)
    {
        Numerics.Axis.RequireDepths(depth, "The profile's depth");
        InputException.RequireLength(vs.Length, depth.Length, "vs");
        int[] known = [.. Enumerable.Range(0, vs.Length).Where(i => !double.IsNaN(vs[i]))];
        if (known.Length == 0)
        {
            return null;
        }

        var model = new LayeredModel(known.Length);
        double top = 0;
        for (int i = 0; i < known.Length; i++)
        {
            InputException.RequireWithin(vs[known[i]], 1, 15_000, "Vs, in m/s,");
            (model.Vs[i], model.Density[i]) = (vs[known[i]], 1);
            if (i < known.Length - 1)
            {
                top += model.Thickness[i] = ((depth[known[i]] + depth[known[i + 1]]) / 2) - top;
            }
        }

        return model;
    }

    /// <summary>A property of the layers at rising depths; an interface belongs to the layer below it.</summary>
    internal void Sample(double[] property, ReadOnlySpan<double> depth, Span<double> values)
    {
        double top = 0;
        for (int i = 0, layer = 0; i < depth.Length; i++)
        {
            while (layer < Layers - 1 && top + Thickness[layer] <= depth[i])
            {
                top += Thickness[layer++];
            }

            values[i] = property[layer];
        }
    }

    /// <summary>The vertical travel time down to a depth, at these velocities (Vs or Vp).</summary>
    private double TravelTime(double[] velocity, double depth)
    {
        double time = 0;
        for (int layer = 0; depth > 0; layer++)
        {
            double crossed = layer < Layers - 1 ? Math.Min(depth, Thickness[layer]) : depth;
            time += crossed / velocity[layer];
            depth -= crossed;
        }

        return time;
    }

    internal double AverageVs(double depth) => depth > 0 ? depth / TravelTime(Vs, depth) : Vs[0];

    internal double AverageVp(double depth) => depth > 0 ? depth / TravelTime(Vp, depth) : Vp[0];
}
