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

    /// <summary>The layer that holds this depth; an interface belongs to the layer below it.</summary>
    internal int LayerAt(double depth)
    {
        int layer = 0;
        for (double bottom = 0; layer < Layers - 1 && (bottom += Thickness[layer]) <= depth;)
        {
            layer++;
        }

        return layer;
    }

    /// <summary>The vertical travel time down to a depth, at these velocities (Vs or Vp).</summary>
    internal double TravelTime(double[] velocity, double depth)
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
