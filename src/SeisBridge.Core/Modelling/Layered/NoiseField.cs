using System.Numerics;
using SeisBridge.Dispersion;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Modelling.Layered;

internal sealed record NoiseFieldOptions
{
    /// <summary>In s.</summary>
    public double Duration { get; init; } = 1200;

    /// <summary>In s.</summary>
    public double Dt { get; init; } = 0.01;

    /// <summary>The sources lie between these bearings, in degrees east of north.</summary>
    public IReadOnlyList<double> Directions { get; init; } = [0, 360];

    /// <summary>And between these distances from the array's middle, in apertures.</summary>
    public IReadOnlyList<double> Distances { get; init; } = [2, 15];

    /// <summary>Whether north and east are recorded as well as the vertical.</summary>
    public bool Horizontals { get; init; } = true;

    /// <summary>Each station's own noise, as a share of the waves' amplitude.</summary>
    public double Noise { get; init; } = 0.15;

    /// <summary>In Hz: where the ground's velocities hold.</summary>
    public double ReferenceFrequency { get; init; } = 30;

    public long Seed { get; init; }
}

/// <param name="Data">Vertical rows for all stations, then north, then east.</param>
/// <param name="Rayleigh">The fundamental mode's phase velocity, with the dispersion that loss brings.</param>
/// <param name="Love">Likewise.</param>
internal sealed record NoiseTraces(Array2D<float> Data, double[] Rayleigh, double[] Love, NoiseFieldOptions Settings);

/// <summary>
/// Ambient noise on flat layers: the full wavefields of point forces around an array, which wax and wane at random.
/// So it holds higher modes, body waves, curved fronts and loss, as no array method assumes.
/// </summary>
internal sealed class NoiseField
{
    private const int Sources = 48, MostStations = 256;
    private const long MostSamples = 250_000_000;

    /// <summary>
    /// Each source's distance moves on by the golden section of their range, so near ones lie all around.
    /// </summary>
    private const double Stagger = 0.618;

    /// <summary>The sources keep their strengths for about this long, in s. They vary by this much in ln.</summary>
    private const double Spell = 16, Unsteadiness = 0.7;

    /// <summary>Traffic and machines mostly press down: their horizontal forces are this share of that.</summary>
    private const double SidewaysShare = 0.5;

    /// <summary>The waves fade out between these shares of the sampling rate.</summary>
    private const double FadeStart = 0.3, FadeEnd = 0.36;

    /// <summary>ε of the complex frequencies, in 1/s: enough to sample the poles, too little to matter.</summary>
    private const double Damping = 0.05;

    /// <summary>The share of spells in which someone walks past a station, and how much louder that is.</summary>
    private const double StepShare = 0.08, StepSize = 30;

    private readonly NoiseFieldOptions options;
    private readonly int stations, rows, length, count;

    /// <summary>For each force, the motion on (row, frequency).</summary>
    private readonly List<Array2D<Complex>> forces = [];

    private NoiseField(ViscoelasticGround ground, double[] x, double[] y, NoiseFieldOptions options, Work work)
    {
        (this.options, stations, rows) = (options, x.Length, (options.Horizontals ? 3 : 1) * x.Length);
        length = RealFourier.PaddedLength((int)(Spell / options.Dt));
        count = (int)(FadeEnd * length);
        var random = new SeededRandom(options.Seed, -1);
        double aperture = Math.Max(x.Max() - x.Min(), y.Max() - y.Min());
        aperture = aperture > 0 ? aperture : ground.Elastic.Thickness.Sum() + 1;
        double start = random.NextDouble();
        (double East, double North)[][] paths = [.. Enumerable.Range(0, Sources).Select(i =>
        {
            double share = (i + random.NextDouble()) / Sources;
            (double sine, double cosine) = Math.SinCos(
                double.DegreesToRadians(double.Lerp(options.Directions[0], options.Directions[1], share)));
            double distance = aperture * options.Distances[0]
                * Math.Pow(options.Distances[1] / options.Distances[0], ((i * Stagger) + start) % 1);
            (double east, double north) = (x.Average() + (distance * sine), y.Average() + (distance * cosine));
            return x.Zip(y, (a, b) => (a - east, b - north)).ToArray();
        })];
        double[] offsets = [.. paths.SelectMany(own => own.Select(path => double.Hypot(path.East, path.North)))];
        LayeredSpectra Spectra(Component component, bool isInLine = false) => new(
            ground, component, SourceShape.Point, offsets, 1 / (length * options.Dt), Damping, count, work, isInLine);
        (LayeredSpectra vertical, LayeredSpectra radial) = (Spectra(Component.Vertical), Spectra(Component.Radial));
        LayeredSpectra? across = options.Horizontals ? Spectra(Component.Transverse) : null;
        LayeredSpectra? along = options.Horizontals ? Spectra(Component.Transverse, isInLine: true) : null;
        foreach ((double East, double North)[] own in paths)
        {
            // Forces down, towards the array and across that. By reciprocity the second lifts as the first pushes.
            forces.Add(Motion(own, (vertical, -1), options.Horizontals ? radial : null, null, 1));
            forces.Add(Motion(own, (radial, 1), along, null, SidewaysShare));
            if (across is not null)
            {
                forces.Add(Motion(own, (null, 0), null, across, SidewaysShare));
            }
        }

        Flatten();
    }

