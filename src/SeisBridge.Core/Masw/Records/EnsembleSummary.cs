using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>Signs of errors that are the same in every member of an ensemble.</summary>
/// <param name="Unexplained">The share of the left-out records that the best ground leaves.</param>
/// <param name="Unevenness">See <see cref="Records.Unevenness"/>.</param>
/// <param name="LossDeviation">The standard error of 1/Q.</param>
internal sealed record Unseen(double Unexplained, double Unevenness, double LossDeviation);

/// <summary>The best ground as a profile, and its ensemble as bands that also hold what no fit can show.</summary>
internal sealed class EnsembleSummary
{
    /// <summary>
    /// The ground under a point is not the spread's average. These are the deviations of ln velocity that are added:
    /// always, for each unit of the records left unexplained, and for each unit of measured unevenness.
    /// </summary>
    private const double LeastDeviation = 0.003, DeviationPerUnexplained = 0.04, DeviationPerUnevenness = 0.3;

    /// <summary>
    /// Waves that flat layers leave unexplained make neighbouring layers trade against each other. This is the
    /// deviation of ln Vs for each unit of that share squared, and the span of ln depth over which it changes sign.
    /// </summary>
    private const double TradePerUnexplained = 0.15, TradeSpan = 0.8;

    /// <summary>The deviation of ln Q, which also rests on the assumed Qp.</summary>
    private const double QualityDeviation = 0.15;

    /// <summary>
    /// And for ln Vp in saturated soil, which trades against the density and Qp that are assumed there.
    /// </summary>
    private const double WaterDeviation = 0.06;

    /// <summary>
    /// More for ln Vp and ln Q where the prior rules, since members stay near the minimum they start from.
    /// </summary>
    private const double UnresolvedVp = 0.1, UnresolvedQuality = 0.45;

    /// <summary>
    /// Below the data's reach ln Vs is a random walk in ln depth, with this drift and deviation for each unit.
    /// </summary>
    private const double Drift = 0.1, Wander = 0.35;

    /// <summary>
    /// There, ground slower than this in m/s may also end on rock: so often for each unit, with such a step of ln Vs.
    /// </summary>
    private const double RockVs = 1000, RockRate = 0.25, LeastRockStep = 0.4, MostRockStep = 1.4;

    /// <summary>Where the members' Vp spans more than this factor, rival minima disagree on it.</summary>
    private const double WidestVpBand = 1.6;

    /// <summary>
    /// Soil counts as saturated from this Vp in m/s and this Vp/Vs on. Dry rock is as fast, but not as soft.
    /// </summary>
    private const double SaturatedVp = 1250, SaturatedRatio = 2.6;

    /// <summary>A water table is resolved if this share of the members has one, within this factor of depth.</summary>
    private const double WaterAgreement = 0.9, WidestWaterBand = 2;

    /// <summary>The standard normal score of the 95th percentile.</summary>
    private const double BandScore = 1.645;

    private readonly GroundShape shape;
    private readonly ViscoelasticGround[] members;
    private readonly ViscoelasticGround best;
    private readonly double[] depth;
    private readonly double deviation, trade;

