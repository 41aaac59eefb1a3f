using System.Buffers.Binary;
using System.Text;
using SeisBridge.Numerics;

namespace SeisBridge.Formats;

/// <summary>The content of a SEG-2 file, as stored.</summary>
/// <param name="Samples">One row a trace, not descaled. Traces shorter than the longest end in zeros.</param>
/// <param name="Lengths">The number of samples that each trace holds.</param>
/// <param name="FileKeywords">The text of each keyword in the file descriptor.</param>
/// <param name="TraceKeywords">For each keyword, its text on every trace; null where a trace lacks it.</param>
/// <param name="UnlistedTraces">Whether the file goes on with traces that its descriptor does not count.</param>
public sealed record Seg2Record(
    Array2D<float> Samples,
    int[] Lengths,
    IReadOnlyDictionary<string, string> FileKeywords,
    IReadOnlyDictionary<string, string?[]> TraceKeywords,
    bool UnlistedTraces);

/// <summary>Reads SEG-2 (Pullan 1990, Geophysics 55, 1260): five sample formats, either byte order.</summary>
public static class Seg2
{
    private const int FileMark = 0x3a55;
    private const int TraceMark = 0x4422;
    private const int FixedPart = 32;
    private const int MostKeywords = 256;

    // Padding short traces may not make the samples many times larger than the file.
    private const int MostSamplesPerByte = 8;

    /// <summary>Every size is checked against the file's length before anything is allocated for it.</summary>
    public static Seg2Record Read(ReadOnlySpan<byte> content)
    {
        InputException.Require(content.Length >= FixedPart, "it ends inside its file descriptor");
        var file = new Bytes(content, bigEndian: BinaryPrimitives.ReadUInt16BigEndian(content) == FileMark);
        InputException.Require(file.UInt16(0) == FileMark, "it does not start as a SEG-2 file does");
        Block[] blocks = FindBlocks(file);
        int longest = blocks.Max(block => block.Samples);
        InputException.Require(longest > 0, "its traces hold no samples");
        InputException.Require(
            (long)longest * blocks.Length <= Math.Min((long)MostSamplesPerByte * content.Length, Array.MaxLength),
            "its traces differ too much in length");

        var samples = new Array2D<float>(blocks.Length, longest);
        for (int trace = 0; trace < blocks.Length; trace++)
        {
            Block block = blocks[trace];
            Seg2Samples.Decode(content[block.Data..block.End], block.Format, file.BigEndian, samples.Row(trace)[..block.Samples]);
        }

        int firstBlock = blocks.Min(block => block.Start);
        int fileStrings = Math.Min(FixedPart + Math.Max(file.UInt16(4), 4 * blocks.Length), firstBlock);
        int end = blocks.Max(block => block.End);
        return new Seg2Record(
            samples,
            Array.ConvertAll(blocks, block => block.Samples),
            ReadKeywords(file, fileStrings, firstBlock, "the file descriptor"),
            ReadTraceKeywords(file, blocks),
            content.Length - end > FixedPart && file.UInt16(end) == TraceMark);
    }

    private static Block[] FindBlocks(Bytes file)
    {
        int count = file.UInt16(6);
        InputException.Require(count > 0, "it lists no traces");
        InputException.Require(FixedPart + (4 * count) <= file.Length, $"it ends inside its list of {count} traces");
        var blocks = new Block[count];
        for (int trace = 0; trace < count; trace++)
        {
            blocks[trace] = ReadBlock(file, trace, count);
        }

        var inFileOrder = (Block[])blocks.Clone();
        Array.Sort(inFileOrder, (first, second) => first.Start.CompareTo(second.Start));
        for (int i = 1; i < count; i++)
        {
            InputException.Require(inFileOrder[i].Start >= inFileOrder[i - 1].End, "two of its traces overlap");
        }

        return blocks;
    }

