using SeisBridge.Inversion;
using SeisBridge.Masw.Records;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Waveform.Fitting;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Waveform;

/// <summary>
/// Sections to start from, one for each half of the shots. Flat layers are searched for under each stretch of the
/// line. Each half then chooses among the minima and refits its choice in moving windows, from its own shots alone.
/// </summary>
internal sealed class LayeredStart(LineSetting setting, long seed, Work work)
{
    /// <summary>
    /// A stretch's length in near offsets, and the share of it by which its records reach past each end.
    /// </summary>
    private const double StretchLength = 2.5, Overlap = 0.1;

    /// <summary>From the middle of a moving window to its edge, and to the next, in receiver spacings.</summary>
    private const double WindowStep = 6;

    /// <summary>How far a window's ln velocities and ln thicknesses are expected to lie from its stretch's.</summary>
    private const double VelocityTie = 0.05, ThicknessTie = 0.15;

    private const int Iterations = 4, MostGathers = 8, Stride = 2, MostRivals = 4;

    /// <summary>
    /// A minimum this far behind in χ² counts 1/e as much as the best. Flat layers fit a line only roughly.
    /// </summary>
    private const double Indifference = 20;

    /// <summary>
    /// Interfaces are blurred over so many rows if flat layers explain all, and if they explain nothing: a sharp one
    /// that the records do not earn would stay in the section.
    /// </summary>
    private const double LeastBlur = 0.4, MostBlur = 2.4;

    /// <summary>Windows are blurred along the line over this share of the depth.</summary>
    private const double DepthBlur = 0.6;

    /// <summary>
    /// Uneven ground scatters, which flat layers mistake for loss. So only the level of Q is kept, from the top rows
    /// and within bounds; it then rises as this power of Vs, as from soil to rock.
    /// </summary>
    private const double LeastQuality = 10, MostQuality = 60, QualityRows = 15, QualityPower = 0.5;

    /// <summary>
    /// Nor does Q start below this for each m/s of Vs (Graves and Pitarka, 2010), which matters in rock.
    /// </summary>
    private const double QualityPerSpeed = 0.05;

    private readonly LineRecords line = setting.Line;
    private readonly GroundGrid grid = setting.Grid;

    /// <returns>Each half's ground, and the RMS difference between rival minima, laid out likewise.</returns>
    public (double[][] Halves, double[] Rivalry) Find()
    {
        int count = Math.Max(1, (int)Math.Round((line.Last - line.First) / (StretchLength * line.Near)));
        double length = (line.Last - line.First) / count;
        List<Profile> found = [];
        for (int i = 0; i < count; i++)
        {
            try
            {
                found.AddRange(Stretch(line.First + (i * length), length));
            }
            catch (InputException) when (found.Count > 0 || i < count - 1)
            {
                // A gap in the line, or a stretch with only noise. Its neighbours stand in, and the band shows it.
            }
        }

        return (
            [Blend(found, each => each.Halves[0]), Blend(found, each => each.Halves[1])],
            Blend(found, each => each.Rivalry));
    }

    private Profile[] Stretch(double left, double length)
    {
        int[] traces = line.NearTraces(left - (Overlap * length), left + ((1 + Overlap) * length));
        RecordOptions options = line.Options with { Frequencies = [line.Lowest / 2, line.Highest] };
        (SiteRecords site, JointData data, List<Candidate> minima, double explained) =
            RecordInversion.Grounds(line.Records.Part(traces), options, seed, work);
        List<LineGather> gathers = line.Placed(site.All, site.Stacks, trace => traces[trace]);
        double blur = double.Lerp(MostBlur, LeastBlur, explained);
        minima = [.. minima.Take(MostRivals)];
        double[][] chosen = new double[2][];
        work.For(2, half =>
        {
            Candidate[] refitted = [.. minima.Select(each => Refit(
                site, data, gathers.FindAll(gather => gather.Half == half).ConvertAll(gather => gather.Spectra),
                each.Parameters, [RecordSearch.LongWindows]))];
            chosen[half] = refitted.MinBy(each => each.Misfit)!.Parameters;
        });
        int count = Math.Max(1, (int)Math.Round(length / (WindowStep * line.Spacing)));
        JointData local = data with { Picks = null, Arrivals = null, Weight = data.Weight / Math.Sqrt(count) };
        double[] rivalry = Rivalry(data.Shape, minima, blur);
        var profiles = new Profile[count];
        work.For(count, i =>
        {
            double step = length / count, centre = left + ((i + 0.5) * step);
            double[] Fitted(int half) => Column(blur, data.Shape.Ground(Refit(
                site,
                local,
                [.. gathers.Where(gather => gather.Half == half)
                    .Select(gather => gather.Spectra.Where(j => Math.Abs(gather.Receivers[j] - centre) <= 1.05 * step))
                    .Where(spectra => spectra.Count >= BlowStack.FewestTraces)],
                chosen[half],
                [RecordSearch.ShortWindows, RecordSearch.LongWindows],
                Tie(data.Shape, chosen[half])).Parameters));
            profiles[i] = new(centre, [Fitted(0), Fitted(1)], rivalry);
        });
        return profiles;
    }

