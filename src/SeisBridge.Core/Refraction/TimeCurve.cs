using SeisBridge.Numerics;

namespace SeisBridge.Refraction;

/// <summary>The picks of one shot, to be read off at any place on the spread.</summary>
internal sealed class TimeCurve
{
    public const double SamePlace = 0.3;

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

    /// <summary>Between two neighbouring receivers on one side of the source, or just beyond the last; otherwise NaN.</summary>
    public double At(Point place)
    {
        if (x.Length < 2)
        {
            return double.NaN;
        }

        int i = Axis.Interval(x, place.X), nearer = place.DistanceTo(places[i]) <= place.DistanceTo(places[i + 1]) ? i : i + 1;
        double gap = x[i + 1] - x[i], share = (place.X - x[i]) / gap;
        bool isOnLine = gap > 0 && gap < 2.5 * spacing && share is > -0.6 and < 1.6 && (x[i] - Source.X) * (x[i + 1] - Source.X) > 0
            && Math.Abs(double.Lerp(places[i].Z, places[i + 1].Z, share) - place.Z) < SamePlace * spacing;
        return isOnLine ? double.Lerp(times[i], times[i + 1], share) : place.DistanceTo(places[nearer]) < 0.1 * spacing ? times[nearer] : double.NaN;
    }
}
