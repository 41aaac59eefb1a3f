using System.Numerics;
using System.Runtime.InteropServices;

namespace SeisBridge.Interop.Entries;

internal static class RuntimeEntries
{
    public static object Describe() => new
    {
        Runtime = RuntimeInformation.FrameworkDescription,
        Platform = RuntimeInformation.RuntimeIdentifier,
        Cores = Environment.ProcessorCount,
        VectorBits = Vector.IsHardwareAccelerated ? 8 * Vector<byte>.Count : 0,
    };
}
