using SeisBridge.Dispersion;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Inversion;

/// <summary>A model with the χ² of the picks, and what is needed to fit it again.</summary>
internal sealed record Fitted(Layering Layering, double[] Centre, double[] Parameters, LayeredModel Model, double ChiSquared, double Complexity);

/// <summary>
/// Samples the models that fit. Random starts are refined by damped least squares; those about as
/// probable as the best are then fitted again to picks disturbed by their own errors (randomised maximum likelihood).
/// </summary>
internal sealed class EnsembleSampler(Observations picks, Prior prior, Work work)
{
    /// <summary>How much worse than the best a start may be, in χ² plus weighted complexity.</summary>
    private const double AcceptedExcess = 6;

    /// <summary>The weight of Occam's factor. In full it would leave only the simplest models, and too narrow a band.</summary>
    private const double Occam = 0.7;

    private readonly ScaleSearch search = new(picks);

    /// <summary>Refined starts, the best first.</summary>
    public List<Fitted> Search(int count, bool reversals)
    {
        var found = new Fitted[count];
        work.Plan(count);
        work.For(count, index =>
        {
            var random = new SeededRandom(prior.Options.Seed, (4L * index) + (reversals ? 1 : 0));
            Layering layering = prior.Draw(random, reversals);
            double[] centre = prior.Options.Method == InversionMethod.MonteCarlo
                ? search.Best(layering, random, work) : NearCurve(layering, random, index);
            found[index] = Fit(layering, centre, centre, picks.LogVelocity, 1);
            work.Advance();
        });
        return [.. found.OrderBy(fitted => fitted.ChiSquared)];
    }

    /// <summary>The factor by which the picks scatter more, in variance, than they claim.</summary>
    public double ExcessVariance(Fitted best) => Math.Max(1, best.ChiSquared / picks.Count);

    public Fitted[] Sample(List<Fitted> starts, int members)
    {
        double variance = ExcessVariance(starts[0]);
        int usable = starts.Count(start => double.IsFinite(start.ChiSquared));
        double Score(Fitted start) => (start.ChiSquared / variance) + (Occam * start.Complexity);
        starts = [.. starts.OrderBy(Score)];
        int accepted = Math.Clamp(starts.Count(start => Score(start) <= Score(starts[0]) + AcceptedExcess), Math.Min(usable, starts.Count / 10), usable);
        var ensemble = new Fitted[members];
        work.Plan(members);
        work.For(members, index =>
        {
            Fitted start = starts[(int)((long)index * accepted / members)];
            var random = new SeededRandom(prior.Options.Seed, (4L * index) + 2);
            double[] disturbed = Disturb(random, variance), centre = [.. start.Centre];

            // The few starts that are accepted would give too few guesses at what the picks do not sense.
            Layering layering = start.Layering with { Unseen = prior.DrawUnseen(random) };
            for (int i = layering.FirstUnseenParameter; i < layering.Layers; i++)
            {
                centre[i] = random.Normal();
            }

            Fitted member = Fit(layering, centre, start.Parameters, disturbed, variance, random.Normal());
            ensemble[index] = double.IsFinite(member.ChiSquared) ? member : start;
            work.Advance();
        });
        return ensemble;
    }

    private double[] NearCurve(Layering layering, SeededRandom random, int index) =>
        Array.ConvertAll(prior.FromCurve(layering), value => value + (index > 0 ? random.Normal() : 0));

    private Fitted Fit(
        Layering layering, double[] centre, double[] start, double[] observed, double variance, double peakError = 0)
    {
        var fit = new DampedFit(picks, layering, work);
        double[] parameters = [.. start];
        double chiSquared = fit.Run(parameters, centre, observed, variance, peakError);
        chiSquared = observed == picks.LogVelocity ? chiSquared : fit.ChiSquared(parameters, picks.LogVelocity);
        return new Fitted(layering, centre, parameters, fit.Model, fit.IsGuided && !double.IsNaN(chiSquared) ? chiSquared : double.PositiveInfinity, fit.Complexity);
    }

    private double[] Disturb(SeededRandom random, double variance) =>
        [.. picks.Shared!.Draw(random).Select((error, i) => picks.LogVelocity[i] + (Math.Sqrt(variance) * error / picks.Weight[i]))];
}
