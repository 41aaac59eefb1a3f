using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>
/// The single-precision kernel as an inversion runs it, with its quadrature laid open, so that another solver
/// can be given the very same work.
/// </summary>
/// <param name="Motion">Vertical displacement under a point force, as (frequency, offset).</param>
/// <param name="Wavenumbers">For each frequency.</param>
/// <param name="Weights">For each frequency, as (wavenumber, padded offset).</param>
internal sealed record KernelTrial(Array2D<Complex> Motion, List<float[]> Wavenumbers, List<float[]> Weights)
{
    /// <param name="repeats">How often to solve, with tables that are made once.</param>
    public static KernelTrial Run(
        ViscoelasticGround ground, WaveLimits limits, double[] frequency, double[] offsets, bool withSlopes,
        int repeats)
    {
        OffsetTransform<float>[] transforms = Array.ConvertAll(frequency, f => new OffsetTransform<float>(
            new WavenumberGrid(limits, f, f, offsets.Min(), offsets.Max()), offsets, Component.Vertical,
            SourceShape.Point));
        var field = new LayeredWavefield<float>(ground.Elastic.Layers, transforms, withSlopes);
        var motion = new Array2D<Complex>(frequency.Length, offsets.Length);
        for (int run = 0; run < repeats * frequency.Length; run++)
        {
            int f = run % frequency.Length;
            field.Solve(ground, new Complex(2 * Math.PI * frequency[f], -limits.Damping), transforms[f], withSlopes);
            Span<Complex> row = motion.Row(f);
            for (int j = 0; j < row.Length; j++)
            {
                row[j] = field.At(field.Motion, j);
            }
        }

        return new(
            motion, [.. transforms.Select(each => each.Nodes)], [.. transforms.Select(each => each.Parts[0].Weights)]);
    }
}
