using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>An ensemble of grounds as profiles with bands.</summary>
internal sealed class EnsembleSummary
{
    /// <summary>
    /// No fit of flat layers can tell how the ground under a point differs from the spread's average. This is the
    /// deviation of ln velocity that is added for it, and what each unit of unexplained records adds to that.
    /// </summary>
    private const double LeastDeviation = 0.01, DeviationPerUnexplained = 0.06;

    /// <summary>The same for ln Q, which scattering lowers.</summary>
    private const double QualityDeviation = 0.15;

    /// <summary>Below the data's reach ln Vs is a random walk in ln depth, with this drift and deviation for each unit.</summary>
    private const double Drift = 0.1, Wander = 0.35;

    /// <summary>Soil counts as saturated from this Vp in m/s and this Vp/Vs on. Dry rock is as fast, but not as soft.</summary>
    private const double SaturatedVp = 1250, SaturatedRatio = 2.6;

    /// <summary>A water table is resolved if this share of the members has one, within this factor of depth.</summary>
    private const double WaterAgreement = 0.9, WidestWaterBand = 2;

    private readonly ViscoelasticGround[] members;
    private readonly double[] depth;

    /// <param name="kin">How many of the members, from the first, belong to the best minimum.</param>
    /// <param name="resolved">Where the data fix Vs.</param>
    /// <param name="unexplained">The share of the records that the best ground leaves.</param>
    public EnsembleSummary(GroundShape shape, ViscoelasticGround[] members, int kin, double[] depth, bool[] resolved, double unexplained)
    {
        (this.members, this.depth) = (members, depth);
        Array2D<double> vs = OnDepths(ground => ground.Elastic.Vs), vp = OnDepths(ground => ground.Elastic.Vp);
        Array2D<double> qs = OnDepths(ground => Array.ConvertAll(ground.ShearLoss, ViscoelasticGround.QualityOf));
        double[] Centre(Array2D<double> all) => Band.Of(new(all.Values[..(kin * all.Columns)], kin, all.Columns)).Median;
        (double[] centralVs, double[] centralVp, double[] centralQs) = (Centre(vs), Centre(vp), Centre(qs));
        Central = LayeredModel.FromSamples(depth, centralVs)! with
        {
            Vp = [.. centralVp.Zip(centralVs, (p, s) => Math.Max(p, GroundOptions.LeastVpOverVs * s))],
            Density = Array.ConvertAll(depth, _ => shape.Options.Density),
        };
        Band fitted = Band.Of(vs);
        Reach = depth[Enumerable.Range(0, depth.Length)
            .LastOrDefault(i => resolved[i] && fitted.High[i] < CurveInversion.WidestUsefulBand * fitted.Low[i])];
        Widen(shape, vs, vp, qs, LeastDeviation + (DeviationPerUnexplained * unexplained));
        (Ensemble, Vs, Vp, Qs) = (vs, Around(vs, Central.Vs), Around(vp, Central.Vp), Around(qs, centralQs));
    }

    /// <summary>The median of the best minimum's members, with one layer for each depth.</summary>
    public LayeredModel Central { get; }

    /// <summary>The depth of investigation, in m.</summary>
    public double Reach { get; }

    /// <summary>Vs on (member, depth).</summary>
    public Array2D<double> Ensemble { get; }

    public Band Vs { get; }

    public Band Vp { get; }

    public Band Qs { get; }

    /// <summary>Each member's time-average Vs down to a depth.</summary>
    public double[] AverageVs(double to) => [.. Enumerable.Range(0, Ensemble.Rows)
        .Select(member => (Central with { Vs = Ensemble.Row(member).ToArray() }).AverageVs(to))];

    /// <summary>The top of saturated soil, if most members have one within reach.</summary>
    public WaterDepth WaterTable()
    {
        double[] found = [.. members.Select(ground => TopOfSaturation(ground.Elastic)).Where(top => top <= Reach)];
        if (2 * found.Length < members.Length)
        {
            return WaterDepth.None;
        }

        // The same lateral variation that widens the velocities.
        double low = Robust.Quantile(found, 0.05) * (1 - (5 * LeastDeviation)), high = Robust.Quantile(found, 0.95) * (1 + (5 * LeastDeviation));
        bool isResolved = found.Length >= WaterAgreement * members.Length && high <= WidestWaterBand * low;
        return new WaterDepth(Robust.Median(found), low, high, isResolved);
    }

    private static double TopOfSaturation(LayeredModel model)
    {
        int layer = Enumerable.Range(0, model.Layers).FirstOrDefault(i => model.Vp[i] >= Math.Max(SaturatedVp, SaturatedRatio * model.Vs[i]), -1);
        return layer < 0 ? double.NaN : model.Thickness.Take(layer).Sum();
    }

    private static Band Around(Array2D<double> members, double[] central)
    {
        Band band = Band.Of(members);
        return new Band([.. band.Low.Zip(central, Math.Min)], central, [.. band.High.Zip(central, Math.Max)]);
    }

    private Array2D<double> OnDepths(Func<ViscoelasticGround, double[]> property)
    {
        var values = new Array2D<double>(members.Length, depth.Length);
        foreach ((int row, ViscoelasticGround ground) in members.Index())
        {
            ground.Elastic.Sample(property(ground), depth, values.Row(row));
        }

        return values;
    }

    private void Widen(GroundShape shape, Array2D<double> vs, Array2D<double> vp, Array2D<double> qs, double deviation)
    {
        InversionOptions options = shape.Options;
        (double least, double most) = (options.VsBounds?[0] ?? 0, options.VsBounds?[1] ?? double.MaxValue);
        for (int member = 0; member < vs.Rows; member++)
        {
            var random = new SeededRandom(options.Seed, long.MaxValue - member);
            double shift = deviation * random.Normal(), loss = Math.Exp(QualityDeviation * random.Normal());
            for (int i = 0; i < depth.Length; i++)
            {
                if (i > 1 && depth[i] > Reach)
                {
                    double span = Math.Log(depth[i] / depth[i - 1]);
                    shift += (Drift * span) + (Wander * Math.Sqrt(span) * random.Normal());
                }

                double floor = options.Reversals is false && i > 0 ? vs[member, i - 1] : least;
                double widened = Math.Clamp(vs[member, i] * Math.Exp(shift), floor, most);
                bool isGivenWater = depth[i] >= options.WaterTable;
                vp[member, i] = shape.KnowsVp ? vp[member, i]
                    : Math.Max(isGivenWater ? GroundOptions.WaterVp : 0, vp[member, i] * widened / vs[member, i]);
                (vs[member, i], qs[member, i]) = (widened, qs[member, i] * loss);
            }
        }
    }
}
