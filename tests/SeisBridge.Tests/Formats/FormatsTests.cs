using System.Text;
using CsCheck;
using SeisBridge.Formats;
using SeisBridge.Numerics;

namespace SeisBridge.Tests.Formats;

public class FormatsTests
{
    private const int Traces = 3;
    private const int Samples = 8;

    [TestCase(0xC276A000u, -118.625f)]
    [TestCase(0x41100000u, 1f)]
    [TestCase(0x46000001u, 1f)]
    [TestCase(0x44000000u, 0f)]
    public void IbmFloatsNeedNotBeNormalised(uint word, float expected)
    {
        var samples = new Array2D<float>(1, 1);
        IbmFloat.Decode(new Array2D<int>(new[] { 7, (int)word }, 1, 2), bigEndian: !BitConverter.IsLittleEndian, samples);
        Assert.That(samples[0, 0], Is.EqualTo(expected));
    }

    [Test]
    public void IbmFloatsKeepTwentyOneBits([Values] bool bigEndian)
    {
        var random = new Random(0);
        float[] values = [.. Enumerable.Range(0, 20_000).Select(_ => BitConverter.Int32BitsToSingle((int)random.NextInt64())).Where(float.IsNormal)];
        var words = new Array2D<int>(1, values.Length);
        var back = new Array2D<float>(1, values.Length);
        IbmFloat.Encode(new Array2D<float>(values, 1, values.Length), bigEndian, words);
        IbmFloat.Decode(words, bigEndian, back);
        Assert.That(values.Select((value, i) => Math.Abs((back[0, i] / (double)value) - 1)).Max(), Is.LessThanOrEqualTo(Math.ScaleB(1, -21)));
    }

    [Test]
    public void EveryCutOfASeg2FileIsRefused()
    {
        byte[] file = Seg2File();
        Assert.That(Seg2.Read(file).TraceKeywords["DELAY"], Is.All.EqualTo("-0.01"));
        for (int length = 0; length < file.Length; length++)
        {
            Action read = () => Seg2.Read(file.AsSpan(0, length));
            Assert.That(read, Throws.TypeOf<InputException>());
        }
    }

    [Test]
    public void AnOverwrittenSeg2FileIsReadOrRefusedInLittleMemory()
    {
        byte[] file = Seg2File();
        Gen.Select(Gen.Int[0, file.Length - 1], Gen.Byte).Array[1, 8].Sample(
            edits =>
            {
                byte[] damaged = [.. file];
                foreach ((int at, byte value) in edits)
                {
                    damaged[at] = value;
                }

                long before = GC.GetAllocatedBytesForCurrentThread();
                try
                {
                    Seg2.Read(damaged);
                }
                catch (InputException)
                {
                    // The one exception that damage may cause.
                }

                return GC.GetAllocatedBytesForCurrentThread() - before < 200_000;
            },
            seed: "0000000000aa",
            iter: 20_000,
            threads: 1);
    }

    private static byte[] Seg2File()
    {
        const int Descriptor = 48, Block = Descriptor + (4 * Samples), First = 32 + (4 * Traces);
        byte[] file = new byte[First + (Traces * Block)];
        using var writer = new BinaryWriter(new MemoryStream(file));

        void Put(int at, params int[] words)
        {
            writer.Seek(at, SeekOrigin.Begin);
            Array.ForEach(words, word => writer.Write((ushort)word));
        }

        Put(0, 0x3a55, 1, 4 * Traces, Traces, 1);
        for (int trace = 0; trace < Traces; trace++)
        {
            int start = First + (trace * Block);
            Put(32 + (4 * trace), start);
            Put(start, 0x4422, Descriptor, 4 * Samples, 0, Samples, 0, trace + 2);
            Put(start + 32, 14);
            writer.Write(Encoding.ASCII.GetBytes("DELAY -0.01"));
        }

        return file;
    }
}
