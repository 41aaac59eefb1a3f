using SeisBridge.Modelling.Layered;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>
/// A factor on the records' weight, from what a first fit leaves of them. Noise averages out, so it raises the
/// weight. Waves from uneven ground do not, and at full weight false layers would be made to imitate them.
/// </summary>
internal static class Trust
{
    /// <summary>The share of waves in what mildly uneven ground leaves. Field records have 0.35 to 0.7.</summary>
    private const double UsualWaveShare = 0.22;

    /// <summary>
    /// Added to the waves and to all that is left, so that a near-perfect fit has about the usual share.
    /// </summary>
    private const double FewWaves = 0.01, LittleLeft = 0.06;

    private const double Least = 0.4, Most = 2.5;

    public static double Of(WindowedRecords records, ViscoelasticGround fitted)
    {
        // Waves run on from one trace to the next, so their products add in phase; those of noise do not.
        double excess = 0;
        WavefieldMisfit misfit = WavefieldMisfit.Once(records, fitted, (_, window, left) =>
        {
            Phasor[] products = [.. left.Zip(left.Skip(1), (first, second) => first * second.Conjugate)];
            Phasor sum = products.Aggregate(default(Phasor), (total, each) => total + each);
            excess += window.Share * (sum.Power - products.Sum(each => each.Power));
        });
        double waveShare = (Math.Sqrt(Math.Max(0, excess)) + FewWaves) / (1 - misfit.Explained + LittleLeft);
        return Math.Clamp(UsualWaveShare / waveShare, Least, Most);
    }
}