    /// <param name="resolved">By the best ground's own curvature.</param>
    public EnsembleSummary(
        GroundShape shape, ViscoelasticGround[] members, ViscoelasticGround best, double[] depth, Resolution resolved,
        Unseen unseen)
    {
        (this.shape, this.members, this.best, this.depth) = (shape, members, best, depth);
        deviation = double.Hypot(LeastDeviation + (DeviationPerUnexplained * unseen.Unexplained),
            DeviationPerUnevenness * unseen.Unevenness);
        trade = TradePerUnexplained * unseen.Unexplained * unseen.Unexplained;
        (Array2D<double> vs, double[] centralVs) = OnDepths(ground => ground.Elastic.Vs);
        (Array2D<double> vp, double[] centralVp) = OnDepths(ground => ground.Elastic.Vp);
        (Array2D<double> qs, double[] centralQs) =
            OnDepths(ground => Array.ConvertAll(ground.ShearLoss, ViscoelasticGround.QualityOf));
        Central = LayeredModel.FromSamples(depth, centralVs)! with
        {
            Vp = centralVp,
            Density = Array.ConvertAll(centralVs, shape.DensityOf),
        };
        (Band fittedVs, Band fittedVp) = (Band.Of(vs), Band.Of(vp));
        bool IsUseful(int i) => resolved.Vs[i] && fittedVs.High[i] < CurveInversion.WidestUsefulBand * fittedVs.Low[i];
        Reach = depth[Enumerable.Range(0, depth.Length).LastOrDefault(IsUseful)];
        bool[] Reached(bool[] flags) => [.. flags.Zip(depth, (flag, z) => flag && z <= Reach)];
        bool[] agreedVp = [.. resolved.Vp.Select(
            (flag, i) => flag && shape.KnownVp is null && fittedVp.High[i] < WidestVpBand * fittedVp.Low[i])];
        double[] qualityError = Array.ConvertAll(centralQs, q => Math.Min(1, unseen.LossDeviation * q));
        Resolved = new Resolution(Reached(resolved.Vs), Reached(agreedVp),
            Reached([.. resolved.Qs.Zip(qualityError, (flag, error) => flag && error < Resolution.QsLimit)]));
        Widen(vs, vp, qs, qualityError);
        (Ensemble, Vs, Vp, Qs) = (vs, Around(vs, centralVs), Around(vp, centralVp), Around(qs, centralQs));
    }

    /// <summary>The best ground, with one layer for each depth.</summary>
    public LayeredModel Central { get; }

    /// <summary>The depth of investigation, in m.</summary>
    public double Reach { get; }

    public Resolution Resolved { get; }

    /// <summary>Vs on (member, depth).</summary>
    public Array2D<double> Ensemble { get; }

    public Band Vs { get; }

    public Band Vp { get; }

    public Band Qs { get; }

    /// <summary>The 90% band of time-average Vs down to a depth.</summary>
    public (double Low, double High) AverageVs(double to)
    {
        double[] averages =
            [.. members.Select((_, row) => (Central with { Vs = Ensemble.Row(row).ToArray() }).AverageVs(to))];
        double central = Central.AverageVs(to);
        return (Math.Min(central, Robust.Quantile(averages, 0.05)), Math.Max(central, Robust.Quantile(averages, 0.95)));
    }

    /// <summary>
    /// The largest ratio of that band's edges, from a quarter of the depth of investigation down to it.
    /// </summary>
    public double WidestAverage() =>
        Axis.Linear(Reach / 4, Reach, 7).Select(AverageVs).Max(band => band.High / band.Low);

    /// <summary>The top of saturated soil, if the best ground and most members have one within reach.</summary>
    public WaterDepth WaterTable()
    {
        double[] found = [.. members.Select(TopOfSaturation).Where(top => top <= Reach)];
        double top = TopOfSaturation(best), margin = Math.Exp(BandScore * deviation);
        if (2 * found.Length < members.Length || !(top <= Reach))
        {
            return WaterDepth.None;
        }

        double low = Math.Min(top, Robust.Quantile(found, 0.05)) / margin,
            high = Math.Max(top, Robust.Quantile(found, 0.95)) * margin;
        bool isResolved = found.Length >= WaterAgreement * members.Length && high < WidestWaterBand * low
            && shape.KnownVp is null && Resolved.Vp.Contains(true);
        return new WaterDepth(top, low, high, isResolved);
    }

    private static bool IsSaturated(double vp, double vs) => vp >= Math.Max(SaturatedVp, SaturatedRatio * vs);

    private static double TopOfSaturation(ViscoelasticGround ground)
    {
        LayeredModel model = ground.Elastic;
        int layer = Enumerable.Range(0, model.Layers).FirstOrDefault(i => IsSaturated(model.Vp[i], model.Vs[i]), -1);
        return layer < 0 ? double.NaN : model.Thickness.Take(layer).Sum();
    }

