using System.Collections.Concurrent;
using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;
using SeisBridge.Signal;
using SeisBridge.Waveform.Solver;

namespace SeisBridge.Interferometry.Waves;

/// <summary>
/// Gauss–Newton on the spectra of one survey. Unlike a gradient method it weighs Vp against Vs at every step, and
/// its equations give the error of the image.
/// </summary>
internal sealed class WaveFit
{
    /// <summary>Of ln velocity at any node, in one step.</summary>
    private const double LongestStep = 0.25;

    /// <summary>Of the survey's mean miss, added to each: traces that fit early must not freeze the rest.</summary>
    private const double SharedMiss = 0.3;

    /// <summary>Of the prior of a change, in each step. They cost a tenth of the derivatives.</summary>
    private const int Reweightings = 2;

    /// <summary>From the posterior. They give its deviation to 7%.</summary>
    private const int Draws = 96;

    /// <summary>Of the miss. Between two wrong cycles the better one is chance.</summary>
    private const double ClearlyLess = 0.8;

    /// <summary>Rows of the derivatives that are multiplied while they are in the cache.</summary>
    private const int Batch = 96;

    private readonly WaveLine line;
    private readonly SurveySpectra layout;
    private readonly ShotTarget[] targets;
    private readonly Array2D<Complex>[]? baseline;
    private readonly double[] reference;
    private readonly Work work;
    private readonly ConcurrentBag<WaveKernels> spare = [];
    private readonly Array2D<float>[] rows;
    private readonly Array2D<float> curvature;
    private readonly BandedCholesky normal;
    private readonly double[] descent;
    private ElementMesh[] meshes = [];
    private Complex[][] motion = [];

    /// <param name="baseline">Its spectra, if the change from it is wanted; the reference is then its model.</param>
    public WaveFit(
        WaveLine line, SurveySpectra layout, Array2D<Complex>[] spectra, Array2D<Complex>[]? baseline,
        double[] reference, Work work)
    {
        (this.line, this.layout, this.baseline, this.reference, this.work) = (line, layout, baseline, reference, work);
        targets = Array.ConvertAll(spectra, shot => new ShotTarget(shot));
        int width = Lanes.Padded(line.Unknowns + BlockProduct<float>.Rows, BlockProduct<float>.Columns);
        rows = Array.ConvertAll(spectra, shot => new Array2D<float>(2 * shot.Values.Length, width));
        (curvature, descent) = (new(width, width), new double[line.Unknowns]);
        normal = new(line.Unknowns, line.Unknowns - 1);
        Unknowns = reference;
        Remesh(isFine: false);
    }

    public double[] Unknowns { get; private set; }

    /// <summary>From the reference.</summary>
    public double[] Change => [.. Unknowns.Zip(reference, (now, then) => now - then)];

    /// <summary>For each shot, as (frequency, receiver): the squared residual over the local power, or NaN.</summary>
    public double[][] Misses => [.. targets.Select((target, shot) => target.Misses(motion[shot]))];

    /// <summary>Their mean in the median shot: 0 for a perfect fit, and 1 or more for none.</summary>
    public double Miss => Robust.Median(
        Misses.Select(shot => shot.Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()));

    /// <summary>Jumps to the model that misses least, if that is clearly better than staying.</summary>
    public void MoveToBest(IEnumerable<double[]> models)
    {
        (double least, double[] best) = (ClearlyLess * Miss, Unknowns);
        foreach (double[] model in models.Where(model => !model.SequenceEqual(reference)))
        {
            motion = Model(model, derive: false);
            (least, best) = Miss is var miss && miss < least ? (miss, model) : (least, best);
        }

        Unknowns = best;
        Remesh(isFine: false);
    }

    /// <summary>Makes meshes that suit both the model and the reference, so that their errors cancel.</summary>
    public void Remesh(bool isFine)
    {
        (MeshRule rule, double[] unknowns) = (isFine ? line.Rule : line.RoughRule, Unknowns);
        double[] slowest = line.Model([.. unknowns.Zip(reference, Math.Min)], new double[line.Nodes]);
        double left = Math.Min(layout.Shots[0], layout.Receivers[0]);
        double right = Math.Max(layout.Shots[^1], layout.Receivers[^1]);
        meshes = Array.ConvertAll(line.Frequency, f => new ElementMesh(rule, slowest, f, left, right));
        motion = Model(baseline is null ? unknowns : reference, derive: false);
        for (int shot = 0; baseline is not null && shot < targets.Length; shot++)
        {
            targets[shot].ReferTo(baseline[shot], motion[shot]);
        }

        bool isKnown = baseline is null || unknowns == reference;
        motion = isKnown ? motion : Model(unknowns, derive: false);
    }

