using SeisBridge.Dispersion;
using SeisBridge.Masw.Inversion;
using SeisBridge.Masw.Picking;
using SeisBridge.Modelling.Layered;
using SeisBridge.Numerics;
using SeisBridge.Quality;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Records;

/// <summary>
/// The records' dispersion curve and its profile: a start for the search, and the rival that it must beat.
/// </summary>
internal sealed class CurveProfile
{
    /// <summary>Enough for a central profile; the whole ensemble is made only if it is the answer.</summary>
    private const int FewMembers = 32;

    private static readonly double[] Qualities = Axis.Geometric(6, 60, 5);

    private readonly InversionOptions constraints;
    private readonly SiteKnowledge known;
    private readonly Work work;

    public CurveProfile(
        ShotRecords records, RecordOptions options, InversionOptions constraints, SiteKnowledge known, Work work)
    {
        (this.known, this.work) = (known, work);
        IsDoubted = known.PicksAreDoubted;
        if (known.Picks is { } given)
        {
            Picks = given;
        }
        else
        {
            var limits = new PickOptions { Frequencies = options.Frequencies, Wave = options.Wave };
            Curve curve = CurvePicker.Pick(records, limits, work.Quiet());
            Picks =
                new ObservedMode(options.Wave, 0, curve.Frequency, curve.Modes[0].Velocity, curve.Modes[0].Uncertainty);
            (Verdict, Doubts, IsDoubted) = (curve.Verdict, curve.Doubts, curve.IsOfMixedModes);
        }

        Peak = known.Peak?.Within([Picks, .. known.Curves], work);
        this.constraints = constraints with { Reversals = constraints.Reversals ?? (IsDoubted ? true : null) };
        try
        {
            Profile profile = Invert(FewMembers);
            (Central, Depth) = (profile.Central, profile.Depth);
        }
        catch (InputException)
        {
            // Too few picks, or none that a model can explain. The wavefield needs neither.
        }
    }

    public ObservedMode Picks { get; }

    /// <summary>The H/V peak, if the curves reach near enough to it.</summary>
    public Resonance? Peak { get; }

    /// <summary>Whether the picks may not all be the fundamental mode.</summary>
    public bool IsDoubted { get; }

    /// <summary>The automatic picker's, as are the doubts.</summary>
    public Verdict Verdict { get; }

    public IReadOnlyList<string> Doubts { get; } = [];

    /// <summary>Null if the picks give no profile.</summary>
    public LayeredModel? Central { get; }

    /// <summary>Of the layers of <see cref="Central"/>, in m.</summary>
    public double[] Depth { get; } = [];

    public Profile Invert(int? members = null) => CurveInversion.Invert(
        [Picks, .. known.Curves], Peak, constraints with { Members = members ?? constraints.Members }, known.KnownVp,
        work.Quiet());

    /// <summary>
    /// The one Q with which the profile fits some records best, and the share of others that it then explains.
    /// </summary>
    public (double Quality, double Explained) Predict(
        WindowedRecords seen, WindowedRecords leftOut, double referenceFrequency)
    {
        if (Central is not { } model)
        {
            return (double.NaN, double.NaN);
        }

        ViscoelasticGround Ground(double quality)
        {
            double[] loss = Array.ConvertAll(model.Vs, _ => ViscoelasticGround.LossOf(quality));
            return new(
                model, loss, Array.ConvertAll(loss, value => value / WavefieldMisfit.QualityRatio), referenceFrequency);
        }

        double[] misfits = new double[Qualities.Length];
        work.For(misfits.Length, () => new WavefieldMisfit(seen, model.Layers, false),
            (i, misfit) => misfits[i] = misfit.Of(Ground(Qualities[i])));
        double best = Qualities.Zip(misfits).MinBy(each => each.Second).First;
        return (best, WavefieldMisfit.Once(leftOut, Ground(best)).Explained);
    }
}