    private Candidate Refit(
        SiteRecords site, JointData data, List<BalancedSpectra> gathers, double[] start, double[] windows,
        params ITerm[] ties)
    {
        var fitted = new Candidate(start, 0);
        if (gathers.Count == 0)
        {
            return fitted;
        }

        var set = new RecordSet(site.Setting, Sampling.Spaced(gathers, MostGathers), Stride, work.Inner());
        return windows.Aggregate(fitted, (from, window) =>
            new JointFit(data, new(set, window), work).Run(from.Parameters, Iterations, [data.Prior.Penalty, .. ties]));
    }

    private static ConstraintPenalty Tie(GroundShape shape, double[] to) => new(all =>
    {
        for (int i = 0; i < to.Length; i++)
        {
            all.Near(i, to[i], i >= shape.FirstThickness ? ThicknessTie : VelocityTie);
        }
    });

    private double[] Rivalry(GroundShape shape, List<Candidate> minima, double blur)
    {
        double[][] columns = [.. minima.Select(each => Column(blur, shape.Ground(each.Parameters)))];
        double[] odds = [.. minima.Select(each => Math.Exp((minima[0].Misfit - each.Misfit) / Indifference))];
        return [.. Enumerable.Range(0, columns[0].Length).Select(row => Math.Sqrt(
            columns.Zip(odds, (column, odd) => odd * Math.Pow(column[row] - columns[0][row], 2)).Sum() / odds.Sum()))];
    }

    /// <summary>As (property, depth).</summary>
    private double[] Column(double blur, ViscoelasticGround ground)
    {
        double[] bottoms =
            [.. Enumerable.Range(1, ground.Elastic.Layers - 1)
                .Select(count => ground.Elastic.Thickness.Take(count).Sum())];
        double[] Sampled(double[] values, double rows) => Smoothing.Gaussian(
            Array.ConvertAll(grid.Depth, depth => Math.Log(values[bottoms.Count(bottom => bottom < depth)])), rows);
        double[] quality = Array.ConvertAll(
            ground.ShearLoss, loss => Math.Clamp(ViscoelasticGround.QualityOf(loss), LeastQuality, MostQuality));
        double[] vs = Sampled(ground.Elastic.Vs, blur);
        double level = Sampled(quality, QualityRows)[0] - (QualityPower * Sampled(ground.Elastic.Vs, QualityRows)[0]);
        double LogQuality(double logVs) => Math.Max(level + (QualityPower * logVs), Math.Log(QualityPerSpeed) + logVs);
        return [.. vs, .. Sampled(ground.Elastic.Vp, blur), .. vs.Select(LogQuality)];
    }

    private double[] Blend(List<Profile> profiles, Func<Profile, double[]> column)
    {
        double[] centres = [.. profiles.Select(each => each.X)];
        int rows = column(profiles[0]).Length;
        return [.. Enumerable.Range(0, rows).SelectMany(row =>
        {
            double[] values = [.. profiles.Select(each => column(each)[row])];
            return Smoothing.Gaussian(
                Array.ConvertAll(grid.X, x => Axis.Interpolate(centres, values, x)),
                DepthBlur * grid.Depth[row % grid.Rows] / grid.Step);
        })];
    }

    private sealed record Profile(double X, double[][] Halves, double[] Rivalry);
}
