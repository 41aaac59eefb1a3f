namespace SeisBridge.Modelling;

internal readonly record struct Tap(int Plane, int Row, int Column, float Weight);

/// <summary>Cubic interpolation between a point and the nodes around it that lie in the ground. Sources use the same weights as receivers.</summary>
internal static class GridPoint
{
    private const int Order = 4;

    /// <summary>A point this many cells above the stepped surface is taken to be on it.</summary>
    private const double Leeway = 3;

    public static Tap[] Taps(GridMedium medium, int plane, double x, double z)
    {
        ElasticModel model = medium.Model;
        double ground = model.Ground(x), bottom = model.Top - (model.Rows * model.Spacing);
        if (!(z >= bottom && z <= ground + (Leeway * model.Spacing)))
        {
            throw new InputException(
                $"A source or receiver at x = {x:G6} m has the elevation {z:G6} m, but the ground there spans {bottom:G6} to {ground:G6} m. " +
                "Leave source_z and receiver_z out to put them on the surface.");
        }

        double column = ((x - model.Left) / model.Spacing) + medium.Margin - (plane == RowUpdates.VelocityX ? 0 : 0.5);
        double depth = ((model.Top - Math.Min(z, ground)) / model.Spacing) + medium.TopMargin;
        int first = (int)column - 1;
        Tap[]?[] columns = [.. Enumerable.Range(first, Order).Select(index => InColumn(medium, plane, index, depth))];
        if (Array.TrueForAll(columns, taps => taps is not null))
        {
            return [.. columns.SelectMany((taps, k) => taps!.Select(tap => tap with { Weight = tap.Weight * Lagrange(column - first, k, Order) }))
                .Where(tap => tap.Weight != 0)];
        }

        int nearest = column - first < 1.5 ? 1 : 2;
        return columns[nearest] ?? columns[3 - nearest]
            ?? throw new InputException($"A source or receiver at x = {x:G6} m, z = {z:G6} m lies in a void of the model.");
    }

    /// <summary>Null where the column has no ground near that depth, as beside a cliff.</summary>
    private static Tap[]? InColumn(GridMedium medium, int plane, int column, double depth)
    {
        int material = plane == RowUpdates.VelocityX ? GridMedium.BuoyancyX : plane == RowUpdates.VelocityZ ? GridMedium.BuoyancyZ : GridMedium.Axial;
        bool IsLive(int row) => row >= 0 && row < medium.Rows && medium.Values[material, row, column] > 0;

        int start = (int)(depth + 1e-6);
        while (!IsLive(start))
        {
            if (++start > depth + Leeway)
            {
                return null;
            }
        }

        double place = Math.Max(depth, start) - (plane == RowUpdates.VelocityZ ? 0 : 0.5);
        int first = start;
        while (first > Math.Floor(place) - 1 && IsLive(first - 1))
        {
            first--;
        }

        int count = Enumerable.Range(first, Order).TakeWhile(IsLive).Count();
        return [.. Enumerable.Range(0, count).Select(k => new Tap(plane, first + k, column, Lagrange(place - first, k, count)))];
    }

    private static float Lagrange(double place, int node, int count)
    {
        double weight = 1;
        for (int other = 0; other < count; other++)
        {
            weight *= other == node ? 1 : (place - other) / (node - other);
        }

        return (float)weight;
    }
}
