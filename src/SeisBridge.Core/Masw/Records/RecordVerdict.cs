using SeisBridge.Quality;

namespace SeisBridge.Masw.Records;

internal static class RecordVerdict
{
    public static Doubts Of(RecordProfile result, SiteRecords site, JointData data, CurveProfile curve, Work work) => new();
}
