using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// A few layers whose Vs and thickness both vary along the line (Auken and Christiansen, 2004), so that an
/// interface stays sharp as it dips. A station's parameters are log Vs of each layer, then log thickness,
/// then a score for Poisson's ratio, which the curves fix only over a strong contrast.
/// </summary>
/// <param name="stations">In order along the line.</param>
internal sealed class LayeredLine(IReadOnlyList<LineStation> stations, LineSetting setting)
{
    /// <summary>The expected changes of log Vs and log thickness over a distance of one reach.</summary>
    private const double LateralVs = 0.04, LateralThickness = 0.5;

    private const double TypicalStep = 0.08, StepDeviation = 0.12, ThicknessDeviation = 0.5;
    private const double Thickening = 0.35;

    /// <summary>The half-space is expected at this multiple of the fastest pick, within this much of log Vs.</summary>
    private const double HalfSpaceRatio = 2, HalfSpaceDeviation = 0.5;

    /// <summary>Of the score. A variant stays near its own guess, while the section may take the whole range.</summary>
    private const double PoissonDeviation = 1.4, VariantPoissonDeviation = 0.7;

    /// <summary>The step of log Vs into drilled rock, which may be anything from dense soil to granite.</summary>
    private const double RockStep = 0.8, RockStepDeviation = 0.5;

    /// <summary>How closely a variant holds to its own step.</summary>
    private const double VariantStepDeviation = 0.25;

    /// <summary>Drilled rock gets a further layer for each such factor of depth that the waves sense in it.</summary>
    private const double RockLayerRatio = 2;

    /// <summary>As a share of the reach: about a window, whose stations all see the same ground.</summary>
    private const double Stretch = 0.5;

    private readonly LineInversionOptions options = setting.Options;
    private readonly double reach = setting.Reach;

    public IReadOnlyList<LineStation> Stations => stations;

    /// <summary>A solved station and its parameters, to which the first of the stations is tied.</summary>
    public (LineStation Station, double[] Parameters)? Neighbour { get; init; }

    /// <summary>Shifts what is expected, for a member of the ensemble.</summary>
    public Variant? Variant { get; init; }

    /// <summary>How many stations of the line each of these stands for.</summary>
    public double Crowd { get; init; } = 1;

    public int Layers => options.Layers;

    /// <summary>Parameters a station. Those of a line are laid out station after station.</summary>
    public int Count => 2 * Layers;

    /// <summary>The first layer of rock: the half-space, unless rock is known or taken to lie higher.</summary>
    public int Rock => setting.DrilledDepth is { } depth
        ? Layers - 1 - (int)Math.Clamp(Math.Log(reach / 2 / depth, RockLayerRatio), 0, (Layers - 1) / 2)
        : Layers - (Variant?.RockStep is null ? 1 : Variant.RockLayers);

    private int Poisson => Count - 1;

    public void Build(int station, ReadOnlySpan<double> parameters, LayeredModel model)
    {
        double top = 0, vpOverVs = options.VpOverVs(parameters[Poisson]);
        for (int i = 0; i < Layers; i++)
        {
            double? thickness = i < Layers - 1 ? model.Thickness[i] = Math.Exp(parameters[Layers + i]) : null;
            model.Vs[i] = Math.Exp(parameters[i] + Roughness(i));
            model.Vp[i] = Vp(stations[station].Vp, top, thickness, model.Vs[i], vpOverVs, Variant?.VpFactor[i] ?? 1);
            model.Density[i] = options.Density
                * (Variant is null ? 1 : Math.Exp(Variant.DensityPower * (parameters[i] - parameters[0])));
            top += thickness ?? 0;
        }
    }

    /// <summary>Adds every expectation. None links parameters more than one station apart, which keeps the equations banded.</summary>
    public void Constrain(Constraints constraints)
    {
        for (int station = 0, first = 0; station < stations.Count; station++, first += Count)
        {
            constraints.Share = Share(station);
            ConstrainVertically(constraints, first, stations[station]);
            constraints.Share = Crowd;
            for (int i = Rock; i < Layers && stations[station].RockVs is { } known; i++)
            {
                constraints.Near(first + i, known.Off(Variant?.RockVsError).Log, known.Deviation);
            }

            for (int i = first; i < first + Layers - 1; i++)
            {
                if (constraints.Parameters[i + 1] < constraints.Parameters[i])
                {
                    constraints.Step(i, i + 1, 0, options.Reversals is true ? 0.3 : 0.01);
                }
            }

            constraints.Share = 1;
            for (int j = 0; j < Count; j++)
            {
                if (station > 0)
                {
                    constraints.Step(first - Count + j, first + j, 0, Lateral(j, stations[station - 1], stations[station]));
                }
                else if (Neighbour is var (beside, parameters))
                {
                    constraints.Near(j, parameters[j], 2 * Lateral(j, beside, stations[0]));
                }
            }
        }
    }

    public IEnumerable<ITerm> DrilledDepths()
    {
        for (int i = 0; i < stations.Count; i++)
        {
            if (stations[i].RockDepth is { } known)
            {
                yield return new RockDepthTerm(known.Off(Variant?.RockDepthError), (i * Count) + Layers, Rock);
            }
        }
    }