    /// <summary>One step on the offsets within some wavelengths; the last steps take all.</summary>
    /// <returns>The share by which the misfit fell, or would have if the step had not been too long.</returns>
    public double Step(double reach)
    {
        double miss = Miss;
        double[][] weights = Weights(reach);
        motion = Model(Unknowns, derive: true);
        Linearise(weights);
        double[] change = Change, step = new double[change.Length];
        Penalty penalty = WavePriors.Baseline(line);
        for (int pass = 0; pass < (baseline is null ? 1 : Reweightings); pass++)
        {
            if (baseline is not null)
            {
                double[] next = [.. change.Zip(step, (value, more) => value + more)];
                penalty = double.IsInfinity(reach)
                    ? WavePriors.Change(line, next)
                    : WavePriors.Search(line, next, miss);
            }

            if (!TrySolve(penalty, change, step))
            {
                return 0;
            }
        }

        double Objective(double[] unknowns, Complex[][] of) =>
            targets.Select((target, shot) => target.Match(of[shot], weights[shot]).Misfit).Sum()
            + penalty.Of([.. unknowns.Zip(reference, (now, then) => now - then)]);
        double before = Objective(Unknowns, motion);
        double length = Math.Min(1, LongestStep / step[..line.WetQuality].Max(Math.Abs));
        for (int retry = 0; retry < 3; retry++, length /= 3)
        {
            double[] trial = [.. Unknowns.Zip(step, (value, more) => value + (length * more))];
            line.Bound(trial);
            Complex[][] moved = Model(trial, derive: false, wetAs: Unknowns);
            double after = Objective(trial, moved);
            if (after < before)
            {
                (Unknowns, motion) = (trial, moved);
                return (1 - (after / before)) / (retry == 0 ? length : 1);
            }
        }

        return 0;
    }

    /// <summary>The standard deviation of each unknown, by the equations of the last step.</summary>
    public double[] Deviation()
    {
        double[][] draws = new double[Draws][];
        work.For(Draws, draw => normal.Draw(new SeededRandom(0, draw), draws[draw] = new double[line.Unknowns]));
        return [.. Unknowns.Select((_, i) => Math.Sqrt(draws.Average(draw => draw[i] * draw[i])))];
    }

    private double[][] Weights(double reach)
    {
        double[][] misses = Misses;
        double least = SharedMiss * Robust.Median(misses.SelectMany(shot => shot));
        int count = layout.Receivers.Length;
        double Share(int shot, int i) => Taper.Ramp(
            2 - (2 * Math.Abs(layout.Receivers[i % count] - layout.Shots[shot]) / line.Wavelength[i / count] / reach));
        return [.. targets.Select((target, shot) => target.Weights(misses[shot], i => Share(shot, i), least))];
    }

    /// <summary>For each shot, as (frequency, receiver).</summary>
    /// <param name="wetAs">The model that sets the wetness, which a step holds as it is.</param>
    private Complex[][] Model(double[] unknowns, bool derive, double[]? wetAs = null)
    {
        double[] wetness = baseline is null ? new double[line.Nodes] : line.Wetness(wetAs ?? unknowns, reference);
        (int count, int frequencies) = (layout.Receivers.Length, meshes.Length);
        Complex[][] all = Array.ConvertAll(targets, _ => new Complex[frequencies * count]);
        work.For(frequencies, index =>
        {
            int f = frequencies - 1 - index;
            WaveKernels kernels =
                spare.TryTake(out WaveKernels? kept) ? kept : new(line, layout.Shots, layout.Receivers);
            Array2D<Complex> one = kernels.Motion(meshes[f], unknowns, wetness, line.Omega[f]);
            for (int shot = 0; shot < all.Length; shot++)
            {
                one.Row(shot).CopyTo(all[shot].AsSpan(f * count));
            }

            if (derive)
            {
                kernels.Derive(rows, 2 * f * count);
            }

            spare.Add(kernels);
        });
        return all;
    }

    private void Linearise(double[][] weights)
    {
        float[][] pulls = new float[rows.Length][];
        int[] used = new int[rows.Length];
        int width = curvature.Columns, block = BlockProduct<float>.Rows;
        work.For(rows.Length, shot =>
        {
            float[] residuals = targets[shot].Match(motion[shot], weights[shot])
                .Linearise(rows[shot], targets[shot].Transfer);
            pulls[shot] = new float[width];
            foreach (int row in Enumerable.Range(0, residuals.Length).Where(row => weights[shot][row / 2] > 0))
            {
                TensorPrimitives.MultiplyAdd(rows[shot].Row(row), residuals[row], pulls[shot], pulls[shot]);
                rows[shot].Row(row).CopyTo(rows[shot].Row(used[shot]++));
            }
        });
        for (int i = 0; i < descent.Length; i++)
        {
            descent[i] = pulls.Sum(pull => (double)pull[i]);
        }

        curvature.Values.Span.Clear();
        int parts = work.Threads;
        work.For(parts, part =>
        {
            for (int shot = 0; shot < rows.Length; shot++)
            {
                for (int first = 0; first < used[shot]; first += Batch)
                {
                    ReadOnlySpan<float> batch = rows[shot].Values.Span[(first * width)..];
                    for (int i = part * block; i < line.Unknowns; i += parts * block)
                    {
                        BlockProduct<float>.Add(
                            batch[i..], 1, width, batch, curvature.Values.Span[(i * width)..], width,
                            Math.Min(Batch, used[shot] - first), i + block);
                    }
                }
            }
        });
    }

    private bool TrySolve(Penalty penalty, double[] change, double[] step)
    {
        for (int i = 0; i < step.Length; i++)
        {
            ReadOnlySpan<float> row = curvature.Row(i);
            for (int j = 0; j <= i; j++)
            {
                normal[i, j] = row[j];
            }

            // Sums in single precision are right to about this share, and must not lose their sign.
            normal[i, i] += penalty.Damping[i] + (1e-5 * row[i]);
        }

        Array.ForEach(penalty.Links, link => normal.AddDifference(link.Low, link.High, link.Weight));
        if (!normal.TryFactor())
        {
            return false;
        }

        penalty.Apply(change, step);
        TensorPrimitives.Subtract(descent, step, step);
        normal.Solve(step);
        return true;
    }
}
