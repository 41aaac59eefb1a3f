using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Records;

/// <summary>
/// Ground to search from: a profile as it is, or with what a dispersion curve would have hidden in it.
/// </summary>
internal sealed class StartModels(GroundShape shape, GroundPrior prior)
{
    private const double VsOverPhaseVelocity = 1.08;

    /// <summary>Vs varies more than phase velocity does, by about this power.</summary>
    private const double Contrast = 1.3;

    /// <summary>A table this many times deeper than the half-space leaves the ground dry.</summary>
    private const double DryDepth = 2.5;

    private const double DryShare = 0.2;

    /// <summary>The depths of the other tables that are tried, over that of the half-space.</summary>
    private const double HighestTable = 0.02, LowestTable = 0.4;

    private enum Change
    {
        WaterTable,
        Crust,
        SoftLayer,
        StiffLayer,
        Rock,
        PartlyWet,
        Smoothed,
    }

    public static int Kinds { get; } = Enum.GetValues<Change>().Length;

    /// <summary>The rule of thumb, from the strongest wave at each frequency.</summary>
    public static Func<double, double> Rough(RecordScale scale)
    {
        double[] depth =
            [.. scale.Velocity.Zip(scale.Frequency, (c, f) => c / f / CurveExtent.WavelengthsPerDepth).Reverse()];
        double[] vs = [.. scale.Velocity.Reverse()
            .Select(c => VsOverPhaseVelocity * c * Math.Pow(c / scale.Slowest, Contrast - 1))];
        return at => Axis.Interpolate(depth, vs, at);
    }

    /// <summary>Dry ground with this Vs against depth, and this Vp if one is given.</summary>
    public double[] From(Func<double, double> vs, Func<double, double>? vp = null)
    {
        double[] parameters = new double[shape.Count];
        double top = 0;
        for (int i = 0; i < shape.Strata; i++)
        {
            double bottom = i < shape.Depths.Length ? shape.Depths[i] : Math.Max(1.3 * top, shape.Bottom),
                middle = (top + bottom) / 2;
            parameters[i] = Math.Log(Math.Clamp(vs(middle), shape.LeastVs, shape.MostVs));
            parameters[shape.FirstRatio + i] =
                shape.ScoreOf(vp is null ? GroundPrior.TypicalVpOverVs : vp(middle) / vs(middle));
            parameters[shape.FirstQuality + i] = Math.Log(GroundPrior.TypicalQuality);
            if (i < shape.Depths.Length)
            {
                parameters[shape.FirstThickness + i] = Math.Log(bottom - top);
            }

            top = bottom;
        }

        parameters[shape.WaterTable] = Math.Log(DryDepth * shape.Bottom);
        parameters[shape.WaterSpeed] = Math.Log(GroundPrior.TypicalWaterVp);
        return parameters;
    }

    /// <summary>The same profile on other strata, under a random water table, with one kind of change.</summary>
    public double[] Drawn(double[] profile, int kind, SeededRandom random)
    {
        double[] parameters = [.. profile];
        double stretch = (prior.ThicknessSpread - 0.2) * random.Normal();
        for (int i = 0; i < shape.Depths.Length; i++)
        {
            parameters[shape.FirstThickness + i] += stretch;
        }

        parameters = Changed(parameters, (int)Change.WaterTable, random);
        return kind % Kinds == (int)Change.WaterTable ? parameters : Changed(parameters, kind, random);
    }

    /// <summary>A few thick layers of any speed, which owe nothing to what has been found.</summary>
    public double[] Blocky(double slowest, SeededRandom random)
    {
        double[] bottoms = [.. Enumerable.Range(0, 2 + random.Next(2))
            .Select(_ => shape.Bottom * Math.Exp(random.Uniform(Math.Log(HighestTable), Math.Log(LowestTable))))
                .Order()];
        double[] vs = [.. bottoms.Select(_ => slowest * Math.Exp(random.Uniform(-0.55, 0.7)))];
        double below = vs.Max() * Math.Exp(random.Uniform(0, 0.6));
        double[] dry =
            From(depth => Array.FindIndex(bottoms, bottom => depth < bottom) is >= 0 and var i ? vs[i] : below);
        return Changed(dry, (int)Change.WaterTable, random);
    }

