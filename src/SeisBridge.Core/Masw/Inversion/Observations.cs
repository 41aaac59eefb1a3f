using SeisBridge.Dispersion;

namespace SeisBridge.Masw.Inversion;

/// <summary>Picks of one mode: frequency in Hz, and phase velocity with its standard deviation in m/s. NaN means no pick.</summary>
public sealed record ObservedMode(Wave Wave, int Mode, double[] Frequency, double[] Velocity, double[] Uncertainty);

/// <summary>The usable picks of all modes, end to end, as log velocities with relative errors.</summary>
internal sealed class Observations
{
    /// <summary>For picks that state none.</summary>
    private const double DefaultUncertainty = 0.03;

    private const double LeastUncertainty = 0.001;

    /// <summary>A Love wave senses about this share of the depth that a Rayleigh wave of its length does.</summary>
    private const double LoveShare = 0.7;

    /// <param name="modes">Each with rising or falling frequencies, or in no order. Those of one mode are
    /// joined.</param>
    /// <param name="mostPicks">Longer curves are averaged in bins of frequency, which loses nothing of a smooth curve.</param>
    public Observations(IEnumerable<ObservedMode> modes, int mostPicks = int.MaxValue)
    {
        var all = new List<Pick>();
        foreach (IGrouping<(Wave Wave, int Mode), ObservedMode> alike in
            modes.OrderBy(mode => mode.Mode).GroupBy(mode => (mode.Wave, mode.Mode)))
        {
            List<Pick> picks = Bin([.. alike.SelectMany(Usable).OrderBy(pick => pick.LogFrequency)], mostPicks);
            if (picks.Count > 0)
            {
                Branches.Add(new Branch(
                    alike.Key.Wave, alike.Key.Mode, [.. picks.ConvertAll(pick => Math.Exp(pick.LogFrequency))]));
                all.AddRange(picks);
            }
        }

        LogFrequency = [.. all.ConvertAll(pick => pick.LogFrequency)];
        LogVelocity = [.. all.ConvertAll(pick => pick.LogVelocity)];
        Weight = [.. all.ConvertAll(pick => pick.Weight)];
    }

    /// <summary>The lowest mode comes first; within each, frequency rises.</summary>
    public List<Branch> Branches { get; } = [];

    public double[] LogFrequency { get; }

    public double[] LogVelocity { get; }

    /// <summary>One over the standard deviation of the log velocity.</summary>
    public double[] Weight { get; }

    /// <summary>Null where the errors are taken as independent.</summary>
    public SharedErrors? Shared { get; set; }

    /// <summary>The site's H/V peak, if it is fitted too.</summary>
    public Resonance? Peak { get; set; }

    public int Count => Weight.Length;

    public double Wavelength(int pick) => Math.Exp(LogVelocity[pick] - LogFrequency[pick]);

    /// <summary>
    /// Of the lowest mode's picks. Beside Rayleigh waves, Love waves count as the length that senses as deep.
    /// </summary>
    public IEnumerable<double> SensingWavelengths()
    {
        List<Branch> lowest = Branches.FindAll(branch => branch.Mode == Branches[0].Mode);
        return lowest.SelectMany(
            branch => Enumerable.Repeat(lowest.Count > 1 && branch.Wave == Wave.Love ? LoveShare : 1, branch.Count))
            .Select((share, pick) => share * Wavelength(pick));
    }

    private static List<Pick> Usable(ObservedMode mode)
    {
        InputException.RequireLength(mode.Velocity.Length, mode.Frequency.Length, "The curve's velocity");
        InputException.RequireLength(mode.Uncertainty.Length, mode.Frequency.Length, "The curve's uncertainty");
        var picks = new List<Pick>();
        for (int i = 0; i < mode.Frequency.Length; i++)
        {
            (double frequency, double velocity, double uncertainty) = (mode.Frequency[i], mode.Velocity[i], mode.Uncertainty[i]);
            if (double.IsNaN(velocity))
            {
                continue;
            }

            InputException.RequirePositive(frequency, "The curve's frequency");
            if (velocity is not (>= 5 and <= 10_000) || uncertainty < 0 || double.IsInfinity(uncertainty))
            {
                throw new InputException(
                    $"The curve has a velocity of {velocity:G6} with an uncertainty of {uncertainty:G6} at {frequency:G6} Hz. "
                    + "Give both in m/s: velocity from 5 to 10,000, and an uncertainty that is not negative.");
            }

            double relative = double.IsNaN(uncertainty) ? DefaultUncertainty : Math.Max(LeastUncertainty, uncertainty / velocity);
            picks.Add(new Pick(Math.Log(frequency), Math.Log(velocity), 1 / relative));
        }

        return picks;
    }

    private static List<Pick> Bin(List<Pick> picks, int bins)
    {
        if (picks.Count <= bins)
        {
            return picks;
        }

        double first = picks[0].LogFrequency, width = ((picks[^1].LogFrequency - first) / bins) + 1e-9;
        var merged = new List<Pick>();
        for (int start = 0, end = 0; start < picks.Count; start = end)
        {
            double total = 0, logFrequency = 0, logVelocity = 0;
            for (int bin = (int)((picks[start].LogFrequency - first) / width); end < picks.Count && (int)((picks[end].LogFrequency - first) / width) == bin; end++)
            {
                double share = picks[end].Weight * picks[end].Weight;
                (total, logFrequency, logVelocity) = (total + share, logFrequency + (share * picks[end].LogFrequency), logVelocity + (share * picks[end].LogVelocity));
            }

            merged.Add(new Pick(logFrequency / total, logVelocity / total, Math.Sqrt(total)));
        }

        return merged;
    }

    private sealed record Pick(double LogFrequency, double LogVelocity, double Weight);
}
