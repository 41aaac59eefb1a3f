using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Tests.Quality;

/// <summary>Blows from 6 m before 24 geophones 2 m apart, each a sum of pulses with a little noise.</summary>
internal static class Shots
{
    public const int Channels = 24;
    public const double Dt = 1e-3;

    /// <summary>A Ricker pulse of 30 Hz that spreads from the source.</summary>
    public static double Pulse(double offset, double time, double speed = 200)
    {
        double phase = Math.Pow(Math.PI * 30 * (time - 0.025 - (offset / speed)), 2);
        return (1 - (2 * phase)) * Math.Exp(-phase) / Math.Sqrt(offset);
    }

    /// <param name="motion">Of (blow, channel from 0, offset, time); by default one pulse.</param>
    /// <param name="scale">Multiplies the stated positions.</param>
    public static ShotRecords Of(
        Func<int, int, double, double, double>? motion = null, int blows = 1, int samples = 800, double scale = 1,
        double delay = 0)
    {
        var data = new Array2D<float>(blows * Channels, samples);
        var geometry = new Array2D<double>(data.Rows, 8);
        var random = new SeededRandom(1, 0);
        for (int row = 0; row < data.Rows; row++)
        {
            (int blow, int channel) = Math.DivRem(row, Channels);
            double offset = 6 + (2 * channel);
            (geometry[row, 1], geometry[row, 4], geometry[row, 7]) = (blow, scale * offset, delay);
            for (int i = 0; i < samples; i++)
            {
                double value = motion?.Invoke(blow, channel, offset, i * Dt) ?? Pulse(offset, i * Dt);
                data[row, i] = (float)(value + (1e-3 * random.Normal()));
            }
        }

        return new ShotRecords(data, Dt, geometry);
    }
}