    /// <summary>A ground with its Vp made anew.</summary>
    /// <param name="place">From 0 for the highest table to 1 for none.</param>
    public double[] WithWaterTable(double[] fitted, double place, double drainedVpOverVs)
    {
        double[] parameters = [.. fitted];
        double depth = place > 1 - DryShare
            ? DryDepth : HighestTable * Math.Pow(LowestTable / HighestTable, place / (1 - DryShare));
        parameters[shape.WaterTable] = Math.Log(depth * shape.Bottom);
        parameters[shape.WaterSpeed] = Math.Log(GroundPrior.TypicalWaterVp);
        parameters.AsSpan(shape.FirstRatio, shape.Strata).Fill(shape.ScoreOf(drainedVpOverVs));
        return parameters;
    }

    /// <summary>
    /// A fitted ground with one change, to step out of its minimum. The sizes, in ln Vs, span what soils show;
    /// they only have to land within a cycle of the truth.
    /// </summary>
    public double[] Changed(double[] fitted, int kind, SeededRandom random)
    {
        double[] parameters = [.. fitted];
        Span<double> vs = parameters.AsSpan(0, shape.Strata);
        if (vs.Length == 1)
        {
            vs[0] += 0.2 * random.Normal();
            return parameters;
        }

        int first = Math.Min(vs.Length - 1, 1 + random.Next((int)(0.7 * vs.Length)));
        int last = Math.Min(vs.Length - 1, first + 1 + random.Next(3));
        switch ((Change)(kind % Kinds))
        {
            case Change.WaterTable:
                return WithWaterTable(fitted, random.NextDouble(), random.Uniform(1.7, 2.4));
            case Change.Crust:
                int crust = Math.Min(vs.Length - 1, 1 + random.Next(4));
                vs[..crust].Fill(vs[crust] + random.Uniform(0.15, 0.7));
                Shift(vs[crust..Math.Min(vs.Length, crust + 3)], -random.Uniform(0, 0.25));
                break;
            case Change.SoftLayer:
                Shift(vs[..first], random.Uniform(0, 0.3));
                vs[first..last].Fill(vs[first - 1] - random.Uniform(0.2, 0.9));
                vs[last..].Fill(Math.Max(vs[last], vs[first - 1] + random.Uniform(0, 0.5)));
                break;
            case Change.StiffLayer:
                Shift(vs[first..last], random.Uniform(0.2, 0.7));
                Shift(vs[last..Math.Min(vs.Length, last + 2)], -random.Uniform(0, 0.4));
                break;
            case Change.Rock:
                vs[(last - 1)..].Fill(vs[first - 1] + random.Uniform(0.6, 1.8));
                break;
            case Change.PartlyWet:
                Span<double> ratios = parameters.AsSpan(shape.FirstRatio + first, shape.Strata - first);
                ratios.Fill(shape.ScoreOf(Math.Exp(random.Uniform(Math.Log(3), Math.Log(8)))));
                break;
            default:
                Smoothing.Rising(vs).CopyTo(vs);
                Shift(vs, 0.06 * random.Normal());
                parameters.AsSpan(shape.FirstQuality, shape.Strata).Fill(Math.Log(GroundPrior.TypicalQuality));
                break;
        }

        foreach (ref double value in vs)
        {
            value = Math.Clamp(value, Math.Log(shape.LeastVs), Math.Log(shape.MostVs));
        }

        return parameters;
    }

    private static void Shift(Span<double> values, double change) =>
        System.Numerics.Tensors.TensorPrimitives.Add(values, change, values);
}
