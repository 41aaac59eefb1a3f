using System.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>Where an array's stations are, about their middle, and which wavenumbers it can tell apart.</summary>
internal sealed class ArrayLayout
{
    /// <summary>Stations whose scatter across is under this share of that along form a line.</summary>
    private const double LineShare = 0.1;

    /// <summary>The response at the edge of the main lobe, and at which a side lobe counts as an alias.</summary>
    private const double HalfPower = 0.5;

    /// <summary>No wave is sought beyond this many widths of the main lobe, however dense the array.</summary>
    private const double MostLobes = 30;

    /// <summary>The longest wave that a line measures, in its own lengths.</summary>
    private const double LongestOnLine = 1.2;

    /// <summary>
    /// A trial wavenumber exceeds the last by at most this share of it, and of the main lobe's width.
    /// </summary>
    private const double RingStep = 0.03, LobeStep = 1.0 / 3;

    /// <summary>Trials go on past the band by these factors, so that a ridge is seen to leave it.</summary>
    private const double BelowBand = 0.6, AboveBand = 1.4;

    /// <summary>
    /// The response is searched in these steps of phase across the array, in radians, and up to this. That of a dense
    /// cluster with a few far stations may never fall to half.
    /// </summary>
    private const double MainLobeStep = 0.05, SideLobeStep = 0.25, MostPhase = 1000;

    private const int Bearings = 180;

    /// <summary>Found on first use, since it costs more than a scan.</summary>
    private readonly Lazy<(double Lobe, double Highest)> band;

    public ArrayLayout(double[] east, double[] north)
    {
        (East, North) = (Centred(east), Centred(north));
        Pairs = [.. Enumerable.Range(0, Count).SelectMany(i => Enumerable.Range(0, i).Select(j => (i, j)))];
        Aperture = Pairs.Select(pair => Distance(pair.First, pair.Second)).DefaultIfEmpty().Max();
        InputException.Require(Aperture > 0, "All stations are at one place. Give their positions with geometry=.");
        Complex moment = East.Zip(North, (x, y) => new Complex(y, x) * new Complex(y, x)).Aggregate(Complex.Add);
        double inertia = East.Zip(North, (x, y) => (x * x) + (y * y)).Sum();
        Bearing = moment.Phase / 2;
        IsLine = inertia - moment.Magnitude < LineShare * LineShare * (inertia + moment.Magnitude);
        band = new(FindBand);
    }

    /// <summary>In m.</summary>
    public double[] East { get; }

    public double[] North { get; }

    public int Count => East.Length;

    /// <summary>The first of each is the later station.</summary>
    public (int First, int Second)[] Pairs { get; }

    /// <summary>The greatest distance between two stations, in m.</summary>
    public double Aperture { get; }

    /// <summary>Of the long axis, in radians east of north.</summary>
    public double Bearing { get; }

    public bool IsLine { get; }

    /// <summary>The half-width of the main lobe where it is widest, in radians a metre.</summary>
    public double Lobe => band.Value.Lobe;

    /// <summary>The band of wavenumbers that the array measures.</summary>
    public double Lowest => IsLine ? 2 * Math.PI / (LongestOnLine * Aperture) : Lobe;

    public double Highest => band.Value.Highest;

    /// <summary>Between neighbouring trial waves, in radians a metre.</summary>
    public double Step => LobeStep * Lobe;

    public double Distance(int first, int second) =>
        double.Hypot(East[first] - East[second], North[first] - North[second]);

    /// <summary>How far a station lies towards a bearing, in m.</summary>
    public double Along(int station, double bearing) =>
        (East[station] * Math.Sin(bearing)) + (North[station] * Math.Cos(bearing));

    /// <summary>A station's nearest others, the nearest first.</summary>
    public IEnumerable<int> Neighbours(int station, int count) => Enumerable.Range(0, Count)
        .Where(other => other != station).OrderBy(other => Distance(station, other)).Take(count);

    /// <summary>The trial wavenumbers, rising.</summary>
    public double[] Rings()
    {
        List<double> rings = [BelowBand * Lowest];
        while (rings[^1] < AboveBand * Math.Max(Lowest, Highest))
        {
            rings.Add(rings[^1] + Math.Min(RingStep * rings[^1], Step));
        }

        return [.. rings];
    }

    /// <summary>The beam's power, from 0 to 1, for a wave that differs by this wavenumber from its aim.</summary>
    public double Response(double east, double north)
    {
        Complex sum = 0;
        for (int i = 0; i < Count; i++)
        {
            sum += Complex.FromPolarCoordinates(1.0 / Count, (east * East[i]) + (north * North[i]));
        }

        return (sum.Real * sum.Real) + (sum.Imaginary * sum.Imaginary);
    }

    private static double[] Centred(double[] values)
    {
        double middle = values.Average();
        return Array.ConvertAll(values, value => value - middle);
    }

    private (double Lobe, double Highest) FindBand()
    {
        double[] bearings =
            IsLine ? [Bearing] : [.. Enumerable.Range(0, Bearings).Select(i => Math.PI * i / Bearings)];
        double[] edges = Array.ConvertAll(bearings, bearing => Crossing(bearing, 0, false, double.MaxValue));

        // A line's coherence holds waves from both ends, which meet halfway to the alias.
        double share = IsLine ? 0.5 : 1, lobe = edges.Max();
        return (lobe, share * bearings.Zip(edges)
            .Aggregate(MostLobes * lobe / share, (least, each) => Crossing(each.First, each.Second, true, least)));
    }

    /// <summary>Where the response next passes half power, upwards or downwards.</summary>
    private double Crossing(double bearing, double from, bool rising, double limit)
    {
        (double sine, double cosine) = Math.SinCos(bearing);
        double step = (rising ? SideLobeStep : MainLobeStep) / Aperture, k = from + step;

        limit = Math.Min(limit, MostPhase / Aperture);
        while (k < limit && Response(k * sine, k * cosine) >= HalfPower != rising)
        {
            k += step;
        }

        return Math.Min(k, limit);
    }
}
