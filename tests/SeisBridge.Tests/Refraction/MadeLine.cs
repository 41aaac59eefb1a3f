using SeisBridge.Numerics;
using SeisBridge.Refraction;

namespace SeisBridge.Tests.Refraction;

/// <summary>24 geophones 2 m apart, over 500 m/s on 2,000 m/s at 5 m.</summary>
internal static class MadeLine
{
    public const int Channels = 24, Samples = 800;
    public const double Dt = 0.0005, Delay = -0.05, Frequency = 60;

    /// <summary>Exact picks, with errors of 0.5 ms.</summary>
    public static Picks Times(params double[] sources)
    {
        Point[] from = [.. sources.SelectMany(x => Enumerable.Repeat(new Point(x, 0), Channels))];
        Point[] to = [.. from.Select((_, i) => new Point(2 * (i % Channels), 0))];
        double[] time = [.. from.Zip(to, (a, b) => a.DistanceTo(b))
            .Select(x => Math.Min(x / 500, (x / 2000) + 0.01936))];
        return new(from, to, time, Array.ConvertAll(time, _ => 0.0005));
    }

    public static int[] Shots(Picks picks) => [.. Enumerable.Range(0, picks.Count).Select(i => i / Channels)];

    public static Picks Late(Picks picks, Func<int, double> by) =>
        picks with { Time = [.. picks.Time.Select((time, i) => time + by(i))] };

    /// <summary>A pulse at each pick, and stronger ground roll behind it.</summary>
    /// <param name="noise">As a share of the pulse at 50 m.</param>
    public static Gathers Records(Picks picks, double noise = 0.02)
    {
        static double Pulse(double cycles) =>
            cycles < 0 ? 0 : 10 * cycles * Math.Exp(-3.5 * cycles) * Math.Sin(2 * Math.PI * cycles);
        var random = new SeededRandom(0);
        var data = new Array2D<float>(picks.Count, Samples);
        for (int i = 0; i < picks.Count; i++)
        {
            double x = Math.Max(1, picks.Distance(i));
            for (int k = 0; k < Samples; k++)
            {
                double after = Delay + (k * Dt) - picks.Time[i];
                data[i, k] = (float)((Pulse(Frequency * after) / x) + (noise / 50 * random.Normal())
                    + (Pulse(Frequency / 3 * (after - 0.01 - (x / 300))) / Math.Sqrt(x)));
            }
        }

        return new(data, Dt, Array.ConvertAll(picks.Time, _ => Delay), Shots(picks), picks);
    }

    public static Gathers Changed(Gathers gathers, Func<int, int, double> sample)
    {
        var data = new Array2D<float>(gathers.Data.Rows, Samples);
        for (int i = 0; i < data.Rows * Samples; i++)
        {
            data.Values.Span[i] = (float)sample(i / Samples, i % Samples);
        }

        return gathers with { Data = data };
    }
}
