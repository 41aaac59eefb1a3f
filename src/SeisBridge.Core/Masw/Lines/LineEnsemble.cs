using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Lines;

/// <summary>
/// Many grounds that explain a line's curves, one for each <see cref="Variant"/>. They are fitted at the key stations,
/// each to its own picks alone, and interpolated between them. Unlike a linearised band, they show that rock may be
/// deeper and faster or shallower and slower, and that a layer may hide.
/// </summary>
internal sealed class LineEnsemble
{
    /// <summary>Enough for the 5th and 95th percentiles, and a multiple of the eight kinds of variant.</summary>
    private const int Members = 48;

    /// <summary>Whatever the section's own layers: fewer would narrow the band.</summary>
    private const int Layers = 8;

    private const int MostPicks = 16;

    /// <summary>From a start, and from the neighbouring key's fit.</summary>
    private const int FirstIterations = 30, LaterIterations = 5;

    /// <summary>A member is left out where its χ² is over this factor times the best quarter's, plus this.</summary>
    private const double MisfitFactor = 2, MisfitMargin = 12;

    private readonly KeyStations keys;
    private readonly LineSetting setting;
    private readonly Member[] members;
    private readonly double[] worstMisfit;

    /// <param name="misfit">Of the section at each key. Picks that it misses are taken to err by as much.</param>
    public LineEnsemble(KeyStations keys, CurveSet curves, double[] misfit, LineSetting setting, Work work)
    {
        (this.keys, this.setting) = (keys, setting with { Options = setting.Options with { Layers = Layers } });
        LineStation[] thinned = [.. keys.Stations.Select(
            (station, key) => station with { Picks = Thin(curves.Mode(station.Index), Math.Max(1, misfit[key])) })];
        members = new Member[Members];
        work.For(Members, i => members[i] = Fit(new Variant(i, this.setting.Options, setting.Reach), thinned, work));
        worstMisfit = [.. thinned.Select((_, key) =>
            (MisfitFactor * Robust.Quantile(members.Select(member => member.Misfit[key]), 0.25)) + MisfitMargin)];
    }

    /// <summary>Vs on (member, depth) below a station, and each member's Vs30.</summary>
    /// <param name="place">The station's place in the line.</param>
    public (Array2D<double> Vs, double[] Vs30) Below(int place, LineStation station, double[] depth)
    {
        Member[] kept = Fitting(place);
        (var vs, double[] vs30) = (new Array2D<double>(kept.Length, depth.Length), new double[kept.Length]);
        var model = new LayeredModel(Layers);

        // The half-space is one unknown for all depths, and would make the unseen ground look as sure as its top.
        double sensed = station.RockVs is null ? station.Extent.Longest / 2 : double.PositiveInfinity;
        double[] unseen = Array.ConvertAll(depth, z => Math.Log(Math.Max(1, z / sensed)));
        for (int i = 0; i < kept.Length; i++)
        {
            Shape(station, kept[i].Variant).Build(0, keys.Interpolate(kept[i].Parameters, place), model);
            Span<double> row = vs.Row(i);
            model.Sample(model.Vs, depth, row);
            for (int j = depth.Length - 1; j >= 0 && unseen[j] > 0; j--)
            {
                row[j] *= Math.Exp(kept[i].Variant.Gradient * unseen[j]);
            }

            vs30[i] = Vs30(depth, row);
        }

        return (vs, vs30);
    }

    /// <summary>Each sample holds halfway to its neighbours, and the last one for all below.</summary>
    private static double Vs30(double[] depth, ReadOnlySpan<double> vs)
    {
        double time = 0, top = 0;
        for (int j = 0; top < SiteClass.Depth; j++)
        {
            double halfway = j + 1 < depth.Length ? (depth[j] + depth[j + 1]) / 2 : SiteClass.Depth;
            double bottom = Math.Min(SiteClass.Depth, halfway);
            (time, top) = (time + ((bottom - top) / vs[j]), bottom);
        }

        return SiteClass.Depth / time;
    }

    /// <summary>Fewer picks, each no surer than those it replaces, whose errors it shares.</summary>
    private static Observations Thin(ObservedMode curve, double factor)
    {
        (Observations all, Observations few) = (new([curve]), new([curve], MostPicks));
        for (int i = 0; i < few.Count; i++)
        {
            few.Weight[i] = Axis.Interpolate(all.LogFrequency, all.Weight, few.LogFrequency[i]) / factor;
        }

        return few;
    }

    /// <summary>Those that fit the keys to both sides, or if they are few, the nearer one.</summary>
    private Member[] Fitting(int place)
    {
        (int before, int after, double share) = keys.Around(place);
        bool Fits(Member member, int key) => !(member.Misfit[key] > worstMisfit[key]);
        Member[] both = Array.FindAll(members, member => Fits(member, before) && Fits(member, after));
        int nearer = share < 0.5 ? before : after;
        return both.Length >= Members / 4 ? both : Array.FindAll(members, member => Fits(member, nearer));
    }

    private LayeredLine Shape(LineStation station, Variant variant, (LineStation, double[])? neighbour = null) =>
        new([station], setting with { Options = variant.Options }) { Variant = variant, Neighbour = neighbour };

    private Member Fit(Variant variant, LineStation[] stations, Work work)
    {
        var member = new Member(variant, new double[stations.Length][], new double[stations.Length]);
        foreach ((int key, int from) in keys.Outward().Prepend((keys.Seed, -1)))
        {
            // A borehole tells which of the grounds is true, and only a tie carries that along the line.
            bool isTied = from >= 0 && setting.DrilledDepth is not null;
            LayeredLine shape =
                Shape(stations[key], variant, isTied ? (stations[from], member.Parameters[from]) : null);
            var fit = new SectionFit(shape, work);
            member.Parameters[key] =
                from < 0 ? shape.Start(variant.Bottom, variant.Poisson) : [.. member.Parameters[from]];
            fit.Run(member.Parameters[key], from < 0 ? FirstIterations : LaterIterations);
            member.Misfit[key] = fit.DataMisfit(member.Parameters[key]);
        }

        return member;
    }

    /// <summary>The parameters and the χ² of the picks, at each key.</summary>
    private sealed record Member(Variant Variant, double[][] Parameters, double[] Misfit);
}
