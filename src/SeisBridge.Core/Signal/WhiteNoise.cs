using SeisBridge.Numerics;

namespace SeisBridge.Signal;

/// <summary>Gaussian noise of a given standard deviation, for made-up records.</summary>
internal static class WhiteNoise
{
    public static void Add(Span<float> trace, double deviation, SeededRandom random)
    {
        foreach (ref float sample in trace)
        {
            sample += (float)(deviation * random.Normal());
        }
    }

    public static void Add(Array2D<float> traces, double deviation, long seed, Work work) =>
        work.For(traces.Rows, trace => Add(traces.Row(trace), deviation, new SeededRandom(seed, trace)));
}
