using SeisBridge.Numerics;

namespace SeisBridge.Modelling;

/// <summary>2D P–SV finite differences: fourth order in space, second in time, in single precision.</summary>
public sealed class ElasticSolver : IDisposable
{
    private const double ShareOfStableStep = 0.95;
    private const double FewestCellsPerWavelength = 5, DefaultCellsPerWavelength = 10;
    private const double MostSteps = 1e7;
    private const string Unstable =
        "The wavefield grew after the source had stopped, as guided waves can in the absorbing layers of a lossless model with very high " +
        "contrasts. Give the model a finite qp and qs, or shorten the duration.";

    private readonly ElasticModel model;
    private readonly SourceWavelet wavelet;
    private readonly GridMedium medium;
    private readonly Absorber sides;
    private readonly Absorber floor;

    /// <summary>The source follows <paramref name="samples"/>, which are options.Dt apart; if there are none, a Ricker wavelet.</summary>
    public ElasticSolver(ElasticModel model, double[] samples, ElasticOptions options, Work work)
    {
        this.model = model;
        (double slowest, double fastest) = model.CheckedSpeeds();
        (options, wavelet) = Complete(options, samples, slowest);
        medium = new GridMedium(model, options, model.IsLossy ? new Relaxation(options.Frequency!.Value) : null, work);
        double dt = options.Dt!.Value, stepsPerSample = Math.Ceiling(dt / (ShareOfStableStep * medium.StableStep()));
        double count = Math.Floor(((options.Duration!.Value - wavelet.Start) / dt) + 1e-6) + 1;
        if (count * stepsPerSample > MostSteps)
        {
            medium.Dispose();
            throw new InputException($"A duration of {options.Duration:G6} s takes {count * stepsPerSample:G3} time steps; the limit is {MostSteps:N0}.");
        }

        double resolution = slowest / wavelet.Highest / model.Spacing;
        Plan = new ElasticPlan(options, (int)count, wavelet.Start, dt / stepsPerSample, (int)stepsPerSample, (long)medium.Rows * medium.Columns, resolution);
        medium.Scale(Plan.TimeStep);
        double contrast = model.EdgeContrast();
        sides = new Absorber(medium.Columns, medium.Margin, medium.Margin + model.Columns, Plan, fastest / model.Spacing, contrast);
        floor = new Absorber(medium.Rows, medium.TopMargin, medium.TopMargin + model.Rows, Plan, fastest / model.Spacing, contrast);
        if (resolution < FewestCellsPerWavelength * (1 - 1e-9))
        {
            work.Warn(
                $"Expect grid dispersion: the shortest wavelength ({slowest:G4} m/s at {wavelet.Highest:G4} Hz) spans {resolution:F1} cells, " +
                $"and needs {FewestCellsPerWavelength}. Use cells of {model.Spacing * resolution / FewestCellsPerWavelength:G3} m or a lower frequency.");
        }
    }

    public ElasticPlan Plan { get; }

    /// <summary>One trace for each row of (source x, source z, receiver x, receiver z). Rows with the same source share a run.</summary>
    public Array2D<float> Record(Array2D<double> positions, Work work)
    {
        long values = (long)positions.Rows * Plan.Samples;
        InputException.Require(values < int.MaxValue - 64, $"The records would hold {values:N0} samples; the limit is 2³¹. Model fewer shots at a time.");
        int plane = Plan.Settings.Component == ElasticComponent.Vertical ? RowUpdates.VelocityZ : RowUpdates.VelocityX;
        int[][] shots = [.. Enumerable.Range(0, positions.Rows).GroupBy(row => (positions[row, 0], positions[row, 1])).Select(rows => rows.ToArray())];
        Tap[][] sources = Array.ConvertAll(shots, rows => SourceTaps(positions[rows[0], 0], positions[rows[0], 1]));
        Dictionary<(double X, double Z), Tap[]> receivers = Enumerable.Range(0, positions.Rows)
            .Select(row => (X: positions[row, 2], Z: positions[row, 3])).Distinct()
            .ToDictionary(place => place, place => GridPoint.Taps(medium, plane, place.X, place.Z));
        var records = new Array2D<float>(positions.Rows, Plan.Samples);
        work.Plan((long)shots.Length * Plan.Samples);
        work.For(shots.Length, shot =>
        {
            int[] rows = shots[shot];
            Tap[][] taps = Array.ConvertAll(rows, row => receivers[(positions[row, 2], positions[row, 3])]);
            Run(sources[shot], Plan.Samples, work, Math.Max(1, work.Threads / shots.Length), (sample, field, unit) =>
            {
                Span<float> all = records.Values.Span;
                for (int i = 0; i < rows.Length; i++)
                {
                    all[(rows[i] * records.Columns) + sample] = Finite(unit * field.Read(taps[i]));
                }
            });
        });
        return records;
    }

