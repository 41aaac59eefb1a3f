using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Quality;

namespace SeisBridge.Masw.Inversion;

/// <summary>The 5th, 50th and 95th percentiles over an ensemble, at each depth.</summary>
public sealed record Band(double[] Low, double[] Median, double[] High)
{
    internal static Band Of(Array2D<double> members)
    {
        var band = new Band(new double[members.Columns], new double[members.Columns], new double[members.Columns]);
        double[] sorted = new double[members.Rows];
        for (int column = 0; column < members.Columns; column++)
        {
            for (int row = 0; row < sorted.Length; row++)
            {
                sorted[row] = members[row, column];
            }

            Array.Sort(sorted);
            (band.Low[column], band.Median[column], band.High[column]) =
                (Robust.SortedQuantile(sorted, 0.05), Robust.SortedQuantile(sorted, 0.5), Robust.SortedQuantile(sorted, 0.95));
        }

        return band;
    }
}

/// <summary>The result of inverting one site's curves. Velocities are in m/s and depths in m.</summary>
public sealed record Profile
{
    public required double[] Depth { get; init; }

    /// <summary>The central profile, with one layer for each depth.</summary>
    public required LayeredModel Central { get; init; }

    public required Band Vs { get; init; }

    public required Band Vp { get; init; }

    /// <summary>The central profile's time-average Vs from the surface to each depth.</summary>
    public required double[] VsAverage { get; init; }

    /// <summary>Vs on (member, depth).</summary>
    public required Array2D<double> Ensemble { get; init; }

    public required double[] EnsembleMisfit { get; init; }

    public required LayeredModel Best { get; init; }

    public required double BestMisfit { get; init; }

    /// <summary>The central profile's phase velocity, for each observed mode at its frequencies.</summary>
    public required IReadOnlyList<double[]> Predicted { get; init; }

    /// <summary>The central profile's RMS residual, in standard deviations of the picks.</summary>
    public required double Misfit { get; init; }

    public required double DepthOfInvestigation { get; init; }

    public required SiteClass Site { get; init; }

    public required double Vs30Low { get; init; }

    public required double Vs30High { get; init; }

    /// <summary>Whether the picks do not reach 30 m, so that Vs30 leans on the prior.</summary>
    public bool Vs30Extrapolated => DepthOfInvestigation < SiteClass.Depth;

    public Verdict Verdict { get; init; }

    /// <summary>Reasons to distrust the profile; each was also a warning.</summary>
    public IReadOnlyList<string> Doubts { get; init; } = [];

    /// <summary>With everything that was chosen automatically filled in.</summary>
    public required InversionOptions Settings { get; init; }
}
