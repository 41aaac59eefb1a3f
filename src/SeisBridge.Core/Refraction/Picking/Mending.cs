using SeisBridge.Numerics;

namespace SeisBridge.Refraction.Picking;

/// <summary>
/// Records ready to be picked, whether they had gain control, and how many of their traces were clipped.
/// </summary>
internal sealed record Mended(Gathers Gathers, bool HadGain, int Clipped);

/// <summary>Takes out of the records what would pass for an onset. The caller's samples are left as they are.</summary>
internal static class Mending
{
    /// <param name="cures">Gets a sentence for each thing done.</param>
    public static Mended Mend(Gathers given, List<string> cures, Work work)
    {
        Gathers gathers = given;
        Array2D<float> Writable()
        {
            if (ReferenceEquals(gathers, given))
            {
                gathers = given with { Data = new(given.Data.Values.ToArray(), given.Data.Rows, given.Data.Columns) };
            }

            return gathers.Data;
        }

        int[] clipped = [.. Enumerable.Range(0, given.Data.Rows).Where(i => ClippedCrests.AreIn(given.Data.Row(i)))];
        GainControl? gain = GainControl.Find(given.Data, given.Dt);
        if (gain is not null)
        {
            Array2D<float> data = Writable();
            work.For(data.Rows, i => gain.Undo(data.Row(i), -given.Delay[i] / given.Dt));
            cures.Add($"Gain control with a window of about {1e3 * gain.Window * given.Dt:F0} ms was undone.");
        }
        else if (clipped.Length > 0)
        {
            Array.ForEach(clipped, i => ClippedCrests.Restore(Writable().Row(i)));
            cures.Add($"The flat crests of {clipped.Length} clipped trace(s) were rounded.");
        }

        int spiked = 0;
        foreach (int[] shot in given.Shots())
        {
            if (TriggerSpike.Find(gathers, shot) is { } spike)
            {
                Array.ForEach(shot, i => spike.Remove(Writable().Row(i)));
                spiked++;
            }
        }

        if (spiked > 0)
        {
            cures.Add($"A trigger spike was taken out of {spiked} shot(s).");
        }

        return new(gathers, gain is not null, clipped.Length);
    }
}
