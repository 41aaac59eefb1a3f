using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;

namespace SeisBridge.Interop.Entries;

internal static class QualityEntries
{
    public static Diagnosis Check(
        Array2D<float> data, double dt, Array2D<double> geometry, int[] channels, bool hasPositions, Work work) =>
        RecordCheck.Run(new ShotRecords(data, dt, geometry), channels, hasPositions, work);
}
