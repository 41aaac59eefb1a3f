using SeisBridge.Numerics;

namespace SeisBridge.RockPhysics;

/// <summary>The range that a zone allows one property, which is a row of the table of values. A null end is open.</summary>
public sealed record ZoneLimit(int Property, double? Low = null, double? High = null);

/// <summary>Each cell's zone, from 0 and NaN where a property is unknown, and whether it meets that zone's limits.</summary>
public sealed record ZoneMap(double[] Zone, bool[] WithinLimits);

/// <summary>Sorts cells into zones by ranges of their elastic properties.</summary>
public static class SaturationZones
{
    /// <summary>A cell takes the first zone whose limits it meets, or else the one that it misses by the least relative amount.</summary>
    public static ZoneMap Classify(Array2D<double> values, ZoneLimit[][] zones)
    {
        InputException.Require(zones.Length > 0, "There must be one zone or more.");
        foreach (ZoneLimit limit in zones.SelectMany(zone => zone))
        {
            InputException.RequireWithin(limit.Property, 0, values.Rows - 1, "A limit's property");
            InputException.Require(
                (limit.Low ?? double.NegativeInfinity) <= (limit.High ?? double.PositiveInfinity), $"A zone's range must rise, but is ({limit.Low}, {limit.High}).");
        }

        var map = new ZoneMap(new double[values.Columns], new bool[values.Columns]);
        double[] misses = new double[zones.Length];
        for (int cell = 0; cell < values.Columns; cell++)
        {
            for (int zone = 0; zone < zones.Length; zone++)
            {
                misses[zone] = zones[zone].Sum(limit => SquaredMiss(values[limit.Property, cell], limit));
            }

            double least = misses.Aggregate(Math.Min);
            map.Zone[cell] = double.IsNaN(least) ? double.NaN : Array.IndexOf(misses, least);
            map.WithinLimits[cell] = least == 0;
        }

        return map;
    }

    private static double SquaredMiss(double value, ZoneLimit limit)
    {
        double nearest = Math.Clamp(value, limit.Low ?? double.NegativeInfinity, limit.High ?? double.PositiveInfinity);
        return value == nearest ? 0 : Math.Pow((value - nearest) / (Math.Abs(value) + Math.Abs(nearest)), 2);
    }
}
