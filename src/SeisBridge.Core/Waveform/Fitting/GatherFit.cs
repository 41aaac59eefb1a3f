using System.Numerics;
using SeisBridge.Masw.Records;
using SeisBridge.Numerics;

namespace SeisBridge.Waveform.Fitting;

/// <summary>Sums over traces, each counted by its taper.</summary>
/// <param name="Explained">The share of the balanced energy, times the traces.</param>
/// <param name="Chance">The same for noise, which a free source also explains in part.</param>
internal readonly record struct Tally(double Traces, double Misfit, double Explained, double Chance)
{
    public static Tally operator +(Tally a, Tally b) =>
        new(a.Traces + b.Traces, a.Misfit + b.Misfit, a.Explained + b.Explained, a.Chance + b.Chance);

    public static Tally Of(List<Comparison> all) => all.Aggregate(default(Tally), (sum, each) => sum + each.Tally);

    public double Share => Explained / Traces;
}

/// <summary>
/// One gather at one frequency, in overlapping windows of offset. Each window has a source strength and phase of its
/// own, so the wavelet and trigger need not be known, and a short window cannot skip a cycle.
/// </summary>
internal sealed class GatherFit
{
    /// <summary>With fewer traces to either side, a window's own source would explain anything.</summary>
    private const double FewestTraces = 3;

    /// <summary>The share that no section is expected to explain. Under it, a window gains no more weight.</summary>
    private const double Floor = 0.1;

    private readonly List<(int First, double[] Taper, Complex[] Data, double Traces)> windows = [];

    /// <param name="row">Of the spectra.</param>
    /// <param name="reach">From the middle of a window to its edge, in m.</param>
    /// <param name="nearest">Shorter offsets are left out: there a point source is unlike a line.</param>
    public GatherFit(LineGather gather, int row, double reach, double nearest)
    {
        (Gather, Row) = (gather, row);
        BalancedSpectra spectra = gather.Spectra;
        int first = spectra.Offsets.Count(offset => offset < nearest);
        double[] place = new double[spectra.Count - first];
        for (int j = 1; j < place.Length; j++)
        {
            double gap = spectra.Offsets[first + j] - spectra.Offsets[first + j - 1];
            place[j] = place[j - 1] + Math.Min(gap / reach, 1 / FewestTraces);
        }

        int steps = place.Length > FewestTraces ? (int)(place[^1] + 1e-6) : -1;
        for (int centre = 0; centre <= steps; centre++)
        {
            double Taper(int j) => steps == 0 ? 1 : 1 - Math.Abs((place[j] * steps / place[^1]) - centre);
            int[] inside = [.. Enumerable.Range(0, place.Length).Where(j => Taper(j) > 1e-6)];
            double power = inside.Sum(j => Taper(j) * BlowStack.Power(spectra.Data[row, first + j]));
            if (power > 0)
            {
                windows.Add((
                    first + inside[0],
                    Array.ConvertAll(inside, j => Math.Sqrt(Taper(j))),
                    Array.ConvertAll(inside, j => spectra.Data[row, first + j] * Math.Sqrt(Taper(j) / power)),
                    inside.Sum(Taper)));
            }
        }
    }

    public LineGather Gather { get; }

    public int Row { get; }

    /// <param name="modelled">With the data's weights.</param>
    /// <param name="slopes">Gets what changes the misfit by the real part of its product with a change of
    /// those.</param>
    /// <param name="noise">If given, it replaces the residuals, at the size that the misfit's curvature gives.</param>
    public Tally Compare(ReadOnlySpan<Complex> modelled, Span<Complex> slopes, SeededRandom? noise = null)
    {
        Tally tally = default;
        slopes.Clear();
        foreach ((int first, double[] taper, Complex[] observed, double traces) in windows)
        {
            ReadOnlySpan<Complex> model = modelled[first..];
            (Complex source, double explained) = Project(observed, model, taper);
            double rest = 1 - explained + Floor, scale = noise is null ? 2 * traces / rest : Math.Sqrt(traces / rest);
            Complex[] data =
                noise is null ? observed : [.. taper.Select(_ => new Complex(noise.Normal(), noise.Normal()))];
            Complex own = noise is null ? source : Project(data, model, taper).Source;
            double overlap = 0;
            for (int j = 0; j < data.Length; j++)
            {
                slopes[first + j] -= scale * taper[j] * source * Complex.Conjugate(
                    data[j] - (own * taper[j] * model[j]));
                overlap += taper[j] * taper[j] * taper[j] * taper[j];
            }

            tally += new Tally(traces, traces * Math.Log(rest), traces * explained, overlap / traces);
        }

        return tally;
    }

    /// <summary>Shows each trace's data, at about unit size, and what a model leaves of them.</summary>
    public void Visit(Complex[] modelled, Action<int, Complex, Complex> visit)
    {
        foreach ((int first, double[] taper, Complex[] data, double traces) in windows)
        {
            Complex source = Project(data, modelled.AsSpan(first), taper).Source;
            for (int j = 0; j < data.Length; j++)
            {
                Complex residual = data[j] - (source * taper[j] * modelled[first + j]);
                visit(first + j, Math.Sqrt(traces) * data[j], Math.Sqrt(traces) * residual);
            }
        }
    }

    /// <summary>
    /// Each window's middle offset in m, the size of the source that it needs, and its share explained.
    /// </summary>
    public IEnumerable<(double Offset, double Strength, double Explained)> Strengths(Complex[] modelled)
    {
        foreach ((int first, double[] taper, Complex[] data, double traces) in windows)
        {
            (Complex source, double explained) = Project(data, modelled.AsSpan(first), taper);
            double Sum(Func<int, double> of) => taper.Select((root, j) => root * root * of(first + j)).Sum();
            double power = Sum(j => BlowStack.Power(Gather.Spectra.Data[Row, j]));
            yield return (
                Math.Exp(Sum(j => Math.Log(Gather.Spectra.Offsets[j])) / traces),
                (source.Magnitude * Math.Sqrt(power)) + double.Epsilon, explained);
        }
    }

    /// <summary>The source with which a model fits data best, and the energy that it then explains.</summary>
    private static (Complex Source, double Energy) Project(Complex[] data, ReadOnlySpan<Complex> model, double[] taper)
    {
        (Complex cross, double power) = (0, 1e-200);
        for (int j = 0; j < data.Length; j++)
        {
            Complex value = taper[j] * model[j];
            cross += Complex.Conjugate(value) * data[j];
            power += BlowStack.Power(value);
        }

        return (cross / power, BlowStack.Power(cross) / power);
    }
}
