namespace SeisBridge.Numerics;

/// <summary>
/// SplitMix64. Each piece of parallel work takes its own stream, so results do not depend on the
/// number of threads; and unlike System.Random's, the sequence cannot change with the runtime.
/// </summary>
internal sealed class SeededRandom(long seed, long stream = 0) : Random
{
    private const ulong GoldenGamma = 0x9E3779B97F4A7C15;
    private ulong state = Mix(Mix((ulong)seed + GoldenGamma) ^ (ulong)stream);

    public override double NextDouble() => (Mix(state += GoldenGamma) >> 11) * (1.0 / (1UL << 53));

    public override int Next(int maxValue) => (int)(NextDouble() * maxValue);

    public override int Next(int minValue, int maxValue) => minValue + Next(maxValue - minValue);

    public double Uniform(double low, double high) => low + ((high - low) * NextDouble());

    public double Normal() => MathNet.Numerics.Distributions.Normal.Sample(this, 0, 1);

    protected override double Sample() => NextDouble();

    private static ulong Mix(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return bits ^ (bits >> 31);
    }
}