    /// <param name="x">Of the stations, in m east.</param>
    /// <param name="y">In m north.</param>
    /// <param name="frequency">Of the true curves, in Hz.</param>
    public static NoiseTraces Compute(
        ModelBatch models, double[] qs, double[] x, double[] y, double[] frequency, NoiseFieldOptions options,
        Work work)
    {
        InputException.RequireWithin(x.Length, 1, MostStations, "The number of stations");
        InputException.Require(x.Concat(y).All(double.IsFinite), "The stations' positions must be finite.");
        InputException.RequireWithin(options.Dt, 0.001, 0.1, "dt");
        InputException.RequireWithin(options.Duration, Spell, MostSamples * options.Dt / (3 * x.Length), "duration");
        InputException.RequireWithin(options.Noise, 0, 100, "noise");
        InputException.Require(
            options.Directions is [double from, double to] && double.IsFinite(from) && to >= from && to <= from + 360,
            "directions must be (from, to) in degrees, rising by at most 360.");
        InputException.Require(
            options.Distances is [>= 1 and var near, <= 100 and var far] && near <= far,
            "distances must be (near, far) in apertures, from 1 to 100.");
        models.RequireDry();
        ViscoelasticGround ground = ViscoelasticGround.Of(models, qs, qs, options.ReferenceFrequency);
        return new(
            new NoiseField(ground, x, y, options, work).Record(work), Curve(ground, Wave.Rayleigh, frequency, work),
            Curve(ground, Wave.Love, frequency, work), options);
    }

    private static double[] Curve(ViscoelasticGround ground, Wave wave, double[] frequency, Work work) =>
        Array.ConvertAll(frequency, hertz =>
        {
            double[] Speeds(double[] at) => [.. at.Zip(
                ground.ShearLoss, (speed, loss) => speed * Math.Pow(hertz / ground.ReferenceFrequency, loss))];
            LayeredModel model = ground.Elastic with { Vp = Speeds(ground.Elastic.Vp), Vs = Speeds(ground.Elastic.Vs) };
            double[] velocity = [0];
            new ModeSolver(model.Layers, work).Solve(model, new Branch(wave, 0, [hertz]), velocity);
            return velocity[0];
        });

    private Array2D<Complex> Motion(
        (double East, double North)[] paths, (LayeredSpectra? Spectra, double Sign) up, LayeredSpectra? along,
        LayeredSpectra? across, double force)
    {
        // A source stands for all those in its patch of ground, whose area grows as the square of its distance.
        double strength = force * paths.Average(path => double.Hypot(path.East, path.North));
        var motion = new Array2D<Complex>(rows, count);
        foreach ((int station, (double east, double north)) in paths.Index())
        {
            double offset = double.Hypot(east, north);
            void Add(int component, LayeredSpectra? spectra, double share)
            {
                for (int f = 1; spectra is not null && f < count; f++)
                {
                    motion[(component * stations) + station, f] += strength * share * spectra.At(offset)[f];
                }
            }

            Add(0, up.Spectra, up.Sign);
            Add(1, along, north / offset);
            Add(2, along, east / offset);
            Add(1, across, -east / offset);
            Add(2, across, north / offset);
        }

        return motion;
    }

    /// <summary>Colours the sources, all alike, so that the mean trace is white with unit power.</summary>
    private void Flatten()
    {
        for (int f = 1; f < count; f++)
        {
            double power = forces.Sum(motion =>
                Enumerable.Range(0, rows).Average(row => Math.Pow(motion[row, f].Magnitude, 2)));
            double fade = Math.Clamp((FadeEnd - ((double)f / length)) / (FadeEnd - FadeStart), 0, 1);
            foreach (Array2D<Complex> motion in forces)
            {
                for (int row = 0; row < rows; row++)
                {
                    motion[row, f] *= fade * Math.Sqrt(length / (2 * power));
                }
            }
        }
    }

    /// <summary>Spells overlap by half, under sine tapers whose squares add to one.</summary>
    private Array2D<float> Record(Work work)
    {
        var data = new Array2D<float>(rows, (int)Math.Round(options.Duration / options.Dt));
        int hop = length / 2, spells = (data.Columns / hop) + 2;
        double[] taper = [.. Enumerable.Range(0, length).Select(i => Math.Sin(Math.PI * (i + 0.5) / length))];
        for (int parity = 0; parity < 2; parity++)
        {
            int first = parity;
            work.For((spells + 1 - parity) / 2, () => new RealFourier(length), (i, fourier) =>
                AddSpell(data, (first + (2 * i) - 1) * hop, taper, fourier));
        }

        WhiteNoise.Add(data, options.Noise, options.Seed, work);
        return data;
    }

    private void AddSpell(Array2D<float> data, int start, double[] taper, RealFourier fourier)
    {
        var random = new SeededRandom(options.Seed, long.MaxValue - length - start);
        Complex[][] emitted = [.. forces.Select(_ =>
        {
            double strength = Math.Exp(Unsteadiness * (random.Normal() - Unsteadiness));
            return Enumerable.Range(0, count)
                .Select(_ => Complex.FromPolarCoordinates(strength, 2 * Math.PI * random.NextDouble())).ToArray();
        })];
        int passed = random.NextDouble() < StepShare ? random.Next(stations) : -1;
        for (int row = 0; row < rows; row++)
        {
            Span<Complex> spectrum = fourier.Spectrum;
            spectrum.Clear();
            foreach ((Array2D<Complex> motion, Complex[] source) in forces.Zip(emitted))
            {
                ReadOnlySpan<Complex> response = motion.Row(row);
                for (int f = 0; f < count; f++)
                {
                    spectrum[f] += response[f] * source[f];
                }
            }

            Span<double> samples = fourier.Inverse();
            for (int i = 0; row % stations == passed && i < length / 16; i++)
            {
                samples[(length / 2) + i] += StepSize * random.Normal() * taper[16 * i];
            }

            Span<float> trace = data.Row(row);
            for (int i = Math.Max(0, -start); i < Math.Min(length, trace.Length - start); i++)
            {
                trace[start + i] += (float)(taper[i] * samples[i]);
            }
        }
    }
}