    private static Block ReadBlock(Bytes file, int trace, int count)
    {
        long start = file.UInt32(FixedPart + (4 * trace));
        if (start + FixedPart > file.Length)
        {
            throw new InputException($"it ends before trace {trace + 1} of {count}");
        }

        int at = (int)start;
        if (at < FixedPart + (4 * count) || file.UInt16(at) != TraceMark || file.UInt16(at + 2) < FixedPart)
        {
            throw new InputException($"trace {trace + 1} of {count} is not where the file says");
        }

        int format = file.Content[at + 12];
        if (format is < 1 or > 5)
        {
            throw new InputException($"trace {trace + 1} has the unknown sample format {format}");
        }

        long samples = file.UInt32(at + 8);
        long data = start + file.UInt16(at + 2);
        long end = data + Seg2Samples.ByteCount(format, samples);
        return end <= file.Length
            ? new Block(at, (int)data, (int)end, (int)samples, format)
            : throw new InputException($"it ends inside trace {trace + 1} of {count}");
    }

    private static Dictionary<string, string?[]> ReadTraceKeywords(Bytes file, Block[] blocks)
    {
        var columns = new Dictionary<string, string?[]>();
        for (int trace = 0; trace < blocks.Length; trace++)
        {
            foreach ((string keyword, string text) in ReadKeywords(file, blocks[trace].Start + FixedPart, blocks[trace].Data, $"trace {trace + 1}"))
            {
                if (!columns.TryGetValue(keyword, out string?[]? column))
                {
                    InputException.Require(columns.Count < MostKeywords, $"its traces have over {MostKeywords} different keywords");
                    columns[keyword] = column = new string?[blocks.Length];
                }

                column[trace] = text;
            }
        }

        return columns;
    }

    /// <summary>Each string is its own length, a keyword, blanks, the text and a terminator.</summary>
    private static Dictionary<string, string> ReadKeywords(Bytes file, int at, int end, string owner)
    {
        var keywords = new Dictionary<string, string>();
        for (int length; at + 2 <= end && (length = file.UInt16(at)) != 0; at += length)
        {
            if (length < 2 || at + length > end + 2)
            {
                // Some writers leave filler after the last string. Real text there would be lost.
                InputException.Require(!HoldsKeyword(file.Content[at..end]), $"the header of {owner} is garbled");
                break;
            }

            (string keyword, string text) = Split(file, file.Content[(at + 2)..Math.Min(at + length, end)]);
            if (keyword.Length > 0)
            {
                bool continues = keywords.TryGetValue(keyword, out string? earlier) && keyword == "NOTE" && earlier.Length < ushort.MaxValue;
                keywords[keyword] = continues ? $"{earlier}\n{text}" : text;
            }
        }

        return keywords;
    }

    private static bool HoldsKeyword(ReadOnlySpan<byte> bytes) =>
        bytes.IndexOf("_LOCATION"u8) >= 0 || bytes.IndexOf("SAMPLE_INTERVAL"u8) >= 0 || bytes.IndexOf("DELAY"u8) >= 0
        || bytes.IndexOf("DESCALING_FACTOR"u8) >= 0 || bytes.IndexOf("UNITS"u8) >= 0;

    private static (string Keyword, string Text) Split(Bytes file, ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> terminator = file.Content.Slice(9, file.Content[8] == 2 ? 2 : 1);
        int zero = bytes.IndexOf((byte)0);
        bytes = zero < 0 ? bytes : bytes[..zero];
        bytes = bytes.EndsWith(terminator) ? bytes[..^terminator.Length] : bytes;
        string line = Encoding.Latin1.GetString(bytes).Trim();
        int blank = line.AsSpan().IndexOfAny(" \t\r\n\f");
        return blank < 0 ? (line.ToUpperInvariant(), "") : (line[..blank].ToUpperInvariant(), line[blank..].Trim());
    }

    private sealed record Block(int Start, int Data, int End, int Samples, int Format);

    private readonly ref struct Bytes(ReadOnlySpan<byte> content, bool bigEndian)
    {
        public ReadOnlySpan<byte> Content { get; } = content;

        public bool BigEndian { get; } = bigEndian;

        public int Length => Content.Length;

        public int UInt16(int at) => BigEndian ? BinaryPrimitives.ReadUInt16BigEndian(Content[at..]) : BinaryPrimitives.ReadUInt16LittleEndian(Content[at..]);

        public long UInt32(int at) => BigEndian ? BinaryPrimitives.ReadUInt32BigEndian(Content[at..]) : BinaryPrimitives.ReadUInt32LittleEndian(Content[at..]);
    }
}
