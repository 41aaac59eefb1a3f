using SeisBridge.Modelling;
using SeisBridge.Numerics;

namespace SeisBridge.Interop.Entries;

/// <summary>A grid is its cell size, left edge and top edge.</summary>
internal static class ElasticEntries
{
    public static double[] Ground(Array2D<double> vp, double[] grid, double[] x) =>
        Array.ConvertAll(x, new ElasticModel(vp, default, default, default, default, grid[0], grid[1], grid[2]).Ground);

    public static object Record(
        Array2D<double> vp, Array2D<double> vs, Array2D<double> density, Array2D<double> qp, Array2D<double> qs, double[] grid,
        double[] wavelet, Array2D<double> positions, ElasticOptions options, Work work)
    {
        using var solver = new ElasticSolver(new ElasticModel(vp, vs, density, qp, qs, grid[0], grid[1], grid[2]), wavelet, options, work);
        return new { solver.Plan, Data = solver.Record(positions, work) };
    }

    public static object Snapshots(
        Array2D<double> vp, Array2D<double> vs, Array2D<double> density, Array2D<double> qp, Array2D<double> qs, double[] grid,
        double[] wavelet, double sourceX, double sourceZ, double[] times, ElasticOptions options, Work work)
    {
        using var solver = new ElasticSolver(new ElasticModel(vp, vs, density, qp, qs, grid[0], grid[1], grid[2]), wavelet, options, work);
        return new { solver.Plan, Frames = solver.Snapshots(sourceX, sourceZ, times, work) };
    }
}
