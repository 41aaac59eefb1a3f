using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Interferometry;

/// <summary>The fundamental Rayleigh mode of each column, at uniform density.</summary>
/// <param name="Wavenumber">As (band, column), over that of the curve.</param>
/// <param name="Slope">Its derivative by ln Vs, as (band, cell).</param>
internal sealed record ColumnWaves(Array2D<double> Wavenumber, Array2D<double> Slope)
{
    /// <param name="leastRatio">Vp is raised to this multiple of Vs where the tomogram has less.</param>
    public static ColumnWaves Of(VsLayers layers, WaveBands bands, double[] vs, double[] vp, double leastRatio, Work work)
    {
        // With an uncertainty as large as the velocity, residuals are plain differences of ln velocity.
        var curve = new Observations([new(Wave.Rayleigh, 0, bands.Centres, bands.Velocity, bands.Velocity)]);
        var waves = new ColumnWaves(new(bands.Count, layers.X.Length), new(bands.Count, layers.Count));
        int count = layers.Layers;
        work.For(layers.X.Length, () => new CurveResponse(curve, count, work), (column, response) =>
        {
            var model = new LayeredModel(layers.Thickness[..^1], new double[count], new double[count], [.. Enumerable.Repeat(1800.0, count)]);
            void Set(int layer, double factor)
            {
                model.Vs[layer] = factor * vs[(column * count) + layer];
                model.Vp[layer] = Math.Max(vp[(column * count) + layer], leastRatio * model.Vs[layer]);
            }

            for (int layer = 0; layer < count; layer++)
            {
                Set(layer, 1);
            }

            double[] values = new double[bands.Count];
            response.Residuals(model, curve.LogVelocity, values);
            response.Linearise(model);
            for (int band = 0; band < bands.Count; band++)
            {
                waves.Wavenumber[band, column] = Math.Exp(values[band]);
            }

            for (int layer = 0; layer < count; layer++)
            {
                Set(layer, 1 + Linearisation.Step);
                response.Derivative(model, values);
                Set(layer, 1);
                for (int band = 0; band < bands.Count; band++)
                {
                    waves.Slope[band, (column * count) + layer] = -waves.Wavenumber[band, column] * values[band];
                }
            }
        });
        return waves;
    }
}
