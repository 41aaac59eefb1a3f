using SeisBridge.Modelling.Layered;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>
/// The sign of a false minimum. On flat layers all shots record the same wave at the same offset, so how well they
/// agree with each other says how much the true ground would explain, whatever that ground is.
/// </summary>
internal static class Shortfall
{
    /// <summary>
    /// Shots also share their geophones, paths and air wave, so sound fits of field records reach about the first
    /// value. False minima have about the second or more.
    /// </summary>
    public const double Suspect = 0.3, Telling = 0.45;

    /// <summary>Added to what is left, since a near-perfect fit leaves little but small shared errors.</summary>
    private const double LittleLeft = 0.06;

    /// <summary>
    /// Another gather must have this share of a window's offsets, and this many, to be compared with it.
    /// </summary>
    private const double LeastOverlap = 0.7, FewestTraces = 5;

    /// <summary>
    /// The share of what a ground leaves of the records that the shots agree on; zero if none overlap.
    /// </summary>
    public static double Of(WindowedRecords records, ViscoelasticGround ground)
    {
        RecordSet set = records.Set;
        double[] shares = new double[set.Rows.Length], agreed = new double[shares.Length];
        double explained = 0;
        WavefieldMisfit.Once(records, ground, (f, window, left) =>
        {
            double[] agreements = [.. Enumerable.Range(0, set.Gathers.Count).Where(other => other != window.Gather)
                .Select(other => Agreement(set, set.Rows[f], window, other)).Where(double.IsFinite)];
            if (agreements.Length > 0)
            {
                shares[f] += window.Share;
                agreed[f] += window.Share * agreements.Average();
                explained += window.Share * BeyondChance(1 - left.Sum(value => value.Power), left.Length);
            }
        });

        // Two noisy gathers agree by the square of the share of signal in each.
        double signal = shares.Zip(agreed, (share, sum) => Math.Sqrt(share * Math.Max(0, sum))).Sum();
        return shares.Sum() > 0 ? (signal - explained) / (((1 + LittleLeft) * shares.Sum()) - explained) : 0;
    }

    private static double Agreement(RecordSet set, int row, Window window, int other)
    {
        BalancedSpectra gather = set.Gathers[other];
        (Phasor cross, float own, float theirs, int count) = (default, 0, 0, 0);
        double unit = double.NaN;
        for (int j = 0; j < window.Columns.Length; j++)
        {
            if (Array.BinarySearch(set.Columns[other], window.Columns[j]) is >= 0 and var trace)
            {
                unit = count++ == 0 ? gather.Weights[row, trace] / window.Weights[j] : unit;
                var value = gather.Data[row, trace] * (unit * window.Weights[j] / gather.Weights[row, trace]);
                var single = new Phasor((float)value.Real, (float)value.Imaginary);
                (cross, own, theirs) =
                    (cross + (single.Conjugate * window.Data[j]), own + window.Data[j].Power, theirs + single.Power);
            }
        }

        bool overlaps = count >= Math.Max(FewestTraces, LeastOverlap * window.Columns.Length);
        return overlaps ? BeyondChance(cross.Power / (own * theirs), count) : double.NaN;
    }

    private static double BeyondChance(double coherence, int traces) => ((traces * coherence) - 1) / (traces - 1);
}
