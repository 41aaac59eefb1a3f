using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Records;

/// <summary>Unknowns of a <see cref="GroundShape"/>, with their misfit in χ².</summary>
internal sealed record Candidate(double[] Parameters, double Misfit);

/// <summary>All that is fitted with the records.</summary>
/// <param name="Weight">The χ² that one unit of <see cref="WavefieldMisfit"/> is worth.</param>
internal sealed record JointData(
    GroundShape Shape, GroundPrior Prior, double Weight, ObservedMode? Picks, Observations? Curves)
{
    public ArrivalCurve? Arrivals { get; init; }

    public Resonance? Peak { get; init; }

    /// <summary>The χ² by which two minima may differ through what no flat layers explain.</summary>
    public double Indifference { get; init; } = 10;
}

/// <summary>Fits records, picks, curves and first breaks together. One instance serves one thread.</summary>
internal sealed class JointFit
{
    /// <summary>Residuals of the given curves beyond this many standard deviations count linearly.</summary>
    private const double CurveKnee = 1.5;

    private static readonly StepRule Rule =
        new(Damping: 10, Relief: 4, LongestStep: 0.5, NegligibleGain: 0.2, NegligibleShare: 0);

    private readonly JointData data;
    private readonly Work work;
    private readonly List<ITerm> terms;

    public JointFit(JointData data, WindowedRecords records, Work work)
    {
        (this.data, this.work) = (data, work);
        Wavefield = new WavefieldTerm(records, data.Shape, data.Weight);
        terms = [Wavefield];
        if (data.Picks is not null)
        {
            terms.Add(new AnyModeTerm(data.Picks, data.Shape, work));
        }

        if (data.Curves is not null)
        {
            terms.Add(new CurveTerm(data.Curves, data.Shape, work) { Knee = CurveKnee });
        }

        if (data.Peak is not null)
        {
            terms.Add(new ResonanceTerm(data.Peak, data.Shape));
        }

        if (data.Arrivals is not null)
        {
            terms.Add(new FirstBreakTerm(data.Arrivals, data.Shape));
        }
    }

    public WavefieldTerm Wavefield { get; }

    /// <summary>The descent on the data and these penalties.</summary>
    public DampedDescent Under(params ITerm[] penalties) =>
        new([.. terms, .. penalties], data.Shape.Count, data.Shape.Count - 1, Rule);

    /// <summary>Under the usual prior, unless penalties are given. The start is left as it is.</summary>
    public Candidate Run(double[] start, int iterations, params ITerm[] penalties)
    {
        double[] parameters = [.. start];
        double misfit = Under(penalties is [] ? [data.Prior.Penalty] : penalties).Run(parameters, iterations, work);
        return new Candidate(parameters, double.IsNaN(misfit) ? double.PositiveInfinity : misfit);
    }

    /// <summary>Fits each start, side by side, and counts a step of progress for each. The order is kept.</summary>
    public static Candidate[] RunEach(
        JointData data, WindowedRecords records, IEnumerable<double[]> starts, int iterations, Work work)
    {
        double[][] all = [.. starts];
        var found = new Candidate[all.Length];
        work.For(all.Length, () => new JointFit(data, records, work), (i, fit) =>
        {
            found[i] = fit.Run(all[i], iterations);
            work.Advance();
        });
        return found;
    }
}
