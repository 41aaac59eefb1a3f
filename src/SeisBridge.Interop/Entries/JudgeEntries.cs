using SeisBridge.Interferometry;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Lines;
using SeisBridge.Masw.Picking;
using SeisBridge.Masw.Sections;
using SeisBridge.Quality;
using SeisBridge.RockPhysics;
using Table = SeisBridge.Numerics.Array2D<double>;

namespace SeisBridge.Interop.Entries;

internal static class JudgeEntries
{
    public static SiteClassification Classes(
        double[] depth, double[] vs, Table ensemble, double vs30Low, double vs30High, double reach, Verdict verdict) =>
        SiteClassification.Of(depth, vs, ensemble, (vs30Low, vs30High), reach, verdict);

    public static Doubts Quality(double quality) => CurveQuality.Judge(quality, new Doubts());

    public static Doubts Stations(double[] quality, bool[] isPicked, bool[] isMixed) =>
        SectionVerdict.JudgeCurves(quality, isPicked, isMixed);

    public static Doubts Section(double[] misfit, double[] vs, double[]? knownVp = null) =>
        SectionVerdict.Judge(misfit, vs, knownVp);

    public static Doubts Band(double[] depth, double[] low, double[] high) =>
        SectionVerdict.JudgeBand(depth, low, high);

    public static Doubts Transform(bool[] hasReversal, bool[] isMisled) =>
        SectionVerdict.JudgeTransform(hasReversal, isMisled);

    public static Doubts Properties(double[] vp, double[] vs, bool areImages) =>
        PropertyVerdict.Judge(vp, vs, areImages);

    public static Doubts Cone(double[] qc, double[] fs) => PropertyVerdict.JudgeCone(qc, fs);

    public static Doubts Vs30(double[] depth, Table vs, double[] reach) => MeasureVerdict.JudgeVs30(depth, vs, reach);

    public static Bedrock Rock(Table depth, Table seen, Table model, double limit) =>
        MeasureVerdict.PersistentRock(depth, seen, model, limit);

    public static Doubts Change(double chi2, double compared, double vsChi2 = double.NaN) =>
        ChangeVerdict.Judge(chi2, vsChi2, compared);

    public static Doubts ChangeSize(double[] vp, double[] vs, double lateness) =>
        ChangeVerdict.JudgeSize(vp, vs, lateness);

    public static Doubts Triggers(double[] shifts, double expected) => ChangeVerdict.JudgeTriggers(shifts, expected);
}
