using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>The picks of one shot, to be read off at any place on the spread.</summary>
internal sealed class TimeCurve
{
    /// <summary>
    /// In spacings: a source this near a receiver stands on it, and one this near another repeats it.
    /// </summary>
    public const double SamePlace = 0.3, SameBlow = 0.02;

    /// <summary>
    /// In spacings: a curve is read across one missing pick, and to a shot between geophones off its end.
    /// </summary>
    private const double WidestGap = 2.5, Overhang = 0.6;

    /// <summary>In spacings: this near a receiver, its own time serves.</summary>
    private const double OnReceiver = 0.1;

    /// <summary>A median over fewer receivers does not show a lag.</summary>
    private const int FewestShared = 4;

    private readonly Point[] places;
    private readonly double[] x;
    private readonly double[] times;
    private readonly double spacing;

    public TimeCurve(Picks picks, IEnumerable<int> rows, double spacing)
    {
        int[] timed = [.. rows.Where(i => !double.IsNaN(picks.Time[i])).OrderBy(i => picks.Receivers[i].X)];
        (places, times, this.spacing) = (Array.ConvertAll(timed, i => picks.Receivers[i]), Array.ConvertAll(timed, i => picks.Time[i]), spacing);
        x = Array.ConvertAll(places, place => place.X);
        Source = rows.Select(i => picks.Sources[i]).FirstOrDefault();
    }

    public Point Source { get; }

    /// <summary>The median by which these times are later than another's, or NaN.</summary>
    public double LagBehind(TimeCurve other)
    {
        double[] lags = [.. places.Zip(times, (place, time) => time - other.At(place)).Where(double.IsFinite)];
        return lags.Length < FewestShared ? double.NaN : Robust.Median(lags);
    }

    /// <summary>
    /// Between two neighbouring receivers on one side of the source, or just beyond the last; otherwise NaN.
    /// </summary>
    public double At(Point place)
    {
        if (x.Length < 2)
        {
            return double.NaN;
        }

        int i = Axis.Interval(x, place.X), nearer = place.DistanceTo(places[i]) <= place.DistanceTo(places[i + 1]) ? i : i + 1;
        double gap = x[i + 1] - x[i], share = (place.X - x[i]) / gap;
        bool isOnLine = gap > 0 && gap < WidestGap * spacing && share is > -Overhang and < 1 + Overhang
            && (x[i] - Source.X) * (x[i + 1] - Source.X) > 0
            && Math.Abs(double.Lerp(places[i].Z, places[i + 1].Z, share) - place.Z) < SamePlace * spacing;
        return isOnLine ? double.Lerp(times[i], times[i + 1], share)
            : place.DistanceTo(places[nearer]) < OnReceiver * spacing ? times[nearer] : double.NaN;
    }
}
