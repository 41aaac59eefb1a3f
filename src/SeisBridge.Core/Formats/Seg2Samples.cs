using System.Buffers.Binary;
using System.Runtime.InteropServices;

namespace SeisBridge.Formats;

/// <summary>The sample formats of SEG-2: 1 int16, 2 int32, 3 packed 20-bit, 4 float32, 5 float64.</summary>
internal static class Seg2Samples
{
    public static long ByteCount(int format, long samples) => format switch
    {
        1 => 2 * samples,
        3 => 2 * (samples + ((samples + 3) / 4)),
        5 => 8 * samples,
        _ => 4 * samples,
    };

    public static void Decode(ReadOnlySpan<byte> bytes, int format, bool bigEndian, Span<float> samples)
    {
        bool swap = bigEndian == BitConverter.IsLittleEndian;
        if (format is 2 or 4)
        {
            DecodeWords(bytes, isInteger: format == 2, swap, samples);
            return;
        }

        for (int i = 0; i < samples.Length; i++)
        {
            samples[i] = format switch
            {
                1 => Int16(bytes, i, swap),
                3 => Packed(bytes, i, swap),
                _ => (float)(bigEndian ? BinaryPrimitives.ReadDoubleBigEndian(bytes[(8 * i)..]) : BinaryPrimitives.ReadDoubleLittleEndian(bytes[(8 * i)..])),
            };
        }
    }

    private static void DecodeWords(ReadOnlySpan<byte> bytes, bool isInteger, bool swap, Span<float> samples)
    {
        Span<int> words = MemoryMarshal.Cast<float, int>(samples);
        bytes.CopyTo(MemoryMarshal.AsBytes(words));
        if (swap)
        {
            BinaryPrimitives.ReverseEndianness(words, words);
        }

        for (int i = 0; isInteger && i < samples.Length; i++)
        {
            samples[i] = words[i];
        }
    }

    /// <summary>One word of four binary exponents, then four mantissas in one's complement.</summary>
    private static float Packed(ReadOnlySpan<byte> bytes, int index, bool swap)
    {
        (int group, int place) = Math.DivRem(index, 4);
        int exponent = (Int16(bytes, 5 * group, swap) >> (4 * place)) & 0xf;
        int mantissa = Int16(bytes, (5 * group) + 1 + place, swap);
        return (mantissa < 0 ? mantissa + 1 : mantissa) << exponent;
    }

    private static short Int16(ReadOnlySpan<byte> bytes, int index, bool swap)
    {
        short value = MemoryMarshal.Read<short>(bytes[(2 * index)..]);
        return swap ? BinaryPrimitives.ReverseEndianness(value) : value;
    }
}
