namespace SeisBridge.Flow;

/// <summary>Plane layers that repeat downward from the origin.</summary>
public static class DippingLayers
{
    /// <summary>The layer at each cell's centre, counted from 0 within its repeat, in the order z, y, x.</summary>
    /// <param name="x">The centres along x, in m from the origin; likewise y, and the elevation z.</param>
    /// <param name="thickness">Of each layer in m, square to it.</param>
    /// <param name="dip">In degrees below level, towards <paramref name="direction"/> degrees from +x to +y.</param>
    /// <param name="cellHeight">In m.</param>
    public static int[] At(double[] x, double[] y, double[] z, double[] thickness, double dip, double direction, double cellHeight, Work work)
    {
        InputException.Require(thickness.Length > 0, "thickness must hold one layer or more.");
        InputException.RequirePositive(thickness, "thickness");
        InputException.RequireWithin(dip, -90, 90, "dip");
        InputException.Require(double.IsFinite(direction), $"direction must be a number of degrees, not {direction}.");
        (double sinDip, double cosDip) = double.SinCosPi(dip / 180);
        (double north, double east) = double.SinCosPi(direction / 180);
        if (thickness.Min() < 0.999 * cellHeight * cosDip)
        {
            work.Warn($"Layers of {thickness.Min():G6} m are thinner than a cell, so some are lost.");
        }

        double period = 0;
        double[] bases = Array.ConvertAll(thickness, each => period += each);
        int[] layers = new int[checked(z.Length * y.Length * x.Length)];
        work.For(z.Length * y.Length, row =>
        {
            for (int i = 0; i < x.Length; i++)
            {
                double below = (-z[row / y.Length] * cosDip) - (((x[i] * east) + (y[row % y.Length] * north)) * sinDip);
                double within = (below % period) + (below % period < 0 ? period : 0);
                int found = Array.BinarySearch(bases, 0, bases.Length - 1, within);
                layers[(row * x.Length) + i] = found < 0 ? ~found : found + 1;
            }
        });
        return layers;
    }
}
