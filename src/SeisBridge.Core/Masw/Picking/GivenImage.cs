using System.Numerics.Tensors;
using SeisBridge.Masw.Imaging;
using SeisBridge.Numerics;

namespace SeisBridge.Masw.Picking;

/// <summary>An image on (frequency, velocity), resampled in wavenumber so that it is picked like records.</summary>
internal sealed class GivenImage
{
    /// <summary>Of an even spread's beam, in lobes: its width at half power, and where its side lobes begin.</summary>
    private const double HalfPowerWidth = 0.886, FirstSideLobe = 1.2;

    /// <summary>Of a spread that is not known: its traces, and its middle's offset as a share of its length.</summary>
    private const double UsualTraces = 24, UsualCentre = 0.75;

    /// <summary>An image from elsewhere has an unknown scale, so its strongest wave is taken as fairly clean.</summary>
    private const double UsualPower = 0.7;

    /// <summary>On each axis: enough for a ridge, and for a peak with its flanks.</summary>
    private const int FewestValues = 8;

    private readonly double[] frequency;
    private readonly double[] velocity;
    private readonly Array2D<double> image;

    public GivenImage(double[] frequency, double[] velocity, Array2D<double> image)
    {
        foreach ((double[] axis, string name) in (ReadOnlySpan<(double[], string)>)[(frequency, "frequency"), (velocity, "velocity")])
        {
            InputException.RequirePositive(axis, $"The image's {name}");
            InputException.Require(axis.Length >= FewestValues && Axis.IsRising(axis),
                $"The image needs at least {FewestValues} different values of {name}.");
        }

        InputException.RequireLength(image.Values.Length, frequency.Length * velocity.Length, "The image");
        InputException.Require(!image.Values.ToArray().Any(value => value < 0 || double.IsInfinity(value)), "The image holds negative or infinite values. Give power, not decibels.");
        double[] blanked = Array.ConvertAll(image.Values.ToArray(), value => double.IsNaN(value) ? 0 : value);
        (this.frequency, this.velocity, this.image) = (frequency, velocity, new Array2D<double>(blanked, frequency.Length, velocity.Length));
    }

    public PeakMap Peaks(Spread? known, PickOptions options)
    {
        Spread spread = known ?? GuessSpread();
        var grid = SearchGrid.For(spread, frequency, double.PositiveInfinity, options);
        double[] wavenumber = grid.WavenumberAxis();
        float[] sideLobes = Array.ConvertAll(wavenumber, k => (float)Math.Pow(
            spread.Traces * Math.Max(
            Math.Abs(Math.Sin(Math.PI * k * spread.Spacing)), Math.PI * FirstSideLobe / spread.Traces), -2));
        var map = new PeakMap(grid, spread, sideLobes);
        float[] power = new float[wavenumber.Length];
        for (int row = 0; row < frequency.Length; row++)
        {
            double scale = known is null ? UsualPower / TensorPrimitives.Max<double>(image.Row(row)) : 1;
            bool isWanted = options.Frequencies is not { } band || (frequency[row] >= band[0] && frequency[row] <= band[1]);
            for (int i = 0; i < power.Length; i++)
            {
                double value = Axis.InterpolateInside(velocity, image.Row(row), frequency[row] / wavenumber[i]);
                power[i] = isWanted ? (float)(scale * value) : float.NaN;
            }

            map.Add(row, power);
        }

        return map;
    }

    /// <summary>The aperture follows from the half-power width of the strongest peaks.</summary>
    private Spread GuessSpread()
    {
        double[] apertures = new double[frequency.Length];
        for (int row = 0; row < apertures.Length; row++)
        {
            ReadOnlySpan<double> power = image.Row(row);
            int top = TensorPrimitives.IndexOfMax(power), slow = top, fast = top;
            while (slow > 0 && power[slow] > power[top] / 2)
            {
                slow--;
            }

            while (fast < power.Length - 1 && power[fast] > power[top] / 2)
            {
                fast++;
            }

            bool isWhole = slow > 0 && fast < power.Length - 1 && slow < fast;
            apertures[row] = isWhole ? HalfPowerWidth / (frequency[row] * ((1 / velocity[slow]) - (1 / velocity[fast]))) : double.NaN;
        }

        double aperture = Robust.Median(apertures);
        InputException.Require(aperture > 0, "The image has no whole peak within its velocity axis. Widen the axis, or pick the survey itself.");
        return new Spread(aperture / UsualTraces, aperture, UsualCentre * aperture, UsualTraces, 1);
    }
}
