using System.Runtime.InteropServices;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Refraction;
using SeisBridge.Refraction.Verdicts;

namespace SeisBridge.Interop.Entries;

internal static class RefractionEntries
{
    public static TravelTimeResult Times(
        Array2D<double> positions, double[] x, double[] z, Array2D<double> vp, Array2D<double>? ratio, Array2D<double>? ground, int? divisions, bool paths, Work work) =>
        TravelTimes.Compute(new(new(x, z, vp), GroundOf(ground), ratio, divisions), Picks.From(positions), paths, work);

    public static Tomogram Invert(
        Array2D<double> positions, double[] time, double[] error, Array2D<double>? ground, TomographyOptions options, Work work,
        double[]? x = null, double[]? z = null, Array2D<double>? vp = null) =>
        Tomography.Invert(Picks.From(positions, time, error), GroundOf(ground), vp is { } start ? new(x!, z!, start) : null, options, work);

    public static FirstBreakResult Pick(
        Array2D<float> data, double dt, double[] delay, int[] shot, Array2D<double> positions, bool hadHum,
        FirstBreakOptions options, Work work) =>
        FirstBreaks.Pick(new(data, dt, delay, shot, Picks.From(positions)) { HadHum = hadHum }, options, work);

    public static ReciprocityResult Reciprocal(Array2D<double> positions, double[] time, int[] shot, double? tolerance) =>
        Reciprocity.Check(Picks.From(positions, time), shot, tolerance);

    public static Doubts JudgePicks(Array2D<double> positions, double[] time, int[] shot, List<string> names) =>
        PickVerdict.Judge(Picks.From(positions, time), shot, names);

    public static Doubts JudgeMoves(bool[] mistimed, int[] pairs) => PickVerdict.JudgeMoves(mistimed, pairs);

    public static AnisotropyResult Anisotropic(
        Array2D<double> positions, double[] time, double[] error, Array2D<double>? ground, TomographyOptions options, AnisotropyOptions priors, Work work) =>
        Anisotropy.Invert(Picks.From(positions, time, error), GroundOf(ground), options, priors, work);

    public static CheckerboardResult Checker(
        Array2D<double> positions, double[] time, double[] error, double[] x, double[] z, Array2D<double> vp, Array2D<double>? ratio, Array2D<double>? ground,
        int? divisions, TomographyOptions inversion, CheckerboardOptions options, Work work) =>
        Checkerboard.Test(new(new(x, z, vp), GroundOf(ground), ratio, divisions), Picks.From(positions, time, error), inversion, options, work);

    public static AttenuationResult Absorption(
        Array2D<float> data, double dt, double[] delay, int[] shot, Array2D<double> positions, double[] time, double[] x, double[] z, Array2D<double> vp,
        Array2D<double>? ratio, Array2D<double>? ground, int? divisions, AttenuationOptions options, Work work) =>
        Attenuation.Invert(new(data, dt, delay, shot, Picks.From(positions)), time, new(new(x, z, vp), GroundOf(ground), ratio, divisions), options, work);

    /// <param name="cells">The nodes of each cell, padded with −1.</param>
    public static MeshTimeResult OnMesh(Array2D<double> positions, Array2D<double> nodes, Array2D<int> cells, double[] slowness, int divisions, Work work) =>
        MeshTimes.Compute(
            [.. Enumerable.Range(0, nodes.Rows).Select(i => new Point(nodes[i, 0], nodes[i, 1]))],
            [.. Enumerable.Range(0, cells.Rows).Select(i => cells.Row(i).TrimEnd(-1).ToArray())],
            slowness, Picks.From(positions), divisions, work);

    public static double[] AddArrivals(
        [Out] Array2D<float> data, double dt, Array2D<double> positions, double[] x, double[] z, Array2D<double> vp, Array2D<double> inverseQ, ArrivalOptions options, Work work) =>
        SyntheticArrivals.Add(data, dt, Picks.From(positions), new(new(x, z, vp), Divisions: 2), inverseQ, options, work);

    /// <summary>From rows of x and z.</summary>
    internal static Ground? GroundOf(Array2D<double>? points) =>
        points is { } rows ? Ground.Through(Enumerable.Range(0, rows.Rows).Select(i => new Point(rows[i, 0], rows[i, 1]))) : null;
}
