using System.Numerics;
using System.Numerics.Tensors;
using SeisBridge.Numerics;

namespace SeisBridge.Passive.Arrays;

/// <summary>An array's response on (north, east) wavenumber, whose two axes are alike.</summary>
internal sealed record ArrayResponse(double[] Wavenumber, Array2D<double> Power, ArrayBand Band);

/// <summary>Beam power on (slowness, bearing), relative to its peak.</summary>
/// <param name="Slowness">In s/m.</param>
/// <param name="Bearing">Where the waves come from, in degrees east of north.</param>
internal sealed record BeamMap(
    double[] Slowness, double[] Bearing, Array2D<double> Power, ArrayBand Band, List<string> Cures);

/// <summary>What an array sees, for users to look at.</summary>
internal static class ArrayViews
{
    private const int Points = 201, Rings = 120, Bearings = 360, Blocks = 12;

    /// <summary>The response is shown to this multiple of the highest wavenumber that is used.</summary>
    private const double Beyond = 1.3;

    public static ArrayResponse Response(ArrayLayout layout)
    {
        double edge = Beyond * Math.Max(layout.Highest, layout.Lowest) * (layout.IsLine ? 2 : 1);
        double[] axis = Axis.Linear(-edge, edge, Points);
        double[] power = [.. axis.SelectMany(north => axis.Select(east => layout.Response(east, north)))];
        return new(axis, new(power, Points, Points), ArrayBand.Of(layout));
    }

    /// <summary>The mean over blocks of time, each relative to its own peak.</summary>
    public static BeamMap Beam(NoiseRecords records, double frequency, NoiseMethod method, Work work)
    {
        InputException.Require(method is NoiseMethod.Capon or NoiseMethod.Beam, "method must be capon or beam.");
        InputException.RequireWithin(frequency, 1e-3, CrossSpectra.Highest(records.Dt), "frequency, in Hz,");
        List<string> cures = [];
        records = NoiseCurve.Sound(records, cures, work);
        Coherence? found =
            CrossSpectra.Of(records, [frequency], Blocks, work).SelectMany(each => each).FirstOrDefault();
        InputException.Require(
            found is not null, $"The stations share too little time without gaps or transients for {frequency:G3} Hz.");
        double[] rings = Axis.Linear(0, Math.Max(records.Layout.Highest, records.Layout.Lowest), Rings);
        Array2D<float> each = Power(records.Layout, found.Blocks, rings, Bearings, method);
        var power = new Array2D<double>(Rings, Bearings);
        for (int block = 0; block < each.Rows; block++)
        {
            Span<float> own = each.Row(block);
            double peak = TensorPrimitives.Max<float>(own);
            for (int i = 0; i < own.Length; i++)
            {
                power.Values.Span[i] += own[i] / peak;
            }
        }

        Span<double> all = power.Values.Span;
        TensorPrimitives.Divide(all, TensorPrimitives.Max<double>(all), all);
        return new(
            Array.ConvertAll(rings, k => k / (2 * Math.PI * frequency)),
            Axis.Linear(0, 360 - (360.0 / Bearings), Bearings),
            power, ArrayBand.Of(records.Layout), cures);
    }

    /// <summary>For each coherence matrix, on (ring, bearing).</summary>
    public static Array2D<float> Power(
        ArrayLayout layout, Complex[][] matrices, double[] rings, int bearings, NoiseMethod method)
    {
        var scan =
            new BeamScan(layout, method == NoiseMethod.Capon ? Array.ConvertAll(matrices, BeamScan.Capon) : matrices);
        var power = new Array2D<float>(matrices.Length, rings.Length * bearings);
        foreach ((int ring, double wavenumber) in rings.Index())
        {
            Array2D<float> forms = scan.Ring(wavenumber, bearings);
            for (int row = 0; row < forms.Rows; row++)
            {
                forms.Row(row).CopyTo(power.Row(row)[(ring * bearings)..]);
            }
        }

        if (method == NoiseMethod.Capon)
        {
            TensorPrimitives.Reciprocal<float>(power.Values.Span, power.Values.Span);
        }

        return power;
    }
}
