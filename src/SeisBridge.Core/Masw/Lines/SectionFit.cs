using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// Fits all the curves of a line at once. The equations are banded, so the cost is linear in its length.
/// </summary>
internal sealed class SectionFit
{
    /// <summary>Residuals beyond this many standard deviations count linearly.</summary>
    private const double Knee = 1.5;

    private readonly CurveTerm[] stations;
    private readonly DampedDescent descent;
    private readonly Work work;

    public SectionFit(IReadOnlyList<Observations> curves, LayeredLine shape, Work work)
    {
        this.work = work;
        stations = [.. curves.Select((picks, station) =>
            new CurveTerm(picks, new Station(shape, station), work, station * shape.Count) { Knee = Knee })];
        var rule = new StepRule(
            Damping: 10, Relief: 3, LongestStep: 0.4, NegligibleGain: 0.002 * curves.Count, NegligibleShare: 2e-4);
        ITerm[] terms = [new ConstraintPenalty(shape.Constrain), .. stations];
        descent = new DampedDescent(terms, curves.Count * shape.Count, shape.Count, rule with { Block = shape.Count });
    }

    /// <summary>Improves the parameters in place, and returns their misfit plus penalty.</summary>
    public double Run(double[] parameters, int iterations) => descent.Run(parameters, iterations, work);

    /// <summary>The factored inverse covariance, with the picks' variances multiplied by a factor, or null.</summary>
    public BandedCholesky? Precision(double[] parameters, double variance)
    {
        Array.ForEach(stations, station => station.Variance = variance);
        return descent.Precision(parameters);
    }

    private sealed class Station(LayeredLine line, int index) : IParameterisation
    {
        public int Layers => line.Layers;

        public int Count => line.Count;

        public void Build(ReadOnlySpan<double> parameters, LayeredModel model) => line.Build(index, parameters, model);
    }
}
