using System.Runtime.InteropServices;
using SeisBridge.Formats;
using SeisBridge.Numerics;
using SeisBridge.Signal;

namespace SeisBridge.Interop.Entries;

internal static class FormatsEntries
{
    public static Seg2Record ReadSeg2(ReadOnlyMemory<byte> content) => Seg2.Read(content.Span);

    public static void DecodeIbm(Array2D<int> records, bool bigEndian, [Out] Array2D<float> samples) =>
        IbmFloat.Decode(records, bigEndian, samples);

    public static void EncodeIbm(Array2D<float> samples, bool bigEndian, [Out] Array2D<int> records) =>
        IbmFloat.Encode(samples, bigEndian, records);

    public static int[] CheckSources(
        Array2D<float> data, int[] rows, int[] ends, double[] offsets, double[] starts, double[] x, double[] y) =>
        SourceCheck.FindContradictions(data, rows, ends, offsets, starts, x, y);
}
