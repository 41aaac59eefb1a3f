using SeisBridge.Numerics;

namespace SeisBridge.RockPhysics;

/// <summary>Velocities in m/s and density in kg/m³, one row a column of cells.</summary>
public sealed record ElasticColumns(Array2D<double> Vp, Array2D<double> Vs, Array2D<double> Density);

/// <summary>What vertical waves see of layers much thinner than a wavelength (Backus, 1962).</summary>
public static class Backus
{
    /// <summary>A running average over this many cells of equal height. NaN is air: it stays so, and enters no average.</summary>
    public static ElasticColumns Average(ElasticColumns fine, int cells, Work work)
    {
        (int columns, int height) = (fine.Vp.Rows, fine.Vp.Columns);
        InputException.RequireLength(fine.Vs.Values.Length, fine.Vp.Values.Length, "vs");
        InputException.RequireLength(fine.Density.Values.Length, fine.Vp.Values.Length, "density");
        InputException.RequireWithin(cells, 1, height, "The number of cells averaged");
        var coarse = new ElasticColumns(Array2D.Unknown(columns, height), Array2D.Unknown(columns, height), Array2D.Unknown(columns, height));
        work.For(columns, column =>
        {
            ReadOnlySpan<double> vp = fine.Vp.Row(column), vs = fine.Vs.Row(column), density = fine.Density.Row(column);
            for (int cell = 0; cell < height; cell++)
            {
                double count = 0, mass = 0, pCompliance = 0, sCompliance = 0;
                for (int i = Math.Max(0, cell - (cells / 2)); i < Math.Min(height, cell - (cells / 2) + cells); i++)
                {
                    if (!double.IsNaN(vp[i]))
                    {
                        count++;
                        mass += density[i];
                        pCompliance += 1 / (density[i] * vp[i] * vp[i]);
                        sCompliance += 1 / (density[i] * vs[i] * vs[i]);
                    }
                }

                if (!double.IsNaN(vp[cell]))
                {
                    coarse.Vp[column, cell] = count / Math.Sqrt(mass * pCompliance);
                    coarse.Vs[column, cell] = count / Math.Sqrt(mass * sCompliance);
                    coarse.Density[column, cell] = mass / count;
                }
            }
        });
        return coarse;
    }
}
