using SeisBridge.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// What is expected of the ground before the records are seen: mostly small steps from one stratum to the next,
/// and a few large ones. All values are of natural logarithms.
/// </summary>
internal sealed class GroundPrior
{
    public const double TypicalQuality = 20, QualityDeviation = 1.2, TypicalVpOverVs = 2, TypicalWaterVp = 1550;

    /// <summary>Steps beyond this many deviations cost only their logarithm.</summary>
    private const double Knee = 2;

    /// <summary>For eleven strata; fewer take larger steps.</summary>
    private const double TypicalStep = 0.05, StepDeviation = 0.05, ThicknessDeviation = 0.35, UsualStrata = 11;

    private const double RatioDeviation = 1.5, RatioStepDeviation = 0.1, QualityStepDeviation = 0.2;
    private const double WaterVpDeviation = 0.1, TableDeviation = 3, VsDeviation = 4;

    /// <summary>
    /// Reversals are rarer than rises, so they cost this much more. In the deepest strata the knee is doubled: soft
    /// ground there would drain waves away, and so pose as any loss that flat layers cannot explain.
    /// </summary>
    private const double ReversalDeviation = 0.08;

    /// <summary>
    /// Where Vs jumps the material changes, so Q and Vp/Vs may jump by this share of it, seen or not.
    /// </summary>
    private const double SharedContrast = 1;

    /// <summary>How stiffly a bound or a ban on reversals pushes back.</summary>
    private const double Wall = 0.01;

    private readonly GroundShape shape;
    private readonly Expectation[] expectations;

    public GroundPrior(GroundShape shape)
    {
        this.shape = shape;
        double coarseness = Math.Max(1, UsualStrata / shape.Strata);
        ThicknessSpread = ThicknessDeviation * coarseness;
        List<Expectation> all =
        [
            new(shape.WaterTable, null, Math.Log(shape.Bottom), TableDeviation),
            new(shape.WaterSpeed, null, Math.Log(TypicalWaterVp), WaterVpDeviation),
            new(0, null, Math.Log(shape.LeastVs * shape.MostVs) / 2, VsDeviation),
        ];
        for (int i = 0; i < shape.Strata; i++)
        {
            all.Add(new(shape.FirstRatio + i, null, shape.ScoreOf(TypicalVpOverVs), RatioDeviation));
            all.Add(new(
                shape.FirstQuality + i, null, Math.Log(TypicalQuality), QualityDeviation * Math.Sqrt(shape.Strata)));
            if (i > 0)
            {
                // Something changes at a known interface, or it would not be known.
                double freedom = coarseness * (shape.IsFixed[i - 1] ? 4 : 1);
                double thickness = shape.Depths[i - 1] - (i > 1 ? shape.Depths[i - 2] : 0);
                all.Add(new(i, i - 1, TypicalStep * coarseness, StepDeviation * freedom));
                all.Add(new(shape.FirstRatio + i, shape.FirstRatio + i - 1, 0, RatioStepDeviation * freedom));
                all.Add(new(shape.FirstQuality + i, shape.FirstQuality + i - 1, 0, QualityStepDeviation * freedom));
                all.Add(new(shape.FirstThickness + i - 1, null, Math.Log(thickness), ThicknessSpread));
            }
        }

        expectations = [.. all];
    }

    public double ThicknessSpread { get; }

    public ITerm Penalty => PenaltyOf(expectations, Knee);

    /// <summary>A prior so wide that whatever is still known under it is known from the data.</summary>
    public ITerm Loose =>
        PenaltyOf(Array.ConvertAll(expectations, Loosened), double.PositiveInfinity, chargesReversals: false);

    /// <summary>
    /// The prior about a random ground, which a fit will follow wherever the data are silent. The heavy tails of a
    /// step are a mixture of normal laws; one is drawn, given the step of a fitted ground, so that the fit is quick.
    /// </summary>
    public ITerm Drawn(double[] fitted, SeededRandom random) => PenaltyOf(Array.ConvertAll(expectations, each =>
    {
        double deviation = each.Deviation;
        if (each.Above is { } above)
        {
            double chiSquared = Enumerable.Range(0, (int)(Knee * Knee)).Sum(_ => Math.Pow(random.Normal(), 2));
            double step = fitted[each.Index] - fitted[above] - each.Target;
            int stratum = each.Index % shape.Strata;
            double contrast = each.Index == stratum ? 0 : SharedContrast * (fitted[stratum] - fitted[stratum - 1]);
            deviation = double.Hypot(Knee * deviation, double.Hypot(step, contrast)) / Math.Sqrt(chiSquared);
        }

        // The widest expectations only keep the equations solvable, and their draws would be wild.
        double shift = deviation < TableDeviation ? deviation * random.Normal() : 0;
        return each with { Deviation = deviation, Target = each.Target + shift };
    }), double.PositiveInfinity);

    private Expectation Loosened(Expectation each) => each with
    {
        Deviation = each.Above is not null ? Math.Max(0.5, 5 * each.Deviation)
            : each.Index == shape.WaterSpeed ? 0.5
            : each.Index == shape.WaterTable ? 0.3
            : each.Deviation,
    };

    private ConstraintPenalty PenaltyOf(Expectation[] expected, double knee, bool chargesReversals = true) =>
        new(constraints => Constrain(constraints, expected, knee, chargesReversals));

    private void Constrain(Constraints constraints, Expectation[] expected, double knee, bool chargesReversals)
    {
        foreach ((int index, int? above, double target, double deviation) in expected)
        {
            if (above is { } other)
            {
                constraints.Step(other, index, target, deviation, knee);
            }
            else
            {
                constraints.Near(index, target, deviation);
            }
        }

        double[] values = constraints.Parameters;
        for (int i = 0; i < shape.Strata; i++)
        {
            Confine(constraints, i, shape.LeastVs, shape.MostVs);
            Confine(constraints, shape.FirstQuality + i, GroundShape.LeastQuality, GroundShape.MostQuality);
            if (i > 0 && values[i] < values[i - 1] && shape.Options.Reversals is false)
            {
                constraints.Step(i - 1, i, 0, Wall);
            }
            else if (i > 0 && values[i] < values[i - 1] && chargesReversals)
            {
                constraints.Step(i - 1, i, 0, ReversalDeviation, i < shape.Strata - 2 ? Knee : 2 * Knee);
            }
        }
    }

    private static void Confine(Constraints constraints, int index, double least, double most)
    {
        double value = constraints.Parameters[index], inside = Math.Clamp(value, Math.Log(least), Math.Log(most));
        if (inside != value)
        {
            constraints.Near(index, inside, Wall);
        }
    }

    /// <summary>Of an unknown, or of its step from the one above.</summary>
    private readonly record struct Expectation(int Index, int? Above, double Target, double Deviation);
}