    private static Band Around(Array2D<double> members, double[] central)
    {
        Band band = Band.Of(members);
        return new Band([.. band.Low.Zip(central, Math.Min)], central, [.. band.High.Zip(central, Math.Max)]);
    }

    private (Array2D<double> Members, double[] Best) OnDepths(Func<ViscoelasticGround, double[]> property)
    {
        var values = new Array2D<double>(members.Length, depth.Length);
        foreach ((int row, ViscoelasticGround ground) in members.Index())
        {
            CellMeans(ground.Elastic.Thickness, property(ground), values.Row(row));
        }

        double[] central = new double[depth.Length];
        CellMeans(best.Elastic.Thickness, property(best), central);
        return (values, central);
    }

    /// <summary>Harmonic means over the cell around each depth, which keep travel times whatever the step.</summary>
    private void CellMeans(double[] thickness, double[] property, Span<double> means)
    {
        double top = 0, bottom = thickness.FirstOrDefault(double.MaxValue);
        for (int i = 0, layer = 0; i < depth.Length; i++)
        {
            double end = i + 1 < depth.Length ? (depth[i] + depth[i + 1]) / 2 : (2 * depth[i]) - top, at = top, sum = 0;
            for (; bottom < end; bottom += ++layer < thickness.Length ? thickness[layer] : double.MaxValue)
            {
                (sum, at) = (sum + ((bottom - at) / property[layer]), bottom);
            }

            means[i] = at == top ? property[layer] : (end - top) / (sum + ((end - at) / property[layer]));
            top = end;
        }
    }

    private void Widen(Array2D<double> vs, Array2D<double> vp, Array2D<double> qs, double[] qualityError)
    {
        InversionOptions options = shape.Options;
        (double least, double most) = (options.VsBounds?[0] ?? 0, options.VsBounds?[1] ?? double.MaxValue);
        for (int member = 0; member < vs.Rows; member++)
        {
            var random = new SeededRandom(options.Seed, long.MaxValue - member);
            (double shift, double stiffening, double loss) =
                (deviation * random.Normal(), random.Normal(), random.Normal());
            (double even, double odd) = (trade * random.Normal(), trade * random.Normal());
            for (int i = 0; i < depth.Length; i++)
            {
                if (i > 1 && depth[i] > Reach)
                {
                    double span = Math.Log(depth[i] / depth[i - 1]);
                    shift += (Drift * span) + (Wander * Math.Sqrt(span) * random.Normal());
                    bool meetsRock = vs[member, i] * Math.Exp(shift) < RockVs && random.NextDouble() < RockRate * span;
                    shift += meetsRock ? random.Uniform(LeastRockStep, MostRockStep) : 0;
                }

                double floor = options.Reversals is false && i > 0 ? vs[member, i - 1] : least;
                (double sine, double cosine) = Math.SinCos(Math.PI * Math.Log(depth[i] + depth[1]) / TradeSpan);
                double traded = (even * cosine) + (odd * sine);
                double widened = Math.Clamp(vs[member, i] * Math.Exp(shift + traded), floor, most);
                if (shape.KnownVp is null)
                {
                    double doubt = options.Poisson is not null ? 0
                        : !Resolved.Vp[i] ? UnresolvedVp
                        : IsSaturated(vp[member, i], vs[member, i]) ? WaterDeviation : 0;
                    double lowest = depth[i] > options.WaterTable ? Math.Min(vp[member, i], GroundOptions.WaterVp) : 0;
                    vp[member, i] =
                        Math.Max(lowest, vp[member, i] * widened / vs[member, i] * Math.Exp(doubt * stiffening));
                }

                vs[member, i] = widened;
                qs[member, i] *= Math.Exp(
                    loss * double.Hypot(Resolved.Qs[i] ? QualityDeviation : UnresolvedQuality, qualityError[i]));
            }
        }
    }
}
