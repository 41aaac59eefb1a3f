using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// Fits all the curves of a line at once. The equations are banded, so the cost is linear in its length.
/// </summary>
internal sealed class SectionFit
{
    /// <summary>Residuals beyond this many standard deviations count linearly.</summary>
    private const double Knee = 1.5;

    /// <summary>The gain of χ² at a station that ends a fit. One member of many need not be exact.</summary>
    private const double SectionGain = 0.002, MemberGain = 0.05;

    private readonly CurveTerm[] stations;
    private readonly DampedDescent descent;
    private readonly Work work;

    public SectionFit(LayeredLine shape, Work work)
    {
        this.work = work;
        stations = [.. shape.Stations.Select((station, i) =>
            new CurveTerm(station.Picks, new Station(shape, i), work, i * shape.Count)
            {
                Knee = Knee,
                Variance = 1 / shape.Crowd,
                Observed = shape.Variant?.Corrected(station.Picks) ?? station.Picks.LogVelocity,
            })];
        double gain = (shape.Variant is null ? SectionGain : MemberGain) * shape.Crowd * stations.Length;
        var rule = new StepRule(Damping: 10, Relief: 3, LongestStep: 0.4, NegligibleGain: gain, NegligibleShare: 2e-4);
        ITerm[] terms = [new ConstraintPenalty(shape.Constrain), .. shape.DrilledDepths(), .. stations];
        int size = stations.Length * shape.Count;
        descent = new DampedDescent(terms, size, shape.Count, rule with { Block = shape.Count });
    }

    /// <summary>Improves the parameters in place, and returns their misfit plus penalty.</summary>
    public double Run(double[] parameters, int iterations) => descent.Run(parameters, iterations, work);

    /// <summary>The picks' part of that.</summary>
    public double DataMisfit(double[] parameters) => stations.Sum(station => station.Misfit(parameters));

    private sealed class Station(LayeredLine line, int index) : IParameterisation
    {
        public int Layers => line.Layers;

        public int Count => line.Count;

        public void Build(ReadOnlySpan<double> parameters, LayeredModel model) => line.Build(index, parameters, model);
    }
}