    /// <summary>Both velocities in every cell, NaN in vacuum, at the samples nearest to the times.</summary>
    public ElasticSnapshots Snapshots(double sourceX, double sourceZ, double[] times, Work work)
    {
        long values = (long)times.Length * model.Rows * model.Columns;
        InputException.Require(values is > 0 and <= 500_000_000, $"The snapshots would hold {values:N0} values; ask for 1 to 500,000,000.");
        double dt = Plan.Settings.Dt!.Value;
        Array.ForEach(times, time => InputException.RequireWithin(time, Plan.Delay, Plan.Settings.Duration!.Value, "times"));
        int[] samples = Array.ConvertAll(times, time => (int)Math.Round((time - Plan.Delay) / dt));
        float[,,] horizontal = new float[times.Length, model.Rows, model.Columns], vertical = new float[times.Length, model.Rows, model.Columns];
        work.Plan(samples.Max() + 1);
        Run(SourceTaps(sourceX, sourceZ), samples.Max() + 1, work, work.Threads, (sample, field, unit) =>
        {
            for (int frame = Array.IndexOf(samples, sample); frame >= 0; frame = Array.IndexOf(samples, sample, frame + 1))
            {
                Copy(field, RowUpdates.VelocityX, unit, horizontal, frame);
                Copy(field, RowUpdates.VelocityZ, unit, vertical, frame);
            }
        });
        return new ElasticSnapshots(Array.ConvertAll(samples, sample => Plan.Delay + (sample * dt)), horizontal, vertical);
    }

    public void Dispose()
    {
        medium.Dispose();
        sides.Dispose();
        floor.Dispose();
    }

    private static float Finite(double velocity) => float.IsFinite((float)velocity) ? (float)velocity : throw new InputException(Unstable);

    /// <summary>The largest of 1, 2 and 5 times a power of ten that does not exceed the value.</summary>
    private static double RoundDown(double value)
    {
        double exponent = Math.Floor(Math.Log10(value) + 1e-9), leading = (value / Math.Pow(10, exponent)) + 1e-9;
        return (leading >= 5 ? 5 : leading >= 2 ? 2 : 1) / Math.Pow(10, -exponent);
    }

    private (ElasticOptions, SourceWavelet) Complete(ElasticOptions options, double[] samples, double slowest)
    {
        InputException.RequireWithin(options.AbsorbingCells, 5, 500, "absorbing_cells");
        InputException.Require(samples.Length == 0 || options.Dt is not null, "Give dt, the sample interval of the wavelet.");
        double frequency = options.Frequency ?? (slowest / (SourceWavelet.RickerBandwidth * DefaultCellsPerWavelength * model.Spacing));
        InputException.RequirePositive(frequency, "frequency");
        double dt = options.Dt ?? RoundDown(0.1 / frequency);
        InputException.RequirePositive(dt, "dt");
        SourceWavelet source = samples.Length == 0 ? SourceWavelet.OfRicker(frequency, dt) : SourceWavelet.OfSamples(samples, dt);
        InputException.Require(source.Highest * dt <= 0.5 + 1e-9, $"dt = {dt:G6} s would alias a source that reaches {source.Highest:G4} Hz. Use {0.5 / source.Highest:G3} s or less.");
        double duration = options.Duration ?? ((Math.Max(model.Rows, model.Columns) * model.Spacing / (0.85 * slowest)) + source.End);
        InputException.RequirePositive(duration, "duration");
        return (options with { Frequency = options.Frequency ?? source.Peak, Dt = dt, Duration = duration }, source);
    }

