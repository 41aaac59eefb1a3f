using System.Buffers.Binary;
using SeisBridge.Numerics;

namespace SeisBridge.Formats;

/// <summary>
/// IBM System/360 floats, the usual samples of SEG-Y: ±fraction × 16^(exponent − 64), with a 24-bit fraction
/// that need not be normalised. Each row of words is a trace record that ends with its samples.
/// </summary>
public static class IbmFloat
{
    private const int FractionBits = 24;

    /// <summary>Exact wherever the value is a normal float32.</summary>
    public static void Decode(Array2D<int> records, bool bigEndian, Array2D<float> samples)
    {
        int header = HeaderWords(records, samples);
        bool swap = bigEndian == BitConverter.IsLittleEndian;
        Span<double> scales = stackalloc double[256];
        for (int top = 0; top < scales.Length; top++)
        {
            scales[top] = Math.ScaleB(top < 128 ? 1 : -1, (4 * ((top & 127) - 64)) - FractionBits);
        }

        for (int trace = 0; trace < samples.Rows; trace++)
        {
            ReadOnlySpan<int> words = records.Row(trace)[header..];
            Span<float> row = samples.Row(trace);
            for (int i = 0; i < row.Length; i++)
            {
                int word = swap ? BinaryPrimitives.ReverseEndianness(words[i]) : words[i];
                row[i] = (float)((word & 0xffffff) * scales[word >>> FractionBits]);
            }
        }
    }

    /// <summary>Rounds to the nearest, within 2⁻²¹ of the value. The header words are left alone.</summary>
    public static void Encode(Array2D<float> samples, bool bigEndian, Array2D<int> records)
    {
        int header = HeaderWords(records, samples);
        bool swap = bigEndian == BitConverter.IsLittleEndian;
        for (int trace = 0; trace < samples.Rows; trace++)
        {
            Span<int> words = records.Row(trace)[header..];
            ReadOnlySpan<float> row = samples.Row(trace);
            for (int i = 0; i < row.Length; i++)
            {
                int word = Encode(BitConverter.SingleToInt32Bits(row[i]));
                words[i] = swap ? BinaryPrimitives.ReverseEndianness(word) : word;
            }
        }
    }

    private static int Encode(int bits)
    {
        int biased = (bits >> 23) & 0xff;
        int fraction = (bits & 0x7fffff) | 0x800000;
        int power = biased - 126;
        int exponent = (power + 3) >> 2;
        int shift = (4 * exponent) - power;
        int rounded = (fraction + ((1 << shift) >> 1)) >> shift;
        return biased == 0 ? 0 : (bits & int.MinValue) | ((exponent + 64) << FractionBits) | rounded;
    }

    private static int HeaderWords(Array2D<int> records, Array2D<float> samples)
    {
        InputException.RequireLength(records.Rows, samples.Rows, "records");
        InputException.Require(records.Columns >= samples.Columns, "records are shorter than their samples.");
        return records.Columns - samples.Columns;
    }
}
