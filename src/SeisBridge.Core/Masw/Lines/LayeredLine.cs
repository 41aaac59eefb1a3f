using SeisBridge.Dispersion;
using SeisBridge.Inversion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>A curve on a line, with what is known below it.</summary>
internal sealed record LineStation(int Index, Point Place, Observations Picks, CurveExtent Extent, VelocityLog? Vp);

/// <summary>
/// A few layers whose Vs and thickness both vary along the line (Auken and Christiansen, 2004), so that an
/// interface stays sharp as it dips. A station's parameters are log Vs of each layer, then log thickness,
/// then a score for Poisson's ratio, which the curves fix only over a strong contrast.
/// </summary>
/// <param name="stations">In order along the line.</param>
/// <param name="options">Layers, smoothing and Vp.</param>
/// <param name="reach">The line's typical longest wavelength, in m.</param>
/// <param name="neighbour">A solved station and its parameters, to which the first of the stations is tied.</param>
internal sealed class LayeredLine(IReadOnlyList<LineStation> stations, LineInversionOptions options, double reach, (LineStation Station, double[] Parameters)? neighbour = null)
{
    /// <summary>The expected changes of log Vs and log thickness over a distance of one reach.</summary>
    private const double LateralVs = 0.04, LateralThickness = 0.5;

    private const double TypicalStep = 0.08, StepDeviation = 0.12, ThicknessDeviation = 0.5;
    private const double Thickening = 0.35;

    public int Layers => options.Layers;

    /// <summary>Parameters a station. Those of a line are laid out station after station.</summary>
    public int Count => 2 * Layers;

    private int Poisson => Count - 1;

    public void Build(int station, ReadOnlySpan<double> parameters, LayeredModel model)
    {
        double top = 0, vpOverVs = options.VpOverVs(parameters[Poisson]);
        for (int i = 0; i < Layers; i++)
        {
            double? thickness = i < Layers - 1 ? model.Thickness[i] = Math.Exp(parameters[Layers + i]) : null;
            model.Vs[i] = Math.Exp(parameters[i]);
            (model.Vp[i], model.Density[i]) = (Vp(stations[station].Vp, top, thickness, model.Vs[i], vpOverVs), options.Density);
            top += thickness ?? 0;
        }
    }

    /// <summary>Adds every expectation. None links parameters more than one station apart, which keeps the equations banded.</summary>
    public void Constrain(Constraints constraints)
    {
        for (int station = 0, first = 0; station < stations.Count; station++, first += Count)
        {
            constraints.Share = Share(station);
            ConstrainVertically(constraints, first, stations[station].Extent);
            constraints.Share = 1;
            for (int i = first; i < first + Layers - 1; i++)
            {
                if (constraints.Parameters[i + 1] < constraints.Parameters[i])
                {
                    constraints.Step(i, i + 1, 0, options.Reversals is true ? 0.3 : 0.01);
                }
            }

            for (int j = 0; j < Count; j++)
            {
                if (station > 0)
                {
                    constraints.Step(first - Count + j, first + j, 0, Lateral(j, stations[station - 1], stations[station]));
                }
                else if (neighbour is var (beside, parameters))
                {
                    constraints.Near(j, parameters[j], 2 * Lateral(j, beside, stations[0]));
                }
            }
        }
    }

    /// <summary>Layers that thicken down to a half-space at this depth, with the given Vs between two depths.</summary>
    public double[] Start(double bottom, Func<double, double, double> vs)
    {
        double[] parameters = new double[Count];
        double top = 0, thickness = bottom * (Math.Exp(Thickening) - 1) / (Math.Exp(Thickening * (Layers - 1)) - 1);
        for (int i = 0; i < Layers; i++, top += thickness, thickness *= Math.Exp(Thickening))
        {
            parameters[i] = Math.Max(Math.Log(vs(top, top + thickness)), i > 0 ? parameters[i - 1] : 0);
            if (i < Layers - 1)
            {
                parameters[Layers + i] = Math.Log(thickness);
            }
        }

        return parameters;
    }

    /// <summary>What is expected of a profile holds once for each stretch of ground, however many stations stand on it.</summary>
    private double Share(int station)
    {
        (int before, int after) = (Math.Max(0, station - 1), Math.Min(stations.Count - 1, station + 1));
        double spacing = after > before ? stations[before].Place.DistanceTo(stations[after].Place) / (after - before) : neighbour?.Station.Place.DistanceTo(stations[0].Place) ?? reach;
        return Math.Clamp(spacing / reach, 1.0 / Math.Max(stations.Count, 20), 1);
    }

    private void ConstrainVertically(Constraints constraints, int first, CurveExtent extent)
    {
        constraints.Near(first, Math.Log(extent.RoughVs(0)), 0.3);
        constraints.Near(first + Poisson, 0, 0.7);
        constraints.Near(first + Layers - 1, Math.Log(2 * extent.Fastest), 1);
        for (int i = first; i < first + Layers - 1; i++)
        {
            constraints.Step(i, i + 1, TypicalStep, StepDeviation, knee: 1);
        }

        constraints.Near(first + Poisson - 1, Math.Log(0.14 * reach), 1);
        for (int i = first + Layers; i < first + Poisson - 1; i++)
        {
            constraints.Step(i, i + 1, Thickening, ThicknessDeviation);
        }
    }

    /// <summary>A random walk: the variance grows with distance, so the result does not depend on how dense the stations are.</summary>
    private double Lateral(int parameter, LineStation from, LineStation to) =>
        (parameter < Layers || parameter == Poisson ? LateralVs : LateralThickness) * Math.Sqrt(Math.Max(from.Place.DistanceTo(to.Place) / reach, 1e-3)) / options.Smoothing;

    private double Vp(VelocityLog? known, double top, double? thickness, double vs, double vpOverVs)
    {
        if (known is not null)
        {
            return Math.Max(known.InLayer(top, thickness), GroundOptions.LeastVpOverVs * vs);
        }

        double dry = vs * vpOverVs;
        double wetShare = options.WaterTable is { } table ? Math.Clamp(1 - ((table - top) / (thickness ?? reach)), 0, 1) : 0;
        return 1 / double.Lerp(1 / dry, 1 / Math.Max(dry, GroundOptions.WaterVp), wetShare);
    }
}