    /// <summary>For the first station: its curve's rule of thumb, over rock.</summary>
    /// <param name="bottomShare">The depth of that rock, as a share of the longest wavelength.</param>
    /// <param name="poisson">The score.</param>
    public double[] Start(double bottomShare, double poisson)
    {
        CurveExtent extent = stations[0].Extent;
        double rock = RockTop(bottomShare * extent.Longest);

        // Under a half-space slower than the picks, no change of the layers would change the misfit.
        double fast = Variant?.RockStep is { } step
            ? Math.Max(extent.RoughVs(rock / 2) * Math.Exp(step), 1.2 * extent.Fastest)
            : HalfSpaceRatio * extent.Fastest;
        double[] start = Start(rock, (top, bottom) => top < 0.999 * rock ? extent.RoughVs((top + bottom) / 2) : fast);
        start[Poisson] = poisson;
        return start;
    }

    /// <summary>Layers that thicken down to rock at this depth, with the given Vs between two depths.</summary>
    public double[] Start(double bottom, Func<double, double, double> vs)
    {
        double[] parameters = new double[Count];
        double top = 0, thickness = RockTop(bottom) * (Math.Exp(Thickening) - 1) / (Math.Exp(Thickening * Rock) - 1);
        for (int i = 0; i < Layers; i++, top += thickness, thickness *= Math.Exp(Thickening))
        {
            double logVs =
                i >= Rock && stations[0].RockVs is { } known ? known.Log : Math.Log(vs(top, top + thickness));
            parameters[i] = Math.Max(logVs, i > 0 ? parameters[i - 1] : 0);
            if (i < Layers - 1)
            {
                parameters[Layers + i] = Math.Log(thickness);
            }
        }

        return parameters;
    }

    private double RockTop(double guess) => stations[0].RockDepth is { } known ? Math.Exp(known.Log) : guess;

    /// <summary>Added after the constraints, so that Vs may fall with depth where the trend does not.</summary>
    private double Roughness(int layer) =>
        Variant is null || options.Reversals is false || (stations[0].RockVs is not null && layer >= Rock)
            ? 0 : Variant.Vs[layer];

    /// <summary>What is expected of a profile holds once for each stretch of ground, however many stations stand on it.</summary>
    private double Share(int station)
    {
        (int before, int after) = (Math.Max(0, station - 1), Math.Min(stations.Count - 1, station + 1));
        double spacing = after > before ? stations[before].Place.DistanceTo(stations[after].Place) / (after - before)
            : Neighbour?.Station.Place.DistanceTo(stations[0].Place) ?? reach;
        return Math.Clamp(spacing / (Stretch * reach), 1.0 / Math.Max(stations.Count, 20), Crowd);
    }

    private void ConstrainVertically(Constraints constraints, int first, LineStation station)
    {
        constraints.Near(first, Math.Log(station.Extent.RoughVs(0)), 0.3);
        constraints.Near(
            first + Poisson, Variant?.Poisson ?? 0, Variant is null ? PoissonDeviation : VariantPoissonDeviation);
        if (Variant?.RockStep is null && station.RockVs is null)
        {
            constraints.Near(first + Layers - 1, Math.Log(HalfSpaceRatio * station.Extent.Fastest), HalfSpaceDeviation);
        }

        for (int i = 1, rock = Rock; i < Layers; i++)
        {
            if (i == rock && station.RockVs is null && Variant?.RockStep is { } step)
            {
                constraints.Step(first + i - 1, first + i, step, VariantStepDeviation);
            }
            else if (i == rock && setting.DrilledDepth is not null)
            {
                constraints.Step(first + i - 1, first + i, RockStep, RockStepDeviation);
            }
            else
            {
                double shift =
                    Variant is not null && options.Reversals is false ? Variant.Vs[i] - Variant.Vs[i - 1] : 0;
                constraints.Step(first + i - 1, first + i, TypicalStep + shift, StepDeviation, knee: 1);
            }
        }

        double Thicker(int layer) => Variant?.Thickness[layer] ?? 0;
        constraints.Near(first + Poisson - 1, Math.Log(0.14 * reach) + Thicker(Layers - 2), 1);
        for (int i = 1; i < Layers - 1; i++)
        {
            double thickening = Thickening + Thicker(i) - Thicker(i - 1);
            constraints.Step(first + Layers + i - 1, first + Layers + i, thickening, ThicknessDeviation);
        }
    }

    /// <summary>A random walk: the variance grows with distance, so the result does not depend on how dense the stations are.</summary>
    private double Lateral(int parameter, LineStation from, LineStation to) =>
        (parameter < Layers || parameter == Poisson ? LateralVs : LateralThickness) * Math.Sqrt(Math.Max(from.Place.DistanceTo(to.Place) / reach, 1e-3)) / options.Smoothing;

    private double Vp(VelocityLog? known, double top, double? thickness, double vs, double vpOverVs, double factor)
    {
        if (known is not null)
        {
            return Math.Max(factor * known.InLayer(top, thickness), GroundOptions.LeastVpOverVs * vs);
        }

        double dry = vs * vpOverVs;
        double wetShare = options.WaterTable is { } table ? Math.Clamp(1 - ((table - top) / (thickness ?? reach)), 0, 1) : 0;
        return 1 / double.Lerp(1 / dry, 1 / Math.Max(dry, Math.Max(1, factor) * GroundOptions.WaterVp), wetShare);
    }
}