    /// <summary>What a line force of 1 N/m, or a moment rate of 1 N/s, adds to the fields in a step.</summary>
    private Tap[] SourceTaps(double x, double z)
    {
        if (Plan.Settings.Source == ElasticSource.Explosion)
        {
            float stress = (float)(-Plan.TimeStep / (model.Spacing * model.Spacing));
            return [.. GridPoint.Taps(medium, RowUpdates.StressXX, x, z).Select(tap => tap with { Weight = tap.Weight * stress })
                .SelectMany(tap => new[] { tap, tap with { Plane = RowUpdates.StressZZ } })];
        }

        (int plane, int buoyancy) = Plan.Settings.Source == ElasticSource.Vertical ? (RowUpdates.VelocityZ, GridMedium.BuoyancyZ) : (RowUpdates.VelocityX, GridMedium.BuoyancyX);
        return Array.ConvertAll(GridPoint.Taps(medium, plane, x, z), tap =>
            tap with { Weight = (float)(tap.Weight * medium.Values[buoyancy, tap.Row, tap.Column] / (GridMedium.InnerWeight * model.Spacing)) });
    }

    /// <summary>Calls <paramref name="observe"/> at each sample, with the velocity in m/s that one unit of the field stands for.</summary>
    private void Run(Tap[] source, int samples, Work work, int threads, Action<int, Wavefield, double> observe)
    {
        // Velocities are kept near 1, far from both ends of single precision. Stresses run half a step behind them.
        bool isForce = Plan.Settings.Source != ElasticSource.Explosion;
        double unit = source.Max(tap => Math.Abs(tap.Weight)) / (isForce ? 1 : 1e6);
        int steps = (int)Math.Min((double)samples * Plan.StepsPerSample, (wavelet.End - wavelet.Start) / Plan.TimeStep);
        float[] signal = [.. Enumerable.Range(0, steps).Select(step => (float)(wavelet.At(wavelet.Start + ((step + (isForce ? 0.5 : 0)) * Plan.TimeStep)) / unit))];
        using var field = new Wavefield(medium, sides, floor, Plan.TimeStep, source, signal);
        Work inner = work.Inner(threads);
        double excited = 0;
        for (int sample = 0; sample < samples; sample++)
        {
            field.Advance(sample == 0 ? 0 : Plan.StepsPerSample, inner);
            observe(sample, field, unit * wavelet.Height);
            if (sample * Plan.StepsPerSample <= steps + (4 * Plan.StepsPerSample))
            {
                excited = sample % 4 == 1 ? Math.Max(excited, field.Motion()) : excited;
            }
            else if (sample == samples - 1 && !(field.Motion() < 10 * excited))
            {
                throw new InputException(Unstable);
            }

            work.Advance();
        }
    }

    private void Copy(Wavefield field, int plane, double unit, float[,,] frames, int frame)
    {
        for (int row = 0; row < model.Rows; row++)
        {
            for (int column = 0; column < model.Columns; column++)
            {
                frames[frame, row, column] = model.IsVacuum(row, column) ? float.NaN : Finite(unit * field.AtCentre(plane, row, column));
            }
        }
    }
}

/// <summary>Particle velocities as (time, row, column).</summary>
public sealed record ElasticSnapshots(double[] Time, float[,,] Horizontal, float[,,] Vertical);
