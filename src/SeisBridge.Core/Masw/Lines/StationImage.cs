using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using SeisBridge.Masw.Imaging;
using SeisBridge.Masw.Picking;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Masw.Lines;

/// <summary>The image that a station's curve was picked on, of which the picker keeps only the peaks.</summary>
/// <param name="Power">On (frequency, velocity).</param>
internal sealed record StationImage(double[] Frequency, double[] Velocity, Array2D<double> Power)
{
    /// <param name="records">Of one line.</param>
    /// <param name="frequency">Of the station's picks, which the axes frame; it may have none.</param>
    /// <param name="velocity">Likewise.</param>
    public static StationImage Of(
        ShotRecords records, Point place, double[] frequency, double[] velocity, LinePickOptions options, Work work)
    {
        var line = LineWindows.Of(records, options, work);
        int window = line.WindowAt(place);
        Member[] members = line.Members(window);
        InputException.Require(members.Length > 0, "This station has no usable shots, and so no image.");
        var grid = SearchGrid.For(line.Nominal, records, options);
        var transform = new TraceSpectra(grid.Frequency, records.Dt);
        var gathers = new BalancedGather[line.Gathers.Count];
        int[] used = [.. members.Select(member => member.Gather)];
        work.For(used.Length, i => gathers[used[i]] = BalancedGather.Of(records, line.Gathers[used[i]], transform));
        if (options.Gather == WindowGather.Cmpcc)
        {
            gathers = [.. MidpointGathers.Of(line, gathers, members, line.Centre(window))];
            members = [.. gathers.Select((stack, i) => new Member(i, 0, stack.Count))];
            InputException.Require(members.Length > 0, "Too few pairs of traces have their midpoint at this station.");
        }

        ImageAxes frame = Frame(frequency, velocity, grid.Frequency);
        int[] rows = [.. Enumerable.Range(0, grid.Frequency.Length)
            .Where(row => grid.Frequency[row] >= frame.Frequency[0] && grid.Frequency[row] <= frame.Frequency[^1])];
        var image = new StationImage(
            [.. rows.Select(row => grid.Frequency[row])], frame.Velocity, new(rows.Length, frame.Velocity.Length));
        bool cylindrical = options.Gather == WindowGather.Window;
        work.For(rows.Length, i => image.Stack(i, rows[i], gathers, members, cylindrical));
        return image;
    }

    private static ImageAxes Frame(double[] frequency, double[] velocity, double[] searched) => frequency.Length == 0
        ? ImageFrame.Around(null, searched)
        : ImageFrame.Around((frequency.Min(), frequency.Max()), (velocity.Min(), velocity.Max()), searched);

    /// <summary>Weighted as in <see cref="PeakScan"/>.</summary>
    private void Stack(int row, int spectrumRow, BalancedGather[] gathers, Member[] members, bool cylindrical)
    {
        Vector<float>[] slowness = Steering.Pack(Array.ConvertAll(Velocity, value => 1 / value));
        (var steering, var power) = (new Steering(Velocity.Length), new Vector<float>[slowness.Length]);
        int traces = members.Sum(member => member.Count);
        foreach ((int gather, int first, int end) in members)
        {
            ReadOnlySpan<Phasor> spectrum = gathers[gather].At(spectrumRow)[first..end];
            float energy = TensorPrimitives.SumOfSquares(MemoryMarshal.Cast<Phasor, float>(spectrum));
            steering.Aim(gathers[gather].Offsets.AsSpan(first..end), slowness, Frequency[row], cylindrical);
            steering.AddPower(spectrum, energy > 1e-12f ? 1 / (energy * traces) : 0, power);
        }

        TensorPrimitives.ConvertChecked<float, double>(Steering.Floats(power)[..Velocity.Length], Power.Row(row));
    }
}
