using System.Numerics;
using SeisBridge.Numerics;

namespace SeisBridge.Modelling.Layered;

/// <summary>
/// Displacement under a unit force, in double precision, at evenly spaced complex frequencies from zero.
/// </summary>
internal sealed class LayeredSpectra
{
    /// <summary>In nepers: how far false sources and the ripple are kept down.</summary>
    private const double GhostDecay = 12, TailDecay = 13;

    /// <summary>Of layers times wavenumbers times frequencies: about ten minutes on a core.</summary>
    private const double MostWork = 2e10;

    /// <summary>Frequencies within this factor share their wavenumbers.</summary>
    private const double BandRatio = 1.5;

    /// <summary>No Rayleigh or Scholte wave is slower than this share of the lowest Vs.</summary>
    private const double SlowestShare = 0.6;

    /// <summary>
    /// Nearer than the first share of the longest offset, a receiver is on the source, where motion is infinite. It
    /// is moved out to the second share of that offset or of a wavelength, as if to the edge of a plate.
    /// </summary>
    private const double OnSource = 1e-4, PlateRadius = 0.01;

    private readonly double onSource, plate;
    private readonly double[] distances;
    private readonly Array2D<Complex> spectra;

    /// <param name="offsets">In m; their sign is ignored.</param>
    /// <param name="step">Between frequencies, in Hz.</param>
    /// <param name="damping">ε in ω = 2πf − iε.</param>
    /// <param name="count">Of the frequencies.</param>
    /// <param name="isInLine">See <see cref="OffsetTransform{T}"/>.</param>
    public LayeredSpectra(
        ViscoelasticGround ground, Component component, SourceShape source, double[] offsets, double step,
        double damping, int count, Work work, bool isInLine = false)
    {
        double farthest = offsets.Max(Math.Abs), wavelength = ground.Elastic.Vs.Min() / ground.ReferenceFrequency;
        InputException.Require(farthest > 0, "Every receiver is on its source. Check the positions.");
        (onSource, plate) = (OnSource * farthest, PlateRadius * Math.Min(farthest, wavelength));
        distances = [.. offsets.Select(Distance).Distinct().Order()];
        spectra = new Array2D<Complex>(distances.Length, count);
        double leastLoss = ground.Water is null ? Math.Min(ground.ShearLoss.Min(), ground.CompressionLoss.Min()) : 0;
        var limits = new WaveLimits(
            SlowestShare * Math.Min(ground.Elastic.Vs.Min(), ground.Water?.Speed ?? double.MaxValue),
            Math.Max(ground.Elastic.Vp.Max(), ground.Water?.Speed ?? 0),
            ViscoelasticGround.QualityOf(leastLoss), damping, GhostDecay, TailDecay);
        work.Plan(count);
        for (int end = count, first; end > 0; end = first)
        {
            first = end > Vector<double>.Count ? (int)(end / BandRatio) : 0;

            // Lossy ground is slower below its reference frequency.
            double lowest = double.Hypot(first * step, damping / (2 * Math.PI));
            double slowing = Math.Min(1, Math.Pow(lowest / ground.ReferenceFrequency, ground.ShearLoss.Max()));
            var grid = new WavenumberGrid(
                limits with { Slowest = limits.Slowest * slowing }, first * step, end * step, distances[0],
                distances[^1]);
            InputException.Require(
                (double)grid.Nodes.Length * count * ground.Elastic.Layers <= MostWork,
                "This would take hours. Check the units, or give fewer layers, "
                + "a shorter duration or a lower frequency.");
            var transform = new OffsetTransform<double>(grid, distances, component, source, isInLine);
            int start = first;
            LayeredWavefield<double> MakeField() => new(ground.Elastic.Layers, [transform], false);
            work.For(end - first, MakeField, (i, field) =>
            {
                field.Solve(ground, new Complex(2 * Math.PI * (start + i) * step, -damping), transform, false);
                for (int j = 0; j < distances.Length; j++)
                {
                    spectra[j, start + i] = field.At(field.Motion, j);
                }

                work.Advance();
            });
        }
    }

    /// <summary>In m, for one of the offsets.</summary>
    public ReadOnlySpan<Complex> At(double offset) => spectra.Row(Array.BinarySearch(distances, Distance(offset)));

    private double Distance(double offset) => Math.Abs(offset) > onSource ? Math.Abs(offset) : plate;
}
